#include "spectrum/columns.h"

#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>

namespace HctVem
{
  namespace
  {
    /// a b, or a^T b.
    Columns
    gemm(const Teuchos::ETransp form,
         const ColumnsView     &a,
         const ColumnsView     &b)
    {
      Columns c(form == Teuchos::TRANS ? a.cols() : a.rows(), b.cols());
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
                                          0.,
                                          c.data(),
                                          c.outerStride());
      else
        c.setZero();
      return c;
    }
  } // namespace

  Columns
  inner_products(const ColumnsView  &a,
                 const ColumnsView  &b,
                 const Communicator &communicator)
  {
    Columns products = gemm(Teuchos::TRANS, a, b);
    MPI_Allreduce(MPI_IN_PLACE,
                  products.data(),
                  static_cast<int>(products.size()),
                  MPI_DOUBLE,
                  MPI_SUM,
                  communicator.handle);
    return products;
  }

  Columns
  combinations(const ColumnsView &vectors, const ColumnsView &weights)
  {
    return gemm(Teuchos::NO_TRANS, vectors, weights);
  }

  void
  recombine(Eigen::Ref<Columns> vectors,
            const Columns      &weights,
            const Index         first)
  {
    constexpr Index chunk = 2048;
    for (Index row = 0; row < vectors.rows(); row += chunk)
      {
        auto rows =
          vectors.middleRows(row, std::min(chunk, vectors.rows() - row));
        rows.middleCols(first, weights.cols()) = combinations(rows, weights);
      }
  }

  Eigenpairs
  small_eigenpairs(const Communicator &communicator, const Columns &matrix)
  {
    const int  n = static_cast<int>(matrix.rows());
    Eigenpairs pairs{Eigen::VectorXd(n), (matrix + matrix.transpose()) / 2};
    communicator.on_root([&] {
      std::vector<double> work(std::size_t(64) * n);
      int                 status = 1;
      if (matrix.allFinite())
        Teuchos::LAPACK<int, double>().SYEV('V',
                                            'L',
                                            n,
                                            pairs.vectors.data(),
                                            n,
                                            pairs.values.data(),
                                            work.data(),
                                            64 * n,
                                            &status);
      if (status != 0)
        fail("The eigenvalues overflow. Scale the data to more moderate "
             "numbers.");
    });
    MPI_Bcast(pairs.values.data(), n, MPI_DOUBLE, 0, communicator.handle);
    MPI_Bcast(pairs.vectors.data(), n * n, MPI_DOUBLE, 0, communicator.handle);
    return pairs;
  }
} // namespace HctVem
