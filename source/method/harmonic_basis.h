#pragma once

#include <Eigen/Core>

#include <complex>

namespace HctVem
{
  /**
   * Complex polynomials of the degrees 0 to n that are orthonormal on some
   * weighted points, by Arnoldi's process. Their real and imaginary parts span
   * the harmonic polynomials. Powers of z would be nearly dependent.
   */
  class HarmonicBasis
  {
  public:
    HarmonicBasis(const Eigen::ArrayXcd &points,
                  const Eigen::ArrayXd  &weights,
                  const Eigen::Index     n)
      : recurrence(Eigen::MatrixXcd::Zero(n + 1, n))
    {
      Eigen::MatrixXcd basis(points.size(), n + 1);
      basis.col(0) = (weights / weights.sum()).sqrt();
      for (Eigen::Index j = 0; j < n; ++j)
        {
          Eigen::VectorXcd next = points * basis.col(j).array();
          for (unsigned int pass = 0; pass < 2; ++pass)
            {
              const Eigen::VectorXcd products =
                basis.leftCols(j + 1).adjoint() * next;
              next -= basis.leftCols(j + 1) * products;
              recurrence.col(j).head(j + 1) += products;
            }
          recurrence(j + 1, j) = next.norm();
          basis.col(j + 1)     = next / next.norm();
        }
    }

    /// [point][degree]
    Eigen::MatrixXcd
    values(const Eigen::ArrayXcd &points) const
    {
      return recur(
        points, 1, Eigen::MatrixXcd::Zero(points.size(), recurrence.rows()));
    }

    Eigen::MatrixXcd
    derivatives(const Eigen::ArrayXcd &points) const
    {
      return recur(points, 0, values(points));
    }

  private:
    /// Solve z p_j + term_j = sum_i recurrence(i, j) p_i for one p after the
    /// other.
    Eigen::MatrixXcd
    recur(const Eigen::ArrayXcd &points,
          const double           first,
          Eigen::MatrixXcd       terms) const
    {
      Eigen::MatrixXcd result(points.size(), recurrence.rows());
      result.col(0).setConstant(first);
      for (Eigen::Index j = 0; j < recurrence.cols(); ++j)
        {
          terms.col(j).array() += points * result.col(j).array();
          terms.col(j).noalias() -=
            result.leftCols(j + 1) * recurrence.col(j).head(j + 1);
          result.col(j + 1) = terms.col(j) / recurrence(j + 1, j).real();
        }
      return result;
    }

    Eigen::MatrixXcd recurrence;
  };
} // namespace HctVem
