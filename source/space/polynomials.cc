#include "space/polynomials.h"

#include <Eigen/LU>
#include <boost/math/special_functions/jacobi.hpp>

#include <map>
#include <mutex>

namespace HctVem
{
  namespace
  {
    /// The values and the two derivatives of the basis, each [point][function].
    std::array<Matrix, 3>
    tabulate(const unsigned int degree, const Points &points)
    {
      std::array<Matrix, 3> tables;
      tables.fill(Matrix(points.size(), n_polynomials(degree)));

      for (Index q = 0; q < tables[0].rows(); ++q)
        {
          // L_i = b^i Legendre_i(a / b) with its derivatives, by a recurrence
          // that does not divide by b.
          const double b = 1 - points[q].y, a = 2 * points[q].x - b,
                       t = 1 - 2 * b;
          Eigen::Array3d previous(0, 0, 0), legendre(1, 0, 0);
          for (unsigned int i = 0; i <= degree; ++i)
            {
              for (unsigned int j = 0; i + j <= degree; ++j)
                {
                  const double   alpha = 2 * i + 1;
                  Eigen::Array3d function =
                    legendre * boost::math::jacobi(j, alpha, 0., t);
                  function[2] += 2 * legendre[0] *
                                 boost::math::jacobi_prime(j, alpha, 0., t);
                  for (unsigned int d = 0; d < 3; ++d)
                    tables[d](q, packed(i + j, j)) =
                      std::sqrt(alpha * (i + j + 1)) * function[d];
                }

              const Eigen::Array3d times_a =
                a * legendre + legendre[0] * Eigen::Array3d(0, 2, 1);
              const Eigen::Array3d times_b2 =
                b * b * previous + previous[0] * Eigen::Array3d(0, 0, -2 * b);
              previous = legendre;
              legendre =
                ((2. * i + 1) * times_a - 1. * i * times_b2) / (i + 1.);
            }
        }
      return tables;
    }
  } // namespace

  Matrix
  orthonormal_values(const unsigned int degree, const Points &points)
  {
    return tabulate(degree, points)[0];
  }

  const Matrix &
  orthonormal_derivative(const unsigned int degree,
                         const unsigned int direction)
  {
    static std::map<std::pair<unsigned int, unsigned int>, Matrix> cache;
    static std::mutex                                              mutex;
    const std::lock_guard<std::mutex>                              lock(mutex);

    Matrix &derivative = cache[{degree, direction}];
    if (derivative.size() == 0)
      {
        const Rule rule = triangle_rule(2 * degree);
        derivative      = orthonormal_projection(degree, rule) *
                     tabulate(degree, rule.points)[1 + direction];

        // A derivative has a lower degree; the other entries are round-off.
        for (Index d = 0; d <= degree; ++d)
          derivative
            .block(packed(d), packed(d), derivative.rows() - packed(d), d + 1)
            .setZero();
      }
    return derivative;
  }

  Matrix
  orthonormal_projection(const unsigned int degree, const Rule &rule)
  {
    return orthonormal_values(degree, rule.points).transpose() *
           rule.weights.asDiagonal();
  }

  Matrix
  orthonormal_interpolation(const unsigned int degree)
  {
    return orthonormal_values(degree, lattice(degree)).inverse();
  }

  Matrix
  lagrange_values(const std::vector<double> &nodes,
                  const std::vector<double> &points)
  {
    Matrix values = Matrix::Ones(static_cast<Index>(points.size()),
                                 static_cast<Index>(nodes.size()));
    for (Index q = 0; q < values.rows(); ++q)
      for (Index i = 0; i < values.cols(); ++i)
        for (Index j = 0; j < values.cols(); ++j)
          if (j != i)
            values(q, i) *= (points[q] - nodes[j]) / (nodes[i] - nodes[j]);
    return values;
  }
} // namespace HctVem
