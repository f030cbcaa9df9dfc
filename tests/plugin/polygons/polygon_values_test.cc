// Properties of the space on random simple polygons, through the public
// classes.

// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include <deal.II/base/quadrature_lib.h>

#include <hct_vem/polygons.h>

#include <Eigen/Dense>

#include <numeric>
#include <random>

#include "base/polygon.h"

namespace HctVem
{
  /// Random points, reordered until no two sides cross.
  std::vector<dealii::Point<2>>
  random_polygon(const unsigned int n, const unsigned int seed)
  {
    std::mt19937 random(seed);
    Polygon      cell;
    for (unsigned int c = 0; c < n; ++c)
      cell.corners.push_back(
        {std::ldexp(random(), -32), std::ldexp(random(), -32)});
    for (bool is_tangled = true; std::exchange(is_tangled, false);)
      for (unsigned int a = 0; a < n; ++a)
        for (unsigned int b = a + 2; b < n; ++b)
          if (cell.side(a).crosses(cell.side(b)))
            {
              std::reverse(cell.corners.begin() + a + 1,
                           cell.corners.begin() + b + 1);
              is_tangled = true;
            }

    std::vector<dealii::Point<2>> points;
    for (const Position corner : cell.corners)
      points.emplace_back(corner.x, corner.y);
    return points;
  }

  PolygonMesh
  single_cell(const std::vector<dealii::Point<2>> &points)
  {
    std::vector<unsigned int> corners(points.size());
    std::iota(corners.begin(), corners.end(), 0);
    return {points, {corners}};
  }

  /// The matrix of (K grad u, grad v).
  Eigen::MatrixXd
  stiffness(const PolygonValues &values, const dealii::Tensor<2, 2> &k)
  {
    const unsigned int n      = values.n_dofs_per_cell();
    Eigen::MatrixXd    matrix = Eigen::MatrixXd::Zero(n, n), gradients(n, 2),
                    fluxes(n, 2);
    for (const unsigned int q : values.quadrature_point_indices())
      {
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int d : {0, 1})
            {
              gradients(i, d) = values.shape_grad(i, q)[d];
              fluxes(i, d)    = k[d] * values.shape_grad(i, q) * values.JxW(q);
            }
        matrix.noalias() += gradients * fluxes.transpose();
      }
    return matrix;
  }

  class RandomPolygons
    : public testing::TestWithParam<std::tuple<unsigned int, unsigned int>>
  {
  protected:
    const unsigned int k = std::get<0>(GetParam()), n = std::get<1>(GetParam());
    const std::vector<dealii::Point<2>> points = random_polygon(n, 100 * k + n);
    const PolygonDoFHandler             dof_handler{single_cell(points), k};
    const PolygonMesh::Cell    cell = dof_handler.get_mesh().cells()[0];
    const dealii::Tensor<2, 2> tensor{{{3, 1}, {1, 2}}};
    PolygonValues              values{dof_handler, k + 1};
  };

  INSTANTIATE_TEST_SUITE_P(
    DegreesAndCorners,
    RandomPolygons,
    testing::Combine(testing::Range(1U, 11U),
                     testing::Values(3U, 4U, 5U, 8U, 15U)));

  TEST_P(RandomPolygons, HaveOnlyConstantsInTheKernel)
  {
    values.reinit(cell);
    ASSERT_EQ(values.n_dofs_per_cell(), n * k + k * (k - 1) / 2);
    const Eigen::MatrixXd matrix = stiffness(values, tensor);
    const Eigen::VectorXd scale  = matrix.diagonal().cwiseSqrt().cwiseInverse();
    const Eigen::VectorXd spectrum =
      (scale.asDiagonal() * matrix * scale.asDiagonal())
        .eval()
        .selfadjointView<Eigen::Lower>()
        .eigenvalues();
    EXPECT_LT(std::abs(spectrum[0]), 1e-13);
    EXPECT_GT(spectrum[1], 1e-9);
  }

  // The load comes from the faces and the interior, so this checks Green's
  // formula, the normals and the weights as well.
  TEST_P(RandomPolygons, ReproducePolynomials)
  {
    const dealii::Tensor<1, 2> a({0.3, 0.7});
    const auto                 derivative = [&](const dealii::Point<2> &p,
                                const unsigned int      order) {
      double factor = 1;
      for (unsigned int i = 0; i < order; ++i)
        factor *= static_cast<double>(k) - i;
      return order > k ? 0 : factor * std::pow(a * p, k - order);
    };

    values.reinit(cell);
    Eigen::MatrixXd matrix = stiffness(values, tensor);
    Eigen::VectorXd load   = Eigen::VectorXd::Zero(matrix.rows());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        load[i] -= a * tensor * a * derivative(values.quadrature_point(q), 2) *
                   values.shape_value(i, q) * values.JxW(q);

    PolygonFaceValues face(dof_handler, dealii::QGauss<1>(k + 1));
    for (unsigned int f = 0; f < n; ++f)
      {
        face.reinit(cell, f);
        for (const unsigned int q : face.quadrature_point_indices())
          for (const unsigned int i : face.dof_indices())
            {
              const auto   p = face.quadrature_point(q);
              const double v = face.shape_value(i, q) * face.JxW(q);
              load[i] +=
                (face.normal_vector(q) * tensor * a * derivative(p, 1) +
                 derivative(p, 0)) *
                v;
              for (const unsigned int j : face.dof_indices())
                matrix(i, j) += v * face.shape_value(j, q);
            }
      }

    const Eigen::VectorXd  local = matrix.ldlt().solve(load);
    dealii::Vector<double> u(dof_handler.n_dofs());
    for (const unsigned int i : values.dof_indices())
      u(values.get_dof_indices()[i]) = local[i];
    for (const unsigned int q : values.quadrature_point_indices())
      ASSERT_NEAR(values.function_value(u, q),
                  derivative(values.quadrature_point(q), 0),
                  1e-9);
  }

  TEST_P(RandomPolygons, KeepTheirEnergiesWhenMovedScaledAndRenumbered)
  {
    // The basis of the interior may turn, so compare that of the boundary.
    const auto spectrum = [&](const std::vector<dealii::Point<2>> &corners) {
      const PolygonDoFHandler other(single_cell(corners), k);
      PolygonValues           shapes(other, k);
      shapes.reinit(other.get_mesh().cells()[0]);
      const Eigen::MatrixXd boundary =
        stiffness(shapes, dealii::Tensor<2, 2>({{1, 0}, {0, 1}}))
          .bottomRightCorner(n * k, n * k);
      return Eigen::VectorXd(
        boundary.selfadjointView<Eigen::Lower>().eigenvalues());
    };

    std::vector<dealii::Point<2>> moved;
    for (unsigned int c = 2 * n; c > n; --c)
      {
        const dealii::Point<2> p = points[(c + 1) % n];
        moved.emplace_back(1e-5 * (3 * p[0] - 4 * p[1] + 9),
                           1e-5 * (4 * p[0] + 3 * p[1]));
      }
    EXPECT_TRUE(spectrum(moved).isApprox(spectrum(points), 1e-9));
  }

  TEST(PolygonMesh, KeepsTheOrderOfItsCellsAndRefusesMisuse)
  {
    const PolygonMesh mesh({{0, 0}, {1, 0}, {1, 1}, {0, 1}, {3, 0}},
                           {{1, 4, 2}, {3, 2, 1, 0}});
    EXPECT_EQ(mesh.cells()[0].n_vertices(), 3);
    EXPECT_EQ(mesh.cells()[1].barycenter(), dealii::Point<2>(0.5, 0.5));
    EXPECT_EQ(mesh.refined({true, false}).cells().size(), 5);

    const auto names = [](const char *words) {
      return testing::ThrowsMessage<std::exception>(testing::HasSubstr(words));
    };
    const PolygonDoFHandler dof_handler(PolygonMesh::voronoi(4), 2);
    EXPECT_THAT([&] { PolygonValues(dof_handler, 2).reinit(mesh.cells()[0]); },
                names("not of"));
    EXPECT_THAT([&] { PolygonValues(dof_handler, dealii::QGauss<2>(2)); },
                names("reference triangle"));
    EXPECT_THAT([&] { PolygonDoFHandler(mesh, 11); }, names("degree"));
    EXPECT_THAT([&] { mesh.cells()[0].is_in("clay"); },
                names("no group \"clay\""));
  }

  TEST(PolygonMesh, StaysWellShapedUnderRefinement)
  {
    std::mt19937 random(1);
    PolygonMesh  mesh  = PolygonMesh::voronoi(12, 0);
    const auto   worst = [&] {
      std::pair<double, unsigned int> result;
      double                          area = 0;
      for (const PolygonMesh::Cell &cell : mesh.cells())
        {
          area += cell.measure();
          result = {std::max(result.first,
                             std::pow(cell.diameter(), 2) / cell.measure()),
                    std::max(result.second, cell.n_vertices())};
        }
      EXPECT_NEAR(area, 1, 1e-12);
      return result;
    };

    const double at_first = worst().first;
    for (unsigned int step = 0; step < 25; ++step)
      {
        std::vector<bool> marked;
        for (const PolygonMesh::Cell &cell : mesh.cells())
          marked.push_back(random() % 50 == 0 ||
                           cell.barycenter().distance({0.3, 0.6}) <
                             cell.diameter());
        mesh                             = mesh.refined(marked);
        const auto [thinness, n_corners] = worst();
        EXPECT_LT(thinness, 5 * at_first) << step;
        EXPECT_LE(n_corners, 16) << step;
      }
  }
} // namespace HctVem
