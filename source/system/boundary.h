#pragma once

#include "method/method.h"
#include "system/traces.h"

namespace HctVem
{
  /// The terms of Neumann's and Robin's conditions on one component, which all
  /// methods share.
  class NaturalConditions
  {
  public:
    NaturalConditions(const DofLayout     &layout,
                      const Unknowns      &unknowns,
                      const ComponentData &data);

    static Rule
    rule_for(const unsigned int dim, const unsigned int degree)
    {
      return simplex_rule(dim - 1, dim == 2 ? 2 * degree + 9 : 2 * degree + 5);
    }

    /// In the Traces on a face.
    struct FaceSystem
    {
      Matrix          matrix;
      Eigen::VectorXd load;
      bool            may_be_indefinite;
    };

    /// For one of LocalMesh::faces. A nonlinear condition is replaced by its
    /// tangent at the @p trace, which is otherwise not needed.
    FaceSystem
    face_system(std::size_t            f,
                const Eigen::VectorXd &trace = {},
                double                 load  = 1) const;

    /// Add the terms of the cells' faces, likewise.
    void
    add_to(CellSystem      &system,
           const CellBatch &cells,
           const Batch     &unknowns_of_u = {},
           double           load          = 1) const;

  private:
    const DofLayout     &layout;
    const Unknowns      &unknowns;
    const ComponentData &data;
    const Rule           rule;
    const Matrix         table;
  };
} // namespace HctVem
