#include "spectrum/columns.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <Teuchos_BLAS.hpp>

namespace HctVem
{
  namespace
  {
    /// c += a b, or c += a^T b.
    void
    gemm(const Teuchos::ETransp form,
         const ColumnsView     &a,
         const ColumnsView     &b,
         Eigen::Ref<Columns>   &c)
    {
      if (a.size() > 0 && b.size() > 0)
        Teuchos::BLAS<int, double>().GEMM(form,
                                          Teuchos::NO_TRANS,
                                          c.rows(),
                                          c.cols(),
                                          b.rows(),
                                          1.,
                                          a.data(),
                                          a.outerStride(),
                                          b.data(),
                                          b.outerStride(),
                                          1.,
                                          c.data(),
                                          c.outerStride());
    }
  } // namespace

  Columns
  inner_products(const ColumnsView  &a,
                 const ColumnsView  &b,
                 const Communicator &communicator)
  {
    std::vector<double> own(a.cols() * b.cols());
    Eigen::Ref<Columns> products = Columns::Map(own.data(), a.cols(), b.cols());
    gemm(Teuchos::TRANS, a, b, products);
    return Columns::Map(communicator.sum(own).data(), a.cols(), b.cols());
  }

  void
  add_combinations(Eigen::Ref<Columns> sum,
                   const ColumnsView  &vectors,
                   const ColumnsView  &weights)
  {
    gemm(Teuchos::NO_TRANS, vectors, weights, sum);
  }

  Columns
  combinations(const ColumnsView &vectors, const ColumnsView &weights)
  {
    Columns sum = Columns::Zero(vectors.rows(), weights.cols());
    add_combinations(sum, vectors, weights);
    return sum;
  }

  Eigenpairs
  small_eigenpairs(const Communicator &communicator,
                   const Columns      &h,
                   const Columns      &g)
  {
    const auto n         = static_cast<unsigned int>(h.rows());
    const auto symmetric = [&](const Columns &given) {
      if (!given.allFinite())
        fail("The eigenvalues overflow. Scale the data to more moderate "
             "numbers.");
      dealii::LAPACKFullMatrix<double> matrix(n);
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
          matrix(i, j) = (given(i, j) + given(j, i)) / 2;
      return matrix;
    };

    std::vector<double> all;
    communicator.on_root([&] {
      dealii::LAPACKFullMatrix<double> left = symmetric(h),
                                       right =
                                         symmetric(g.size() > 0 ?
                                                     g :
                                                     Columns::Identity(n, n));
      std::vector<dealii::Vector<double>> vectors(n);
      left.compute_generalized_eigenvalues_symmetric(right, vectors);
      for (unsigned int i = 0; i < n; ++i)
        {
          all.push_back(left.eigenvalue(i).real());
          all.insert(all.end(), vectors[i].begin(), vectors[i].end());
        }
    });
    all.resize(h.size() + n);
    MPI_Bcast(all.data(), all.size(), MPI_DOUBLE, 0, communicator.handle);
    const auto table = Columns::Map(all.data(), n + 1, n);
    return {table.row(0), table.bottomRows(n)};
  }
} // namespace HctVem
