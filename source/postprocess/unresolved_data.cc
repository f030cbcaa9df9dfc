#include "postprocess/unresolved_data.h"

#include "base/text.h"
#include "postprocess/fine_sample.h"
#include "system/boundary.h"

namespace HctVem
{
  namespace
  {
    /// How quadrature and sample differ for one datum.
    struct Gaps
    {
      /// Add those of another component. One that is mere rounding must not be
      /// judged alone.
      void
      operator+=(const Gaps &other)
      {
        by_cell += other.by_cell;
        magnitude += other.magnitude;
      }

      /// For each of the rank's cells.
      Eigen::ArrayXd by_cell;

      /// The rank's part of what they are measured against.
      double magnitude = 0;

      /// For a boundary datum, the mean that is missed on each face.
      std::vector<std::pair<Face, double>> by_face{};
    };

    double
    unchanged(const double value)
    {
      return value;
    }

    double
    logarithm(const double value)
    {
      return std::log(value);
    }

    /// From two integrals each: of a datum, and of its magnitude. The second
    /// shows missed peaks that cancel in the first. It has kinks, and so counts
    /// only where the quadrature is far too low.
    double
    gap_between(const Eigen::Array2d &sample, const Eigen::Array2d &quadrature)
    {
      return std::max(std::abs(sample[0] - quadrature[0]),
                      sample[1] - 2 * quadrature[1]);
    }

    /// The means of a boundary datum on a face.
    struct FaceMeans
    {
      double sample = 0;

      /// Of the distance from `sample`.
      double spread = 0;

      /// What the method misses.
      double gap = 0;
    };

    class DataSurvey
    {
    public:
      explicit DataSurvey(const Solution &solution)
        : solution(solution)
        , mesh(solution.mesh)
        , problem(solution.problem)
        , sample(mesh)
        , shares(Eigen::ArrayXd::Zero(static_cast<Index>(mesh.cells.size())))
      {
      }

      UnresolvedData
      run()
      {
        Eigen::ArrayXd indicators = Eigen::ArrayXd::Zero(shares.size());
        Gaps           sources{indicators}, alphas{indicators};
        for (const ComponentData &data : problem.components)
          {
            // A missed load q acts like a point source.
            const Gaps source = in_cells(data.source, Term::source, unchanged);
            indicators += source.by_cell.square() / conductances(source);
            sources += source;
            alphas += on_faces(data, &BoundaryCondition::alpha, false);
          }

        // A source whose terms cancel is mere rounding.
        double energy = mesh.communicator.sum(indicators.sum());
        if (energy > 1e-20 * std::abs(solution.energy))
          judge("Source", sources);
        energy += survey_values_on_faces(true);
        energy += survey_values_on_faces(false);

        judge("Robin's alpha", alphas);
        judge("Reaction",
              in_cells(problem.reaction, Term::coefficients, unchanged));
        judge("Density",
              in_cells(problem.density, Term::coefficients, unchanged));

        for (const RegionalField &component : problem.velocity)
          judge("Velocity", in_cells(component, Term::coefficients, unchanged));
        if (problem.is_transient())
          judge("Initial value",
                in_cells(problem.initial_value, Term::coefficients, unchanged));
        for (const auto &[name, field, is_positive] :
             problem.equation->coefficients)
          {
            judge(name, in_cells(field, Term::coefficients, unchanged));
            // The logarithm also shows a thin layer that insulates.
            if (is_positive)
              judge(name,
                    {in_cells(field, Term::coefficients, logarithm).by_cell,
                     sample.volume / mesh.communicator.size});
          }

        return {note(),
                !findings.empty(),
                {shares.begin(), shares.end()},
                {indicators.begin(), indicators.end()},
                energy};
      }

    private:
      /// The result is the energy that is missed, if they are unresolved.
      double
      survey_values_on_faces(const bool are_dirichlet)
      {
        Gaps              all{Eigen::ArrayXd::Zero(shares.size())};
        std::vector<Gaps> by_component;
        for (const ComponentData &data : problem.components)
          all += by_component.emplace_back(
            on_faces(data, &BoundaryCondition::value, are_dirichlet));

        double energy = 0;
        if (judge(are_dirichlet                  ? "Dirichlet" :
                  problem.components.size() == 1 ? "Neumann or Robin" :
                                                   "Neumann, Robin or Pressure",
                  all))
          for (const ComponentData &data : problem.components)
            energy += energy_on_faces(data, by_component[data.index]);
        return energy;
      }

      Gaps
      in_cells(const RegionalField        &field,
               const Term                  term,
               const FineSample::Transform transform) const
      {
        if (std::all_of(field.fields.begin(),
                        field.fields.end(),
                        [](const FieldPointer &own) {
                          return own->constant || own->is_cellwise ||
                                 own->is_nonlinear();
                        }))
          return {Eigen::ArrayXd::Zero(shares.size())};

        // Both integrals have the same points.
        const auto integrals_on = [&](const CellBatch &cells) {
          Batch values, integrals(2, n_lanes);
          integrals.row(0) = solution.method.integrate(
            term,
            [&](const CellPoints &points) {
              return values =
                       field.unchecked_values(points).unaryExpr(transform);
            },
            cells);
          integrals.row(1) = solution.method.integrate(
            term,
            [&](const CellPoints &) -> Batch { return values.abs(); },
            cells);
          return integrals;
        };
        const Eigen::ArrayXXd found =
          mesh.evaluate(2, [&](const CellBatch &cells) {
            Batch result = Batch::Zero(2, n_lanes);

            // In a fine mesh, most batches have no cell in the sample.
            std::optional<Batch> integrals;
            const auto           quadrature = [&](const Index lane) {
              if (!integrals)
                integrals = integrals_on(cells);
              return Eigen::Array2d(integrals->col(lane));
            };
            for (Index lane = 0; lane < cells.n_filled; ++lane)
              if (const Field &own = *field.fields[cells.cell(lane).region];
                  own.constant || own.is_cellwise)
                result(1, lane) = std::abs(quadrature(lane)[0]);
              else if (const double weight = sample.weight(cells.number(lane));
                       weight > 0 && !own.is_nonlinear())
                {
                  // Smaller gaps are the error of either rule on smooth data.
                  const Eigen::Array2d sums =
                    sample.integrate(own, transform, cells.number(lane));
                  const double gap = gap_between(sums, quadrature(lane));
                  result.col(lane) << (gap > 1e-3 * sums[1] ? weight * gap : 0),
                    weight * std::max(sums[1], gap);
                }
            return result;
          });
        return {found.row(0), found.row(1).sum()};
      }

      /// kappa h^(dim - 2) + c |K| for the cells that have @p gaps. A load q
      /// there has about q^2 over this as its energy, and a value g has g^2
      /// times this.
      Eigen::ArrayXd
      conductances(const Gaps &gaps) const
      {
        if (!mesh.communicator.any(!gaps.by_cell.isZero(0)))
          return Eigen::ArrayXd::Ones(gaps.by_cell.size());
        const Rule    rule = simplex_rule(mesh.dim, 2);
        const Sampler sampler(solution.method, rule.points);
        return mesh
          .evaluate(
            1,
            [&](const CellBatch &cells) -> Batch {
              if (Lanes::NullaryExpr([&](const Index lane) {
                    return gaps.by_cell[static_cast<Index>(cells.number(lane))];
                  }).isZero(0))
                return Lanes::Ones();
              const SolvedPoints points(solution, cells, sampler);
              const Pieces      &pieces = points.pieces;
              return smallest_eigenvalue(
                       problem.equation->diffusivity_at(points))
                         .colwise()
                         .minCoeff() *
                       pieces.diameter().pow(mesh.dim - 2.) *
                       solution.method.measure(cells) / pieces.measure() +
                     points
                       .integral(rule.weights, problem.reaction.values(points))
                       .max(0);
            })
          .row(0);
      }

      double
      energy_on_faces(const ComponentData &data, const Gaps &gaps) const
      {
        const Eigen::ArrayXd of_cells = conductances(gaps);
        double               energy   = 0;
        for (const auto &[face, gap] : gaps.by_face)
          {
            const BoundaryCondition &condition = data.conditions[face.label];
            const double measure = face.measure() * face.circumference({0.5}),
                         alpha   = condition.alpha ?
                                     value_beside(*condition.alpha, face) :
                                     0,
                         conductance =
                           of_cells[face.cell] + measure * std::max(0., alpha);
            energy += condition.is_dirichlet ?
                        gap * gap * conductance :
                        std::pow(measure * gap, 2) / conductance;
          }
        return mesh.communicator.sum(energy);
      }

      FaceMeans
      means_on(const Face  &face,
               const Field &field,
               const bool   is_interpolated,
               const Index  n_parts) const
      {
        if (field.constant)
          return {*field.constant, 0, 0};
        const auto finite_values = [&](const Points &points) -> Eigen::ArrayXd {
          const Eigen::ArrayXd values =
            unchecked_values_on(field, face, points);
          return values.isFinite().select(values, 0);
        };
        const auto on_pieces =
          [&](const Eigen::VectorXd &weights) -> Eigen::ArrayXd {
          if (face.n_pieces() == 1)
            return weights;
          return (weights * stretches(face, Points(1)).transpose()).reshaped() /
                 face.measure();
        };

        const Rule fine = refined_rule(face.dim(), n_parts, part_rule);
        const Eigen::ArrayXd values  = finite_values(fine.points),
                             weights = on_pieces(fine.weights);
        FaceMeans means{(weights * values).sum()};
        means.spread = (weights * (values - means.sample).abs()).sum();

        const Eigen::ArrayXd seen =
                               finite_values(face_rule.points) - means.sample,
                             terms = on_pieces(face_rule.weights) * seen;
        means.gap =
          gap_between({0, means.spread}, {terms.sum(), terms.abs().sum()});

        // Interpolation has an error of its own on smooth data. It misses a
        // rough feature if the nodes see under half of the range.
        if (const Eigen::ArrayXd nodal = finite_values(traces.nodes);
            is_interpolated && means.gap > 1e-3 * means.spread &&
            2 * (nodal.maxCoeff() - nodal.minCoeff()) <
              values.maxCoeff() - values.minCoeff())
          means.gap = std::max(
            means.gap,
            std::abs(means.sample - (on_pieces(nodal_weights) * nodal).sum()));
        return means;
      }

      Gaps
      on_faces(const ComponentData &data,
               FieldPointer BoundaryCondition::*datum,
               const bool                       are_dirichlet) const
      {
        std::vector<Face> faces;
        double            measure = 0;
        for (const Face &face : mesh.faces)
          if (const BoundaryCondition &condition = data.conditions[face.label];
              condition.*datum && condition.is_dirichlet == are_dirichlet &&
              !condition.is_nonlinear())
            {
              faces.push_back(face);
              measure += face.measure();
            }
        measure = mesh.communicator.sum(measure);

        Gaps                   gaps{Eigen::ArrayXd::Zero(shares.size())};
        std::vector<FaceMeans> means;
        double                 level = 0;
        for (const Face &face : faces)
          {
            const Field &field = *(data.conditions[face.label].*datum);
            const double share = face.measure() / measure;
            means.push_back(means_on(
              face,
              field,
              are_dirichlet,
              mesh.dim == 2 ?
                std::max(std::lround(2e4 * share), 4L) :
                std::max(std::lround(std::sqrt(2e4 * share / face.n_pieces())),
                         2L)));
            gaps.by_cell[face.cell] += share * means.back().gap;
            gaps.by_face.emplace_back(face, means.back().gap);
            gaps.magnitude +=
              1e-6 * share * std::abs(value_beside(field, face));
            level += share * means.back().sample;
          }

        // Only differences of u drive anything, so its mean level does not
        // count.
        level = are_dirichlet ? mesh.communicator.sum(level) : 0;
        for (std::size_t f = 0; f < faces.size(); ++f)
          gaps.magnitude +=
            faces[f].measure() / measure *
            (std::abs(means[f].sample - level) + means[f].spread);
        return gaps;
      }

      /// Whether the datum is unresolved.
      bool
      judge(const std::string &name, const Gaps &gaps)
      {
        const double missed = mesh.communicator.sum(gaps.by_cell.sum()),
                     magnitude =
                       std::max(mesh.communicator.sum(gaps.magnitude), missed);
        if (!(missed > 0.01 * magnitude))
          return false;
        shares += gaps.by_cell / missed;
        findings[name] = std::max(findings[name], missed / magnitude);
        return true;
      }

      std::optional<Note>
      note() const
      {
        if (findings.empty())
          return std::nullopt;

        std::vector<double> worst(4);
        if (Index cell = 0; shares.size() > 0)
          {
            const double   share  = shares.maxCoeff(&cell);
            const Position centre = mesh.polytope(cell).piece(0).centre();
            worst                 = {share, centre.x, centre.y, centre.z};
          }
        for (const std::vector<double> &other : mesh.communicator.gather(worst))
          worst = std::max(worst, other);

        std::vector<std::string> parts;
        for (const auto &[name, share] : findings)
          parts.push_back(
            concatenate(name, " (by ", std::lround(100 * share), "%)"));
        return Note{
          "unresolved data",
          concatenate("The last mesh is too coarse for ",
                      join(parts, " and "),
                      ": a finer sample differs from its quadrature, most in "
                      "the cell near ",
                      to_string({worst[1], worst[2], worst[3]}, mesh.dim),
                      ". Refine there, or let the mesh follow the data.")};
      }

      const Solution  &solution;
      const LocalMesh &mesh;
      const Problem   &problem;
      const FineSample sample;

      /// For a part of a face in the sample, and for a whole face in the
      /// methods.
      const Rule part_rule = simplex_rule(mesh.dim - 1, mesh.dim == 2 ? 7 : 5);
      const Rule face_rule = NaturalConditions::rule_for(
        mesh.dim, solution.method.unknowns.degree());

      const Traces         &traces = solution.layout->traces;
      const Eigen::VectorXd nodal_weights =
        traces.tabulate(face_rule.points).transpose() * face_rule.weights;

      Eigen::ArrayXd shares;

      /// The missed share of each datum that is not resolved.
      std::map<std::string, double> findings;
    };
  } // namespace

  UnresolvedData
  find_unresolved_data(const Solution &solution)
  {
    return DataSurvey(solution).run();
  }
} // namespace HctVem
