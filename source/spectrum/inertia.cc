#include "spectrum/inertia.h"

#include <atomic>

#include "system/skeleton_system.h"

namespace HctVem
{
  Index
  count_eigenvalues_below(const double     bound,
                          const LocalMesh &mesh,
                          const Problem   &problem,
                          const Method    &method,
                          const Method    &mass)
  {
    std::atomic<Index> in_cells = 0;
    SkeletonSystem     system(mesh, problem, method);
    const Index        n = system.n_interior;
    system.assemble([&](const CellBatch &cells, CellSystem &equations) {
      equations.entries -= bound * mass.cell_system(cells).entries;
      equations.may_be_indefinite = false; // a small pivot still has its sign

      Batch interior = equations.entries.topRows(packed(n));
      Kernels::condense(interior.data(), n, n);
      for (Index i = 0; i < n; ++i)
        in_cells +=
          (interior.row(packed(i, i)).head(cells.n_filled) < 0).count();
    });

    return std::lround(mesh.communicator.sum(in_cells) +
                       Factorization(system.matrix,
                                     system.constraints,
                                     Factorization::Purpose::counting)
                         .n_negative_eigenvalues());
  }
} // namespace HctVem
