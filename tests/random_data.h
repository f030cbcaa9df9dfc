#pragma once

#include <deal.II/base/function.h>

#include <random>

/// Seeded numbers and polynomials.
namespace Testing
{
  using namespace dealii;

  inline double
  uniform(std::mt19937 &random, const double low, const double high)
  {
    return std::uniform_real_distribution<double>(low, high)(random);
  }

  /// A sum of powers of random linear functions: a general polynomial with
  /// known derivatives.
  template <int dim = 2>
  class RandomPolynomial : public Function<dim>
  {
  public:
    RandomPolynomial(const unsigned int degree, const unsigned int seed)
      : degree(degree)
    {
      std::mt19937 random(seed);
      for (unsigned int term = 0; term < (degree + 1) * (degree + 2); ++term)
        {
          slopes.emplace_back();
          for (unsigned int d = 0; d < dim; ++d)
            slopes.back()[d] = uniform(random, -0.5, 0.5);
          offsets.push_back(uniform(random, -0.5, 0.5));
        }
    }

    double
    value(const Point<dim> &p, const unsigned int = 0) const override
    {
      double sum = 0;
      for (unsigned int t = 0; t < slopes.size(); ++t)
        sum += power(t, p, 0);
      return sum;
    }

    Tensor<1, dim>
    gradient(const Point<dim> &p, const unsigned int = 0) const override
    {
      Tensor<1, dim> sum;
      for (unsigned int t = 0; t < slopes.size(); ++t)
        sum += power(t, p, 1) * slopes[t];
      return sum;
    }

    SymmetricTensor<2, dim>
    hessian(const Point<dim> &p, const unsigned int = 0) const override
    {
      SymmetricTensor<2, dim> sum;
      for (unsigned int t = 0; t < slopes.size(); ++t)
        sum += power(t, p, 2) * symmetrize(outer_product(slopes[t], slopes[t]));
      return sum;
    }

  private:
    double
    power(const unsigned int term,
          const Point<dim>  &p,
          const int          derivative) const
    {
      double factor = 1;
      for (int d = 0; d < derivative; ++d)
        factor *= degree - d;
      return factor * std::pow(slopes[term] * p + offsets[term],
                               std::max(degree - derivative, 0.));
    }

    double                      degree;
    std::vector<Tensor<1, dim>> slopes;
    std::vector<double>         offsets;
  };
} // namespace Testing
