#pragma once

#include "output/patches.h"

namespace HctVem
{
  /// The cells of a VTU file, in its arrays.
  struct VtuCells
  {
    /**
     * In the plane, each patch becomes small triangles. In a solid, it becomes
     * one tetrahedron of the patches' degree, unless the numbering has kept a
     * polyhedron whole.
     */
    VtuCells(const Mesh           &mesh,
             const Patches        &patches,
             const PatchNumbering &numbering);

    std::vector<std::int32_t> connectivity;
    std::vector<std::int32_t> offsets;
    std::vector<std::uint8_t> types;

    /// Of the polyhedra, in the layout that all versions of VTK read.
    std::vector<std::int32_t> faces;
    std::vector<std::int32_t> face_offsets;

    /// Where those of each of the mesh's cells end.
    std::vector<std::size_t> ends;

  private:
    void
    finish(std::uint8_t type);

    /// The @p points are those of PatchNumbering::on_polyhedra. Return where
    /// the next cell's start.
    const unsigned int *
    add_polyhedron(const Mesh  &mesh,
                   unsigned int cell,

                   const unsigned int *points);
  };
} // namespace HctVem
