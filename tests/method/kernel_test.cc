// With any method, only the constants have no energy on a cell.

#include <gtest/gtest.h>

#include <Eigen/Eigenvalues>

#include "mesh/generate.h"
#include "method/method.h"
#include "problem/problem_text.h"

namespace HctVem
{
  /// Those of the cells' matrices, relative to the largest of each: the largest
  /// first eigenvalue, and the smallest second one.
  std::array<double, 2>
  lowest_eigenvalues(const Method &method, const LocalMesh &mesh)
  {
    std::array<double, 2> extremes{{0, 1}};
    for (std::size_t batch = 0; batch < mesh.batches.size(); ++batch)
      {
        CellSystem system = method.cell_system(mesh.batch(batch));
        for (Index lane = 0; lane < n_lanes; ++lane)
          {
            Eigen::MatrixXd matrix(system.size, system.size);
            for (Index i = 0; i < system.size; ++i)
              for (Index j = 0; j <= i; ++j)
                matrix(i, j) = matrix(j, i) = system(i, j)[lane];
            const Eigen::VectorXd values =
              Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(
                matrix, Eigen::EigenvaluesOnly)
                .eigenvalues();
            extremes = {
              {std::max(extremes[0], std::abs(values[0]) / values.maxCoeff()),
               std::min(extremes[1], values[1] / values.maxCoeff())}};
          }
      }
    return extremes;
  }

  TEST(Kernel, HoldsOnlyTheConstants)
  {
    ProblemText text;
    text.of_equations["Problem/Diffusion"] = "2 + x; x*y/2; 1";
    for (const Geometry geometry :
         {Geometry::irregular_square, Geometry::voronoi, Geometry::honeycomb})
      {
        const LocalMesh mesh(generate_mesh(geometry, 1),
                             Communicator(MPI_COMM_SELF));
        const Problem   problem = parse_problem(text, mesh);
        MethodOptions   options;
        for (options.number = 0; options.number < method_kinds().size();
             ++options.number)
          for (options.degree = 1; options.degree <= 4; ++options.degree)
            {
              SCOPED_TRACE(
                concatenate(options.name(), ", k = ", options.degree));
              const auto [first, second] = lowest_eigenvalues(
                *make_method(resolve(options, mesh), problem, mesh), mesh);
              EXPECT_LT(first, 1e-14);
              EXPECT_GT(second, 1e-12);
            }
      }
  }
} // namespace HctVem
