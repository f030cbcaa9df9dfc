#pragma once

#include "mesh/local_mesh.h"
#include "problem/features.h"

namespace HctVem
{
  /// Sees a time step in which u leaps over a narrow peak that the data have as
  /// functions of u. Its stages may all lie beside the peak, so that its
  /// estimated error is small. A HeatContent needs no such guard.
  class LeapGuard
  {
  public:
    LeapGuard(const LocalMesh &mesh, const Problem &problem);

    using Values = Eigen::Ref<const Eigen::VectorXd>;

    /// On all ranks together: the longest change that passes a peak, over that
    /// peak's width. No width counts as less than the @p narrowest, since a
    /// pole has none.
    double
    measure(const Values &from, const Values &to, double narrowest);

  private:
    void
    survey(double from, double to);

    const Communicator &communicator;
    std::vector<Signal> signals;

    /// The values of u that have been surveyed, and their peaks.
    double low  = HUGE_VAL;
    double high = -HUGE_VAL;
    Peaks  peaks;
  };
} // namespace HctVem
