#pragma once

// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_pattern.h>

#include <random>

/// Meshes and functions that the tests of the element and of the solver share.
namespace Testing
{
  using namespace dealii;

  inline const Mapping<2> &
  linear_mapping()
  {
    static const MappingFE<2> mapping(FE_SimplexP<2>(1));
    return mapping;
  }

  inline double
  uniform(std::mt19937 &random, const double low, const double high)
  {
    return std::uniform_real_distribution<double>(low, high)(random);
  }

  inline CellData<2>
  triangle(const std::array<unsigned int, 3> &corners,
           const unsigned int                 rotation = 0)
  {
    CellData<2> cell(3);
    for (unsigned int c = 0; c < 3; ++c)
      cell.vertices[c] = corners[(c + rotation) % 3];
    return cell;
  }

  /// The unit square with moved vertices and cells that start at any corner.
  /// The sides have the ids 0 to 3.
  inline void
  make_irregular_square(Triangulation<2>  &mesh,
                        const unsigned int n,
                        const unsigned int seed)
  {
    std::mt19937             random(seed);
    std::vector<Point<2>>    vertices;
    std::vector<CellData<2>> cells;
    for (unsigned int j = 0; j <= n; ++j)
      for (unsigned int i = 0; i <= n; ++i)
        {
          const double x = i + (i % n != 0 ? uniform(random, -0.2, 0.2) : 0);
          const double y = j + (j % n != 0 ? uniform(random, -0.2, 0.2) : 0);
          vertices.emplace_back(x / n, y / n);
          if (const unsigned int v = j * (n + 1) + i; i < n && j < n)
            {
              cells.push_back(triangle({{v, v + 1, v + n + 1}}, random() % 3));
              cells.push_back(
                triangle({{v + 1, v + n + 2, v + n + 1}}, random() % 3));
            }
        }
    mesh.create_triangulation(vertices, cells, {});

    for (const auto &face : mesh.active_face_iterators())
      for (unsigned int id = 0; id < 4 && face->at_boundary(); ++id)
        if (std::abs(face->center()[id / 2] - id % 2) < 1e-12)
          face->set_boundary_id(id);
  }

  inline void
  make_pattern(const DoFHandler<2> &dofs, SparsityPattern &pattern)
  {
    DynamicSparsityPattern dynamic(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, dynamic);
    pattern.copy_from(dynamic);
  }

  /// A sum of powers of random linear functions: a general polynomial with
  /// known derivatives.
  class RandomPolynomial : public Function<2>
  {
  public:
    RandomPolynomial(const unsigned int degree, const unsigned int seed)
      : degree(degree)
    {
      std::mt19937 random(seed);
      for (unsigned int term = 0; term < (degree + 1) * (degree + 2); ++term)
        {
          slopes.push_back(
            Point<2>{uniform(random, -0.5, 0.5), uniform(random, -0.5, 0.5)});
          offsets.push_back(uniform(random, -0.5, 0.5));
        }
    }

    double
    value(const Point<2> &p, const unsigned int = 0) const override
    {
      double sum = 0;
      for (unsigned int t = 0; t < slopes.size(); ++t)
        sum += power(t, p, 0);
      return sum;
    }

    Tensor<1, 2>
    gradient(const Point<2> &p, const unsigned int = 0) const override
    {
      Tensor<1, 2> sum;
      for (unsigned int t = 0; t < slopes.size(); ++t)
        sum += power(t, p, 1) * slopes[t];
      return sum;
    }

    SymmetricTensor<2, 2>
    hessian(const Point<2> &p, const unsigned int = 0) const override
    {
      SymmetricTensor<2, 2> sum;
      for (unsigned int t = 0; t < slopes.size(); ++t)
        sum += power(t, p, 2) * symmetrize(outer_product(slopes[t], slopes[t]));
      return sum;
    }

  private:
    double
    power(const unsigned int term,
          const Point<2>    &p,
          const int          derivative) const
    {
      double factor = 1;
      for (int d = 0; d < derivative; ++d)
        factor *= degree - d;
      return factor * std::pow(slopes[term] * p + offsets[term],
                               std::max(degree - derivative, 0.));
    }

    double                    degree;
    std::vector<Tensor<1, 2>> slopes;
    std::vector<double>       offsets;
  };

  /// Matches an action that throws with the given words in its message, which
  /// deal.II may have wrapped.
  inline auto
  throws(const std::string &words)
  {
    return testing::ThrowsMessage<std::exception>(testing::ContainsRegex(
      Utilities::replace_in_string(words, " ", "[[:space:]]+")));
  }
} // namespace Testing
