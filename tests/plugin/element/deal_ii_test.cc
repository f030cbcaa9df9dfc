// FE_HCTVirtual in deal.II's own functions.

#include "support.h"

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/solution_transfer.h>
#include <deal.II/numerics/vector_tools_constraints.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <fstream>

namespace Testing
{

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

    const unsigned int        degree;
    const FE_HCTVirtual<2>    fe;
    const RandomPolynomial<2> polynomial;
    Triangulation<2>          mesh;
    DoFHandler<2>             dofs;
  };

  INSTANTIATE_TEST_SUITE_P(AllDegrees, InDealII, testing::Range(1U, 11U));

  // MatrixCreator runs on WorkStream.
  TEST_P(InDealII, PassesThePatchTest)
  {
    dofs.distribute_dofs(fe);
    DoFRenumbering::Cuthill_McKee(dofs);
    const Vector<double> solution = solve_poisson(dofs, polynomial);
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

    Vector<double> theirs(dofs.n_dofs());
    const auto     interpolate = [&] {
      VectorTools::interpolate(linear_mapping(), dofs, field, theirs);
    };
    if (degree >= 3 && !HctVem::deal_ii_orients_lines(2, true))
      EXPECT_THAT(interpolate, throws("HctVem::interpolate"));
    else
      {
        interpolate();
        EXPECT_LT(l2_error(dofs, theirs, field), 1e-11);
      }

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
    if (degree >= 3 && !HctVem::deal_ii_orients_lines(2, false))
      EXPECT_THAT(interpolate, throws("HctVem::interpolate"));
    else
      {
        interpolate();
        EXPECT_LT(l2_error(dofs, unknowns, polynomial),
                  degree < 3 ? 1e-13 : 1e-11);
      }
  }

  TEST(Refusal, OfDegreesAndRulesThatDoNotExist)
  {
    EXPECT_THAT([] { FE_HCTVirtual<2>(0).get_name(); }, throws("1 to 10"));
    EXPECT_THAT([] { FE_HCTVirtual<2>(11).get_name(); }, throws("1 to 10"));
    EXPECT_THAT([] { QHCT<2>(0).size(); }, throws("n >= 1"));
  }

  TEST_P(InDealII, SolutionTransferWorksOrThrows)
  {
    Vector<double> after;
    const auto     transfer = [&] {
      dofs.distribute_dofs(fe);
      const Vector<double> before = interpolated(dofs, polynomial);
      SolutionTransfer<2>  carrier(dofs);
      mesh.last_active()->set_refine_flag();
      mesh.begin_active()->set_refine_flag();
      mesh.prepare_coarsening_and_refinement();
      carrier.prepare_for_coarsening_and_refinement(before);
      mesh.execute_coarsening_and_refinement();
      dofs.distribute_dofs(fe);
      after.reinit(dofs.n_dofs());
#if DEAL_II_VERSION_GTE(9, 7, 0)
      carrier.interpolate(after);
#else
      carrier.interpolate(before, after);
#endif
    };
    if (degree >= 3 && !HctVem::deal_ii_orients_lines(2, false))
      {
        EXPECT_THAT(transfer, throws("SolutionTransferHCT"));
        return;
      }
    transfer();
    EXPECT_LT(l2_error(dofs, after, polynomial), 1e-11);

    // Restriction leads back from the children.
    Vector<double> on_parent(fe.n_dofs_per_cell()), again(after);
    dofs.begin(1)->get_interpolated_dof_values(after, on_parent);
    dofs.begin(1)->set_dof_values_by_interpolation(on_parent, again);
    EXPECT_LT((again -= after).linfty_norm(), 1e-11);
  }

  TEST(Refusal, OfOtherElementsAsNeighbours)
  {
    EXPECT_THAT(
      [] { FE_HCTVirtual<2>(2).compare_for_domination(FE_SimplexP<2>(2), 1); },
      throws("not with FE_SimplexP"));
  }

  TEST(Subfaces, WorkOrAreRefusedBeforeTheMappingCrashes)
  {
    Triangulation<2> mesh;
    std::mt19937     random(1);
    make_irregular_square(mesh, 2, 0);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<2>(3));
    const RandomPolynomial polynomial(3, 1);
    Vector<float>          indicators;
    const auto             estimate = [&] {
      const FESubfaceValues<2> values(
        linear_mapping(), dofs.get_fe(), QGauss<1>(3), update_gradients);
      indicators.reinit(mesh.n_active_cells());
      KellyErrorEstimator<2>::estimate(linear_mapping(),
                                       dofs,
                                       QGauss<1>(4),
                                       {},
                                       solve_poisson(dofs, polynomial),
                                       indicators);
      EXPECT_LT(indicators.l2_norm(), 1e-10);
    };
    estimate();

    refine_randomly(mesh, random);
    dofs.distribute_dofs(FE_HCTVirtual<2>(3));
    solve_poisson(dofs, polynomial);
    if (HctVem::deal_ii_has_subfaces)
      estimate();
    else
      EXPECT_THAT(estimate, throws("estimate_flux_jumps"));
  }

  // The unknowns of x^4 - 2 x y^3 + y, as the first release stored them.
  TEST(StoredVector, KeepsItsMeaning)
  {
    Triangulation<2> mesh;
    mesh.create_triangulation({{0, 0}, {1, 0.1}, {0.2, 0.9}, {1.1, 1.2}},
                              {triangle({{0, 1, 2}}), triangle({{1, 3, 2}})},
                              {});
    mesh.refine_global();
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<2>(4));

    std::ifstream  file(HCT_VEM_TEST_DATA "/format_1/unknowns.txt");
    Vector<double> stored(dofs.n_dofs());
    for (const auto &cell : dofs.active_cell_iterators())
      {
        for (unsigned int s = 0; s < 3; ++s)
          {
            file >> stored[cell->vertex_dof_index(s, 0)];
            for (unsigned int i = 0; i < 3; ++i)
              file >> stored[cell->line(s)->dof_index(i)];
          }
        for (unsigned int i = 0; i < 6; ++i)
          file >> stored[cell->dof_index(i)];
      }
    ASSERT_TRUE(file);
    const ScalarFunctionFromFunctionObject<2> exact([](const Point<2> &p) {
      return std::pow(p[0], 4) - 2 * p[0] * std::pow(p[1], 3) + p[1];
    });
    EXPECT_LT(l2_error(dofs, stored, exact), 1e-13);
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

  TEST(Refusal, OfFunctionsThatNeedSupportPoints)
  {
    Triangulation<2> mesh;
    make_irregular_square(mesh, 1, 0);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FESystem<2>(FE_HCTVirtual<2>(2), 2));
    AffineConstraints<double> constraints;
    EXPECT_THAT(
      [&] {
        VectorTools::compute_no_normal_flux_constraints(
          dofs, 0, {0}, constraints, linear_mapping());
      },
      throws("no support points"));
    std::vector<Point<2>> points(dofs.n_dofs());
    EXPECT_THAT(
      [&] {
        DoFTools::map_dofs_to_support_points(linear_mapping(), dofs, points);
      },
      throws("support points"));
  }
#endif
} // namespace Testing
