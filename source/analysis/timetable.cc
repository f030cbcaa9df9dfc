#include "analysis/timetable.h"

namespace HctVem
{
  Timetable::Timetable(const LocalMesh &mesh, const Problem &problem)
  {
    const Communicator       &communicator = mesh.communicator;
    const std::vector<Signal> signals =
      find_signals(mesh, problem, Signal::time);
    const double end = problem.time.end;
    uses_time        = communicator.any(!signals.empty());

    std::vector<Stop> all{{0, 0, 0., true}};
    for (const double time : problem.time.outputs)
      all.push_back({time, time, time, false});
    std::vector<Feature> smooth;
    for (const std::vector<Feature> &features : communicator.broadcast(
           communicator.gather(find_features(signals, 0, end))))
      for (const Feature &feature : features)
        if (feature.is_switch)
          all.push_back({feature.before, feature.after, std::nullopt, true});
        else
          smooth.push_back(feature);
    peaks.add(smooth);
    std::sort(all.begin(), all.end(), [](const Stop &a, const Stop &b) {
      return a.before < b.before;
    });

    // Stops that only rounding sets apart are one.
    for (const Stop &stop : all)
      if (Stop *last = stops.empty() ? nullptr : &stops.back();
          last == nullptr || (stop.output && last->output) ||
          stop.before - last->after > 1e-14 * stop.before + 1e-18 * end)
        stops.push_back(stop);
      else
        *last = {last->before,
                 std::max(last->after, stop.after),
                 last->output ? last->output : stop.output,
                 last->is_switch || stop.is_switch};
  }

  double
  Timetable::limit(const double t, double length) const
  {
    // Steps shrink by halves towards a peak, and grow likewise after it.
    for (const Feature &peak : peaks.between(t - 2 * length, t + 2 * length))
      length =
        std::min(length, std::max(peak.width, std::abs(peak.after - t) / 2));
    return length;
  }

  std::vector<std::pair<double, double>>
  Timetable::busy_times() const
  {
    if (!uses_time)
      return {};
    std::vector<std::pair<double, double>> times;
    for (std::size_t s = 1; s < stops.size(); s += 1 + stops.size() / 4)
      times.emplace_back(stops[s].before, stops[s].before - stops[s - 1].after);
    const auto all = peaks.between(0, HUGE_VAL);
    for (Index p = 0, n = all.end() - all.begin(); p < n; p += 1 + n / 4)
      times.emplace_back(all[p].after, all[p].width);
    return times;
  }
} // namespace HctVem
