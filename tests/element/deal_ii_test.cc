// FE_HCTVirtual in deal.II's own functions.

#include "support.h"

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <hct_vem/element/fe_hct_virtual.h>
#include <hct_vem/element/interpolate.h>
#include <hct_vem/element/quadrature.h>

namespace Testing
{
  using HctVem::FE_HCTVirtual;
  using HctVem::QHCT;

  double
  l2_error(const DoFHandler<2>  &dofs,
           const Vector<double> &solution,
           const Function<2>    &exact)
  {
    Vector<double> by_cell;
    VectorTools::integrate_difference(linear_mapping(),
                                      dofs,
                                      solution,
                                      exact,
                                      by_cell,
                                      QHCT<2>(dofs.get_fe().degree + 1),
                                      VectorTools::L2_norm);
    return by_cell.l2_norm();
  }

  class InDealII : public testing::TestWithParam<unsigned int>
  {
  protected:
    InDealII()
      : degree(GetParam())
      , fe(degree)
      , polynomial(degree, 2)
      , dofs(mesh)
    {
      make_irregular_square(mesh, degree < 5 ? 2 : 1, degree);
      mesh.refine_global();
    }

    const unsigned int     degree;
    const FE_HCTVirtual<2> fe;
    const RandomPolynomial polynomial;
    Triangulation<2>       mesh;
    DoFHandler<2>          dofs;
  };

  INSTANTIATE_TEST_SUITE_P(AllDegrees, InDealII, testing::Range(1U, 11U));

  // MatrixCreator runs on WorkStream.
  TEST_P(InDealII, PassesThePatchTest)
  {
    dofs.distribute_dofs(fe);
    DoFRenumbering::Cuthill_McKee(dofs);
    AffineConstraints<double> constraints;
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    for (types::boundary_id id = 0; id < 4; ++id)
      VectorTools::interpolate_boundary_values(
        linear_mapping(), dofs, id, polynomial, constraints);
    constraints.close();

    SparsityPattern pattern;
    make_pattern(dofs, pattern);
    SparseMatrix<double>                      matrix(pattern);
    Vector<double>                            solution(dofs.n_dofs());
    const ScalarFunctionFromFunctionObject<2> source(
      [&](const Point<2> &p) { return -trace(polynomial.hessian(p)); });
    MatrixCreator::create_laplace_matrix(
      linear_mapping(), dofs, QHCT<2>(degree), matrix, source, solution);

    constraints.condense(matrix, solution);
    SparseDirectUMFPACK().solve(matrix, solution);
    constraints.distribute(solution);
    EXPECT_LT(l2_error(dofs, solution, polynomial), 1e-11);
  }

  TEST_P(InDealII, WorksInASystem)
  {
    dofs.distribute_dofs(FESystem<2>(fe, 2, FE_SimplexP<2>(1), 1));
    const RandomPolynomial               second(degree, 3), linear(1, 4);
    const FunctionFromFunctionObjects<2> field(
      {[&](const Point<2> &p) { return polynomial.value(p); },
       [&](const Point<2> &p) { return second.value(p); },
       [&](const Point<2> &p) { return linear.value(p); }});
    Vector<double> unknowns(dofs.n_dofs());
    HctVem::interpolate(linear_mapping(), dofs, field, unknowns);
    EXPECT_LT(l2_error(dofs, unknowns, field), 1e-11);

    std::map<types::global_dof_index, double> boundary;
    VectorTools::interpolate_boundary_values(
      linear_mapping(), dofs, 1, field, boundary);
    ASSERT_GT(boundary.size(), 4 * degree);
    for (const auto &[index, value] : boundary)
      EXPECT_NEAR(value, unknowns[index], 1e-12);
  }

  TEST_P(InDealII, KnowsItsConstantModeAndItsBoundary)
  {
    dofs.distribute_dofs(fe);
    std::vector<std::vector<bool>> modes;
    DoFTools::extract_constant_modes(dofs, ComponentMask(), modes);
    EXPECT_LT(l2_error(dofs,
                       Vector<double>(modes[0].begin(), modes[0].end()),
                       Functions::ConstantFunction<2>(1)),
              1e-12);
    EXPECT_EQ(DoFTools::extract_boundary_dofs(dofs).n_elements(),
              (degree < 5 ? 16 : 8) * degree);
  }

  TEST_P(InDealII, VectorToolsInterpolatesOrThrows)
  {
    dofs.distribute_dofs(fe);
    Vector<double> unknowns(dofs.n_dofs());
    const auto     interpolate = [&] {
      VectorTools::interpolate(linear_mapping(), dofs, polynomial, unknowns);
    };
    if (degree >= 3)
      EXPECT_THAT(interpolate, throws("HctVem::interpolate"));
    else
      {
        interpolate();
        EXPECT_LT(l2_error(dofs, unknowns, polynomial), 1e-13);
      }
  }

  TEST(Refusal, OfDegreesAndRulesThatDoNotExist)
  {
    EXPECT_THAT([] { FE_HCTVirtual<2>(0).get_name(); }, throws("1 to 10"));
    EXPECT_THAT([] { FE_HCTVirtual<2>(11).get_name(); }, throws("1 to 10"));
    EXPECT_THAT([] { QHCT<2>(0).size(); }, throws("n >= 1"));
    EXPECT_THAT(
      [] {
        FE_HCTVirtual<2>(2).get_prolongation_matrix(0,
                                                    RefinementCase<2>::cut_xy);
      },
      throws("not nested"));
  }

  TEST(Refusal, OfHangingNodes)
  {
    Triangulation<2> mesh;
    make_irregular_square(mesh, 1, 0);
    mesh.begin_active()->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<2>(3));

    AffineConstraints<double> constraints;
    EXPECT_THAT(
      [&] { DoFTools::make_hanging_node_constraints(dofs, constraints); },
      throws("hanging nodes"));
    FEValues<2> values(dofs.get_fe(), QHCT<2>(1), update_values);
    EXPECT_THAT([&] { values.reinit(dofs.begin_active()); },
                throws("hanging nodes"));
  }

  TEST(Refusal, OfCurvedMappings)
  {
    Triangulation<2> mesh;
    mesh.create_triangulation(
      {{1, 0}, {0, 1}, {0.2, 0.2}}, {triangle({{0, 1, 2}})}, {});
    mesh.set_all_manifold_ids(1);
    mesh.set_manifold(1, SphericalManifold<2>());

    const MappingFE<2>     quadratic(FE_SimplexP<2>(2));
    const FE_HCTVirtual<2> fe(2);
    FEValues<2>            values(quadratic, fe, QHCT<2>(1), update_values);
    EXPECT_THAT([&] { values.reinit(mesh.begin_active()); }, throws("curved"));
  }

// The debug library objects to these before the element is asked.
#ifndef DEBUG
  TEST(Refusal, OfQuadrilateralsAndEmptyRules)
  {
    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh);
    const FE_HCTVirtual<2> fe(2);
    const MappingQ<2>      bilinear(1);
    EXPECT_THAT(
      [&] { FEValues<2>(bilinear, fe, QHCT<2>(1), update_values).get_fe(); },
      throws("quadrilaterals"));
    FEValues<2> values(fe, QHCT<2>(1), update_values);
    EXPECT_THAT([&] { values.reinit(mesh.begin_active()); },
                throws("quadrilaterals"));

    EXPECT_THAT(
      [&] { FEValues<2>(fe, QGaussSimplex<2>(5), update_values).get_fe(); },
      throws("without points"));
  }
#endif
} // namespace Testing
