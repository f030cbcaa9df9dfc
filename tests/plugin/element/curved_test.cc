// The element under a quadratic mapping, on an annulus.

#include "support.h"

#include <deal.II/base/function_lib.h>
#include <deal.II/grid/manifold_lib.h>

namespace Testing
{
  class Annulus : public testing::Test
  {
  protected:
    Annulus()
      : mapping(FE_SimplexP<2>(2))
      , dofs(mesh)
    {
      constexpr unsigned int   n = 12;
      std::vector<Point<2>>    vertices;
      std::vector<CellData<2>> cells;
      for (unsigned int i = 0; i < n; ++i)
        {
          const Point<2> ray(std::cos(2 * M_PI * i / n),
                             std::sin(2 * M_PI * i / n));
          vertices.insert(vertices.end(), {0.5 * ray, ray});
          const unsigned int here = 2 * i, next = 2 * (i + 1) % (2 * n);
          cells.push_back(triangle({{here, here + 1, next + 1}}, i % 3));
          cells.push_back(triangle({{here, next + 1, next}}, i % 2));
        }
      mesh.create_triangulation(vertices, cells, {});
      mesh.set_all_manifold_ids(1);
      mesh.set_manifold(1, PolarManifold<2>());
    }

    const MappingFE<2> mapping;
    Triangulation<2>   mesh;
    DoFHandler<2>      dofs;
  };

  // u = log(2 r) log(r) vanishes on both circles. Zero boundary values on
  // straight edges would give the orders 2 and 1.5.
  TEST_F(Annulus, HasTheOrdersThreeAndTwo)
  {
    class Exact : public Function<2>
    {
    public:
      double
      value(const Point<2> &p, const unsigned int = 0) const override
      {
        return std::log(2 * p.norm()) * std::log(p.norm());
      }

      Tensor<1, 2>
      gradient(const Point<2> &p, const unsigned int = 0) const override
      {
        return std::log(2 * p.square()) / p.square() * p;
      }
    };
    class Data : public Functions::ZeroFunction<2>
    {
    public:
      /// Only the trace is used.
      SymmetricTensor<2, 2>
      hessian(const Point<2> &p, const unsigned int = 0) const override
      {
        return unit_symmetric_tensor<2>() / p.square();
      }
    };

    std::vector<double> l2, h1;
    for (unsigned int level = 0; level < 3; ++level)
      {
        mesh.refine_global();
        dofs.distribute_dofs(FE_HCTVirtual<2>(2));
        const Vector<double> solution = solve_poisson(dofs, Data(), mapping);
        l2.push_back(
          error_in(VectorTools::L2_norm, dofs, solution, Exact(), mapping));
        h1.push_back(
          error_in(VectorTools::H1_seminorm, dofs, solution, Exact(), mapping));
      }
    const double l2_order = std::log2(l2[1] / l2[2]),
                 h1_order = std::log2(h1[1] / h1[2]);
    RecordProperty("orders",
                   std::to_string(l2_order) + " " + std::to_string(h1_order));
    EXPECT_NEAR(l2_order, 3, 0.1);
    EXPECT_NEAR(h1_order, 2, 0.1);
  }

  // A polynomial of degree k / 2 is one of degree k on the reference cell.
  TEST_F(Annulus, ReproducesPolynomialsOfHalfTheDegreeWithTheirHessians)
  {
    for (unsigned int degree = 2; degree <= 10; ++degree)
      {
        dofs.distribute_dofs(FE_HCTVirtual<2>(degree));
        expect_reproduced(
          dofs, RandomPolynomial<2>(degree / 2, degree), mapping);
      }
  }
} // namespace Testing
