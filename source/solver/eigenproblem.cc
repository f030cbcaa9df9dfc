#include "solver/eigenproblem.h"

namespace HctVem
{
  Eigenproblem::Scales::Scales(const LocalMesh &mesh, const Problem &problem)
  {
    enum Row : Index
    {
      area,
      mass,
      reaction,
      resistance,
      lowest,
      n_rows
    };
    const Rule            rule      = triangle_rule(2);
    const Matrix          reference = barycentric(rule.points);
    const Eigen::ArrayXXd by_cell =
      mesh.evaluate(n_rows, [&](const CellBatch &cells) {
        const CellPoints points(cells, cells.triangles, reference);
        const Batch      rho = problem.density_values(points),
                    c        = problem.reaction.values(points);
        Batch result(n_rows, n_lanes);
        result << cells.triangles.area(), points.integral(rule.weights, rho),
          points.integral(rule.weights, c),
          points.integral(
            rule.weights,
            smallest_eigenvalue(problem.diffusion_values(points)).inverse()),
          (c / rho).colwise().minCoeff();
        return result;
      });
    const auto sum = [&](const Row row) {
      return mesh.communicator.sum(by_cell.row(row).sum());
    };

    lowest_reaction = -mesh.communicator.max(
      by_cell.cols() > 0 ? -by_cell.row(lowest).minCoeff() : -HUGE_VAL);
    mean_reaction = sum(reaction) / sum(mass);

    // K / (rho diameter^2). The harmonic mean of K ignores stiff inclusions, as
    // the lowest modes do.
    const Bounds bounds = mesh.whole_bounds();
    gap                 = sum(area) / sum(resistance) * sum(area) / sum(mass) /
          std::pow(norm(bounds.upper - bounds.lower), 2);
  }

  Eigenproblem::Eigenproblem(const LocalMesh     &mesh,
                             const Problem       &problem,
                             const MethodOptions &options,
                             const Method        &method)
    : mesh(mesh)
    , problem(problem)
    , method(method)
    , mass_problem(problem.mass())
    , mass(make_method(options, mass_problem, mesh))
    , scales(mesh, problem)
  {
  }

  void
  Eigenproblem::assemble()
  {
    // A deep and narrow well in c lies far below the lowest eigenvalue.
    const double start =
      std::min(scales.mean_reaction, std::max(scales.lowest_reaction, 0.));
    transformed.emplace(mesh, problem, method, *mass, start - scales.gap);
  }

  void
  Eigenproblem::shift_below_spectrum(const SolverOptions &options)
  {
    // CG cannot tell whether the shift is below the spectrum, but with c and
    // alpha not negative, 0 is.
    if (options.type == SolverType::iterative &&
        transformed->shift > -scales.gap)
      transformed.emplace(mesh, problem, method, *mass, -scales.gap);
    for (double step = 4 * scales.gap; !transformed->prepare(options);
         step *= 4)
      {
        // Only a negative alpha, or c between the samples, leads past this
        // floor.
        const double floor = scales.lowest_reaction - scales.gap,
                     above = transformed->shift;
        if (!std::isfinite(step))
          throw Error("The eigenvalues overflow. Scale the data to more "
                      "moderate numbers.",
                      false,
                      true);
        transformed.emplace(mesh,
                            problem,
                            method,
                            *mass,
                            above > floor ? std::max(above - step, floor) :
                                            above - step);
      }
  }

  double
  Eigenproblem::amplification(const Eigen::VectorXd &inverses) const
  {
    // By Weyl's law, diffusion spreads the wanted values at least this far.
    const double         spread = 8 * M_PI * problem.n_eigenvalues * scales.gap;
    const Eigen::ArrayXd distances = inverses.array().inverse();
    return (distances.abs() /
            (spread * (transformed->shift + distances).abs().max(spread))
              .sqrt())
      .maxCoeff();
  }

  std::vector<Solution>
  Eigenproblem::solve(SolverOptions options)
  {
    const auto progress = std::exchange(options.progress, nullptr);
    if (options.type == SolverType::automatic)
      options.type = SolverType::direct;

    // An eigenvalue's error is the square of its mode's.
    const double wanted = std::clamp(std::sqrt(options.tolerance), 1e-9, 1e-3);
    double       tolerance = wanted;
    options.tolerance = options.direct_tolerance = 1e-3 * tolerance;
    shift_below_spectrum(options);

    SymmetricOperator matrix = transformed->as_operator();
    matrix.vmult = [&, vmult = matrix.vmult, step = 0U](const auto &y,
                                                        const auto &x) mutable {
      if (progress)
        progress({"Lanczos", ++step});
      vmult(y, x);
    };
    mesh.communicator.together([&] {
      if (problem.n_eigenvalues > matrix.rank)
        refuse("Problem/Eigenvalues is ",
               problem.n_eigenvalues,
               ", but the mesh has only ",
               matrix.rank,
               " free unknowns at degree ",
               method.unknowns.degree(),
               ". Raise Mesh/Level or the degree.");
    });

    Eigenpairs pairs;
    while (true)
      {
        pairs = dominant_eigenpairs(matrix, problem.n_eigenvalues, tolerance);
        const double loss = amplification(pairs.values);
        if (!(loss < 1e7))
          throw Error("The eigenvalues lie too close together, beside their "
                      "distance from the lowest one or from 0, to be told "
                      "apart. A huge Reaction does that. Ask for fewer values, "
                      "or subtract a multiple of Density from Reaction.",
                      false,
                      true);
        if (tolerance <= std::max(100 * wanted / loss, 1e-12))
          break;
        tolerance         = std::max(10 * wanted / loss, 1e-12);
        options.tolerance = options.direct_tolerance =
          std::max(1e-3 * tolerance, 1e-14);
        transformed->prepare(options);
      }

    pairs.vectors *= pairs.values.cwiseInverse().asDiagonal();
    std::vector<Solution> modes = transformed->modes(pairs.vectors);
    modes[0].report             = transformed->report;
    transformed.reset();
    return modes;
  }
} // namespace HctVem
