#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "mesh/cell_batch.h"
#include "space/rules.h"

namespace HctVem
{
  class Formula;

  /// The solution at some points, for data that depend on it.
  struct Dependence
  {
    /// u, ux, uy and uz. One that is missing counts as NaN.
    std::array<const double *, 4> values{};

    /// Where the derivatives by these are wanted. They must come as zeros.
    std::array<double *, 4> slopes{};

    /// For the points from the @p first on.
    Dependence
    from(const Index first) const
    {
      Dependence rest = *this;
      for (std::size_t s = 0; s < values.size(); ++s)
        {
          rest.values[s] += values[s] != nullptr ? first : 0;
          rest.slopes[s] += slopes[s] != nullptr ? first : 0;
        }
      return rest;
    }
  };

  /// Points at which a field is wanted.
  struct Sites
  {
    /// In the plane, the last one is not read.
    std::array<const double *, 3> coordinates;
    Index                         size;

    /// The outward normal, on the boundary.
    Position normal;

    /// Within cells, point i has the Cell::origin origins[i % n_origins].
    const unsigned int *origins   = nullptr;
    Index               n_origins = 1;

    Dependence u{};

    /// A time for each point, in place of the present one.
    const double *times = nullptr;
  };

  /// A scalar function, evaluated at many points a call. Safe to share among
  /// threads.
  struct Field
  {
    /// What messages call it.
    std::string name;

    /// The value, if it is known to be the same everywhere.
    std::optional<double> constant;

    std::function<void(const Sites &, double *values)> evaluate;

    /// Whether it depends on nothing but cell arrays and the time.
    bool is_cellwise = false;

    bool uses_normal   = false;
    bool uses_time     = false;
    bool uses_u        = false;
    bool uses_gradient = false;

    bool
    is_nonlinear() const
    {
      return uses_u || uses_gradient;
    }

    /// That of an expression with variables.
    std::shared_ptr<const Formula> formula{};
  };

  using FieldPointer = std::shared_ptr<const Field>;

  FieldPointer
  constant_field(const std::string &name, double value);

  /// The values at some points that have one @p normal.
  Eigen::VectorXd
  unchecked_values_at(const Field      &field,
                      const Points     &points,
                      Position          normal = {},
                      const Dependence &u      = {});

  /// It must be finite.
  double
  value_at(const Field      &field,
           Position          point,
           unsigned int      dim,
           Position          normal = {},
           const Dependence &u      = {});

  /// The values at the same reference points of each of a face's pieces,
  /// [piece][point]. They must be finite.
  Eigen::VectorXd
  values_on(const Field      &field,
            const Face       &face,
            const Points     &points,
            const Dependence &u = {});

  Eigen::VectorXd
  unchecked_values_on(const Field      &field,
                      const Face       &face,
                      const Points     &points,
                      const Dependence &u = {});

  /// The vertex at each corner of a face, with the unchecked value there.
  std::vector<std::pair<unsigned int, double>>
  corner_values(const Field &field, const Face &face, const Mesh &mesh);

  /// Face::stretch() at these points.
  Eigen::VectorXd
  stretches(const Face &face, const Points &points);

  /// Face::circumference() there.
  Eigen::VectorXd
  circumferences(const Face &face, const Points &points);

  /// The weights of a @p rule in a face's share of the integral over it.
  Eigen::VectorXd
  weights_on(const Face &face, const Rule &rule);

  /// The terms of that integral.
  Eigen::VectorXd
  weighted_values(const Field &field, const Face &face, const Rule &rule);

  /// The value a little inside the domain, or 0. It tells the size of data like
  /// sin(pi*x), which may be mere rounding on the boundary.
  double
  value_beside(const Field &field, const Face &face);

  /// The same reference points on each of the pieces of a batch,
  /// [piece][point].
  class CellPoints
  {
  public:
    /// @p points is [point][corner], in barycentric coordinates.
    CellPoints(const CellBatch &cells,
               const Pieces    &pieces,
               const Matrix    &points)
      : cells(cells)
      , pieces(pieces)
      , points(points)
    {
    }

    Index
    size() const
    {
      return pieces.size() * points.rows();
    }

    Lanes
    integral(const Eigen::VectorXd &weights, const Batch &values) const
    {
      return pieces.integral(weights, values, points);
    }

    /// Computed on first use, since constant fields need none.
    const VectorBatch &
    positions() const
    {
      if (!known)
        known = pieces.positions(points);
      return *known;
    }

    const CellBatch &cells;
    const Pieces    &pieces;
    const Matrix    &points;

    /// For data that depend on the solution: u and its gradient here.
    const Batch       *u        = nullptr;
    const VectorBatch *gradient = nullptr;

  private:
    mutable std::optional<VectorBatch> known;
  };

  using Integrand = std::function<Batch(const CellPoints &)>;

  /// A field for each region's label.
  struct RegionalField
  {
    bool
    is_given() const
    {
      return !fields.empty();
    }

    /// Whether it is @p value everywhere.
    bool
    equals(double value) const;

    /// Refuse the first of its @p values that does not meet the @p condition.
    template <typename Condition>
    void
    require(const Batch      &values,
            const Condition  &condition,
            const CellPoints &points,
            const char       *fault,
            const char       *advice = "") const;

    /// Whether one of the fields has a @p property.
    template <typename Property>
    bool
    any(const Property property) const
    {
      return std::any_of(fields.begin(), fields.end(), std::mem_fn(property));
    }

    /// On each of the cells.
    bool
    is_constant_on(const CellBatch &cells) const;

    /// The derivatives by u, ux, uy and uz. No rows stand for zero.
    using Slopes = std::array<Batch, 4>;

    /// The values must be finite.
    Batch
    values(const CellPoints &points) const;

    Slopes
    slopes(const CellPoints &points) const;

    /// The same without the check, for points on the sides.
    Batch
    unchecked_values(const CellPoints &points) const;

    std::vector<FieldPointer> fields;

  private:
    Batch
    evaluate(const CellPoints  &points,
             const VectorBatch &positions,
             Slopes            *slopes = nullptr) const;
  };

  /// The first of the points at which @p condition fails, for a message.
  struct Violation
  {
    Index       point;
    Index       lane;
    std::string place;
  };

  Violation
  find_violation(
    const Eigen::Array<bool, Eigen::Dynamic, n_lanes, Eigen::RowMajor>
                     &condition,
    const CellPoints &points);

  template <typename Condition>
  void
  RegionalField::require(const Batch      &values,
                         const Condition  &condition,
                         const CellPoints &points,
                         const char       *fault,
                         const char       *advice) const
  {
    if (condition.all())
      return;
    const auto [q, lane, place] = find_violation(condition, points);
    refuse(fields[points.cells.cell(lane).region]->name,
           fault,
           " at ",
           place,
           ", where it is ",
           values(q, lane),
           ".",
           advice);
  }
} // namespace HctVem
