#pragma once

#include <string>

#include "mesh/raw_mesh.h"

/**
 * Gmsh reads what a file's counts announce and drops the rest in silence.
 * These functions check that a file is whole, and return what Gmsh is to see.
 */
namespace HctVem
{
  /// A file for Gmsh, and how its elements name their groups.
  struct GmshInput
  {
    enum class Groups
    {
      /// Each entity lists its physical groups.
      by_entity,
      /// Each element has a physical tag, whatever its entity.
      by_physical_tag,
      /// Each element has a reference, which Gmsh takes as its entity.
      by_reference,
      absent
    };

    std::string bytes;
    std::string extension;
    Groups      groups;
  };

  GmshInput
  prepare_msh(const std::string &bytes);

  GmshInput
  prepare_medit(const std::string &text);

  GmshInput
  prepare_vtk(const std::string &bytes);

  /// FreeFEM's format, which Gmsh does not read.
  RawMesh
  parse_freefem(const std::string &text);

  /**
   * Run Gmsh on a private copy of the input, so that it finds no script beside
   * it. It runs in a child process with limits on time and memory, since it
   * trusts counts and indices, and may crash or spin on a damaged file.
   */
  RawMesh
  read_with_gmsh(const GmshInput &input);
} // namespace HctVem
