#include "system/whole_vectors.h"

namespace HctVem
{
  WholeVectors::WholeVectors(const DiscreteProblem &discrete)
    : layout(*discrete.layout)
    , n_owned(layout.skeleton.partitioner->locally_owned_size())
    , n_interior(discrete.n_interior)
    , size(n_owned + n_interior * n_lanes *
                       static_cast<Index>(discrete.mesh.batches.size()))
    , indices(discrete.mesh.batches.size())
  {
    discrete.mesh.for_each_batch([&](const CellBatch &cells) {
      indices[cells.index].setConstant(
        layout.skeleton.n_indices(cells), n_lanes, none);
      std::vector<unsigned int> own;
      for (Index lane = 0; lane < cells.n_filled; ++lane)
        {
          layout.skeleton.get_indices(cells.number(lane), own);
          std::copy(
            own.begin(), own.end(), indices[cells.index].col(lane).begin());
        }
    });
  }

  Batch
  WholeVectors::gather(const std::size_t        batch,
                       const DistributedVector &values) const
  {
    return indices[batch].unaryExpr(
      [entries = values.begin()](const unsigned int i) {
        return i != none ? entries[i] : 0;
      });
  }

  void
  WholeVectors::scatter(const std::size_t  batch,
                        const BatchView   &entries,
                        DistributedVector &sums) const
  {
    double *const target = sums.begin();
    for (Index k = 0; k < indices[batch].size(); ++k)
      if (const unsigned int i = indices[batch].data()[k]; i != none)
        target[i] += entries.data()[k];
  }

  double
  WholeVectors::norm(const Eigen::Ref<const WholeVector> &vector) const
  {
    return layout.topology.mesh.communicator.max(
      std::isfinite(vector.sum()) ? vector.lpNorm<Eigen::Infinity>() :
                                    HUGE_VAL);
  }

  DistributedVector
  WholeVectors::on_skeleton(const WholeVector &vector) const
  {
    DistributedVector values = layout.skeleton.make_vector();
    std::copy_n(vector.data(), n_owned, values.begin());
    return values;
  }

  WholeVectors::ByBatch
  WholeVectors::on_cells(const WholeVector &vector) const
  {
    const auto values = std::make_shared<DistributedVector>();
    on_skeleton(vector).swap(*values);
    values->update_ghost_values();
    return [this, values, &vector](const std::size_t batch) {
      Batch all(n_interior + n_indices(batch), n_lanes);
      all.topRows(n_interior)          = interior(vector, batch);
      all.bottomRows(n_indices(batch)) = gather(batch, *values);
      for (Index lane = n_filled(batch); lane < n_lanes; ++lane)
        all.col(lane) = all.col(lane - 1);
      return all;
    };
  }

  WholeVector
  WholeVectors::assemble(const ByBatch &entries) const
  {
    WholeVector       sum(size);
    DistributedVector values = layout.skeleton.make_vector();
    layout.topology.for_each_index_exclusively([&](const std::size_t batch) {
      Batch own                                = entries(batch);
      own.rightCols(n_lanes - n_filled(batch)) = 0;
      interior(sum, batch)                     = own.topRows(n_interior);
      scatter(batch, own.bottomRows(n_indices(batch)), values);
    });
    values.compress(dealii::VectorOperation::add);
    std::copy_n(values.begin(), n_owned, sum.data());
    return sum;
  }
} // namespace HctVem
