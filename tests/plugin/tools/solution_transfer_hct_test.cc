#include "support.h"

#include <deal.II/fe/fe_nothing.h>

namespace Testing
{
  using HctVem::SolutionTransferHCT;

  class DistributedTransfer : public testing::TestWithParam<unsigned int>
  {
  protected:
    DistributedTransfer()
      : degree(GetParam())
      , random(degree)
      , dofs(mesh)
    {
      make_irregular_square(mesh, 2, degree);
      refine_randomly(mesh, random);
    }

    static Vector<double>
    carried(const SolutionTransferHCT &transfer, const DoFHandler<2> &target)
    {
      Vector<double> result(target.n_dofs());
      transfer.interpolate(target, result);
      Utilities::MPI::sum(result, HctVem::communicator_of(target), result);
      return result;
    }

    /// Make `adapted` coarser than `mesh` in its last coarse cell, and finer in
    /// its first.
    void
    adapt()
    {
      for (const auto &child :
           Triangulation<2>::cell_iterator(&mesh, 0, 7)->child_iterators())
        child->set_coarsen_flag();
      mesh.begin()->set_refine_flag();
      mesh.begin()->set_material_id(7);
      make_irregular_square(adapted, 2, degree);
      HctVem::make_adapted_mesh(mesh, adapted);
      EXPECT_EQ(adapted.n_active_cells(), mesh.n_active_cells());
      ASSERT_TRUE(adapted.begin()->has_children());
      EXPECT_EQ(adapted.begin()->child(3)->material_id(), 7);
    }

    const unsigned int degree;
    std::mt19937       random;
    SharedMesh<2>      mesh;
    SharedMesh<2>      adapted;
    DoFHandler<2>      dofs;
  };

  INSTANTIATE_TEST_SUITE_P(AllDegrees,
                           DistributedTransfer,
                           testing::Range(1U, 11U));

  TEST_P(DistributedTransfer, IsExactForPolynomialsInASystem)
  {
    const FESystem<2> fe(FE_HCTVirtual<2>(degree), 2, FE_SimplexP<2>(2), 1);
    dofs.distribute_dofs(fe);
    const RandomPolynomial               a(degree, 1), b(degree, 2), c(2, 3);
    const FunctionFromFunctionObjects<2> field(
      {[&](const Point<2> &p) { return a.value(p); },
       [&](const Point<2> &p) { return b.value(p); },
       [&](const Point<2> &p) { return c.value(p); }});
    adapt();
    DoFHandler<2> target(adapted);
    target.distribute_dofs(fe);
    EXPECT_LT(l2_error(target,
                       carried({dofs, interpolated(dofs, field)}, target),
                       field),
              1e-11);
  }

  TEST_P(DistributedTransfer, IsExactForPolynomialsWhenDegreesChange)
  {
    const hp::FECollection<2> fe = degrees(degree, std::min(degree + 2, 10U));
    distribute_randomly(dofs, fe, random);
    const RandomPolynomial polynomial(degree, 1);
    adapt();
    DoFHandler<2> target(adapted);
    distribute_randomly(target, fe, random);
    EXPECT_LT(l2_error(target,
                       carried({dofs, interpolated(dofs, polynomial)}, target),
                       polynomial),
              1e-11);
  }

  TEST_P(DistributedTransfer, IsUndoneByCoarseningAgain)
  {
    const FE_HCTVirtual<2> fe(degree);
    make_irregular_square(adapted, 2, degree);
    DoFHandler<2> coarse(adapted);
    coarse.distribute_dofs(fe);
    mesh.refine_global();
    dofs.distribute_dofs(fe);

    const Vector<double> start = random_vector(coarse, random);
    Vector<double>       back =
      carried({dofs, carried({coarse, start}, dofs)}, coarse);
    EXPECT_LT((back -= start).linfty_norm(), 1e-10);
  }

  TEST_P(DistributedTransfer, KeepsTheValuesBesideCellsThatHadNone)
  {
    const hp::FECollection<2> fe{FE_HCTVirtual<2>(degree),
                                 FE_Nothing<2>(ReferenceCells::Triangle)};
    distribute_randomly(dofs, fe, random);
    const RandomPolynomial polynomial(degree, 1);
    DoFHandler<2>          all(mesh);
    all.distribute_dofs(fe[0]);
    const Vector<double> everywhere =
      carried({dofs, interpolated(dofs, polynomial)}, all);

    Vector<double> back = carried({all, everywhere}, dofs);
    EXPECT_LT((back -= interpolated(dofs, polynomial)).linfty_norm(), 1e-12);
  }

  TEST(Transfer, RefusesAnotherCoarseMesh)
  {
    Triangulation<2> mesh;
    make_irregular_square(mesh, 1, 0);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<2>(2));
    const SolutionTransferHCT transfer(dofs, Vector<double>(dofs.n_dofs()));

    mesh.clear();
    make_irregular_square(mesh, 2, 0);
    dofs.reinit(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<2>(2));
    Vector<double> result(dofs.n_dofs());
    EXPECT_THAT([&] { transfer.interpolate(dofs, result); },
                throws("same coarse mesh"));
  }
} // namespace Testing
