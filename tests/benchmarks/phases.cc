// How near each phase of a solve comes to the machine's limits. Usage: phases
// MESH DEGREE [elasticity]. Prints JSON.

#include <deal.II/base/timer.h>

#include <iostream>

#include "mesh/load.h"
#include "problem/problem_text.h"
#include "study/runtime.h"
#include "system/skeleton_system.h"

using namespace HctVem;

namespace
{
  /// Those of the dense kernels.
  double n_flops = 0;

  /// Print the rates of the @p work, which returns the least bytes that it must
  /// move.
  void
  measure(const std::string &name, const std::function<double()> &work)
  {
    n_flops = 0;
    const dealii::Timer timer;
    const double        bytes = work(), seconds = timer.wall_time();
    std::cout << '"' << name << R"(_gb_s": )" << bytes / 1e9 / seconds << ", \""
              << name << R"(_gflop_s": )" << n_flops / 1e9 / seconds << ", ";
  }

  /// STREAM's triad far beyond the caches, and a product within the first.
  void
  measure_limits()
  {
    const Index     n = 50'000'000;
    Eigen::VectorXd a = Eigen::VectorXd::Ones(n), b = a, c = a;
    measure("triad", [&] {
      for (int i = 0; i < 10; ++i, a.swap(b))
        a = b + 3 * c;
      return 10 * 3. * sizeof(double) * n;
    });
    const Batch factor = Batch::Ones(Index(8) * 24, n_lanes);
    Batch       sum    = Batch::Zero(Index(8) * 8, n_lanes);
    measure("peak", [&] {
      for (int i = 0; i < 500'000; ++i)
        Kernels::add_product(as_matrix(factor, 8, 24),
                             as_matrix(factor, 8, 24),
                             false,
                             sum.data());
      return 0;
    });
  }
} // namespace

// The linker leads the calls of the kernels through these.
#define WRAP(name, symbol)                                                     \
  decltype(Kernels::name) real_##name __asm__("__real_" symbol),               \
    counted_##name __asm__("__wrap_" symbol)
WRAP(apply, "_ZN6HctVem7Kernels5applyEPKdlllS2_Pd");
WRAP(add_product, "_ZN6HctVem7Kernels11add_productERKNS_10LaneMatrixES3_bPd");
WRAP(condense, "_ZN6HctVem7Kernels8condenseEPdll");

void
counted_apply(const double *table,
              const Index   rows,
              const Index   columns,
              const Index   step,
              const double *in,
              double       *out)
{
  n_flops += 2. * n_lanes * static_cast<double>(rows * columns);
  real_apply(table, rows, columns, step, in, out);
}

void
counted_add_product(const LaneMatrix &a,
                    const LaneMatrix &b,
                    const bool        lower,
                    double           *out)
{
  n_flops +=
    2. * n_lanes *
    static_cast<double>((lower ? packed(a.rows) : a.rows * b.rows) * a.columns);
  real_add_product(a, b, lower, out);
}

void
counted_condense(double *matrix, const Index size, const Index n)
{
  for (Index pivot = 0; pivot < n; ++pivot)
    n_flops +=
      2. * n_lanes *
      static_cast<double>(packed(size - pivot - 1) + (size - n) * pivot);
  real_condense(matrix, size, n);
}

int
main(const int argc, char **argv)
{
  const Runtime runtime(argv[0]);
  MeshOptions   file;
  file.file = argv[1];
  const LocalMesh mesh(load_mesh(file, "", max_cells).mesh,
                       Communicator(MPI_COMM_SELF));
  ProblemText     text;
  while (argc > 3 && text.kind().name != std::string(argv[3]))
    ++text.equation;
  text.source           = argc == 3 ? "1" : mesh.dim == 2 ? "0; 1" : "0; 0; 1";
  const Problem problem = parse_problem(text, mesh);
  MethodOptions options;
  options.degree    = std::stoi(argv[2]);
  const auto method = make_method(options, problem, mesh);

  std::cout << '{';
  std::optional<SkeletonSystem> system;
  double                        matrix = 0;
  measure("setup", [&] {
    system.emplace(mesh, problem, *method);
    return matrix = static_cast<double>(system->matrix.memory_consumption());
  });
  measure("assemble", [&] {
    system->assemble();
    return 2 * matrix;
  });

  // A step of CG makes three passes over the matrix and three vectors.
  const Preconditioner preconditioner(
    system->matrix, system->coarse_space(), system->constraints);
  DistributedVector x = system->skeleton.make_vector(), y = x;
  measure("step", [&] {
    for (int step = 0; step < 20; ++step)
      {
        system->matrix.vmult(y, x);
        preconditioner.vmult(x, y);
      }
    return 20 * 3 * (matrix + 3. * sizeof(double) * x.size());
  });
  measure("expand", [&] {
    system->solution_from(
      [&](const CellBatch &cells) { return system->unknowns_on(cells); });
    return sizeof(double) * mesh.whole_size.cells *
           problem.equation->n_components *
           static_cast<double>(method->n_coefficients(mesh.splits[0]));
  });
  measure_limits();
  std::cout << R"("cells": )" << mesh.cells.size() << "}\n";
}
