#pragma once

#include <boost/container/static_vector.hpp>

#include <cfloat>

#include "base/batch.h"

/// Vectors and symmetric tensors for a batch of cells, in either dimension.
namespace HctVem
{
  /// The components of a vector field at some points of each cell.
  using VectorBatch = boost::container::static_vector<Batch, 3>;

  /// The packed components of a symmetric tensor: xx, xy, yy, and in space xz,
  /// yz, zz. A multiple of the identity may have its factor alone.
  template <typename Number>
  using Symmetric   = boost::container::static_vector<Number, 6>;
  using TensorBatch = Symmetric<Batch>;

  /// A point or vector for each cell.
  using LaneVector = Eigen::Array<double, 3, n_lanes, Eigen::RowMajor>;

  /// Where component (i, j) of a symmetric tensor is.
  constexpr Index
  packed_either(const Index i, const Index j)
  {
    return i > j ? packed(i, j) : packed(j, i);
  }

  /// Call @p action with @p dim as a constant, for loops that should unroll.
  template <typename Action>
  void
  with_dimension(const unsigned int dim, const Action &action)
  {
    if (dim == 2)
      action(std::integral_constant<int, 2>());
    else
      action(std::integral_constant<int, 3>());
  }

  /// With all its components.
  template <typename Number>
  Symmetric<Number>
  in_full(Symmetric<Number> tensor, const Index dim)
  {
    for (Index i = tensor.size() == 1 ? 1 : dim; i < dim; ++i)
      for (Index j = 0; j <= i; ++j)
        tensor.emplace_back((i == j ? 1 : 0) * tensor[0]);
    return tensor;
  }

  template <typename Number>
  Number
  trace(const Symmetric<Number> &a)
  {
    return a.size() == 3 ? Number(a[0] + a[2]) : Number(a[0] + a[2] + a[5]);
  }

  /// The inverse times the determinant.
  template <typename Number>
  Symmetric<Number>
  adjugate(const Symmetric<Number> &a)
  {
    Symmetric<Number> result = a;
    const auto        cofactor =
      [&](const int i, const int j, const int k, const int l) {
        return a[i] * a[j] - a[k] * a[l];
      };
    if (a.size() == 3)
      {
        result[0] = a[2];
        result[1] = -a[1];
        result[2] = a[0];
        return result;
      }
    result[0] = cofactor(2, 5, 4, 4);
    result[1] = cofactor(3, 4, 1, 5);
    result[2] = cofactor(0, 5, 3, 3);
    result[3] = cofactor(1, 4, 2, 3);
    result[4] = cofactor(1, 3, 0, 4);
    result[5] = cofactor(0, 2, 1, 1);
    return result;
  }

  /// The trace of a b. With b the adjugate of a, this is the dimension times
  /// the determinant.
  template <typename Number>
  Number
  contract(const Symmetric<Number> &a, const Symmetric<Number> &b)
  {
    Number sum = a[0] * b[0] + 2 * a[1] * b[1] + a[2] * b[2];
    if (a.size() > 3)
      sum += 2 * (a[3] * b[3] + a[4] * b[4]) + a[5] * b[5];
    return sum;
  }

  /**
   * Of a positive definite tensor. It is the determinant over the adjugate's
   * largest eigenvalue, which lies no further from the mean of all than their
   * variance allows. That bound is exact in the plane, and wherever the two
   * larger eigenvalues are equal. Otherwise the result is up to a tenth too
   * low.
   */
  Batch
  smallest_eigenvalue(TensorBatch tensor);

  VectorBatch
  operator*(const TensorBatch &tensor, VectorBatch vector);

  Batch
  dot(const VectorBatch &a, const VectorBatch &b);
} // namespace HctVem
