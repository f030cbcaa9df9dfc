// Lagrange P_k in MFEM, with static condensation and BoomerAMG. Prints one line
// of JSON. The times leave out start-up, the mesh and the error norms.
//
// Usage: mfem_peer MESH.msh DEGREE

#include <mfem.hpp>

#include <chrono>
#include <iostream>
#include <utility>

namespace
{
  double
  exact(const mfem::Vector &p)
  {
    return std::sin(M_PI * p[0]) * std::sin(M_PI * p[1]);
  }

  void
  exact_gradient(const mfem::Vector &p, mfem::Vector &gradient)
  {
    gradient[0] = M_PI * std::cos(M_PI * p[0]) * std::sin(M_PI * p[1]);
    gradient[1] = M_PI * std::sin(M_PI * p[0]) * std::cos(M_PI * p[1]);
  }

  /// The seconds since the last call.
  double
  lap()
  {
    using Clock = std::chrono::steady_clock;
    static Clock::time_point last;
    const Clock::time_point  before = std::exchange(last, Clock::now());
    return std::chrono::duration<double>(last - before).count();
  }
} // namespace

int
main(int argc, char **argv)
{
  mfem::Mpi::Init(argc, argv);
  mfem::Hypre::Init();
  mfem::Mesh    whole(argv[1]);
  mfem::ParMesh mesh(MPI_COMM_WORLD, whole);
  whole.Clear();
  mfem::FunctionCoefficient u(exact);
  mfem::ProductCoefficient  f(2 * M_PI * M_PI, u);

  lap();
  const mfem::H1_FECollection element(std::stoi(argv[2]), 2);
  mfem::ParFiniteElementSpace space(&mesh, &element);
  mfem::Array<int>            fixed;
  space.GetBoundaryTrueDofs(fixed);
  mfem::ParGridFunction solution(&space);
  solution           = 0;
  const double setup = lap();

  mfem::ParLinearForm load(&space);
  load.AddDomainIntegrator(new mfem::DomainLFIntegrator(f));
  load.Assemble();
  mfem::ParBilinearForm laplace(&space);
  laplace.AddDomainIntegrator(new mfem::DiffusionIntegrator);
  laplace.EnableStaticCondensation();
  laplace.Assemble();
  mfem::HypreParMatrix matrix;
  mfem::Vector         x, b;
  laplace.FormLinearSystem(fixed, solution, load, matrix, x, b);
  const double assemble = lap();

  mfem::HypreBoomerAMG multigrid(matrix);
  multigrid.SetPrintLevel(0);
  mfem::CGSolver cg(MPI_COMM_WORLD);
  cg.SetRelTol(1e-10);
  cg.SetMaxIter(1000);
  cg.SetOperator(matrix);
  cg.SetPreconditioner(multigrid);
  cg.Mult(b, x);
  laplace.RecoverFEMSolution(x, load, solution);
  const double solve = lap();

  mfem::VectorFunctionCoefficient gradient(2, exact_gradient);
  std::cout << R"({"setup": )" << setup << R"(, "assemble": )" << assemble
            << R"(, "solve": )" << solve << R"(, "iterations": )"
            << cg.GetNumIterations() << R"(, "l2_error": )"
            << solution.ComputeL2Error(u) << R"(, "h1_error": )"
            << solution.ComputeGradError(&gradient) << "}\n";
  return cg.GetConverged() ? 0 : 1;
}
