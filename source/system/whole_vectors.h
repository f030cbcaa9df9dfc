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
  };
} // namespace HctVem
