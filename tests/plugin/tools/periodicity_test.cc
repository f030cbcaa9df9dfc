#include "support.h"

namespace Testing
{
  constexpr bool on_torus = true;

  /// A square whose opposite sides match, with cells that start at any corner.
  void
  make_periodic_square(Triangulation<2> &mesh, const unsigned int seed)
  {
    make_irregular_square(mesh, 2, seed);
    for (const auto &face : mesh.active_face_iterators())
      for (unsigned int v = 0; v < 2 && face->at_boundary(); ++v)
        for (unsigned int d = 0; d < 2; ++d)
          face->vertex(v)[d] = std::round(2 * face->vertex(v)[d]) / 2;
  }

  AffineConstraints<double> &
  add_torus(const DoFHandler<2>       &dofs,
            AffineConstraints<double> &constraints,
            const ComponentMask       &mask = {})
  {
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    HctVem::make_periodicity_constraints(dofs, 0, 1, constraints, mask);
    HctVem::make_periodicity_constraints(dofs, 3, 2, constraints, mask);
    constraints.close();
    return constraints;
  }

  // By Euler's formula, a torus with 8 triangles has 4 vertices and 12 edges.
  TEST(Periodicity, LeavesTheUnknownsOfATorus)
  {
    for (unsigned int degree = 1; degree <= 10; ++degree)
      {
        Triangulation<2> mesh;
        make_periodic_square(mesh, degree);
        DoFHandler<2> dofs(mesh);
        dofs.distribute_dofs(FE_HCTVirtual<2>(degree));
        AffineConstraints<double> constraints;
        EXPECT_EQ(dofs.n_dofs() - add_torus(dofs, constraints).n_constraints(),
                  4 + 12 * (degree - 1) + 4 * degree * (degree - 1));
      }
  }

  TEST(DistributedPeriodicity, HoldsBetweenSidesOfAnyLevelsAndDegrees)
  {
    for (unsigned int degree = 1; degree <= 10; ++degree)
      {
        std::mt19937 random(degree);
        SharedMesh   mesh;
        make_periodic_square(mesh, degree);
        refine_randomly(mesh, random);
        refine_randomly(mesh, random);
        DoFHandler<2> dofs(mesh);
        distribute_randomly(
          dofs, degrees(degree, std::min(degree + 2, 10U)), random);
        AffineConstraints<double> constraints;
        add_torus(dofs, constraints);

        Vector<double> unknowns = random_vector(dofs, random);
        constraints.distribute(unknowns);
        EXPECT_LT(largest_jump(dofs, unknowns, 0, on_torus),
                  1e-10 * unknowns.linfty_norm());

        // They ask for no more than that.
        const ScalarFunctionFromFunctionObject<2> periodic(
          [&](const Point<2> &p) {
            return 1 +
                   (degree > 1 ? p[0] * (1 - p[0]) + 2 * p[1] * (1 - p[1]) : 0);
          });
        unknowns = interpolated(dofs, periodic);
        constraints.distribute(unknowns);
        EXPECT_LT(l2_error(dofs, unknowns, periodic), 1e-10);
      }
  }

  TEST(Periodicity, TakesAMaskAndRefusesSidesThatDoNotMatch)
  {
    std::mt19937     random(1);
    Triangulation<2> mesh;
    make_periodic_square(mesh, 1);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FESystem<2>(
      FE_HCTVirtual<2>(3), 1, FE_SimplexP<2>(2), 1, FE_HCTVirtual<2>(4), 1));
    AffineConstraints<double> constraints;
    Vector<double>            unknowns = random_vector(dofs, random);
    add_torus(dofs, constraints, ComponentMask(std::vector{false, true, true}))
      .distribute(unknowns);
    EXPECT_GT(largest_jump(dofs, unknowns, 0, on_torus), 0.1);
    EXPECT_LT(largest_jump(dofs, unknowns, 1, on_torus), 1e-12);
    EXPECT_LT(largest_jump(dofs, unknowns, 2, on_torus), 1e-12);

    constraints.clear();
    EXPECT_THAT(
      [&] { HctVem::make_periodicity_constraints(dofs, 0, 2, constraints); },
      throws("do not match"));
    EXPECT_THAT(
      [&] { HctVem::make_periodicity_constraints(dofs, 0, 7, constraints); },
      throws("no boundary id 7"));
  }
} // namespace Testing
