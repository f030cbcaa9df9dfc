#pragma once

#include "method/method.h"

namespace HctVem
{
  /// The terms of Neumann's and Robin's conditions, which all methods share.
  class NaturalConditions
  {
  public:
    NaturalConditions(const Unknowns &unknowns, const Problem &problem);

    static LineRule
    rule_for(const unsigned int degree)
    {
      return line_rule(degree + 5);
    }

    /// In the k + 1 nodal values along a face.
    struct FaceSystem
    {
      Matrix          matrix;
      Eigen::VectorXd load;
      bool            may_be_indefinite;
    };

    FaceSystem
    face_system(const Face &face) const;

    /// Add the terms of the cells' faces.
    void
    add_to(CellSystem &system, const CellBatch &cells) const;

  private:
    const Unknowns &unknowns;
    const Problem  &problem;
    const LineRule  rule;

    /// [point][node]
    const Matrix shapes;
  };
} // namespace HctVem
