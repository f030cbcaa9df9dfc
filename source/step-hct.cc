// step-hct: -div(a grad u) = f with the stabilizer-free virtual element, on
// triangles or tetrahedra, in parallel. It follows deal.II's step-6 and
// step-40, and is meant to be copied and changed. doc/step-hct.md explains it.
//
// Usage: [mpirun -np N] step-hct FILE.prm

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/convergence_table.h>
#include <deal.II/base/parameter_acceptor.h>
#include <deal.II/base/parsed_function.h>
#include <deal.II/base/timer.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <hct_vem/hct_vem.h>

#include <filesystem>
#include <iostream>

namespace StepHCT
{
  using namespace dealii;

  // A function that is typed into its own subsection of the parameter file.
  template <int dim>
  class InputFunction
    : public ParameterAcceptorProxy<Functions::ParsedFunction<dim>>
  {
  public:
    InputFunction(const std::string &name,
                  const std::string &default_expression,
                  const unsigned int n_components = 1)
      : ParameterAcceptorProxy<Functions::ParsedFunction<dim>>("/" + name,
                                                               n_components)
      , default_expression(default_expression)
    {
    }

    void
    declare_parameters(ParameterHandler &prm) override
    {
      Functions::ParsedFunction<dim>::declare_parameters(prm,
                                                         this->n_components);
      prm.set("Function expression", default_expression);
    }

  private:
    const std::string default_expression;
  };

  template <int dim>
  struct Parameters : ParameterAcceptor
  {
    Parameters()
      : ParameterAcceptor("/")
    {
      add_parameter("Dimension",
                    dimension,
                    "2 for triangles, 3 for tetrahedra",
                    prm,
                    Patterns::Integer(2, 3));
      add_parameter("Degree", degree, "", prm, Patterns::Integer(1, 10));
      add_parameter("Output directory", output_directory);
      add_parameter("Compute errors",
                    compute_errors,
                    "Whether the exact solution and gradient are given");
      add_parameter("Precision", precision, "The decimals in the table");

      enter_subsection("Mesh");
      add_parameter(
        "File",
        mesh_file,
        "Relative to this file. If it is empty, the generator is used");
      add_parameter("Generator", generator, "A function of GridGenerator");
      add_parameter("Generator arguments", generator_arguments);
      add_parameter("Initial refinement", initial_refinement);
      add_parameter("Dirichlet boundaries",
                    dirichlet_boundaries,
                    "Names or ids. The others are insulated. Empty means all");
      leave_subsection();

      enter_subsection("Refinement");
      add_parameter("Cycles", n_cycles, "", prm, Patterns::Integer(1));
      add_parameter("Maximum unknowns", max_unknowns, "Stop past this size");
      add_parameter("Threshold",
                    threshold,
                    "Refine where the indicator is at least this share of the "
                    "largest. 0 refines all cells, as is always done in 3D",
                    prm,
                    Patterns::Double(0, 1));
      leave_subsection();
    }

    unsigned int dimension        = dim;
    unsigned int degree           = 2;
    std::string  output_directory = "output/step-hct";
    bool         compute_errors   = false;
    unsigned int precision        = 4;

    std::string              mesh_file;
    std::string              generator           = "hyper_cube";
    std::string              generator_arguments = "0 : 1 : false";
    unsigned int             initial_refinement  = 0;
    std::vector<std::string> dirichlet_boundaries;

    unsigned int n_cycles     = 5;
    unsigned int max_unknowns = 100000;
    double       threshold    = 0.3;

    InputFunction<dim> diffusion{"Diffusion", "1"};
    InputFunction<dim> source{"Source", "0"};
    InputFunction<dim> boundary_values{"Boundary values", "0"};
    InputFunction<dim> exact_solution{"Exact solution", "0"};
    InputFunction<dim> exact_gradient{
      "Exact gradient", dim == 2 ? "0; 0" : "0; 0; 0", dim};
  };

  template <int dim>
  class DiffusionProblem
  {
  public:
    explicit DiffusionProblem(const Parameters<dim> &parameters);

    void
    run();

  private:
    void
    make_grid();
    void
    setup_system();
    void
    assemble_system();
    void
    solve();
    void
    estimate_error();
    void
    compute_errors();
    void
    refine_grid();
    void
    output_results();

    const Parameters<dim> &parameters;
    MPI_Comm               communicator = MPI_COMM_WORLD;

    parallel::shared::Triangulation<dim> triangulation;
    std::set<types::boundary_id>         dirichlet_ids;
    const MappingFE<dim>                 mapping;
    const HctVem::FE_HCTVirtual<dim>     fe;
    DoFHandler<dim>                      dof_handler;

    AffineConstraints<double>      constraints;
    TrilinosWrappers::SparseMatrix system_matrix;
    TrilinosWrappers::MPI::Vector  system_rhs;
    TrilinosWrappers::MPI::Vector  solution; // with ghost entries
    Vector<float>                  indicators;

    ConditionalOStream pcout;
    TimerOutput        timer;
    ConvergenceTable   table;
  };

  template <int dim>
  DiffusionProblem<dim>::DiffusionProblem(const Parameters<dim> &parameters)
    : parameters(parameters)
    , triangulation(communicator)
    , mapping(FE_SimplexP<dim>(1))
    , fe(parameters.degree)
    , dof_handler(triangulation)
    , pcout(std::cout, Utilities::MPI::this_mpi_process(communicator) == 0)
    , timer(communicator, pcout, TimerOutput::never, TimerOutput::wall_times)
  {
  }

  // The element needs simplices. Most generators make quadrilaterals or
  // hexahedra, which are cut up.
  template <int dim>
  void
  DiffusionProblem<dim>::make_grid()
  {
    Triangulation<dim> coarse;
    HctVem::GroupIds   groups;
    if (!parameters.mesh_file.empty())
      groups = HctVem::read_triangulation(parameters.mesh_file, coarse);
    else
      GridGenerator::generate_from_name_and_arguments(
        coarse, parameters.generator, parameters.generator_arguments);

    if (coarse.all_reference_cells_are_hyper_cube())
      GridGenerator::convert_hypercube_to_simplex_mesh(coarse, triangulation);
    else
      triangulation.copy_triangulation(coarse);
    triangulation.set_all_manifold_ids(numbers::flat_manifold_id);
    triangulation.refine_global(parameters.initial_refinement);

    for (const types::boundary_id id : triangulation.get_boundary_ids())
      {
        groups.boundaries.insert({std::to_string(id), {id}});
        if (parameters.dirichlet_boundaries.empty())
          dirichlet_ids.insert(id);
      }
    for (const std::string &name : parameters.dirichlet_boundaries)
      {
        AssertThrow(groups.boundaries.count(name) > 0,
                    ExcMessage("The mesh has no boundary " + name + "."));
        dirichlet_ids.insert(groups.boundaries[name].begin(),
                             groups.boundaries[name].end());
      }
  }

  // Hanging nodes and boundary values are handled as for any element.
  template <int dim>
  void
  DiffusionProblem<dim>::setup_system()
  {
    const TimerOutput::Scope section(timer, "set up");
    dof_handler.distribute_dofs(fe);
    const IndexSet &owned = dof_handler.locally_owned_dofs();
    const IndexSet  relevant =
      DoFTools::extract_locally_relevant_dofs(dof_handler);

    constraints.clear();
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    for (const types::boundary_id id : dirichlet_ids)
      VectorTools::interpolate_boundary_values(
        mapping, dof_handler, id, parameters.boundary_values, constraints);
    constraints.close();

    TrilinosWrappers::SparsityPattern pattern(
      owned, owned, relevant, communicator);
    DoFTools::make_sparsity_pattern(dof_handler,
                                    pattern,
                                    constraints,
                                    false,
                                    triangulation.locally_owned_subdomain());
    pattern.compress();

    system_matrix.reinit(pattern);
    system_rhs.reinit(owned, communicator);
    solution.reinit(owned, relevant, communicator);
  }

  // The element is conforming, so this is the plain weak form: no projection
  // and no stabilizer. Only the quadrature is special. The shape functions have
  // kinks inside the cell, and QHCT integrates between them.
  template <int dim>
  void
  DiffusionProblem<dim>::assemble_system()
  {
    const TimerOutput::Scope section(timer, "assemble");
    FEValues<dim>            fe_values(mapping,
                            fe,
                            HctVem::QHCT<dim>(fe.degree + 2),
                            update_values | update_gradients |
                              update_quadrature_points | update_JxW_values);

    FullMatrix<double>                   cell_matrix(fe.n_dofs_per_cell());
    Vector<double>                       cell_rhs(fe.n_dofs_per_cell());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    double                               smallest_a = HUGE_VAL;

    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          fe_values.reinit(cell);
          cell_matrix = 0;
          cell_rhs    = 0;
          for (const unsigned int q : fe_values.quadrature_point_indices())
            {
              const Point<dim> &x = fe_values.quadrature_point(q);
              const double      a = parameters.diffusion.value(x);
              const double      f = parameters.source.value(x);
              smallest_a          = std::min(smallest_a, a);
              for (const unsigned int i : fe_values.dof_indices())
                {
                  const Tensor<1, dim> flux =
                    a * fe_values.JxW(q) * fe_values.shape_grad(i, q);
                  for (const unsigned int j : fe_values.dof_indices())
                    cell_matrix(i, j) += flux * fe_values.shape_grad(j, q);
                  cell_rhs(i) +=
                    f * fe_values.shape_value(i, q) * fe_values.JxW(q);
                }
            }
          cell->get_dof_indices(indices);
          constraints.distribute_local_to_global(
            cell_matrix, cell_rhs, indices, system_matrix, system_rhs);
        }
    system_matrix.compress(VectorOperation::add);
    system_rhs.compress(VectorOperation::add);

    AssertThrow(Utilities::MPI::min(smallest_a, communicator) > 0,
                ExcMessage("Diffusion must be positive."));
    AssertThrow(
      std::isfinite(system_matrix.frobenius_norm() + system_rhs.l2_norm()),
      ExcMessage("Diffusion, Source and Boundary values must be finite."));
  }

  // PreconditionAMG would do, but its steps grow with the degree.
  template <int dim>
  void
  DiffusionProblem<dim>::solve()
  {
    const TimerOutput::Scope section(timer, "solve");
    HctVem::PreconditionHCT  preconditioner;
    preconditioner.initialize(system_matrix, dof_handler, constraints);

    TrilinosWrappers::MPI::Vector owned_solution(
      dof_handler.locally_owned_dofs(), communicator);
    SolverControl control(1000, 1e-13 * system_rhs.l2_norm());
    SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(
      system_matrix, owned_solution, system_rhs, preconditioner);
    constraints.distribute(owned_solution);
    solution = owned_solution;

    pcout << ", " << control.last_step() << " steps of CG" << std::endl;
  }

  // Each rank estimates on its own cells. All ranks then need all indicators,
  // since they refine their copies of the mesh alike.
  template <int dim>
  void
  DiffusionProblem<dim>::estimate_error()
  {
    const TimerOutput::Scope           section(timer, "estimate");
    const Functions::ZeroFunction<dim> no_flux;
    HctVem::NeumannFunctions<dim>      insulated;
    for (const types::boundary_id id : triangulation.get_boundary_ids())
      if (dirichlet_ids.count(id) == 0)
        insulated[id] = &no_flux;

    indicators = HctVem::estimate_flux_jumps(
      mapping, dof_handler, solution, insulated, {}, &parameters.diffusion);
    Utilities::MPI::sum(indicators, communicator, indicators);
    table.add_value("estimate", indicators.l2_norm());
  }

  template <int dim>
  void
  DiffusionProblem<dim>::compute_errors()
  {
    const TimerOutput::Scope section(timer, "compute errors");
    const auto               gradient = [&](const Point<dim> &x) {
      Tensor<1, dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = parameters.exact_gradient.value(x, d);
      return result;
    };
    const FunctionFromFunctionObjects<dim> exact(
      {[&](const Point<dim> &x) { return parameters.exact_solution.value(x); }},
      {gradient});

    for (const auto &[name, norm] : {std::pair("L2", VectorTools::L2_norm),
                                     std::pair("H1", VectorTools::H1_seminorm)})
      {
        Vector<double> by_cell;
        VectorTools::integrate_difference(mapping,
                                          dof_handler,
                                          solution,
                                          exact,
                                          by_cell,
                                          HctVem::QHCT<dim>(fe.degree + 5),
                                          norm);
        table.add_value(
          name,
          VectorTools::compute_global_error(triangulation, by_cell, norm));
      }
  }

  // A threshold treats cells with equal indicators alike. Marking a fixed share
  // of the cells would let round-off, and so the number of ranks, choose among
  // them. deal.II cannot make a continuous space on tetrahedra with hanging
  // nodes, so these are all refined.
  template <int dim>
  void
  DiffusionProblem<dim>::refine_grid()
  {
    const TimerOutput::Scope section(timer, "refine");
    if (dim == 3 || parameters.threshold == 0)
      triangulation.set_all_refine_flags();
    else
      GridRefinement::refine(triangulation,
                             indicators,
                             parameters.threshold * indicators.linfty_norm());
    triangulation.execute_coarsening_and_refinement();
  }

  template <int dim>
  void
  DiffusionProblem<dim>::output_results()
  {
    const TimerOutput::Scope   section(timer, "output");
    HctVem::DataOutPieces<dim> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, "u", data_out.type_dof_data);
    data_out.add_data_vector(indicators, "indicator", data_out.type_cell_data);
    data_out.build_patches(mapping);

    const std::string file = parameters.output_directory + "/solution.vtu";
    data_out.write_vtu_in_parallel(file, communicator);
    pcout << "The last solution is in " << file << ".\n\n";
  }

  template <int dim>
  void
  DiffusionProblem<dim>::run()
  {
    make_grid();
    std::filesystem::create_directories(parameters.output_directory);
    for (unsigned int cycle = 0;
         cycle < parameters.n_cycles &&
         dof_handler.n_dofs() <= parameters.max_unknowns;
         ++cycle)
      {
        if (cycle > 0)
          refine_grid();
        setup_system();
        pcout << "Cycle " << cycle << ": " << dof_handler.n_dofs()
              << " unknowns";
        table.add_value("cycle", cycle);
        table.add_value("cells", triangulation.n_active_cells());
        table.add_value("unknowns", dof_handler.n_dofs());

        assemble_system();
        solve();
        estimate_error();
        if (parameters.compute_errors)
          compute_errors();
      }
    output_results();

    // The rates are in the mean mesh width, unknowns^(-1/dim).
    for (const std::string name : {"estimate", "L2", "H1"})
      if (parameters.compute_errors || name == "estimate")
        {
          table.set_scientific(name, true);
          table.set_precision(name, parameters.precision);
          table.evaluate_convergence_rates(
            name, "unknowns", ConvergenceTable::reduction_rate_log2, dim);
        }
    if (pcout.is_active())
      table.write_text(std::cout);
    timer.print_summary();
  }

  template <int dim>
  void
  run(const std::filesystem::path &file)
  {
    Parameters<dim> parameters;
    ParameterAcceptor::initialize(file);
    if (!parameters.mesh_file.empty())
      parameters.mesh_file = file.parent_path() / parameters.mesh_file;
    DiffusionProblem<dim>(parameters).run();
  }

  // The other parameters depend on the dimension, so it is read first.
  unsigned int
  read_dimension(const std::string &file)
  {
    unsigned int     dimension = 2;
    ParameterHandler prm;
    prm.add_parameter("Dimension", dimension, "", Patterns::Integer(2, 3));
    prm.parse_input(file, "", /* skip_undefined = */ true);
    return dimension;
  }
} // namespace StepHCT

int
main(int argc, char **argv)
{
  using namespace dealii;
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
    {
      AssertThrow(argc == 2 && std::filesystem::is_regular_file(argv[1]),
                  ExcMessage("Usage: step-hct FILE.prm, with a file that "
                             "exists, such as prm/step.prm."));
      if (StepHCT::read_dimension(argv[1]) == 2)
        StepHCT::run<2>(argv[1]);
      else
        StepHCT::run<3>(argv[1]);
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << std::endl;
      if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
        MPI_Abort(MPI_COMM_WORLD, 1); // the other ranks may be waiting
      return 1;
    }
}
