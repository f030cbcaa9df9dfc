// Times the cell kernel with and without SIMD, and FEValues::reinit.
// Usage: kernels MESH DEGREE. Prints JSON.

#include <deal.II/base/timer.h>
#include <deal.II/fe/fe_values.h>

#include <hct_vem/hct_vem.h>

#include <hwy/targets.h>

#include <iostream>

#include "mesh/plane/adjacency.h"
#include "mesh/plane/build.h"
#include "mesh/read.h"
#include "method/method.h"
#include "problem/problem_text.h"
#include "study/runtime.h"

using namespace HctVem;

/// The mean time of a call, after one to warm up.
double
seconds_of(const std::function<void()> &work, const unsigned int n)
{
  work();
  const dealii::Timer timer;
  for (unsigned int i = 0; i < n; ++i)
    work();
  return timer.wall_time() / n;
}

/// From a triangle to its condensed matrix, without the load's expression.
double
kernel_microseconds(const LocalMesh &mesh, const Method &method)
{
  std::size_t batch = 0;
  return 1e6 / n_lanes *
         seconds_of(
           [&] {
             CellSystem system = method.cell_system(mesh.batch(batch++));
             condense(
               system.entries, system.size + 2, method.unknowns.n_interior());
           },
           5000);
}

double
reinit_microseconds(const char *file, const unsigned int degree)
{
  dealii::Triangulation<2> mesh;
  read_triangulation(file, mesh);
  const FE_HCTVirtual<2> fe(degree);
  dealii::FEValues<2>    values(fe,
                             QHCT<2>(degree + 1),
                             dealii::update_values | dealii::update_gradients |
                               dealii::update_JxW_values);
  auto                   cell = mesh.begin_active();
  return 1e6 * seconds_of([&] { values.reinit(cell++); }, 20000);
}

int
main(int, char **argv)
{
  const Runtime runtime(argv[0]);
  Mesh          whole = build_mesh(read_mesh_file(argv[1]));
  sort_mesh(whole);
  const LocalMesh mesh(std::move(whole), Communicator(MPI_COMM_SELF));
  const Problem   problem = parse_problem({}, mesh);
  MethodOptions   options;
  options.degree    = std::stoi(argv[2]);
  const auto method = make_method(options, problem, mesh);

  std::cout << R"({"simd_us": )" << kernel_microseconds(mesh, *method)
            << R"(, "reinit_us": )"
            << reinit_microseconds(argv[1], options.degree);
  hwy::DisableTargets(~(HWY_SCALAR | HWY_EMU128));
  std::cout << R"(, "scalar_us": )" << kernel_microseconds(mesh, *method)
            << "}\n";
}
