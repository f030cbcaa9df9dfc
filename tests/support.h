#pragma once

// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include <deal.II/base/function.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <hct_vem/element.h>

#include <random>

#include "plugin/element/versions.h"

/// Meshes and functions that the tests of the element and of the solver share.
namespace Testing
{
  using namespace dealii;
  using HctVem::FE_HCTVirtual;
  using HctVem::QHCT;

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

  /// Refine about a third of the cells, which leaves hanging nodes.
  inline void
  refine_randomly(Triangulation<2> &mesh, std::mt19937 &random)
  {
    mesh.last_active()->set_refine_flag();
    for (const auto &cell : mesh.active_cell_iterators())
      if (random() % 3 == 0 && cell != mesh.begin_active())
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
  }

  /// The elements of the degrees @p lowest to @p highest.
  inline hp::FECollection<2>
  degrees(const unsigned int lowest, const unsigned int highest)
  {
    hp::FECollection<2> collection;
    for (unsigned int degree = lowest; degree <= highest; ++degree)
      collection.push_back(FE_HCTVirtual<2>(degree));
    return collection;
  }

  inline void
  distribute_randomly(DoFHandler<2>             &dofs,
                      const hp::FECollection<2> &collection,
                      std::mt19937              &random)
  {
    for (const auto &cell : dofs.active_cell_iterators())
      if (const unsigned int index = random() % collection.size();
          cell->is_locally_owned())
        cell->set_active_fe_index(index);
    dofs.distribute_dofs(collection);
  }

  inline Vector<double>
  random_vector(const DoFHandler<2> &dofs, std::mt19937 &random)
  {
    Vector<double> vector(dofs.n_dofs());
    for (double &value : vector)
      value = uniform(random, -1, 1);
    return vector;
  }

  /// The unknowns of @p function, whole on every rank.
  inline Vector<double>
  interpolated(const DoFHandler<2> &dofs,
               const Function<2>   &function,
               const Mapping<2>    &mapping = linear_mapping())
  {
    Vector<double> unknowns(dofs.n_dofs());
    HctVem::interpolate(mapping, dofs, function, unknowns);
    Utilities::MPI::sum(unknowns, HctVem::communicator_of(dofs), unknowns);
    return unknowns;
  }

  inline double
  error_in(const VectorTools::NormType norm,
           const DoFHandler<2>        &dofs,
           const Vector<double>       &solution,
           const Function<2>          &exact,
           const Mapping<2>           &mapping = linear_mapping())
  {
    hp::QCollection<2> rules;
    for (const FiniteElement<2> &fe : dofs.get_fe_collection())
      rules.push_back(QHCT<2>(fe.degree + 2));
    Vector<double> by_cell;
    VectorTools::integrate_difference(hp::MappingCollection<2>(mapping),
                                      dofs,
                                      solution,
                                      exact,
                                      by_cell,
                                      rules,
                                      norm);
    return VectorTools::compute_global_error(
      dofs.get_triangulation(), by_cell, norm);
  }

  inline double
  l2_error(const DoFHandler<2>  &dofs,
           const Vector<double> &solution,
           const Function<2>    &exact)
  {
    return error_in(VectorTools::L2_norm, dofs, solution, exact);
  }

  inline void
  expect_equal(const FEValuesBase<2> &values,
               const Vector<double>  &unknowns,
               const Function<2>     &function)
  {
    std::vector<double>       u(values.n_quadrature_points);
    std::vector<Tensor<1, 2>> gradients(u.size());
    std::vector<Tensor<2, 2>> hessians(u.size());
    values.get_function_values(unknowns, u);
    values.get_function_gradients(unknowns, gradients);
    values.get_function_hessians(unknowns, hessians);
    for (const unsigned int q : values.quadrature_point_indices())
      {
        const Point<2> &p = values.quadrature_point(q);
        EXPECT_NEAR(u[q], function.value(p), 1e-11);
        EXPECT_LT((gradients[q] - function.gradient(p)).norm(), 1e-9);
        EXPECT_LT((hessians[q] - function.hessian(p)).norm(), 2e-7);
      }
  }

  /**
   * The largest difference between the values of two cells at one point of a
   * face. With @p on_torus, it is that between opposite sides of the unit
   * square.
   */
  inline double
  largest_jump(const DoFHandler<2>  &dofs,
               const Vector<double> &solution,
               const unsigned int    component = 0,
               const bool            on_torus  = false)
  {
    const hp::MappingCollection<2> mapping(linear_mapping());
    hp::FEFaceValues<2>            all(
      mapping,
      dofs.get_fe_collection(),
      hp::QCollection<1>(QIterated<1>(QTrapezoid<1>(), 24)),
      update_values | update_quadrature_points);
    const auto key = [&](const double x) {
      return std::lround(std::ldexp(x, 20)) % (1 << (on_torus ? 20 : 21));
    };

    std::map<std::pair<long, long>, double> samples;
    std::vector<double>                     u(25);
    double                                  jump = 0;
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        if (cell->get_fe().n_dofs_per_cell() > 0 &&
            cell->at_boundary(face) == on_torus)
          {
            all.reinit(cell, face);
            const FEFaceValues<2> &values = all.get_present_fe_values();
            values[FEValuesExtractors::Scalar(component)].get_function_values(
              solution, u);
            for (const unsigned int q : values.quadrature_point_indices())
              {
                const Point<2> &p = values.quadrature_point(q);
                const auto      first =
                  samples.insert({{key(p[0]), key(p[1])}, u[q]}).first;
                jump = std::max(jump, std::abs(u[q] - first->second));
              }
          }
    return jump;
  }

  inline void
  make_pattern(
    const DoFHandler<2>             &dofs,
    SparsityPattern                 &pattern,
    const AffineConstraints<double> &constraints = AffineConstraints<double>())
  {
    DynamicSparsityPattern dynamic(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, dynamic, constraints);
    pattern.copy_from(dynamic);
  }

  /// The Galerkin solution of -laplace(u) = f with the boundary values of @p
  /// exact.
  inline Vector<double>
  solve_poisson(const DoFHandler<2> &dofs,
                const Function<2>   &exact,
                const Mapping<2>    &mapping = linear_mapping())
  {
    AffineConstraints<double> constraints;
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    for (const types::boundary_id id :
         dofs.get_triangulation().get_boundary_ids())
      VectorTools::interpolate_boundary_values(
        mapping, dofs, id, exact, constraints);
    constraints.close();

    hp::QCollection<2> rules;
    for (const FiniteElement<2> &fe : dofs.get_fe_collection())
      rules.push_back(QHCT<2>(fe.degree + 1));
    SparsityPattern pattern;
    make_pattern(dofs, pattern, constraints);
    SparseMatrix<double>                      matrix(pattern);
    Vector<double>                            solution(dofs.n_dofs());
    const ScalarFunctionFromFunctionObject<2> source(
      [&](const Point<2> &p) { return -trace(exact.hessian(p)); });
    MatrixCreator::create_laplace_matrix(
      hp::MappingCollection<2>(mapping),
      dofs,
      rules,
      matrix,
      source,
      solution,
      static_cast<const Function<2> *>(nullptr),
      constraints);
    SparseDirectUMFPACK().solve(matrix, solution);
    constraints.distribute(solution);
    return solution;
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

#ifdef DEAL_II_WITH_MPI
  /// A mesh that all ranks share.
  struct SharedMesh : parallel::shared::Triangulation<2>
  {
    explicit SharedMesh(const bool with_artificial_cells = false)
      : parallel::shared::Triangulation<2>(
          MPI_COMM_WORLD, none, with_artificial_cells, partition_zorder)
    {
    }
  };

#else
  struct SharedMesh : Triangulation<2>
  {
    explicit SharedMesh(bool = false)
    {
    }
  };
#endif

  /// Matches an action that throws with the given words in its message, which
  /// deal.II may have wrapped.
  inline auto
  throws(const std::string &words)
  {
    return testing::ThrowsMessage<std::exception>(testing::ContainsRegex(
      Utilities::replace_in_string(words, " ", "[[:space:]]+")));
  }
} // namespace Testing
