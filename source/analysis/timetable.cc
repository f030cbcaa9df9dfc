#include "analysis/timetable.h"

namespace HctVem
{
  namespace
  {
    /// The data that use the time, at some of the rank's places.
    std::vector<Signal>
    find_signals(const LocalMesh &mesh, const Problem &problem)
    {
      const ComponentData &data = problem.components[0];
      std::vector<Signal>  signals;
      const auto           append = [&](const std::vector<Signal> &more) {
        signals.insert(signals.end(), more.begin(), more.end());
      };

      std::vector<const RegionalField *> in_cells = problem.coefficients();
      in_cells.push_back(&data.source);
      for (const RegionalField *field : in_cells)
        append(signals_in_cells(*field, Signal::time, mesh));

      for (const auto datum :
           {&BoundaryCondition::value, &BoundaryCondition::alpha})
        {
          std::map<FieldPointer, std::vector<const Face *>> faces;
          for (const Face &face : mesh.faces)
            if (const FieldPointer &field = data.conditions[face.label].*datum;
                field && field->uses_time)
              faces[field].push_back(&face);
          for (const auto &[field, own] : faces)
            append(signals_on_faces(field, own));
          for (const PointTerm &term : data.points)
            if (const FieldPointer &field = term.*datum;
                field && field->uses_time && mesh.communicator.is_root())
              signals.push_back({field, Signal::time, term.position});
        }
      return signals;
    }
  } // namespace

  Timetable::Timetable(const LocalMesh &mesh, const Problem &problem)
  {
    const Communicator       &communicator = mesh.communicator;
    const std::vector<Signal> signals      = find_signals(mesh, problem);
    const double              end          = problem.time.end;
    uses_time                              = communicator.any(!signals.empty());

    std::vector<Stop> all{{0, 0, 0., true}};
    for (const double time : problem.time.outputs)
      all.push_back({time, time, time, false});
    for (const std::vector<Feature> &features : communicator.broadcast(
           communicator.gather(find_features(signals, 0, end))))
      for (const Feature &feature : features)
        if (feature.is_switch)
          all.push_back({feature.before, feature.after, std::nullopt, true});
        else if (std::isfinite(feature.width))
          peaks.push_back(feature);
    std::sort(
      peaks.begin(), peaks.end(), [](const Feature &a, const Feature &b) {
        return a.after < b.after;
      });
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
    for (auto peak = std::partition_point(
           peaks.begin(),
           peaks.end(),
           [&](const Feature &other) { return other.after < t - 2 * length; });
         peak != peaks.end() && peak->after < t + 2 * length;
         ++peak)
      length =
        std::min(length, std::max(peak->width, std::abs(peak->after - t) / 2));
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
    for (std::size_t p = 0; p < peaks.size(); p += 1 + peaks.size() / 4)
      times.emplace_back(peaks[p].after, peaks[p].width);
    return times;
  }
} // namespace HctVem
