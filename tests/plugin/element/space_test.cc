// The identities that make FE_HCTVirtual the space of Xu and Zhang.

#include "support.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/lapack_full_matrix.h>

#include <fstream>

#include "space/polynomials.h"

namespace Testing
{

  /// The eigenvalues of a cell's stiffness matrix relative to its mass matrix.
  template <int dim>
  std::vector<double>
  cell_spectrum(const TriaActiveIterator<CellAccessor<dim>> &cell,
                const unsigned int                           degree)
  {
    const FE_HCTVirtual<dim> fe(degree);
    FEValues<dim>            values(linear_mapping<dim>(),
                         fe,
                         QHCT<dim>(degree + 1),
                         update_values | update_gradients | update_JxW_values);
    values.reinit(cell);

    Eigen::MatrixXd shapes(values.n_quadrature_points, fe.n_dofs_per_cell()),
      gradients(dim * shapes.rows(), shapes.cols());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        {
          shapes(q, i) = std::sqrt(values.JxW(q)) * values.shape_value(i, q);
          for (unsigned int d = 0; d < dim; ++d)
            gradients(dim * q + d, i) =
              std::sqrt(values.JxW(q)) * values.shape_grad(i, q)[d];
        }

    LAPACKFullMatrix<double> stiffness(fe.n_dofs_per_cell()),
      mass(fe.n_dofs_per_cell());
    for (const unsigned int i : values.dof_indices())
      for (const unsigned int j : values.dof_indices())
        {
          stiffness(i, j) = gradients.col(i).dot(gradients.col(j));
          mass(i, j)      = shapes.col(i).dot(shapes.col(j));
        }
    std::vector<Vector<double>> vectors(fe.n_dofs_per_cell());
    stiffness.compute_generalized_eigenvalues_symmetric(mass, vectors);

    std::vector<double> spectrum;
    for (const unsigned int i : values.dof_indices())
      spectrum.push_back(stiffness.eigenvalue(i).real());
    return spectrum;
  }

  /// Two random triangles with a common edge, each starting at a given corner.
  class RandomPair
    : public testing::TestWithParam<std::tuple<unsigned int, unsigned int>>
  {
  protected:
    RandomPair()
      : degree(std::get<0>(GetParam()))
      , fe(degree)
      , dofs(mesh)
    {
      const unsigned int    rotations = std::get<1>(GetParam());
      std::mt19937          random(100 * degree + rotations);
      std::vector<Point<2>> vertices{{0, 0}, {1, 0}, {0, 1}, {1, 1}};
      for (Point<2> &vertex : vertices)
        vertex +=
          Point<2>{uniform(random, -0.2, 0.2), uniform(random, -0.2, 0.2)};
      mesh.create_triangulation(vertices,
                                {triangle({{0, 1, 2}}, rotations % 3),
                                 triangle({{1, 3, 2}}, rotations / 3)},
                                {});
      dofs.distribute_dofs(fe);
    }

    const unsigned int     degree;
    const FE_HCTVirtual<2> fe;
    Triangulation<2>       mesh;
    DoFHandler<2>          dofs;
  };

  INSTANTIATE_TEST_SUITE_P(AllDegreesAndRotations,
                           RandomPair,
                           testing::Combine(testing::Range(1U, 11U),
                                            testing::Range(0U, 9U)));

  TEST_P(RandomPair, ReproducesPolynomials)
  {
    expect_reproduced(
      dofs, RandomPolynomial<2>(degree, 1), linear_mapping(), 3);
  }

  TEST_P(RandomPair, HasOnlyConstantsInTheKernel)
  {
    ASSERT_EQ(fe.n_dofs_per_cell(), 3 * degree + degree * (degree - 1) / 2);

    // Poincare's constant of a convex cell bounds the first positive
    // eigenvalue.
    const auto                cell     = mesh.begin_active();
    const std::vector<double> spectrum = cell_spectrum(cell, degree);
    EXPECT_NEAR(spectrum[0], 0, 1e-9);
    EXPECT_GT(spectrum[1], std::pow(numbers::PI / cell->diameter(), 2));
  }

  TEST_P(RandomPair, IsContinuous)
  {
    std::mt19937   random(degree);
    Vector<double> unknowns(dofs.n_dofs());
    for (double &value : unknowns)
      value = uniform(random, -1, 1);

    FEFaceValues<2>                  values(linear_mapping(),
                           fe,
                           QGauss<1>(degree + 1),
                           update_values | update_quadrature_points);
    std::vector<std::vector<double>> traces;
    std::vector<Point<2>>            first_points;
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        if (!cell->at_boundary(face))
          {
            values.reinit(cell, face);
            values.get_function_values(unknowns,
                                       traces.emplace_back(degree + 1));
            first_points.push_back(values.quadrature_point(0));
          }
    ASSERT_EQ(traces.size(), 2);
    ASSERT_LT(first_points[0].distance(first_points[1]), 1e-14);
    EXPECT_THAT(traces[0],
                testing::Pointwise(testing::DoubleNear(1e-11), traces[1]));
  }

  TEST_P(RandomPair, UnknownsAreDualToShapeFunctions)
  {
    const QHCT<2>  rule(degree + 1);
    HctVem::Points points;
    for (const Point<2> &p : rule.get_points())
      points.push_back({p[0], p[1]});
    const HctVem::Matrix polynomials =
      HctVem::orthonormal_values(2, degree, points);

    FEValues<2>     values(linear_mapping(), fe, rule, update_values);
    FEFaceValues<2> nodes(linear_mapping(),
                          fe,
                          Quadrature<1>(fe.get_unit_face_support_points()),
                          update_values);
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell()),
      face_indices(fe.n_dofs_per_face());
    for (const auto &cell : dofs.active_cell_iterators())
      {
        values.reinit(cell);
        for (const unsigned int i : values.dof_indices())
          for (unsigned int j = 3 * degree; j < fe.n_dofs_per_cell(); ++j)
            {
              double moment = 0;
              for (unsigned int q = 0; q < rule.size(); ++q)
                moment += 2 * rule.weight(q) * values.shape_value(i, q) *
                          polynomials(q, j - 3 * degree);
              EXPECT_NEAR(moment, i == j ? 1 : 0, 1e-11);
            }

        cell->get_dof_indices(indices);
        for (const unsigned int face : cell->face_indices())
          {
            nodes.reinit(cell, face);
            cell->face(face)->get_dof_indices(face_indices);
            for (const unsigned int i : values.dof_indices())
              for (unsigned int node = 0; node < face_indices.size(); ++node)
                EXPECT_NEAR(nodes.shape_value(i, node),
                            indices[i] == face_indices[node] ? 1 : 0,
                            1e-11);
          }
      }
  }

  TEST(Space, HasTheReferenceSpectra)
  {
    std::ifstream file(HCT_VEM_TEST_DATA "/reference/cell_spectra.csv");
    std::string   line;
    std::getline(file, line);
    unsigned int n_rows = 0;
    for (; std::getline(file, line); ++n_rows)
      {
        const auto row =
          Utilities::string_to_double(Utilities::split_string_list(line));
        Triangulation<2> mesh;
        mesh.create_triangulation(
          {{row[0], row[1]}, {row[2], row[3]}, {row[4], row[5]}},
          {triangle({{0, 1, 2}})},
          {});
        const auto spectrum =
          cell_spectrum(mesh.begin_active(), static_cast<unsigned int>(row[6]));
        EXPECT_EQ(spectrum.size(), row[7]) << line;
        EXPECT_NEAR(spectrum[1] / row[8], 1, 1e-6) << line;
        EXPECT_NEAR(spectrum.back() / row[9], 1, 1e-6) << line;
        EXPECT_NEAR(std::accumulate(spectrum.begin(), spectrum.end(), 0.) /
                      row[10],
                    1,
                    1e-6)
          << line;
      }
    EXPECT_EQ(n_rows, 24);
  }

  TEST(Space, HasOnlyConstantsInTheKernelOfATetrahedron)
  {
    for (unsigned int k = 1; k <= 6; ++k)
      {
        Triangulation<3> mesh;
        make_irregular_cube(mesh, 2, k);
        const auto                cell     = mesh.begin_active();
        const std::vector<double> spectrum = cell_spectrum(cell, k);
        EXPECT_EQ(spectrum.size(), 2 * k * k + 2 + (k - 1) * k * (k + 1) / 6);
        EXPECT_NEAR(spectrum[0], 0, 1e-8);
        EXPECT_GT(spectrum[1], std::pow(numbers::PI / cell->diameter(), 2));
      }
  }

  TEST(QHCT, IsExactOnEachPartOfATetrahedron)
  {
    for (unsigned int n = 1; n <= 12; ++n)
      {
        const QHCT<3> rule(n);
        const double  degree = 2 * n - 1,
                     factor  = (degree + 1) * (degree + 2) * (degree + 3);
        double kinked = 0, smooth = 0;
        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            const Point<3> &p = rule.point(q);
            kinked +=
              rule.weight(q) *
              std::pow(4 * std::min({p[0], p[1], p[2], 1 - p[0] - p[1] - p[2]}),
                       degree);
            smooth += rule.weight(q) * std::pow(p[0], degree - 1) * p[2];
          }
        EXPECT_NEAR(kinked * factor, 1, 1e-12) << n;
        EXPECT_NEAR(smooth * degree * factor, 1, 1e-12) << n;
      }
  }

  TEST(QHCT, IsExactOnEachPart)
  {
    // The smallest barycentric coordinate is linear on each part, and at most
    // 1/3.
    for (unsigned int n = 1; n <= 25; ++n)
      {
        const QHCT<2> rule(n);
        const double  degree = 2 * n - 1;
        double        kinked = 0, smooth = 0;
        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            const Point<2> &p = rule.point(q);
            kinked +=
              rule.weight(q) *
              std::pow(3 * std::min({p[0], p[1], 1 - p[0] - p[1]}), degree);
            smooth += rule.weight(q) * std::pow(p[0], degree - 1) * p[1];
          }
        EXPECT_NEAR(kinked * (degree + 1) * (degree + 2), 1, 1e-12) << n;
        EXPECT_NEAR(smooth * degree * (degree + 1) * (degree + 2), 1, 1e-12)
          << n;
      }
  }
} // namespace Testing
