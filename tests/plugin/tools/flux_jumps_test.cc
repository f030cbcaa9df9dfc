#include "support.h"

namespace Testing
{
  using HctVem::estimate_flux_jumps;

  template <int dim>
  double
  total_estimate(const DoFHandler<dim> &dofs, const Vector<float> &indicators)
  {
    return std::sqrt(Utilities::MPI::sum<double>(
      indicators.norm_sqr(), HctVem::communicator_of(dofs)));
  }

  TEST(DistributedFluxJumps,
       VanishForPolynomialsWithHangingNodesAndMixedDegrees)
  {
    for (unsigned int degree = 1; degree <= 10; ++degree)
      {
        std::mt19937 random(degree);
        SharedMesh   mesh(true);
        make_irregular_square(mesh, 2, degree);
        refine_randomly(mesh, random);
        DoFHandler<2> dofs(mesh);
        distribute_randomly(
          dofs, degrees(degree, std::min(degree + 1, 10U)), random);

        const RandomPolynomial                    polynomial(degree, 1);
        const ScalarFunctionFromFunctionObject<2> flux(
          [&](const Point<2> &p) { return polynomial.gradient(p)[0]; });
        EXPECT_LT(
          total_estimate(dofs,
                         estimate_flux_jumps(linear_mapping(),
                                             dofs,
                                             interpolated(dofs, polynomial),
                                             {{1, &flux}})),
          1e-9);
      }
  }

  // u = |x - 1/2| has the jump 2 on a line of length 1, so the sum of squares
  // is 4 / k times that of the squared lengths of its edges.
  TEST(DistributedFluxJumps, MeasureAKinkAlongHangingNodes)
  {
    SharedMesh       mesh;
    Triangulation<2> coarse;
    GridGenerator::subdivided_hyper_cube_with_simplices(coarse, 2);
    mesh.copy_triangulation(coarse);
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->center()[0] < 0.5)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FESystem<2>(FE_HCTVirtual<2>(3), 2));

    const FunctionFromFunctionObjects<2> field(
      {[](const Point<2> &p) { return std::abs(p[0] - 0.5); },
       [](const Point<2> &p) {
         return std::max(p[0] - 0.5, 5 * (p[0] - 0.5));
       }});
    const Vector<double> unknowns = interpolated(dofs, field);
    const ComponentMask  first(std::vector{true, false}),
      second(std::vector{false, true});
    EXPECT_NEAR(
      total_estimate(
        dofs, estimate_flux_jumps(linear_mapping(), dofs, unknowns, {}, first)),
      std::sqrt(4. / 3 * 4 / 16),
      1e-6);

    // The second has a continuous flux for this coefficient.
    const ScalarFunctionFromFunctionObject<2> coefficient(
      [](const Point<2> &p) { return p[0] < 0.5 ? 5 : 1; });
    EXPECT_LT(total_estimate(
                dofs,
                estimate_flux_jumps(
                  linear_mapping(), dofs, unknowns, {}, second, &coefficient)),
              1e-10);
  }

  // The kink of |x - 1/2| lies on eight triangles with the area 1/8.
  TEST(DistributedFluxJumps, MeasureAKinkBetweenTetrahedra)
  {
    SharedMesh<3>    mesh;
    Triangulation<3> coarse;
    GridGenerator::subdivided_hyper_cube_with_simplices(coarse, 2);
    mesh.copy_triangulation(coarse);
    number_sides(mesh);
    DoFHandler<3> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<3>(4));
    const RandomPolynomial<3>                 smooth(4, 1);
    const ScalarFunctionFromFunctionObject<3> u([&](const Point<3> &p) {
      return smooth.value(p) + std::abs(p[0] - 0.5);
    }),
      flux([&](const Point<3> &p) { return smooth.gradient(p)[0] + 1; });
    const Vector<float> indicators = estimate_flux_jumps(linear_mapping<3>(),
                                                         dofs,
                                                         interpolated(dofs, u),
                                                         {{1, &flux}},
                                                         {},
                                                         nullptr);
    EXPECT_NEAR(total_estimate(dofs, indicators),
                std::sqrt(std::sqrt(1. / 8) * 4 / 4),
                1e-6);
  }

  TEST(FluxJumps, FollowTheErrorOnTetrahedra)
  {
    for (const unsigned int degree : {1, 2, 3})
      {
        const RandomPolynomial<3> exact(degree + 3, 1);
        Triangulation<3>          mesh;
        make_irregular_cube(mesh, 2, degree);
        DoFHandler<3> dofs(mesh);
        dofs.distribute_dofs(FE_HCTVirtual<3>(degree));
        const Vector<double> solution = solve_poisson(dofs, exact);
        const double         ratio =
          estimate_flux_jumps(linear_mapping<3>(), dofs, solution).l2_norm() /
          error_in(VectorTools::H1_seminorm, dofs, solution, exact);
        EXPECT_THAT(ratio, testing::AllOf(testing::Gt(0.5), testing::Lt(5)))
          << degree;
      }
  }

  TEST(FluxJumps, FollowTheError)
  {
    for (const unsigned int degree : {1, 2, 3, 4})
      {
        const RandomPolynomial exact(degree + 3, 1);
        std::mt19937           random(degree);
        Triangulation<2>       mesh;
        make_irregular_square(mesh, 2, degree);
        DoFHandler<2> dofs(mesh);
        for (unsigned int cycle = 0; cycle < 3; ++cycle)
          {
            refine_randomly(mesh, random);
            dofs.distribute_dofs(FE_HCTVirtual<2>(degree));
            const Vector<double> solution = solve_poisson(dofs, exact);
            const double         ratio =
              estimate_flux_jumps(linear_mapping(), dofs, solution).l2_norm() /
              error_in(VectorTools::H1_seminorm, dofs, solution, exact);
            EXPECT_THAT(ratio, testing::AllOf(testing::Gt(0.5), testing::Lt(5)))
              << degree;
          }
      }
  }
} // namespace Testing
