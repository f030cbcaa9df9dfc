#include "system/balance.h"

#include <cfloat>

#include "base/text.h"
#include "method/integration.h"
#include "system/boundary.h"
#include "system/sampled_motions.h"

namespace HctVem
{
  namespace
  {
    /// As a share of the loads' magnitudes.
    constexpr double balance_tolerance = 1e-6;

    /// The work of the loads on each motion of each cell's part.
    class LoadSums
    {
    public:
      /// Each has a row for each motion.
      enum Block : Index
      {
        of_sources,
        of_faces,
        magnitude,
        uncertainty,
        n_blocks
      };

      LoadSums(const LocalMesh              &mesh,
               const Problem                &problem,
               const std::vector<LoosePart> &parts,
               const unsigned int            degree)
        : n(problem.equation->null_space({}).cols())
        , mesh(mesh)
        , problem(problem)
        , parts(parts)
      {
        // The gap between two rules tells how much of an imbalance is
        // quadrature's.
        const ByCellSize<std::array<Rule, 2>> rules(
          mesh, [&](const RuleChoice choice) {
            return std::array<Rule, 2>{
              {simplex_rule(mesh.dim, choice.exactness(degree) + 4),
               simplex_rule(mesh.dim, choice.exactness(degree) + 2)}};
          });
        const std::array<Rule, 2> on_faces{
          {simplex_rule(mesh.dim - 1, 2 * degree + 15),
           NaturalConditions::rule_for(mesh.dim, degree)}};

        by_cell = mesh.evaluate(n_blocks * n, [&](const CellBatch &cells) {
          return within(cells, rules[cells]);
        });
        mesh.communicator.together([&] {
          for (const ComponentData &data : problem.components)
            {
              for (const Face &face : mesh.faces)
                if (const BoundaryCondition &condition =
                      data.conditions[face.label];
                    condition.is_natural())
                  add_face(face, data, on_faces);
              for (const PointTerm &term : data.points)
                if (const unsigned int cell = mesh.own_cell(term.cells[0]);
                    cell != none && !term.is_dirichlet)
                  {
                    entries(of_sources, cell) +=
                      term.at().value *
                      motions_at(cell, term.position, data.index);
                    entries(magnitude, cell) += std::abs(term.at().value);
                  }
            }
        });
      }

      const Index     n;
      Eigen::ArrayXXd by_cell;

    private:
      Eigen::Map<Eigen::ArrayXd>
      entries(const Block block, const unsigned int cell)
      {
        return {&by_cell(block * n, cell), n};
      }

      Eigen::ArrayXd
      motions_at(const unsigned int cell,
                 const Position     point,
                 const unsigned int component) const
      {
        const LoosePart &part = parts[mesh.cells[cell].part];
        const Matrix     functions =
          problem.equation->null_space(part.scaled(point));
        return Eigen::ArrayXd::NullaryExpr(n, [&](const Index i) {
          return i < part.n_motions ?
                   functions.row(component).dot(part.motions().col(i)) :
                   0;
        });
      }

      Batch
      within(const CellBatch &cells, const std::array<Rule, 2> &rules) const
      {
        Batch result = Batch::Zero(n_blocks * n, n_lanes);
        if (std::all_of(
              problem.components.begin(),
              problem.components.end(),
              [](const ComponentData &data) { return data.source.equals(0); }))
          return result;

        for (const Rule &rule : rules)
          {
            const Matrix       reference = barycentric(rule.points);
            const CellPoints   points(cells, cells.coarse, reference);
            ByComponent<Batch> source;
            for (const ComponentData &data : problem.components)
              source.push_back(data.source.values(points));
            const Batch moments =
              SampledMotions(points, rule, *problem.equation, parts)
                .moments(source);

            if (&rule == &rules[1])
              result.middleRows(uncertainty * n, n) =
                (result.topRows(n) - moments).abs();
            else
              {
                result.topRows(n) = moments;
                for (const Batch &component : source)
                  result.middleRows(magnitude * n, n).rowwise() +=
                    points.integral(rule.weights, component.abs());
              }
          }
        return result;
      }

      void
      add_face(const Face                &face,
               const ComponentData       &data,
               const std::array<Rule, 2> &rules)
      {
        std::array<Eigen::ArrayXd, 2> moments;
        for (unsigned int r = 0; r < 2; ++r)
          {
            const Points         &points = rules[r].points;
            const Eigen::VectorXd terms  = weighted_values(
              *data.conditions[face.label].value, face, rules[r]);
            moments[r].setZero(n);
            for (Index q = 0; q < terms.size(); ++q)
              moments[r] +=
                terms[q] * motions_at(face.cell,
                                      face.at(q / points.size(),
                                              points[q % points.size()]),
                                      data.index);
            entries(magnitude, face.cell) += r == 0 ? terms.lpNorm<1>() : 0;
          }
        entries(of_faces, face.cell) += moments[0];
        entries(uncertainty, face.cell) += (moments[0] - moments[1]).abs();
      }

      const LocalMesh              &mesh;
      const Problem                &problem;
      const std::vector<LoosePart> &parts;
    };

    /// One motion of a vector u, in words.
    struct NamedMotion
    {
      NamedMotion(const LoosePart &part,
                  const Index      motion,
                  const Equation  &equation)
        : dim(equation.n_components)
      {
        const auto at = [&](const Position point) {
          Position u;
          for (unsigned int c = 0; c < dim; ++c)
            u[c] =
              equation.null_space(point).row(c).dot(part.motions().col(motion));
          return u;
        };
        const Position shift = at({}), by_x = at({1}) - shift,
                       by_y = at({0, 1}) - shift, spin{by_y.z, -by_x.z, by_x.y};
        is_shift            = norm(spin) < 0.01;
        unit                = is_shift ? norm(shift) : norm(spin) / part.size;
        if (is_shift)
          text = "move along " + direction(shift);
        else
          {
            const Position pivot = part.centre + part.size / dot(spin, spin) *
                                                   vector_product(spin, shift);
            text = dim == 2 ? "rotate about " + rounded(pivot, part.size) :
                              "rotate about the axis along " + direction(spin) +
                                " through " + rounded(pivot, part.size);
          }
      }

      /// To three digits of the @p size.
      std::string
      rounded(Position point, const double size) const
      {
        const double step = std::pow(10, std::floor(std::log10(size)) - 3);
        for (unsigned int d = 0; d < 3; ++d)
          point[d] = step * static_cast<double>(std::llround(point[d] / step));
        return to_string(point, dim);
      }

      std::string
      direction(const Position vector) const
      {
        for (unsigned int d = 0; d < 3; ++d)
          if (vector[d] > 0.99999 * norm(vector))
            return std::string(1, "xyz"[d]);
        return rounded(normalized(vector), 1);
      }

      const unsigned int dim;
      bool               is_shift;

      /// Its length, or its angle.
      double      unit;
      std::string text;
    };

    /// A point of a part, on the root.
    std::string
    place_in(const Mesh &whole, const unsigned int part)
    {
      const auto last =
        std::find_if(whole.cells.rbegin(),
                     whole.cells.rend(),
                     [&](const Cell &cell) { return cell.part == part; });
      return "the part of the mesh that holds " +
             to_string(
               whole.polytope(whole.cells.rend() - last - 1).piece(0).centre(),
               whole.dim);
    }

    std::string
    describe_body(const Mesh &whole, const unsigned int part)
    {
      return whole.n_parts > 1 ? place_in(whole, part) : "the body";
    }

    [[noreturn]] void
    refuse_imbalance(const Mesh                   &whole,
                     const Equation               &equation,
                     const std::vector<LoosePart> &parts,
                     const unsigned int            p,
                     const Index                   motion,
                     const double                  of_sources,
                     const double                  of_faces)
    {
      if (equation.n_components == 1)
        refuse("the data do not balance",
               whole.n_parts > 1 ? " on " + place_in(whole, p) : "",
               ". With only Neumann conditions, the integrals of Source (",
               of_sources,
               ") and of the boundary flux (",
               of_faces,
               ") must add up to zero, but the imbalance is ",
               of_sources + of_faces,
               ". Correct the data, or add a Dirichlet or Robin condition.");

      const NamedMotion named(parts[p], motion, equation);
      refuse("the supports leave ",
             describe_body(whole, p),
             " free to ",
             named.text,
             ", and the loads do not balance: their ",
             named.is_shift ? "force" : "moment",
             " for that motion is ",
             (of_sources + of_faces) / named.unit,
             ". Add a support, or correct the loads.",
             parts[p].is_approximate ?
               " A sliding wall counts as round as far as its mesh can tell. "
               "Give its true shape by Mesh/Curves, or its flat flanks groups "
               "of their own." :
               "",
             whole.n_parts > 1 ? " Parts that touch only in a vertex or along "
                                 "an edge do not hold each other." :
                                 "");
    }
  } // namespace

  double
  check_balance(const LocalMesh              &mesh,
                const Problem                &problem,
                const std::vector<LoosePart> &parts,
                const unsigned int            degree)
  {
    const LoadSums        loads(mesh, problem, parts, degree);
    const Eigen::MatrixXd sums    = sum_by_part(mesh, loads.by_cell);
    double                largest = 0;
    mesh.communicator.on_root([&] {
      for (unsigned int p = 0; p < parts.size(); ++p)
        for (Index i = 0; i < parts[p].n_motions; ++i)
          {
            const auto sum = [&](const LoadSums::Block block) {
              return sums(block * loads.n + i, p);
            };
            const double imbalance =
              (std::abs(sum(LoadSums::of_sources) + sum(LoadSums::of_faces)) -
               2 * sum(LoadSums::uncertainty)) /
              (sum(LoadSums::magnitude) + DBL_MIN);
            largest = std::max(largest, imbalance);
            if (imbalance > balance_tolerance + parts[p].slacks[i])
              refuse_imbalance(mesh.distributed(),
                               *problem.equation,
                               parts,
                               p,
                               i,
                               sum(LoadSums::of_sources),
                               sum(LoadSums::of_faces));
          }
    });
    return largest;
  }

  Note
  describe_loose_parts(const Mesh                   &whole,
                       const Equation               &equation,
                       const std::vector<LoosePart> &parts,
                       const double                  imbalance)
  {
    if (equation.n_components == 1)
      return {"mean zero",
              "Where only Neumann conditions hold, u is the solution of mean "
              "zero."};

    std::vector<std::string> findings;
    for (unsigned int p = 0; p < parts.size() && findings.size() < 4; ++p)
      if (std::vector<std::string> motions(parts[p].n_motions);
          !motions.empty())
        {
          for (Index i = 0; i < parts[p].n_motions; ++i)
            motions[i] = NamedMotion(parts[p], i, equation).text;
          findings.push_back(findings.size() < 3 ?
                               describe_body(whole, p) + " free to " +
                                 join(motions) :
                               "more parts free");
        }
    return {
      "rigid motion",
      "The supports leave " + join(findings, ", and ") +
        (imbalance <= balance_tolerance ?
           ". The loads balance, so the stresses are sound." :
           concatenate(". The loads balance only to ",
                       std::setprecision(2),
                       imbalance,
                       " of their magnitudes. The mesh of the sliding wall can "
                       "cause that, so the rest is spread over the body. If it "
                       "is a real load, add a support.")) +
        " Of all displacements, u is the one whose mean has no such motion."};
  }
} // namespace HctVem
