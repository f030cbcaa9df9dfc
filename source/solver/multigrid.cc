#include "solver/multigrid.h"

#include <numeric>

#include "solver/short_edges.h"

namespace HctVem
{
  namespace
  {
    /// For the unknowns of the @p skeleton that are @p kept.
    SharedPartitioner
    number_anew(const Skeleton &skeleton, const std::vector<unsigned int> &kept)
    {
      const unsigned int n_owned =
        std::lower_bound(kept.begin(),
                         kept.end(),
                         skeleton.partitioner->locally_owned_size()) -
        kept.begin();
      const Communicator    &communicator = skeleton.topology.mesh.communicator;
      const dealii::IndexSet owned = consecutive_range(n_owned, communicator);

      DistributedVector numbers = skeleton.make_vector();
      for (unsigned int i = 0; i < n_owned; ++i)
        numbers.local_element(kept[i]) = owned.nth_index_in_set(i);
      numbers.update_ghost_values();
      dealii::IndexSet ghosts(owned.size());
      for (std::size_t i = n_owned; i < kept.size(); ++i)
        ghosts.add_index(
          static_cast<unsigned int>(numbers.local_element(kept[i])));
      return make_partitioner(owned, ghosts, communicator);
    }

    /// Equation::null_space() at the vertices, [local index][function].
    Eigen::MatrixXd
    null_space(const Skeleton &skeleton)
    {
      // About the middle, so that a rotation is no near-copy of a shift.
      const LocalMesh &mesh   = skeleton.topology.mesh;
      const Bounds     bounds = mesh.whole_bounds();
      const Position   middle = Segment{bounds.lower, bounds.upper}.at(0.5);

      Eigen::MatrixXd all(skeleton.n_local(),
                          skeleton.equation.null_space({}).cols());
      for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
        for (unsigned int c = 0; c < mesh.split(cell).n_corners; ++c)
          all.middleRows(skeleton.on_corner(cell, c), skeleton.n_components) =
            skeleton.equation.null_space(
              mesh.vertices[mesh.original(mesh.corner(cell, c))] - middle);
      return all;
    }
  } // namespace

  Multigrid::Multigrid(const SkeletonMatrix &matrix,
                       const Constraints    &constraints)
  {
    const Skeleton     &skeleton     = matrix.skeleton;
    const Communicator &communicator = skeleton.topology.mesh.communicator;
    const bool          is_scalar    = skeleton.n_components == 1;

    // The latest level's matrix, and what its unknowns are in the skeleton.
    SparseRows                rows(matrix, constraints);
    std::vector<bool>         is_shared = skeleton.find_shared();
    std::vector<unsigned int> kept(rows.size());
    std::iota(kept.begin(), kept.end(), 0);
    const auto coarsen = [&](Coarsening coarse) {
      const std::size_t n = coarse.roots.size();
      for (std::size_t i = 0; i < n; ++i)
        {
          kept[i]      = kept[coarse.roots[i]];
          is_shared[i] = is_shared[coarse.roots[i]];
        }
      kept.resize(n);
      is_shared.resize(n);
      rows = galerkin_product(rows, coarse.prolongation, n);
      add_level(std::move(coarse.prolongation), rows, is_shared);
    };

    if (matrix.is_symmetric)
      if (const auto stand_ins = merge_short_edges(skeleton, constraints);
          stand_ins)
        coarsen(merge(*stand_ins));
    // Aggregates have two unknowns at least, so each level shrinks.
    const auto n_excess = [&] {
      const auto n_shared =
        std::count(is_shared.begin(), is_shared.end(), true);
      return rows.size() - 500. - 5. * n_shared;
    };
    while (matrix.is_symmetric && is_scalar && communicator.sum(n_excess()) > 0)
      coarsen(aggregate(rows, is_shared));

    last_b.reinit(levels.empty() ? skeleton.partitioner :
                                   number_anew(skeleton, kept));
    last_x.reinit(last_b);
    if (last_b.size() == 0)
      return; // nothing is tied, as where the mass outweighs the diffusion
    kept.resize(last_b.locally_owned_size());
    ml = make_ml_cycle(
      std::move(rows),
      last_b.get_partitioner(),
      {matrix.is_symmetric,
       !matrix.is_symmetric || !levels.empty(),
       skeleton.topology.mesh.dim,
       skeleton.n_components,
       is_scalar ? Eigen::MatrixXd() :
                   Eigen::MatrixXd(null_space(skeleton)(kept, Eigen::all))});
  }

  void
  Multigrid::add_level(SparseRows               prolongation,
                       const SparseRows        &matrix,
                       const std::vector<bool> &is_shared)
  {
    Level &level       = levels.emplace_back();
    level.prolongation = std::move(prolongation);
    level.diagonal     = matrix.diagonal();
    level.x = level.b = level.residual = level.inverses = level.diagonal;
    level.lower.reserve(matrix.values.size() / 2);
    for (unsigned int i = 0; i < matrix.size(); ++i)
      {
        level.inverses[i] = is_shared[i] ? 0 : 1 / level.diagonal[i];
        matrix.for_each(i, [&](const unsigned int j, const double value) {
          if (j < i)
            level.lower.append(j, value);
        });
        level.lower.end_row();
      }
  }

  void
  Multigrid::correct(DistributedVector       &x,
                     const DistributedVector &residual) const
  {
    correct(0, x.begin(), residual.begin());
  }

  void
  Multigrid::correct(const std::size_t l,
                     double           *fine_x,
                     const double     *fine_residual) const
  {
    if (l == levels.size())
      {
        if (!ml)
          return;
        const Index n = n_local(*last_b.get_partitioner());
        std::copy_n(fine_residual, n, last_b.begin());
        last_b.compress(dealii::VectorOperation::add);
        ml(last_x.begin(), last_b.begin());
        last_x.update_ghost_values();
        Eigen::VectorXd::Map(fine_x, n) +=
          Eigen::VectorXd::Map(last_x.begin(), n);
        return;
      }

    const auto &[prolongation, lower, diagonal, inverses, x, b, residual] =
      levels[l];
    x.setZero();
    b.setZero();
    for (unsigned int i = 0; i < prolongation.size(); ++i)
      prolongation.scatter(i, fine_residual[i], b.data());
    residual = b;

    // The last level is all ML's.
    if (l + 1 == levels.size())
      correct(l + 1, x.data(), b.data());
    else
      for (int visit = 0; visit < 2; ++visit)
        {
          // Before each sweep, the residual is b minus the upper half times x.
          for (unsigned int i = 0; i < lower.size(); ++i)
            {
              const double rest =
                residual[i] - lower.gather(i, x.data()) - diagonal[i] * x[i];
              const double change = inverses[i] * rest;
              x[i] += change;
              residual[i] = rest - diagonal[i] * change;
              lower.scatter(i, -change, residual.data());
            }
          correct(l + 1, x.data(), residual.data());
          residual = b;
          for (unsigned int i = lower.size(); i-- > 0;)
            {
              x[i] += inverses[i] * (residual[i] - lower.gather(i, x.data()) -
                                     diagonal[i] * x[i]);
              lower.scatter(i, -x[i], residual.data());
            }
        }

    for (unsigned int i = 0; i < prolongation.size(); ++i)
      fine_x[i] += prolongation.gather(i, x.data());
  }
} // namespace HctVem
