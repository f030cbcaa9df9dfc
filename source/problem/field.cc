#include "problem/field.h"

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    [[noreturn]] void
    refuse_not_finite(const Field &field, const Position position)
    {
      refuse(field.name, " is not finite at ", position, ".");
    }
  } // namespace

  FieldPointer
  constant_field(const std::string &name, const double value)
  {
    return std::make_shared<const Field>(
      Field{name, value, [value](const Sites &sites, double *values) {
              std::fill_n(values, sites.size, value);
            }});
  }

  Eigen::VectorXd
  unchecked_values_on(const Field               &field,
                      const Curve               &edge,
                      const std::vector<double> &parameters)
  {
    const auto      n = static_cast<Index>(parameters.size());
    Eigen::VectorXd x(n), y(n), values(n);
    for (Index q = 0; q < n; ++q)
      {
        x[q] = edge.at(parameters[q]).x;
        y[q] = edge.at(parameters[q]).y;
      }

    if (edge.is_straight() || !field.uses_normal)
      field.evaluate({x.data(), y.data(), n, edge.chord.normal()},
                     values.data());
    else
      for (Index q = 0; q < n; ++q)
        field.evaluate({&x[q], &y[q], 1, edge.normal(parameters[q])},
                       &values[q]);
    return values;
  }

  Eigen::VectorXd
  values_on(const Field               &field,
            const Curve               &edge,
            const std::vector<double> &parameters)
  {
    Eigen::VectorXd values = unchecked_values_on(field, edge, parameters);
    for (Index q = 0; q < values.size(); ++q)
      if (!std::isfinite(values[q]))
        refuse_not_finite(field, edge.at(parameters[q]));
    return values;
  }

  Eigen::VectorXd
  speeds(const Curve &edge, const std::vector<double> &parameters)
  {
    return Eigen::VectorXd::NullaryExpr(
      static_cast<Index>(parameters.size()),
      [&](const Index q) { return norm(edge.tangent(parameters[q])); });
  }

  Eigen::VectorXd
  weighted_values(const Field &field, const Face &face, const LineRule &rule)
  {
    return face.share() *
           rule.weights.cwiseProduct(speeds(face.edge, rule.points))
             .cwiseProduct(values_on(field, face.edge, rule.points));
  }

  double
  value_beside(const Field &field, const Curve &edge)
  {
    const Position p =
      edge.at(0.4) - 0.1 * edge.chord.length() * edge.normal(0.4);
    double value = 0;
    field.evaluate({&p.x, &p.y, 1, edge.normal(0.4)}, &value);
    return std::isfinite(value) ? value : 0;
  }

  bool
  RegionalField::equals(const double value) const
  {
    return std::all_of(fields.begin(), fields.end(), [&](const auto &field) {
      return field->constant == value;
    });
  }

  bool
  RegionalField::is_constant_on(const CellBatch &cells) const
  {
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      if (const Field &field = *fields[cells.cell(lane).region];
          !field.constant && !field.is_cellwise)
        return false;
    return true;
  }

  Batch
  RegionalField::unchecked_values(const CellPoints &points) const
  {
    const CellBatch &cells = points.cells;
    if (!is_constant_on(cells))
      return evaluate(cells, points.positions()[0], points.positions()[1]);

    Lanes constants;
    for (Index lane = 0; lane < n_lanes; ++lane)
      if (const std::optional<double> &constant =
            fields[cells.cell(lane).region]->constant)
        constants[lane] = *constant;
      else
        {
          const Batch anywhere = Lanes::Zero();
          constants            = evaluate(cells, anywhere, anywhere);
          break;
        }
    Batch values(points.size(), n_lanes);
    values.rowwise() = constants;
    return values;
  }

  Batch
  RegionalField::evaluate(const CellBatch &cells,
                          const Batch     &x,
                          const Batch     &y) const
  {
    const auto field = [&](const Index lane) {
      return fields[cells.cell(lane).region].get();
    };
    std::array<unsigned int, n_lanes> origins{};
    bool                              are_alike = true;
    for (Index lane = 0; lane < n_lanes; ++lane)
      {
        origins[lane] = cells.cell(lane).origin;
        are_alike     = are_alike && field(lane) == field(0);
      }

    Batch values(x.rows(), n_lanes);
    if (are_alike)
      field(0)->evaluate(
        {x.data(), y.data(), x.size(), {}, origins.data(), n_lanes},
        values.data());
    else
      for (Index lane = 0; lane < n_lanes; ++lane)
        {
          const Eigen::ArrayXd lane_x = x.col(lane), lane_y = y.col(lane);
          Eigen::ArrayXd       lane_values(x.rows());
          field(lane)->evaluate(
            {lane_x.data(), lane_y.data(), x.rows(), {}, &origins[lane]},
            lane_values.data());
          values.col(lane) = lane_values;
        }
    return values;
  }

  Batch
  RegionalField::values(const CellPoints &points) const
  {
    Batch result = unchecked_values(points);
    if (!std::isfinite((0 * result).sum()))
      {
        const Violation violation = find_violation(result.isFinite(), points);
        refuse_not_finite(*fields[points.cells.cell(violation.lane).region],
                          violation.position);
      }
    return result;
  }

  Violation
  find_violation(
    const Eigen::Array<bool, Eigen::Dynamic, n_lanes, Eigen::RowMajor>
                     &condition,
    const CellPoints &points)
  {
    Index point = 0, lane = 0;
    condition.cast<int>().minCoeff(&point, &lane);
    return {
      point,
      lane,
      {points.positions()[0](point, lane), points.positions()[1](point, lane)}};
  }
} // namespace HctVem
