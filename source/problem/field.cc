#include "problem/field.h"

#include <map>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    [[noreturn]] void
    refuse_not_finite(const Field &field, const std::string &place)
    {
      refuse(field.name, " is not finite at ", place, ".");
    }

    /// What goes into a field on some cells, and what comes out. Any but the
    /// coordinates and the values may be missing.
    struct Arrays
    {
      /// @p entries(batch) tells where to read or write.
      template <typename Entries>
      void
      evaluate(const Field &field, Sites sites, const Entries &entries) const
      {
        const auto point_to = [&](auto &pointers, const auto &batches) {
          for (std::size_t i = 0; i < batches.size(); ++i)
            if (batches[i] != nullptr)
              pointers[i] = entries(*batches[i]);
        };
        point_to(sites.coordinates, coordinates);
        point_to(sites.u.values, u);
        point_to(sites.u.slopes, slopes);
        field.evaluate(sites, entries(*values));
      }

      /// On copies, since a field wants consecutive numbers.
      void
      evaluate_lane(const Field       &field,
                    const Index        lane,
                    const unsigned int origin) const
      {
        std::map<const Batch *, Eigen::ArrayXd> copies;
        evaluate(
          field, {{}, values->rows(), {}, &origin}, [&](const Batch &batch) {
            return (copies[&batch] = batch.col(lane).head(values->rows()))
              .data();
          });
        values->col(lane) = copies[values];
        for (Batch *slope : slopes)
          if (slope != nullptr)
            slope->col(lane) = copies[slope];
      }

      Batch                       *values;
      std::array<const Batch *, 3> coordinates;

      /// As in Dependence.
      std::array<const Batch *, 4> u{};
      std::array<Batch *, 4>       slopes{};
    };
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
  unchecked_values_at(const Field      &field,
                      const Points     &points,
                      const Position    normal,
                      const Dependence &u)
  {
    const auto       n = static_cast<Index>(points.size());
    Eigen::MatrixX3d table(n, 3);
    for (Index q = 0; q < n; ++q)
      table.row(q) = to_array(points[q]);
    Eigen::VectorXd values(n);
    field.evaluate({{{table.data(), table.data() + n, table.data() + 2 * n}},
                    n,
                    normal,
                    nullptr,
                    1,
                    u},
                   values.data());
    return values;
  }

  double
  value_at(const Field       &field,
           const Position     point,
           const unsigned int dim,
           const Position     normal,
           const Dependence  &u)
  {
    const double value = unchecked_values_at(field, {point}, normal, u)[0];
    if (!std::isfinite(value))
      refuse_not_finite(field, to_string(point, dim));
    return value;
  }

  Eigen::VectorXd
  unchecked_values_on(const Field      &field,
                      const Face       &face,
                      const Points     &points,
                      const Dependence &u)
  {
    Points places;
    places.reserve(face.n_pieces() * points.size());
    for (std::size_t piece = 0; piece < face.n_pieces(); ++piece)
      for (const Position point : points)
        places.push_back(face.at(piece, point));

    if (face.is_straight() || !field.uses_normal)
      return unchecked_values_at(field, places, face.normal({}), u);
    return Eigen::VectorXd::NullaryExpr(
      static_cast<Index>(points.size()), [&](const Index q) {
        return unchecked_values_at(
          field, {places[q]}, face.normal(points[q]), u.from(q))[0];
      });
  }

  Eigen::VectorXd
  values_on(const Field      &field,
            const Face       &face,
            const Points     &points,
            const Dependence &u)
  {
    Eigen::VectorXd values = unchecked_values_on(field, face, points, u);
    for (Index q = 0; q < values.size(); ++q)
      if (!std::isfinite(values[q]))
        refuse_not_finite(
          field,
          to_string(face.at(q / points.size(), points[q % points.size()]),
                    face.dim() + 1));
    return values;
  }

  std::vector<std::pair<unsigned int, double>>
  corner_values(const Field &field, const Face &face, const Mesh &mesh)
  {
    std::vector<std::pair<unsigned int, double>> values;
    for (const unsigned int c : mesh.split(face.cell).faces[face.side].corners)
      {
        const unsigned int vertex = mesh.corner(face.cell, c);
        values.emplace_back(
          vertex,
          unchecked_values_at(field,
                              {mesh.vertices[vertex]},
                              face.normal({values.size() == 1 ? 1. : 0.,
                                           values.size() == 2 ? 1. : 0.}))[0]);
      }
    return values;
  }

  Eigen::VectorXd
  stretches(const Face &face, const Points &points)
  {
    return Eigen::VectorXd::NullaryExpr(
      static_cast<Index>(face.n_pieces() * points.size()), [&](const Index q) {
        return face.stretch(q / points.size(), points[q % points.size()]);
      });
  }

  Eigen::VectorXd
  circumferences(const Face &face, const Points &points)
  {
    return Eigen::VectorXd::NullaryExpr(
      static_cast<Index>(face.n_pieces() * points.size()), [&](const Index q) {
        return face.circumference(points[q % points.size()]);
      });
  }

  Eigen::VectorXd
  weights_on(const Face &face, const Rule &rule)
  {
    return face.share() * rule.weights.replicate(face.n_pieces(), 1)
                            .cwiseProduct(stretches(face, rule.points))
                            .cwiseProduct(circumferences(face, rule.points));
  }

  Eigen::VectorXd
  weighted_values(const Field &field, const Face &face, const Rule &rule)
  {
    return weights_on(face, rule)
      .cwiseProduct(values_on(field, face, rule.points));
  }

  double
  value_beside(const Field &field, const Face &face)
  {
    const Position point{0.4, 0.3}, normal = face.normal(point);
    const double   depth = 0.1 * std::pow(face.measure(), 1. / face.dim()),
                 value   = unchecked_values_at(
                   field, {face.at(0, point) - depth * normal}, normal)[0];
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
      return evaluate(points, points.positions());

    Lanes constants;
    for (Index lane = 0; lane < n_lanes; ++lane)
      if (const std::optional<double> &constant =
            fields[cells.cell(lane).region]->constant)
        constants[lane] = *constant;
      else
        {
          constants = evaluate(points, VectorBatch(2, Lanes::Zero()));
          break;
        }
    Batch values(points.size(), n_lanes);
    values.rowwise() = constants;
    return values;
  }

  Batch
  RegionalField::evaluate(const CellPoints  &points,
                          const VectorBatch &positions,
                          Slopes            *slopes) const
  {
    const CellBatch                   &cells = points.cells;
    std::array<unsigned int, n_lanes>  origins{};
    std::array<const Field *, n_lanes> own{};
    for (Index lane = 0; lane < n_lanes; ++lane)
      {
        origins[lane] = cells.cell(lane).origin;
        own[lane]     = fields[cells.cell(lane).region].get();
      }

    Batch  values(positions[0].rows(), n_lanes);
    Arrays arrays{&values,
                  {{positions.data(), &positions[1], &positions.back()}},
                  {{points.u}}};
    for (std::size_t d = 0; points.gradient && d < points.gradient->size(); ++d)
      arrays.u[1 + d] = &(*points.gradient)[d];
    for (std::size_t s = 0; slopes != nullptr && s < slopes->size(); ++s)
      arrays.slopes[s] = (*slopes)[s].rows() > 0 ? &(*slopes)[s] : nullptr;

    if (std::count(own.begin(), own.end(), own[0]) == n_lanes)
      arrays.evaluate(*own[0],
                      {{}, values.size(), {}, origins.data(), n_lanes},
                      [](auto &batch) { return batch.data(); });
    else
      for (Index lane = 0; lane < n_lanes; ++lane)
        arrays.evaluate_lane(*own[lane], lane, origins[lane]);
    return values;
  }

  RegionalField::Slopes
  RegionalField::slopes(const CellPoints &points) const
  {
    Slopes result;
    if (!any(&Field::is_nonlinear))
      return result;
    for (unsigned int s = 0; s <= points.pieces.dim(); ++s)
      if (any(s == 0 ? &Field::uses_u : &Field::uses_gradient))
        result[s].setZero(points.size(), n_lanes);
    evaluate(points, points.positions(), &result);
    return result;
  }

  Batch
  RegionalField::values(const CellPoints &points) const
  {
    Batch result = unchecked_values(points);
    if (!std::isfinite((0 * result).sum()))
      {
        const Violation violation = find_violation(result.isFinite(), points);
        refuse_not_finite(*fields[points.cells.cell(violation.lane).region],
                          violation.place);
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
    Position place;
    for (unsigned int d = 0; d < points.pieces.dim(); ++d)
      place[d] = points.positions()[d](point, lane);
    return {point,
            lane,
            to_string(place, points.pieces.dim()) +
              (points.u != nullptr ?
                 concatenate(" with u = ", (*points.u)(point, lane)) :
                 "")};
  }
} // namespace HctVem
