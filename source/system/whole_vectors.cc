#include "system/whole_vectors.h"

namespace HctVem
{
  WholeVectors::WholeVectors(const DiscreteProblem &discrete)
    : layout(*discrete.layout)
    , n_owned(layout.skeleton.partitioner->locally_owned_size())
    , n_interior(discrete.n_interior)
    , size(n_owned + n_interior * n_lanes *
                       static_cast<Index>(discrete.mesh.batches.size()))
  {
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
      const Index n = layout.batches.size(batch);
      Batch       all(n_interior + n, n_lanes);
      all.topRows(n_interior) = interior(vector, batch);
      all.bottomRows(n)       = layout.batches.gather(batch, {values.get(), 1});
      fill_spare_lanes(all, layout.batches.n_filled(batch));
      return all;
    };
  }

  WholeVector
  WholeVectors::assemble(const ByBatch &entries) const
  {
    WholeVector       sum(size);
    DistributedVector values = layout.skeleton.make_vector();
    layout.topology.for_each_index_exclusively([&](const std::size_t batch) {
      Batch own                                               = entries(batch);
      own.rightCols(n_lanes - layout.batches.n_filled(batch)) = 0;
      interior(sum, batch) = own.topRows(n_interior);
      layout.batches.scatter(
        batch, own.bottomRows(own.rows() - n_interior), {&values, 1});
    });
    values.compress(dealii::VectorOperation::add);
    std::copy_n(values.begin(), n_owned, sum.data());
    return sum;
  }
} // namespace HctVem
