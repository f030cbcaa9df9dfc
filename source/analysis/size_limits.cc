#include "analysis/size_limits.h"

#include "base/memory_limit.h"
#include "solver/blas_buffer.h"
#include "solver/earlier_solutions.h"
#include "spectrum/davidson.h"

namespace HctVem
{
  namespace
  {
    /// Trilinos's indices have 32 bits.
    constexpr double max_unknowns = 1e9;

    /// Those of the mean cell. By Euler's formula, a polyhedron has two edges
    /// fewer than corners and faces.
    double
    boundary_unknowns(const MeshSize &size, const unsigned int degree)
    {
      const double faces   = size.sides / size.cells,
                   corners = std::sqrt(size.couplings / size.cells);
      const ByEntity n     = entity_sizes(degree);
      return size.dim == 2 ? faces * degree :
                             corners + (corners + faces - 2) * n[edge_entity] +
                               faces * n[size.entities[polygon_entity] >
                                             size.entities[triangle_entity] ?
                                           polygon_entity :
                                           triangle_entity];
    }

    /// For the integrator's vectors, the EarlierSolutions, and a symmetric
    /// matrix and mass matrix of each cell.
    double
    bytes_for_time_steps(const MeshSize &size, const unsigned int degree)
    {
      const double n =
        boundary_unknowns(size, degree) + size.n_interior(degree) / size.cells;
      const double on_skeleton =
        size.n_unknowns(degree) - size.n_interior(degree);
      return sizeof(double) * (25 * size.n_unknowns(degree) +
                               2 * EarlierSolutions::capacity * on_skeleton +
                               size.cells * n * n);
    }

    /// Eigenvalues need BLAS with any solver, so its buffer is taken first.
    double
    memory_for(const ProblemText &problem, const Communicator &communicator)
    {
      if (problem.n_eigenvalues > 0)
        {
          if (available_memory(communicator, missing_blas_buffer()) == 0)
            return 0;
          map_blas_buffer();
        }
      return available_memory(communicator);
    }
  } // namespace

  double
  bytes_needed(const MeshSize    &size,
               const unsigned int degree,
               const double       n_components)
  {
    const double k = degree, m = n_components;
    if (size.dim == 3)
      {
        // The matrix grows with the square of the unknowns on a cell's
        // boundary, and the solution with the pieces.
        const double n = m * boundary_unknowns(size, degree);
        return size.cells * (100 + 3 * n * n) +
               8 * n * m * size.n_interior(degree) +
               m * size.pieces * (60 + 1.3 * (k + 1) * (k + 2) * (k + 3));
      }

    // The matrix grows with the square of a cell's corners, and the rest with
    // their number.
    return m * m * size.couplings / 9 * 50 * k * k +
           m * size.sides / 3 * (400 + 20 * k * k + 12 * k * k * k);
  }

  SizeLimits::SizeLimits(const Communicator &communicator,
                         const ProblemText  &problem)
    : problem(problem)
    , memory(memory_for(problem, communicator))
    , n_vectors(
        problem.n_eigenvalues > 0 ? n_search_vectors(problem.n_eigenvalues) : 0)
  {
  }

  std::string
  SizeLimits::objection(const MeshSize &size, const unsigned int degree) const
  {
    const double m          = problem.n_components(size.dim),
                 n_unknowns = m * size.n_unknowns(degree);
    // Eigenvalues need a mass matrix too.
    const double bytes =
      bytes_needed(size, degree, m) +
      (n_vectors > 0 ? bytes_needed(size, degree, m) / 2 : 0) +
      sizeof(double) * n_vectors * n_unknowns +
      (problem.time.end > 0 ? bytes_for_time_steps(size, degree) : 0);
    const std::string asked = concatenate(
      size.cells, " cells and ", n_unknowns, " unknowns at degree ", degree);
    if (size.cells > max_cells || n_unknowns > max_unknowns)
      return concatenate(asked,
                         " are past the limit of ",
                         max_cells,
                         " cells and ",
                         max_unknowns,
                         " unknowns");
    if (bytes > memory)
      return asked + " need about " + describe_shortage(bytes, memory);
    return "";
  }
} // namespace HctVem
