#include "system/loose_parts.h"

#include "method/integration.h"
#include "system/boundary.h"

#include <Eigen/Eigenvalues>

namespace HctVem
{
  namespace
  {
    using Eigen::MatrixXd;

    /// Whether the flux through a face depends on u.
    bool
    is_spring(const BoundaryCondition &condition,
              const Face              &face,
              const Rule              &rule)
    {
      return condition.is_nonlinear() ||
             (condition.alpha &&
              !values_on(*condition.alpha, face, rule.points).isZero(0));
    }

    /// Sums over some restraints on the null space Z, which have a tolerance in
    /// common.
    struct Resistance
    {
      enum Sum : std::size_t
      {
        n_restraints,
        n_vertices,
        scatter,
        squared_scatter,
        n_flat,
        matrices
      };

      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int)
      {
        archive &sums;
      }

      /// Of (d . Z)^T (d . Z), and of Z^T Z.
      Eigen::Map<MatrixXd>
      violations(const Index n)
      {
        return {&sums[matrices], n, n};
      }

      Eigen::Map<MatrixXd>
      sizes(const Index n)
      {
        return {&sums[matrices + n * n], n, n};
      }

      /// The square of how far the normals may be off. A curved wall has kinks
      /// all along it, and they tell that. A few kinks between flat flanks are
      /// real.
      double
      tolerance() const
      {
        const bool is_curved = 4 * sums[scatter] * sums[scatter] >
                               sums[n_vertices] * sums[squared_scatter];
        return is_curved ? 4 * sums[squared_scatter] / sums[n_vertices] : 0;
      }

      std::vector<double> sums = std::vector<double>(matrices + 2UL * 6 * 6);
    };

    /// By part, and by the label of a sliding wall or else `none`.
    using Resistances =
      std::map<std::pair<unsigned int, unsigned int>, Resistance>;

    class ResistanceSums
    {
    public:
      ResistanceSums(const LocalMesh              &mesh,
                     const Problem                &problem,
                     const std::vector<LoosePart> &parts)
        : mesh(mesh)
        , problem(problem)
        , parts(parts)
      {
      }

      void
      add_supports(const Supports &supports)
      {
        for (const Restraint &restraint : supports.restraints)
          if (restraint.is_of_face())
            {
              const Matrix z   = null_space(restraint.cell, restraint.position);
              Resistance  &sum = add(restraint.cell,
                                    supports.direction_on_face(restraint)
                                        .head(z.rows())
                                        .transpose() *
                                      z,
                                    restraint.kind == Restraint::sliding_face ?
                                       mesh.faces[restraint.owner[0]].label :
                                       none);
              sum.sizes(z.cols()) += z.transpose().lazyProduct(z);
              if (restraint.is_vertex)
                Eigen::Array3d::Map(&sum.sums[Resistance::n_vertices]) +=
                  Eigen::Array3d(1,
                                 restraint.scatter,
                                 restraint.scatter * restraint.scatter);
              sum.sums[Resistance::n_flat] +=
                restraint.flat_label != none ? 1 : 0;
            }
          else
            add(restraint.cell,
                null_space(restraint.cell, restraint.position)
                  .row(restraint.owner[0]));
      }

      void
      add_springs(const ComponentData &data, const Rule &rule)
      {
        for (const Face &face : mesh.faces)
          if (is_spring(data.conditions[face.label], face, rule))
            for (const Position point : lattice(mesh.dim - 1, 2))
              add(face.cell,
                  null_space(face.cell, face.at(0, point)).row(data.index));
        for (const PointTerm &term : data.points)
          if (const unsigned int cell = mesh.own_cell(term.cells[0]);
              cell != none && !term.is_dirichlet && term.holds())
            add(cell, null_space(cell, term.position).row(data.index));
      }

      /// A motion must be periodic. The copies of a vertex agree to about six
      /// digits.
      void
      add_periodicity()
      {
        const Index m = problem.equation->n_components;
        for (unsigned int cell = 0; cell < mesh.cells.size() && m > 1; ++cell)
          for (unsigned int c = 0; c < mesh.n_corners(cell); ++c)
            if (const unsigned int vertex = mesh.corner(cell, c);
                mesh.original(vertex) != vertex)
              add(
                cell,
                0.01 *
                  (null_space(cell, mesh.vertices[vertex]) -
                   mesh.rotation(cell, c).topLeftCorner(m, m).lazyProduct(
                     null_space(cell, mesh.vertices[mesh.original(vertex)]))));
      }

      Resistances sums;

    private:
      Matrix
      null_space(const unsigned int cell, const Position point) const
      {
        return problem.equation->null_space(
          parts[mesh.cells[cell].part].scaled(point));
      }

      Resistance &
      add(const unsigned int cell,
          const Matrix      &violations,
          const unsigned int label = none)
      {
        Resistance &sum = sums[{mesh.cells[cell].part, label}];
        sum.violations(violations.cols()) +=
          violations.transpose().lazyProduct(violations);
        ++sum.sums[Resistance::n_restraints];
        return sum;
      }

      const LocalMesh              &mesh;
      const Problem                &problem;
      const std::vector<LoosePart> &parts;
    };

    /// An orthonormal basis of the @p columns' span that keeps to the axes. It
    /// is chosen from the last axis back, so that shifts have no rotation in
    /// them.
    MatrixXd
    along_axes(const MatrixXd &columns)
    {
      MatrixXd projector = columns * (columns.transpose() * columns)
                                       .llt()
                                       .solve(columns.transpose()),
               basis = columns;
      for (Index axis = projector.cols() - 1, next = basis.cols();
           axis >= 0 && next > 0;
           --axis)
        if (projector.col(axis).norm() > 0.1)
          {
            basis.col(--next) = projector.col(axis).normalized();
            projector -= basis.col(next) * basis.col(next).transpose();
          }
      return basis;
    }

    /// Keep the motions of the @p n that all @p groups let pass.
    void
    find_motions(std::vector<Resistance> groups, const Index n, LoosePart &part)
    {
      // A wall's motions are only about right, and would fail a stricter test.
      std::stable_sort(groups.begin(),
                       groups.end(),
                       [](const Resistance &a, const Resistance &b) {
                         return a.tolerance() < b.tolerance();
                       });

      MatrixXd motions = MatrixXd::Identity(n, n), violations = 0 * motions;
      for (Resistance &group : groups)
        if (motions.cols() > 0)
          {
            const double   count = group.sums[Resistance::n_restraints];
            const MatrixXd own   = group.violations(n) / count,
                           allowed =
                             group.tolerance() * group.sizes(n) / count +
                             1e-12 * MatrixXd::Identity(n, n);
            const Eigen::GeneralizedSelfAdjointEigenSolver<MatrixXd> ratios(
              motions.transpose() * own * motions,
              motions.transpose() * allowed * motions);
            const Index n_kept = (ratios.eigenvalues().array() < 1).count();
            motions = n_kept > 0 ? along_axes(motions * ratios.eigenvectors()
                                                          .leftCols(n_kept)
                                                          .colwise()
                                                          .normalized()) :
                                   MatrixXd(n, 0);
            if (group.sums[Resistance::n_flat] < count)
              violations += own;
            part.is_approximate |= group.tolerance() > 1e-8;
          }
      part.n_motions = motions.cols();
      part.weights.assign(motions.data(), motions.data() + motions.size());
      for (const auto motion : motions.colwise())
        part.slacks.push_back(
          std::min(std::sqrt(std::abs(motion.dot(violations * motion))), 0.01));
    }

    std::vector<LoosePart>
    place_parts(const LocalMesh &mesh)
    {
      // Minus the lower ends, and the upper ones.
      std::vector<double> ends(6UL * mesh.n_parts, -HUGE_VAL);
      for (const Face &face : mesh.faces)
        {
          const Bounds bounds = mesh.bounds(face.cell);
          double      *own    = &ends[6UL * mesh.cells[face.cell].part];
          for (unsigned int d = 0; d < 3; ++d)
            {
              own[d]     = std::max(own[d], -bounds.lower[d]);
              own[3 + d] = std::max(own[3 + d], bounds.upper[d]);
            }
        }
      ends = mesh.communicator.max(ends);

      std::vector<LoosePart> parts;
      for (std::size_t i = 0; i < ends.size(); i += 6)
        {
          const Segment diagonal{{-ends[i], -ends[i + 1], -ends[i + 2]},
                                 {ends[i + 3], ends[i + 4], ends[i + 5]}};
          parts.push_back({diagonal.at(0.5), diagonal.length() / 2});
        }
      return parts;
    }
  } // namespace

  std::vector<bool>
  find_anchored_parts(const LocalMesh   &mesh,
                      const Problem     &problem,
                      const unsigned int degree)
  {
    // Newton's method finds out whether nonlinear terms are enough.
    if (problem.is_transient() || problem.reaction.any(&Field::is_nonlinear) ||
        problem.components[0].source.any(&Field::uses_u))
      return std::vector<bool>(mesh.n_parts, true);

    std::vector<double> anchors(mesh.n_parts);
    mesh.communicator.together([&] {
      const Rule rule = NaturalConditions::rule_for(mesh.dim, degree);
      for (const Face &face : mesh.faces)
        if (std::all_of(problem.components.begin(),
                        problem.components.end(),
                        [&](const ComponentData &data) {
                          const BoundaryCondition &condition =
                            data.conditions[face.label];
                          return condition.is_dirichlet ||
                                 is_spring(condition, face, rule);
                        }))
          anchors[mesh.cells[face.cell].part] = 1;
    });
    anchors = mesh.communicator.sum(anchors);

    if (!problem.reaction.equals(0) &&
        std::count(anchors.begin(), anchors.end(), 0) > 0)
      {
        const ByCellSize<Matrix> points(mesh, [&](const RuleChoice choice) {
          return barycentric(choice.rule(degree).points);
        });
        Eigen::RowVectorXd::Map(anchors.data(), mesh.n_parts) += sum_by_part(
          mesh, mesh.evaluate(1, [&](const CellBatch &cells) -> Batch {
            return problem.reaction
              .values({cells, cells.pieces(), points[cells]})
              .abs()
              .colwise()
              .sum();
          }));
      }
    return {anchors.begin(), anchors.end()};
  }

  std::vector<LoosePart>
  find_loose_parts(const LocalMesh   &mesh,
                   const Problem     &problem,
                   const Supports    &supports,
                   const unsigned int degree)
  {
    const std::vector<bool> is_anchored =
      find_anchored_parts(mesh, problem, degree);
    if (std::count(is_anchored.begin(), is_anchored.end(), false) == 0)
      return {};

    std::vector<LoosePart> parts = place_parts(mesh);
    ResistanceSums         own(mesh, problem, parts);
    mesh.communicator.together([&] {
      own.add_supports(supports);
      for (const ComponentData &data : problem.components)
        own.add_springs(data, NaturalConditions::rule_for(mesh.dim, degree));
      own.add_periodicity();
    });

    Resistances all;
    for (const Resistances &of_rank : mesh.communicator.gather(own.sums))
      for (const auto &[key, resistance] : of_rank)
        std::transform(resistance.sums.begin(),
                       resistance.sums.end(),
                       all[key].sums.begin(),
                       all[key].sums.begin(),
                       std::plus<>());

    std::vector<std::vector<Resistance>> by_part(parts.size());
    for (const auto &[key, resistance] : all)
      by_part[key.first].push_back(resistance);
    for (std::size_t p = 0; p < parts.size() && mesh.communicator.is_root();
         ++p)
      if (!is_anchored[p])
        find_motions(
          by_part[p], problem.equation->null_space({}).cols(), parts[p]);

    parts = mesh.communicator.broadcast(parts);
    if (std::all_of(parts.begin(), parts.end(), [](const LoosePart &part) {
          return part.n_motions == 0;
        }))
      parts.clear();
    return parts;
  }

  Eigen::MatrixXd
  sum_by_part(const LocalMesh &mesh, const Eigen::ArrayXXd &values)
  {
    std::vector<double> sums(values.rows() * mesh.n_parts);
    for (Index c = 0; c < values.cols(); ++c)
      Eigen::ArrayXd::Map(&sums[values.rows() * mesh.cells[c].part],
                          values.rows()) += values.col(c);
    return MatrixXd::Map(
      mesh.communicator.sum(sums).data(), values.rows(), mesh.n_parts);
  }
} // namespace HctVem
