// The derivative of the weak form of transport, against differences.

#include "method/transport.h"

#include <gtest/gtest.h>

#include <random>

#include "mesh/generate.h"
#include "mesh/solid/generate.h"
#include "problem/problem_text.h"

namespace HctVem
{
  namespace
  {
    /// With K, b and rho. Without b, the other data keep the symmetry.
    ProblemText
    transport_text(const std::string &diffusion,
                   const std::string &velocity,
                   const std::string &density)
    {
      ProblemText text;
      text.of_equations["Problem/Diffusion"] = diffusion;
      text.velocity                          = velocity;
      text.density                           = density;
      text.reaction = velocity.empty() ? "1 + u^2" : "u*uy";
      text.source   = velocity.empty() ? "exp(u)" : "sin(u + ux)";
      text.time.end = 1;
      return text;
    }

    void
    expect_exact_derivative(const LocalMesh   &mesh,
                            const ProblemText &text,
                            const unsigned int degree)
    {
      MethodOptions options;
      options.degree        = degree;
      const Problem problem = parse_problem(text, mesh);
      const auto    method  = make_method(options, problem, mesh);
      Transport     form(mesh, problem, *method, options);
      if (form.heat)
        form.heat->cover(-1, 1);
      EXPECT_EQ(form.is_symmetric, text.velocity.empty());

      const CellBatch cells = mesh.batch(0);
      const Index     n     = cells.pieces().largest(
        [&](const Split &split) { return method->unknowns.size(split); });
      std::mt19937                           random(degree);
      std::uniform_real_distribution<double> uniform(-0.02, 0.02);
      const auto                             draw = [&]() -> Batch {
        return Batch::NullaryExpr(n, n_lanes, [&] { return uniform(random); });
      };
      const Batch u = draw(), rate = draw(), direction = draw();

      const auto at = [&](const double step) {
        return Transport::Arguments{
          method->expand(cells, u + step * direction),
          method->expand(cells, rate + 3 * step * direction),
          form.heat ? method->expand(cells, u - rate) : Batch(),
          3,
          0.7};
      };
      const auto residual = [&](const double step) {
        return method->test(cells, {}, [&](const Batch &) {
          return form.residual(cells, at(step));
        });
      };
      const Batch differences = (residual(2e-6) - residual(-2e-6)) / 4e-6,
                  exact = multiply(form.derivative(cells, at(0)).matrix.entries,
                                   form.is_symmetric,
                                   direction);
      EXPECT_LT((exact - differences).abs().maxCoeff(),
                1e-7 * exact.abs().maxCoeff())
        << "degree " << degree << ", b = " << text.velocity;
    }
  } // namespace

  TEST(Transport, HasAnExactDerivativeOnPolygons)
  {
    for (const Geometry geometry :
         {Geometry::irregular_square, Geometry::voronoi})
      {
        const LocalMesh mesh(generate_mesh(geometry, 1),
                             Communicator(MPI_COMM_SELF));
        for (unsigned int degree = 1; degree <= max_degree; ++degree)
          for (const ProblemText &text :
               {transport_text(
                  "0.01*(2 + sin(u)); 0.001*u; 0.01*(2 + atan(ux*uy))",
                  "1 + u; x + atan(ux)",
                  "2 + sin(uy) + u"),
                transport_text("1 + u^2", "y; -x", "2 + u"),
                transport_text("1 + x", "", "2 + sin(u)")})
            expect_exact_derivative(mesh, text, degree);
      }
  }

  TEST(Transport, HasAnExactDerivativeInSolids)
  {
    const LocalMesh mesh(generate_solid(Geometry::cube, 1),
                         Communicator(MPI_COMM_SELF));
    for (unsigned int degree = 1; degree <= max_solid_degree; ++degree)
      expect_exact_derivative(mesh,
                              transport_text("0.01*(2 + atan(uz) + u)",
                                             "1 + u; z; atan(ux)",
                                             "2 + u"),
                              degree);
  }
} // namespace HctVem
