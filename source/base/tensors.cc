#include "base/tensors.h"

namespace HctVem
{
  Batch
  smallest_eigenvalue(TensorBatch tensor)
  {
    if (tensor.size() == 1)
      return std::move(tensor[0]);

    // The determinant could leave the range of numbers.
    const Batch scale = trace(tensor);
    for (Batch &component : tensor)
      component /= scale;

    const Index dim         = tensor.size() == 3 ? 2 : 3;
    TensorBatch minors      = adjugate(tensor);
    const Batch determinant = contract(tensor, minors) / dim,
                mean        = trace(minors) / dim;
    for (Index d = 0; d < dim; ++d)
      minors[packed(d, d)] -= mean;
    return scale * determinant /
           (mean + (contract(minors, minors) * (dim - 1) / dim).sqrt());
  }

  VectorBatch
  operator*(const TensorBatch &tensor, VectorBatch vector)
  {
    const auto dim = static_cast<Index>(vector.size());
    if (tensor.size() == 1)
      {
        for (Batch &component : vector)
          component *= tensor[0];
        return vector;
      }

    VectorBatch result;
    for (Index i = 0; i < dim; ++i)
      {
        result.emplace_back(tensor[packed(i)] * vector[0]);
        for (Index j = 1; j < dim; ++j)
          result[i] += tensor[packed_either(i, j)] * vector[j];
      }
    return result;
  }

  Batch
  dot(const VectorBatch &a, const VectorBatch &b)
  {
    Batch sum = a[0] * b[0] + a[1] * b[1];
    if (a.size() == 3)
      sum += a[2] * b[2];
    return sum;
  }
} // namespace HctVem
