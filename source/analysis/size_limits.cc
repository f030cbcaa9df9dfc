#include "analysis/size_limits.h"

#include "base/memory_limit.h"
#include "spectrum/lanczos.h"

namespace HctVem
{
  namespace
  {
    /// Trilinos's indices have 32 bits.
    constexpr double max_unknowns = 1e9;
  } // namespace

  double
  bytes_needed(const MeshSize &size, const double degree)
  {
    // The matrix grows with the square of a cell's corners, and the rest with
    // their number.
    return size.couplings / 9 * 50 * degree * degree +
           size.sides / 3 *
             (400 + 20 * degree * degree + 12 * degree * degree * degree);
  }

  SizeLimits::SizeLimits(const Communicator &communicator,
                         const unsigned int  n_eigenvalues)
    : memory(available_memory(communicator))
    , n_vectors(n_eigenvalues > 0 ? n_lanczos_vectors(n_eigenvalues) : 0)
  {
  }

  std::string
  SizeLimits::objection(const MeshSize &size, const unsigned int degree) const
  {
    const double bytes =
      bytes_needed(size, degree) +
      sizeof(double) * n_vectors *
        (size.sides * degree + size.cells * degree * (degree - 1) / 2);
    const std::string asked = concatenate(size.cells,
                                          " cells and ",
                                          size.n_unknowns(degree),
                                          " unknowns at degree ",
                                          degree);
    if (size.cells > max_cells || size.n_unknowns(degree) > max_unknowns)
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
