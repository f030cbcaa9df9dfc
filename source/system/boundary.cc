#include "system/boundary.h"

namespace HctVem
{
  NaturalConditions::NaturalConditions(const DofLayout     &layout,
                                       const Unknowns      &unknowns,
                                       const ComponentData &data)
    : layout(layout)
    , unknowns(unknowns)
    , data(data)
    , rule(rule_for(unknowns.dim, unknowns.degree()))
    , table(layout.traces.tabulate(rule.points))
  {
  }

  NaturalConditions::FaceSystem
  NaturalConditions::face_system(const std::size_t      f,
                                 const Eigen::VectorXd &trace,
                                 const double           load) const
  {
    const Face              &face      = layout.topology.mesh.faces[f];
    const BoundaryCondition &condition = data.conditions[face.label];
    const Matrix             shapes    = layout.traces.shapes(f, table);

    const auto [value, alpha] = condition.tangent(
      condition.is_nonlinear() ? Eigen::VectorXd(shapes * trace) :
                                 Eigen::VectorXd::Zero(shapes.rows()),
      face,
      rule.points,
      load);
    const Matrix weighted =
      shapes.transpose() * weights_on(face, rule).asDiagonal();
    return {alpha.isZero(0) ?
              Matrix::Zero(shapes.cols(), shapes.cols()) :
              Matrix(weighted * alpha.matrix().asDiagonal() * shapes),
            weighted * value.matrix(),
            alpha.minCoeff() < 0};
  }

  void
  NaturalConditions::add_to(CellSystem      &system,
                            const CellBatch &cells,
                            const Batch     &unknowns_of_u,
                            const double     load) const
  {
    const LocalMesh &mesh = layout.topology.mesh;
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      for (unsigned int cell = cells.number(lane), side = 0;
           side < mesh.n_sides(cell);
           ++side)
        {
          const unsigned int label = mesh.side(cell, side).label;
          if (label == none || data.conditions[label].is_dirichlet ||
              !data.conditions[label].value)
            continue;

          std::vector<Index> rows = unknowns.on_face(mesh.split(cell), side);
          for (Index &row : rows)
            row = row * layout.skeleton.n_components + data.index;
          const FaceSystem face =
            face_system(mesh.face_index(cell, side),
                        unknowns_of_u.rows() > 0 ?
                          Eigen::VectorXd(unknowns_of_u(rows, lane)) :
                          Eigen::VectorXd(),
                        load);
          system.may_be_indefinite |= face.may_be_indefinite;
          for (Index a = 0; a < face.load.size(); ++a)
            {
              system.load()(rows[a], lane) += face.load[a];
              system.constant_response(data.index)(rows[a], lane) +=
                face.matrix.row(a).sum();
              for (Index b = 0; b <= a; ++b)
                system.entries(packed_either(rows[a], rows[b]), lane) +=
                  face.matrix(a, b);
            }
        }
  }
} // namespace HctVem
