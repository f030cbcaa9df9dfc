// Hanging nodes, mixed degrees and FE_Nothing, on seeded random meshes.

#include "support.h"

#include <deal.II/fe/fe_nothing.h>

namespace Testing
{
  class Adaptivity : public testing::TestWithParam<unsigned int>
  {
  protected:
    Adaptivity()
      : degree(GetParam())
      , random(degree)
      , dofs(mesh)
    {
      make_irregular_square(mesh, degree < 4 ? 2 : 1, degree);
      refine_randomly(mesh, random);
      refine_randomly(mesh, random);
    }

    void
    expect_continuity(const unsigned int component = 0)
    {
      Vector<double> unknowns = random_vector(dofs, random);
      EXPECT_GT(largest_jump(dofs, unknowns, component), 0.1);

      AffineConstraints<double> constraints;
      DoFTools::make_hanging_node_constraints(dofs, constraints);
      constraints.close();
      constraints.distribute(unknowns);
      EXPECT_LT(largest_jump(dofs, unknowns, component),
                1e-11 * unknowns.linfty_norm());
    }

    void
    expect_patch_test(const double tolerance)
    {
      const RandomPolynomial polynomial(degree, 1);
      EXPECT_LT(l2_error(dofs, solve_poisson(dofs, polynomial), polynomial),
                tolerance);
    }

    const unsigned int degree;
    std::mt19937       random;
    Triangulation<2>   mesh;
    DoFHandler<2>      dofs;
  };

  INSTANTIATE_TEST_SUITE_P(AllDegrees, Adaptivity, testing::Range(1U, 11U));

  TEST_P(Adaptivity, WithHangingNodes)
  {
    dofs.distribute_dofs(FE_HCTVirtual<2>(degree));
    expect_continuity();
    expect_patch_test(1e-11);
  }

  TEST_P(Adaptivity, WithRandomDegrees)
  {
    distribute_randomly(dofs, degrees(degree, 10), random);
    expect_continuity();

    // Beside finer cells of a lower degree, deal.II extrapolates a face's
    // values from its first nodes, which magnifies round-off.
    expect_patch_test(1e-9);
  }

  TEST_P(Adaptivity, InSystems)
  {
    const FE_HCTVirtual<2> own(degree), other(1 + degree % 5);
    distribute_randomly(dofs,
                        hp::FECollection<2>(FESystem<2>(own, 1, own, 1),
                                            FESystem<2>(own, 1, other, 1)),
                        random);
    expect_continuity(0);
    expect_continuity(1);
  }

  TEST_P(Adaptivity, BesideNothing)
  {
    const FE_Nothing<2> nothing(ReferenceCells::Triangle);
    for (const auto &cell : dofs.active_cell_iterators())
      cell->set_active_fe_index(cell->id().get_coarse_cell_id() == 0 ? 1 : 0);
    dofs.distribute_dofs(
      hp::FECollection<2>(FE_HCTVirtual<2>(degree), nothing));
    expect_continuity();

    // The edges towards it stay free.
    AffineConstraints<double> constraints;
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    constraints.close();
    const Vector<double> free = interpolated(dofs, RandomPolynomial(degree, 1));
    Vector<double>       constrained = free;
    constraints.distribute(constrained);
    EXPECT_LT((constrained -= free).linfty_norm(), 1e-12);
    EXPECT_LT(
      HctVem::estimate_flux_jumps(linear_mapping(), dofs, free).l2_norm(),
      1e-9);
  }
} // namespace Testing
