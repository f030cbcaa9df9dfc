#pragma once

#include "mesh/local_mesh.h"
#include "problem/features.h"
#include "problem/problem.h"

namespace HctVem
{
  /// Where time steps must end, and where they must be short. It is the same on
  /// all ranks.
  class Timetable
  {
  public:
    Timetable(const LocalMesh &mesh, const Problem &problem);

    struct Stop
    {
      /// The data are smooth up to the first time, and again from the second.
      double before;
      double after;

      /// If it is an output time, that as the user gave it.
      std::optional<double> output;

      /// Whether the data jump there, or have a kink.
      bool is_switch;
    };

    /// The longest step from the time @p t, up to a given @p length, that leaps
    /// over no peak of the data.
    double
    limit(double t, double length) const;

    /// A few times at which the data may be largest, each with about how long
    /// they stay so. There are none if no datum uses t.
    std::vector<std::pair<double, double>>
    busy_times() const;

    /// The first is the start, and the last is the end.
    std::vector<Stop> stops;

  private:
    bool  uses_time = false;
    Peaks peaks;
  };
} // namespace HctVem
