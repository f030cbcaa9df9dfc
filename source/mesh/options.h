#pragma once

#include "base/keys.h"

namespace HctVem
{
  enum class Geometry
  {
    irregular_square,
    uniform_square,
    l_shape,
    file
  };

  struct MeshOptions
  {
    void
    declare(Keys &keys)
    {
      keys.add_choice("Mesh/Geometry",
                      geometry,
                      {"irregular square", "uniform square", "L-shape", "file"},
                      "The squares are the unit square with the groups left, "
                      "right, bottom and top. The L-shape is (-1,1)^2 "
                      "without the quadrant x > 0, y < 0; its two inner sides "
                      "are the group notch.");
      keys.add_input_file("Mesh/File",
                          file,
                          "For Geometry = file: a Gmsh, legacy VTK, Medit or "
                          "FreeFEM mesh, relative to the parameter file.");
      keys.add_integer(
        "Mesh/Level",
        level,
        1,
        100,
        "A built-in mesh has 2^(Level-1) tiles to a unit length. A file's mesh "
        "is refined uniformly Level-1 times.");
    }

    Geometry              geometry = Geometry::irregular_square;
    std::filesystem::path file;
    unsigned int          level = 1;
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
