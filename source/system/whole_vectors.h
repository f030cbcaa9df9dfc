#pragma once

#include "system/discrete_problem.h"

namespace HctVem
{
  /// All unknowns of a scalar function that a rank owns, or all its equations:
  /// those of the skeleton, and then the interiors batch by batch.
  using WholeVector = Eigen::VectorXd;

  /// Takes WholeVectors to the cells and back.
  class WholeVectors
  {
  public:
    explicit WholeVectors(const DiscreteProblem &discrete);

    WholeVector
    zero() const
    {
      return WholeVector::Zero(size);
    }

    /// The largest magnitude on any rank. It is infinite if an entry is NaN.
    double
    norm(const Eigen::Ref<const WholeVector> &vector) const;

    /// Without ghost entries.
    DistributedVector
    on_skeleton(const WholeVector &vector) const;

    /// Gives a vector for each cell of a batch, from its index.
    using ByBatch = std::function<Batch(std::size_t)>;

    /// The entries of the cells' unknowns. The result refers to the @p vector.
    ByBatch
    on_cells(const WholeVector &vector) const;

    /// The transpose of that.
    WholeVector
    assemble(const ByBatch &entries) const;

    /// Skeleton::gather() and scatter(), with the indices kept.
    Batch
    gather(std::size_t batch, const DistributedVector &values) const;

    void
    scatter(std::size_t        batch,
            const BatchView   &entries,
            DistributedVector &sums) const;

    /// Of the cells of a batch: how many there are, and their most unknowns on
    /// the skeleton.
    Index
    n_filled(const std::size_t batch) const
    {
      return (indices[batch].row(0) != none).count();
    }

    Index
    n_indices(const std::size_t batch) const
    {
      return indices[batch].rows();
    }

    /// Spare lanes have zeros.
    template <typename Vector>
    auto
    interior(Vector &vector, const std::size_t batch) const
    {
      return Batch::Map(vector.data() + n_owned +
                          static_cast<Index>(batch) * n_interior * n_lanes,
                        n_interior,
                        n_lanes);
    }

    const DofLayout &layout;
    const Index      n_owned;
    const Index      n_interior;
    const Index      size;

  private:
    /// Skeleton::get_indices(), filled up with `none`.
    std::vector<
      Eigen::Array<unsigned int, Eigen::Dynamic, n_lanes, Eigen::RowMajor>>
      indices;
  };
} // namespace HctVem
