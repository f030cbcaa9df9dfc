#pragma once

#include <deal.II/grid/tria.h>

#include <map>
#include <set>
#include <string>

namespace HctVem
{
  /**
   * The ids that make up each group of a mesh file. A group is listed under its
   * name and under its number. It has several ids only if it overlaps another.
   */
  struct GroupIds
  {
    /// For the groups of faces on the boundary.
    std::map<std::string, std::set<dealii::types::boundary_id>> boundaries;

    /// For the groups of cells.
    std::map<std::string, std::set<dealii::types::material_id>> regions;
  };

  /**
   * Read a mesh of triangles or tetrahedra into an empty @p triangulation, with
   * the formats and checks of the program `hct-vem`. A bad file causes a
   * `std::exception` that names the fault. Each rank reads the whole file.
   * Curved cells become straight.
   *
   * A face or cell in one group gets the group's number as its id. The others
   * get the lowest free ids, so those in no group usually have 0.
   */
  template <int dim>
  GroupIds
  read_triangulation(const std::string          &filename,
                     dealii::Triangulation<dim> &triangulation);
} // namespace HctVem
