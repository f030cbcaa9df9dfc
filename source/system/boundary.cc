#include "system/boundary.h"

namespace HctVem
{
  NaturalConditions::NaturalConditions(const Unknowns &unknowns,
                                       const Problem  &problem)
    : unknowns(unknowns)
    , problem(problem)
    , rule(rule_for(unknowns.degree()))
    , shapes(lagrange_values(unknowns.edge_nodes, rule.points))
  {
  }

  NaturalConditions::FaceSystem
  NaturalConditions::face_system(const Face &face) const
  {
    const BoundaryCondition &condition = problem.conditions[face.label];
    const auto weighted = [&](const FieldPointer &field) -> Eigen::VectorXd {
      if (!field)
        return Eigen::VectorXd::Zero(rule.weights.size());
      return weighted_values(*field, face, rule);
    };
    const Eigen::VectorXd alpha = weighted(condition.alpha);
    return {shapes.transpose() * alpha.asDiagonal() * shapes,
            shapes.transpose() * weighted(condition.value),
            alpha.minCoeff() < 0};
  }

  void
  NaturalConditions::add_to(CellSystem &system, const CellBatch &cells) const
  {
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      for (unsigned int side = 0; side < cells.split.n_corners; ++side)
        {
          const unsigned int label =
            cells.mesh.side(cells.number(lane), side).label;
          if (label == none || problem.conditions[label].is_dirichlet ||
              !problem.conditions[label].value)
            continue;

          const FaceSystem face =
            face_system(cells.mesh.face(cells.number(lane), side));
          system.may_be_indefinite |= face.may_be_indefinite;
          for (unsigned int a = 0; a <= unknowns.degree(); ++a)
            {
              const Index i = unknowns.on_side(side, a, cells.split.n_corners);
              system.load()(i, lane) += face.load[a];
              system.constant_response()(i, lane) += face.matrix.row(a).sum();
              for (unsigned int b = 0; b <= unknowns.degree(); ++b)
                if (const Index j =
                      unknowns.on_side(side, b, cells.split.n_corners);
                    j <= i)
                  system(i, j)[lane] += face.matrix(a, b);
            }
        }
  }
} // namespace HctVem
