#pragma once

#include "base/keys.h"

namespace HctVem
{
  enum class Geometry
  {
    irregular_square,
    uniform_square,
    l_shape,
    file,
    voronoi,
    honeycomb,
    cube,
    fichera,
    voronoi_cube
  };

  constexpr bool
  is_solid(const Geometry geometry)
  {
    return geometry >= Geometry::cube;
  }

  struct VoronoiOptions
  {
    unsigned int cells       = 16;
    unsigned int lloyd_steps = 20;
    unsigned int seed        = 1;
  };

  struct MeshOptions
  {
    void
    declare(Keys &keys)
    {
      keys.add_choice(
        "Mesh/Geometry",
        geometry,
        {"irregular square",
         "uniform square",
         "L-shape",
         "file",
         "Voronoi",
         "honeycomb",
         "cube",
         "Fichera",
         "Voronoi cube"},
        "The squares and Voronoi are the unit square with the groups left, "
        "right, bottom and top. The L-shape is (-1,1)^2 "
        "without the quadrant x > 0, y < 0; its two inner sides "
        "are the group notch. The honeycomb fills the regular hexagon of "
        "radius 1. The two cubes are the unit cube with the groups left, right "
        "(x), front, back (y), bottom and top (z). Fichera is (-1,1)^3 without "
        "the octant x, y, z > 0; its three inner faces are the group notch.");
      keys.add_input_file(
        "Mesh/File",
        file,
        "For Geometry = file: a mesh of polygons or polyhedra, or an OpenFOAM "
        "case, relative to the parameter file.");
      keys.add_number(
        "Mesh/Scale",
        scale,
        [](double x) { return x > 0; },
        "above 0",
        "Multiplies a file's coordinates, before anything else.");
      keys.add_flag(
        "Mesh/Merge nodes",
        merges_nodes,
        "Join a file's coincident nodes, and its edges or faces that lie on "
        "each other, as beside hanging nodes. This also closes cracks.");
      keys.add_text(
        "Mesh/Group array",
        group_array,
        "For a VTK file of any kind: the cell array whose whole numbers "
        "are the groups. By default CellEntityIds or "
        "gmsh:physical, if the file has one.");
      keys.add_integer(
        "Mesh/Level",
        level,
        1,
        100,
        "A built-in mesh has 2^(Level-1) tiles to a unit length. A file's mesh "
        "is refined uniformly Level-1 times. The honeycomb's edges have the "
        "length 2^-Level.");
      keys.add_text(
        "Mesh/Boundaries",
        boundaries,
        "Groups of the boundary edges or faces whose centre meets a "
        "condition, as in hot: x < 1e-6 | cold: x > 2 - 1e-6.");
      keys.add_text(
        "Mesh/Regions",
        regions,
        "Groups of the cells, by a point inside, as in clay: y < 0.5.");
      keys.add_text(
        "Mesh/Curves",
        curves,
        "Groups whose edges or faces lie on the zero set of an expression, "
        "as in rim: x^2 + y^2 - 1.");
      keys.add_integer("Mesh/Voronoi/Cells",
                       voronoi.cells,
                       1,
                       1000000000,
                       "On level 1. Each further level has four times as many, "
                       "and in the cube eight times.");
      keys.add_integer("Mesh/Voronoi/Lloyd steps",
                       voronoi.lloyd_steps,
                       0,
                       10000,
                       "Each step makes the cells rounder and more alike.");
      keys.add_integer("Mesh/Voronoi/Seed",
                       voronoi.seed,
                       0,
                       2000000000,
                       "Of the random points.");
    }

    Geometry              geometry = Geometry::irregular_square;
    std::filesystem::path file;
    double                scale        = 1;
    bool                  merges_nodes = false;
    std::string           group_array;
    unsigned int          level = 1;
    std::string           boundaries;
    std::string           regions;
    std::string           curves;
    VoronoiOptions        voronoi;
  };

  struct RefinementOptions
  {
    void
    declare(Keys &keys)
    {
      keys.add_choice("Refinement/Strategy",
                      is_adaptive,
                      {"uniform", "adaptive"},
                      "Adaptive refinement is for the method hct.");
      keys.add_integer("Refinement/Cycles",
                       cycles,
                       1,
                       100000,
                       "The most solves. Uniform cycles go up a level each.");
      keys.add_number(
        "Refinement/Bulk fraction",
        bulk_fraction,
        [](double x) { return x > 0 && x <= 1; },
        "above 0 and at most 1",
        "Adaptive: the share of the squared estimate that is marked.");
      keys.add_number(
        "Refinement/Tolerance",
        tolerance,
        [](double x) { return x >= 0; },
        "at least 0",
        "Adaptive: stop at this estimate.");
      keys.add_number(
        "Refinement/Maximum unknowns",
        max_unknowns,
        [](double x) { return x >= 1; },
        "at least 1",
        "Adaptive: stop after the first solve past this size.");
    }

    bool         is_adaptive   = false;
    unsigned int cycles        = 1;
    double       bulk_fraction = 0.5;
    double       tolerance     = 0;
    double       max_unknowns  = 2e6;
  };
} // namespace HctVem
