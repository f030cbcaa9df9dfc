#include "spectrum/eigenproblem.h"

#include <cfloat>

#include "base/text.h"
#include "spectrum/inertia.h"

namespace HctVem
{
  namespace
  {
    /// An eigenvalue's error is the square of its mode's.
    double
    mode_tolerance(const SolverOptions &options)
    {
      return std::clamp(std::sqrt(options.tolerance), 1e-9, 1e-3);
    }

    /// For the solves within Lanczos's method, which has the @p tolerance.
    SolverOptions
    for_products(SolverOptions options, const double tolerance)
    {
      options.tolerance = options.direct_tolerance =
        std::max(1e-3 * tolerance, 1e-14);
      options.progress = nullptr;
      return options;
    }
  } // namespace

  Eigenproblem::Scales::Scales(const LocalMesh &mesh, const Problem &problem)
  {
    enum Row : Index
    {
      measure,
      mass,
      reaction,
      resistance,
      lowest,
      n_rows
    };
    const Rule            rule      = simplex_rule(mesh.dim, 2);
    const Matrix          reference = barycentric(rule.points);
    const Eigen::ArrayXXd by_cell =
      mesh.evaluate(n_rows, [&](const CellBatch &cells) {
        const CellPoints points(cells, cells.coarse, reference);
        const Batch      rho = problem.density_values(points),
                    c        = problem.reaction.values(points);
        Batch result(n_rows, n_lanes);
        result << points.integral(rule.weights,
                                  Batch::Ones(rho.rows(), n_lanes)),
          points.integral(rule.weights, rho), points.integral(rule.weights, c),
          points.integral(
            rule.weights,
            smallest_eigenvalue(problem.equation->diffusivity_at(points))
              .inverse()),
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
    gap = sum(measure) / sum(resistance) * sum(measure) / sum(mass) /
          std::pow(norm(bounds.upper - bounds.lower), 2);

    // A thin body bends far more easily than it shears. Its thickness is about
    // twice its volume over its surface.
    if (problem.components.size() > 1)
      {
        double surface = 0;
        for (const Face &face : mesh.faces)
          surface +=
            face.is_inner ? 0 : face.measure() * face.circumference({0.5});
        const double thickness =
          2 * sum(measure) / mesh.communicator.sum(surface);
        gap *= std::min(
          std::pow(4 * thickness / norm(bounds.upper - bounds.lower), 2), 1.);
      }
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
    const double spread =
      8 * M_PI * std::pow(problem.n_eigenvalues, 2. / mesh.dim) * scales.gap;
    const Eigen::ArrayXd distances = inverses.array().inverse();
    return (distances.abs() /
            (spread * (transformed->shift + distances).abs().max(spread))
              .sqrt())
      .maxCoeff();
  }

  Modes
  Eigenproblem::find_modes(const SymmetricOperator &matrix,
                           const Index              block_size,
                           const SolverOptions     &options)
  {
    const double wanted = mode_tolerance(options);
    Eigenpairs   pairs;
    while (true)
      {
        pairs = dominant_eigenpairs(
          matrix, problem.n_eigenvalues, tolerance, block_size);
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
        tolerance = std::max(10 * wanted / loss, 1e-12);
        transformed->prepare(for_products(options, tolerance));
      }

    pairs.vectors.array().rowwise() /= pairs.values.array().transpose();
    Modes modes = transformed->modes(pairs.vectors);

    // A solve's error is a share of the lowest mode, which can be too much for
    // the highest. Refining each solve doubles its cost, so that comes second.
    if (transformed->report.is_direct &&
        *std::max_element(modes.residuals.begin(), modes.residuals.end()) >
          3 * wanted &&
        !std::exchange(refines_solves, true))
      {
        SolverOptions finer    = for_products(options, tolerance);
        finer.direct_tolerance = 1e-14;
        transformed->prepare(finer);
        modes = {};
        pairs = {};
        return find_modes(matrix, block_size, options);
      }
    return modes;
  }

  std::string
  Eigenproblem::find_fault(const Modes         &modes,
                           const SolverOptions &options) const
  {
    // A false mode has a residual near 1. Round-off leaves up to 1e-16 times
    // the contrast of the data.
    for (std::size_t i = 0; i < modes.residuals.size(); ++i)
      if (!(modes.residuals[i] < 10 * std::max(tolerance, 1e-5)))
        return concatenate("mode ",
                           i + 1,
                           " has the residual ",
                           format_figure("%.0e", modes.residuals[i]));

    // Copies of the last value need not be found. So the count is taken just
    // below it, where neither rounding nor the tolerance can change it.
    const double last = *modes.solutions.back().eigenvalue;
    const double margin =
      (1e-6 + 1e4 * std::pow(mode_tolerance(options), 2)) *
        std::max(std::min(std::abs(last), last - transformed->shift),
                 scales.gap) +
      10 * (modes.rounding + DBL_EPSILON * std::abs(last));
    double      bound   = last - margin;
    std::size_t n_found = modes.solutions.size();
    while (n_found > 0 &&
           *modes.solutions[n_found - 1].eigenvalue > bound - margin)
      bound = *modes.solutions[--n_found].eigenvalue - margin;

    try
      {
        const std::size_t n_true =
          count_eigenvalues_below(bound, mesh, problem, method, *mass);
        if (n_true != n_found)
          return concatenate(
            n_true, " lie below ", bound, ", but ", n_found, " were found");
      }
    catch (const Factorization::TooLarge &)
      {
        options.notify(
          "The memory is too small to count the eigenvalues by a "
          "factorization. Those found are true ones, but copies of "
          "a value that comes more than four times may be missing.");
      }
    return "";
  }

  std::vector<Solution>
  Eigenproblem::solve(SolverOptions options)
  {
    if (options.type == SolverType::automatic)
      options.type = SolverType::direct;
    tolerance = mode_tolerance(options);
    shift_below_spectrum(for_products(options, tolerance));

    const Index  n      = problem.n_eigenvalues;
    const double n_free = transformed->n_free_unknowns();
    mesh.communicator.together([&] {
      if (n > n_free)
        refuse("Problem/Eigenvalues is ",
               n,
               ", but the mesh has only ",
               n_free,
               " free unknowns at degree ",
               method.unknowns.degree(),
               ". Raise Mesh/Level or the degree.");
    });

    SymmetricOperator matrix = transformed->as_operator();
    matrix.vmult = [&, vmult = matrix.vmult, step = 0U](const auto &y,
                                                        const auto &x) mutable {
      if (options.progress)
        options.progress({"Lanczos", ++step});
      vmult(y, x);
    };

    // Narrow blocks are the fastest, but may miss copies of a multiple value.
    // A free solid has six at 0.
    for (Index block_size =
           n < 40 ?
             std::max<Index>(4, problem.equation->null_space({}).cols()) :
             8;
         ;
         block_size *= 4)
      {
        Modes modes = find_modes(matrix, std::min(block_size, n), options);
        const std::string fault = find_fault(modes, options);
        if (fault.empty())
          {
            transformed->report.tolerance = tolerance;
            for (Solution &mode : modes.solutions)
              mode.report = transformed->report;
            transformed.reset();
            return std::move(modes.solutions);
          }
        if (block_size >= n)
          throw Error("The eigenvalues have failed their check: " + fault +
                        ". Round-off does that if the data or the cells' sizes "
                        "span very many powers of ten.",
                      false,
                      true);
      }
  }
} // namespace HctVem
