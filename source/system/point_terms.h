#pragma once

#include "method/method.h"
#include "solver/skeleton.h"

namespace HctVem
{
  /// Fill in PointTerm::cells. A fixed value must be at a vertex, or along an
  /// edge.
  void
  locate_point_terms(const LocalMesh &mesh, ComponentData &data);

  /// A point of the skeleton whose value a PointTerm gives.
  struct FixedValue
  {
    /// The local index of its first component.
    unsigned int first;

    /// Among the cell's entities.
    unsigned int place;
    Position     position;
    double       value;
  };

  /// Those of a Dirichlet @p term in one of its cells.
  std::vector<FixedValue>
  fixed_values(const PointTerm &term,
               unsigned int     cell,
               const Skeleton  &skeleton,
               const Unknowns  &unknowns);

  /// One component's sources and Robin conditions at points, as the rank's
  /// cells see them. The cells that hold a point share it equally.
  class PointTerms
  {
  public:
    PointTerms(const Skeleton      &skeleton,
               const ComponentData &data,
               const Method        &method);

    /// A term's share in one cell.
    struct Part
    {
      /// In ComponentData::points.
      std::size_t  term;
      unsigned int cell;

      double share;

      /// The values of the cell's shape functions at the point.
      Eigen::VectorXd shapes{};
    };

    /// Like NaturalConditions::add_to().
    void
    add_to(CellSystem      &system,
           const CellBatch &cells,
           const Batch     &unknowns_of_u = {},
           double           load          = 1) const;

    /// u at the point of a @p part, from the unknowns of its batch.
    double
    value_in(const Part  &part,
             const Batch &unknowns_of_u,
             const Index  lane) const
    {
      return part.shapes.dot(
        unknowns_of_u(Eigen::seqN(data.index, part.shapes.size(), n_components),
                      lane)
          .matrix());
    }

    /// Sorted by cell.
    std::vector<Part> parts;

  private:
    const ComponentData &data;
    const Index          n_components;
  };
} // namespace HctVem
