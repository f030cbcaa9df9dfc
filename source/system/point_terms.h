#pragma once

#include "method/method.h"
#include "solver/skeleton.h"

namespace HctVem
{
  /// Fill in PointTerm::cells. A fixed value must be at a vertex, or along an
  /// edge.
  void
  locate_point_terms(const LocalMesh &mesh, ComponentData &data);

  /// One component's sources and conditions at points, as the rank's cells see
  /// them. The cells that hold a point share it equally.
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

      /// For a source, the values of the cell's shape functions at the point.
      Eigen::VectorXd shapes{};
      /// For a Dirichlet condition, the skeleton's local indices and their
      /// values.
      std::vector<std::pair<unsigned int, double>> fixed{};
    };

    /// Add all but the Dirichlet conditions.
    void
    add_to(CellSystem &system, const CellBatch &cells) const;

    /// Sorted by cell.
    std::vector<Part> parts;

  private:
    const ComponentData &data;
    const Index          n_components;
  };
} // namespace HctVem
