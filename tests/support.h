#pragma once

// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe.h>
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

#include "meshes.h"
#include "plugin/element/versions.h"
#include "random_data.h"

/// Solving, measuring and checking with a DoFHandler, for all tests.
namespace Testing
{
  using namespace dealii;
  using HctVem::FE_HCTVirtual;
  using HctVem::QHCT;

  template <int dim = 2>
  const Mapping<dim> &
  linear_mapping()
  {
    static const MappingFE<dim> mapping(FE_SimplexP<dim>(1));
    return mapping;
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

  template <int dim>
  Vector<double>
  random_vector(const DoFHandler<dim> &dofs, std::mt19937 &random)
  {
    Vector<double> vector(dofs.n_dofs());
    for (double &value : vector)
      value = uniform(random, -1, 1);
    return vector;
  }

  /// The unknowns of @p function, whole on every rank.
  template <int dim>
  Vector<double>
  interpolated(const DoFHandler<dim> &dofs,
               const Function<dim>   &function,
               const Mapping<dim>    &mapping = linear_mapping<dim>())
  {
    Vector<double> unknowns(dofs.n_dofs());
    HctVem::interpolate(mapping, dofs, function, unknowns);
    Utilities::MPI::sum(unknowns, HctVem::communicator_of(dofs), unknowns);
    return unknowns;
  }

  template <int dim>
  double
  error_in(const VectorTools::NormType norm,
           const DoFHandler<dim>      &dofs,
           const Vector<double>       &solution,
           const Function<dim>        &exact,
           const Mapping<dim>         &mapping = linear_mapping<dim>())
  {
    hp::QCollection<dim> rules;
    for (const FiniteElement<dim> &fe : dofs.get_fe_collection())
      rules.push_back(QHCT<dim>(fe.degree + 2));
    Vector<double> by_cell;
    VectorTools::integrate_difference(hp::MappingCollection<dim>(mapping),
                                      dofs,
                                      solution,
                                      exact,
                                      by_cell,
                                      rules,
                                      norm);
    return VectorTools::compute_global_error(
      dofs.get_triangulation(), by_cell, norm);
  }

  template <int dim>
  double
  l2_error(const DoFHandler<dim> &dofs,
           const Vector<double>  &solution,
           const Function<dim>   &exact)
  {
    return error_in(VectorTools::L2_norm, dofs, solution, exact);
  }

  template <int dim>
  void
  expect_equal(const FEValuesBase<dim> &values,
               const Vector<double>    &unknowns,
               const Function<dim>     &function)
  {
    std::vector<double>         u(values.n_quadrature_points);
    std::vector<Tensor<1, dim>> gradients(u.size());
    std::vector<Tensor<2, dim>> hessians(u.size());
    values.get_function_values(unknowns, u);
    values.get_function_gradients(unknowns, gradients);
    values.get_function_hessians(unknowns, hessians);
    for (const unsigned int q : values.quadrature_point_indices())
      {
        const Point<dim> &p = values.quadrature_point(q);
        EXPECT_NEAR(u[q], function.value(p), 1e-11);
        EXPECT_LT((gradients[q] - function.gradient(p)).norm(), 1e-9);
        EXPECT_LT((hessians[q] - function.hessian(p)).norm(), 2e-7);
      }
  }

  /// Values, gradients and Hessians in each cell and on its faces, at the
  /// points of the rules with the number @p n.
  template <int dim>
  void
  expect_reproduced(const DoFHandler<dim> &dofs,
                    const Function<dim>   &function,
                    const Mapping<dim>    &mapping = linear_mapping<dim>(),
                    const unsigned int     n       = 2)
  {
    const Vector<double> unknowns = interpolated(dofs, function, mapping);
    const UpdateFlags    flags    = update_values | update_gradients |
                              update_hessians | update_quadrature_points;
    FEValues<dim>     values(mapping, dofs.get_fe(), QHCT<dim>(n), flags);
    FEFaceValues<dim> face_values(
      mapping, dofs.get_fe(), QGaussSimplex<dim - 1>(n), flags);
    for (const auto &cell : dofs.active_cell_iterators())
      {
        values.reinit(cell);
        expect_equal(values, unknowns, function);
        for (const unsigned int face : cell->face_indices())
          {
            face_values.reinit(cell, face);
            expect_equal(face_values, unknowns, function);
          }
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

  template <int dim>
  void
  make_pattern(
    const DoFHandler<dim>           &dofs,
    SparsityPattern                 &pattern,
    const AffineConstraints<double> &constraints = AffineConstraints<double>())
  {
    DynamicSparsityPattern dynamic(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, dynamic, constraints);
    pattern.copy_from(dynamic);
  }

  /// The Galerkin solution of -laplace(u) = f with the boundary values of
  /// @p exact.
  template <int dim>
  Vector<double>
  solve_poisson(const DoFHandler<dim> &dofs,
                const Function<dim>   &exact,
                const Mapping<dim>    &mapping = linear_mapping<dim>())
  {
    AffineConstraints<double> constraints;
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    for (const types::boundary_id id :
         dofs.get_triangulation().get_boundary_ids())
      VectorTools::interpolate_boundary_values(
        mapping, dofs, id, exact, constraints);
    constraints.close();

    hp::QCollection<dim> rules;
    for (const FiniteElement<dim> &fe : dofs.get_fe_collection())
      rules.push_back(QHCT<dim>(fe.degree + 1));
    SparsityPattern pattern;
    make_pattern(dofs, pattern, constraints);
    SparseMatrix<double>                        matrix(pattern);
    Vector<double>                              solution(dofs.n_dofs());
    const ScalarFunctionFromFunctionObject<dim> source(
      [&](const Point<dim> &p) { return -trace(exact.hessian(p)); });
    MatrixCreator::create_laplace_matrix(
      hp::MappingCollection<dim>(mapping),
      dofs,
      rules,
      matrix,
      source,
      solution,
      static_cast<const Function<dim> *>(nullptr),
      constraints);
    SparseDirectUMFPACK().solve(matrix, solution);
    constraints.distribute(solution);
    return solution;
  }

  /// Matches an action that throws with the given words in its message, which
  /// deal.II may have wrapped.
  inline auto
  throws(const std::string &words)
  {
    return testing::ThrowsMessage<std::exception>(testing::ContainsRegex(
      Utilities::replace_in_string(words, " ", "[[:space:]]+")));
  }
} // namespace Testing
