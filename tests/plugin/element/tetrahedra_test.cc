// FE_HCTVirtual<3>, on cells that list their vertices in every order.

#include "support.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/numerics/fe_field_function.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <fstream>

#include "plugin/element/cell_adapter.h"

namespace Testing
{
#if defined(DEBUG) && !DEAL_II_VERSION_GTE(9, 6, 0)
  // These libraries stop at the overruns that protect_orientation_table() tells
  // of, for any element with unknowns inside triangular faces.
  constexpr bool has_faulty_assertions = true;
#else
  constexpr bool has_faulty_assertions = false;
#endif

  /// The largest difference between two cells' values on a common face.
  double
  largest_jump(const DoFHandler<3> &dofs, const Vector<double> &solution)
  {
    FEFaceValues<3> values(
      linear_mapping<3>(),
      dofs.get_fe(),
      Quadrature<2>(HctVem::to_points<2>(HctVem::lattice(2, 7))),
      update_values | update_quadrature_points);
    std::map<std::array<long, 3>, double> samples;
    std::vector<double>                   u(values.n_quadrature_points);
    double                                jump = 0;
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        {
          values.reinit(cell, face);
          values.get_function_values(solution, u);
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const Point<3> p     = 1e6 * values.quadrature_point(q);
              const auto     first = samples
                                   .insert({{{std::lround(p[0]),
                                              std::lround(p[1]),
                                              std::lround(p[2])}},
                                            u[q]})
                                   .first;
              jump = std::max(jump, std::abs(u[q] - first->second));
            }
        }
    EXPECT_LT(2 * samples.size(),
              4 * u.size() * dofs.get_triangulation().n_active_cells());
    return jump;
  }

  class VertexOrders
    : public testing::TestWithParam<std::tuple<unsigned int, Hand>>
  {
  protected:
    void
    SetUp() override
    {
      if (has_faulty_assertions && degree >= 3 && hand == Hand::both)
        GTEST_SKIP() << "deal.II asserts where the two hands meet.";
      make_irregular_cube(mesh, 2, degree, hand);
      dofs.distribute_dofs(fe);
    }

    const unsigned int     degree = std::get<0>(GetParam());
    const Hand             hand   = std::get<1>(GetParam());
    const FE_HCTVirtual<3> fe{degree};
    Triangulation<3>       mesh;
    DoFHandler<3>          dofs{mesh};
  };

  INSTANTIATE_TEST_SUITE_P(
    AllDegrees,
    VertexOrders,
    testing::Combine(testing::Range(1U, 7U),
                     testing::Values(Hand::right, Hand::left, Hand::both)));

  TEST_P(VertexOrders, ReproducePolynomials)
  {
    expect_reproduced(dofs, RandomPolynomial<3>(degree, 1));
  }

  TEST_P(VertexOrders, GiveContinuousFunctions)
  {
    std::mt19937 random(degree);
    EXPECT_LT(largest_jump(dofs, random_vector(dofs, random)), 1e-10);
  }

  TEST_P(VertexOrders, HaveShapeFunctionsThatAreDualToTheNodesOfTheBoundary)
  {
    FEFaceValues<3>                      nodes(linear_mapping<3>(),
                          fe,
                          Quadrature<2>(fe.get_unit_face_support_points()),
                          update_values);
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell()),
      on_face(fe.n_dofs_per_face());
    double largest = 0;
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
          {
            nodes.reinit(cell, face);
            cell->get_dof_indices(indices);
            cell->face(face)->get_dof_indices(on_face);
            for (const unsigned int i : nodes.dof_indices())
              {
                EXPECT_EQ(
                  fe.has_support_on_face(i, face),
                  std::count(on_face.begin(), on_face.end(), indices[i]) == 1);
                for (unsigned int node = 0; node < on_face.size(); ++node)
                  largest =
                    std::max(largest,
                             std::abs(nodes.shape_value(i, node) -
                                      (indices[i] == on_face[node] ? 1 : 0)));
              }
          }
    EXPECT_LT(largest, 1e-11);
  }

  class Tetrahedra : public testing::TestWithParam<unsigned int>
  {
  protected:
    Tetrahedra()
    {
      make_irregular_cube(mesh, degree < 5 ? 2 : 1, degree);
    }

    const unsigned int        degree = GetParam();
    const FE_HCTVirtual<3>    fe{degree};
    const RandomPolynomial<3> polynomial{degree, 2};
    Triangulation<3>          mesh;
    DoFHandler<3>             dofs{mesh};
  };

  INSTANTIATE_TEST_SUITE_P(AllDegrees, Tetrahedra, testing::Range(1U, 7U));

  TEST_P(Tetrahedra, PassThePatchTest)
  {
    dofs.distribute_dofs(fe);
    EXPECT_LT(l2_error(dofs, solve_poisson(dofs, polynomial), polynomial),
              1e-11);

    std::vector<std::vector<bool>> modes;
    DoFTools::extract_constant_modes(dofs, ComponentMask(), modes);
    EXPECT_LT(l2_error(dofs,
                       Vector<double>(modes[0].begin(), modes[0].end()),
                       Functions::ConstantFunction<3>(1)),
              1e-12);
  }

  TEST_P(Tetrahedra, WorkInASystemAfterRefinement)
  {
    if (has_faulty_assertions && degree >= 3)
      GTEST_SKIP() << "deal.II asserts in FESystem.";
    if (degree == 4)
      mesh.refine_global();
    dofs.distribute_dofs(FESystem<3>(fe, 3, FE_SimplexP<3>(1), 1));
    const RandomPolynomial<3>            second(degree, 3), linear(1, 4);
    const FunctionFromFunctionObjects<3> field(
      {[&](const Point<3> &p) { return polynomial.value(p); },
       [&](const Point<3> &p) { return second.value(p); },
       [&](const Point<3> &p) { return polynomial.value(p) - second.value(p); },
       [&](const Point<3> &p) { return linear.value(p); }});
    const Vector<double> unknowns = interpolated(dofs, field);
    Vector<double>       errors;
    VectorTools::integrate_difference(linear_mapping<3>(),
                                      dofs,
                                      unknowns,
                                      field,
                                      errors,
                                      QHCT<3>(2),
                                      VectorTools::L2_norm);
    EXPECT_LT(errors.l2_norm(), 1e-11);

    std::map<types::global_dof_index, double> boundary;
    VectorTools::interpolate_boundary_values(
      linear_mapping<3>(), dofs, 1, field, boundary);
    ASSERT_GT(boundary.size(), 3 * degree * degree);
    for (const auto &[index, value] : boundary)
      EXPECT_NEAR(value, unknowns[index], 1e-12);
  }

  TEST_P(Tetrahedra, AreInterpolatedByVectorToolsOrThrow)
  {
    dofs.distribute_dofs(fe);
    Vector<double> unknowns(dofs.n_dofs());
    const auto     interpolate = [&] {
      VectorTools::interpolate(linear_mapping<3>(), dofs, polynomial, unknowns);
    };
    if (HctVem::has_reference_order(3, degree, false))
      {
        interpolate();
        EXPECT_LT(l2_error(dofs, unknowns, polynomial), 1e-12);
      }
    else
      EXPECT_THAT(interpolate, throws("HctVem::interpolate"));
  }

  TEST(Solid, IsContinuousAcrossEqualElementsOfACollection)
  {
    Triangulation<3> mesh;
    make_irregular_cube(mesh, 1, 1);
    mesh.refine_global();
    DoFHandler<3> plain(mesh), mixed(mesh);
    plain.distribute_dofs(FE_HCTVirtual<3>(4));
    for (const auto &cell : mixed.active_cell_iterators())
      cell->set_active_fe_index(cell->index() % 2);
    mixed.distribute_dofs(
      hp::FECollection<3>(FE_HCTVirtual<3>(4), FE_HCTVirtual<3>(4)));
    EXPECT_EQ(mixed.n_dofs(), plain.n_dofs());
    const RandomPolynomial<3> polynomial(4, 1);
    EXPECT_LT(l2_error(mixed, solve_poisson(mixed, polynomial), polynomial),
              1e-11);

    EXPECT_THAT(
      [&] {
        mixed.distribute_dofs(
          hp::FECollection<3>(FE_HCTVirtual<3>(2), FE_HCTVirtual<3>(3)));
        solve_poisson(mixed, polynomial);
      },
      throws("Use one degree"));
  }

  TEST(Solid, NamesWhatToUseForTransferAndHangingNodes)
  {
    const FE_HCTVirtual<3> fe(3);
    EXPECT_THAT([] { FE_HCTVirtual<3>(7).get_name(); }, throws("1 to 6"));
    EXPECT_THAT([&] { fe.get_prolongation_matrix(0); },
                throws("FEFieldFunction"));

    Triangulation<3> coarse, fine;
    make_irregular_cube(coarse, 1, 1);
    fine.copy_triangulation(coarse);
    fine.refine_global();
    DoFHandler<3> before(coarse), after(fine);
    before.distribute_dofs(fe);
    after.distribute_dofs(fe);
    const RandomPolynomial<3> polynomial(3, 1);
    const Vector<double>      former = interpolated(before, polynomial);
    const Functions::FEFieldFunction<3> field(
      before, former, linear_mapping<3>());
    EXPECT_LT(l2_error(after, interpolated(after, field), polynomial), 1e-9);

    coarse.begin_active()->set_refine_flag();
    coarse.execute_coarsening_and_refinement();
    before.distribute_dofs(fe);
    EXPECT_THAT([&] { interpolated(before, polynomial); },
                throws("refine_global"));
    EXPECT_THAT(
      [&] {
        HctVem::estimate_flux_jumps(
          linear_mapping<3>(), before, Vector<double>(before.n_dofs()));
      },
      throws("refine_global"));
  }

  // The unknowns of x^5 - 2 x y^3 z + z^2 + y, with a row for each vertex,
  // line, face and interior.
  TEST(Solid, KeepsTheMeaningOfAStoredVector)
  {
    std::vector<CellData<3>> cells(2, CellData<3>(4));
    cells[0].vertices = {0, 1, 2, 3};
    cells[1].vertices = {3, 4, 1, 2};
    Triangulation<3> mesh;
    mesh.create_triangulation(
      {{0, 0, 0}, {1, 0.1, 0}, {0.2, 0.9, 0.1}, {0.1, 0.2, 1.1}, {1, 1.2, 0.9}},
      cells,
      {});
    DoFHandler<3> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<3>(5));

    std::ifstream  file(HCT_VEM_TEST_DATA "/format_1_tetrahedra/unknowns.txt");
    Vector<double> stored(dofs.n_dofs());
    const auto     read = [&](const auto &object, const unsigned int n) {
      for (unsigned int i = 0; i < n; ++i)
        file >> stored[object->dof_index(i)];
    };
    for (const auto &cell : dofs.active_cell_iterators())
      {
        for (const unsigned int v : cell->vertex_indices())
          file >> stored[cell->vertex_dof_index(v, 0)];
        for (const unsigned int line : cell->line_indices())
          read(cell->line(line), 4);
        for (const unsigned int face : cell->face_indices())
          read(cell->face(face), 6);
        read(cell, 20);
      }
    ASSERT_TRUE(file);
    const ScalarFunctionFromFunctionObject<3> exact([](const Point<3> &p) {
      return std::pow(p[0], 5) - 2 * p[0] * std::pow(p[1], 3) * p[2] +
             p[2] * p[2] + p[1];
    });
    EXPECT_LT(l2_error(dofs, stored, exact), 1e-13);
  }

  // A polynomial of degree k / 2 is one of degree k on the reference cell.
  TEST(Solid, ReproducesPolynomialsOfHalfTheDegreeOnCurvedCells)
  {
    Triangulation<3> mesh;
    make_irregular_cube(mesh, 1, 1);
    mesh.set_all_manifold_ids(1);
    mesh.set_manifold(1, SphericalManifold<3>({-1, -1.5, -2}));
    const MappingFE<3> mapping(FE_SimplexP<3>(2));
    DoFHandler<3>      dofs(mesh);
    for (unsigned int degree = 2; degree <= 6; ++degree)
      {
        dofs.distribute_dofs(FE_HCTVirtual<3>(degree));
        const RandomPolynomial<3> polynomial(degree / 2, degree);
        const Vector<double> unknowns = interpolated(dofs, polynomial, mapping);
        EXPECT_GT(l2_error(dofs, unknowns, polynomial), 1e-4);
        expect_reproduced(dofs, polynomial, mapping);
      }
  }
} // namespace Testing
