#include "output/results.h"

#include <boost/algorithm/string/replace.hpp>

#include <nlohmann/json.hpp>

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    Json
    to_json(const std::optional<double> figure)
    {
      return figure ? Json(*figure) : Json();
    }

    /// A scalar is a number, and a vector a list.
    Json
    to_json(const Quantity &quantity)
    {
      return quantity.size() == 1 ? Json(quantity[0]) : Json(quantity);
    }

    Json
    to_json(const std::vector<Quantity> &quantities)
    {
      Json list;
      for (const Quantity &quantity : quantities)
        list.push_back(to_json(quantity));
      return list;
    }

    void
    add_elastic_figures(const Record &record, const unsigned int dim, Json &run)
    {
      if (!record.stresses.empty())
        run["stresses"] = record.stresses;
      if (const auto &peak = record.largest_von_mises)
        {
          Quantity place{peak->place.x, peak->place.y, peak->place.z};
          place.resize(dim);
          run["largest_von_mises"] = {{"value", peak->value}, {"at", place}};
        }
      if (!record.frequencies.empty())
        run["frequencies"] = record.frequencies;
    }

    void
    add_transport_figures(const Record &record, Json &run)
    {
      if (record.newton_steps)
        {
          run["time_steps"]   = record.time_steps.value_or(0);
          run["newton_steps"] = *record.newton_steps;
        }
      Json history{{"times", {}},
                   {"probes", {}},
                   {"integral", {}},
                   {"fluxes", Json::object()}};
      for (const Moment &moment : record.history)
        {
          history["times"].push_back(moment.time);
          history["probes"].push_back(
            moment.probes.empty() ? Json::array() : to_json(moment.probes));
          history["integral"].push_back(moment.integral);
          for (const auto &[group, flux] : moment.fluxes)
            history["fluxes"][group].push_back(flux.empty() ? Json() :
                                                              to_json(flux));
        }
      if (!record.history.empty())
        run["history"] = std::move(history);
    }

    Json
    to_json(const Record &record, const unsigned int dim)
    {
      Json run{{"method", record.method.name()},
               {"degree", record.method.degree},
               {"cycle", record.cycle},
               {"level", record.level},
               {"dimension", dim},
               {"cells", record.cells},
               {"dofs", record.dofs}};
      if (record.method.extra_degrees)
        run["extra_degrees"] = *record.method.extra_degrees;
      const auto add = [&](const char                  *key,
                           const std::optional<double> &figure) {
        if (figure)
          run[key] = *figure;
      };
      for (const Measure &measure : measures)
        add(measure.key, record.*measure.figure);
      add("relative_estimate", record.relative_estimate);
      add("condition_number", record.condition_number);

      run["solver"]     = record.solver.name();
      run["iterations"] = record.solver.iterations;
      if (!record.probes.empty())
        run["probes"] = to_json(record.probes);
      if (!record.eigenvalues.empty())
        run["eigenvalues"] = record.eigenvalues;
      if (!record.eigenvalue_estimates.empty())
        run["eigenvalue_estimates"] = record.eigenvalue_estimates;
      for (const std::vector<Quantity> &probes : record.mode_probes)
        if (!probes.empty())
          run["mode_probes"].push_back(to_json(probes));
      add_elastic_figures(record, dim, run);
      if (!record.integral.empty())
        run["integral"] = to_json(record.integral);
      add("energy", record.energy);
      if (!record.source_integral.empty())
        run["source_integral"] = to_json(record.source_integral);
      for (const auto &[group, flux] : record.fluxes)
        if (!flux.empty())
          run["fluxes"][group] = to_json(flux);
      add("flux_uncertainty", record.flux_uncertainty);
      add_transport_figures(record, run);
      for (const char *phase : phases)
        run["seconds"][phase] = record.seconds_of(phase);

      for (const auto &[key, text] :
           {std::pair("stop", record.stop),
            std::pair("solution_file", record.solution_file),
            std::pair("mesh_file", record.mesh_file),
            std::pair("series_file", record.series_file)})
        if (!text.empty())
          run[key] = text;
      return run;
    }

    std::string
    quote(const std::string &field)
    {
      if (field.find_first_of(",;\"\r\n") == std::string::npos)
        return field;
      return '"' + boost::replace_all_copy(field, "\"", "\"\"") + '"';
    }

    /// One row of a CSV file, built column by column.
    class CsvRow
    {
    public:
      void
      add(const std::string &title, const Json &value)
      {
        titles.push_back(quote(title));
        fields.push_back(value.is_null()   ? "" :
                         value.is_string() ? value.get<std::string>() :
                                             value.dump());
      }

      /// The first row brings the titles.
      void
      append_to(std::string &text) const
      {
        text += (text.empty() ? join(titles, ",") + '\n' : "") +
                join(fields, ",") + '\n';
      }

    private:
      std::vector<std::string> titles, fields;
    };

    void
    add_elastic_columns(const Record &record, CsvRow &csv)
    {
      for (std::size_t p = 0; p < record.stresses.size(); ++p)
        for (std::size_t i = 0; i < stress_names.size(); ++i)
          csv.add(concatenate("stress_", p + 1, '_', stress_names[i]),
                  record.stresses[p][i]);
      if (record.largest_von_mises)
        csv.add("largest_von_mises", record.largest_von_mises->value);
      for (std::size_t i = 0; i < record.frequencies.size(); ++i)
        csv.add(concatenate("frequency_", i + 1), record.frequencies[i]);
    }
  } // namespace

  std::optional<double>
  Results::rate(const std::size_t     row,
                std::optional<double> Record::*figure) const
  {
    // Adaptive steps are small and uneven, so the order spans a doubling.
    const Record &now = records[row];
    for (std::size_t back = 1; back <= now.cycle; ++back)
      if (const Record &before = records[row - back];
          !is_adaptive || 2 * before.dofs <= now.dofs)
        {
          const double growth =
            is_adaptive ?
              static_cast<double>(now.dofs) / static_cast<double>(before.dofs) :
              2;
          const double order =
            std::log((before.*figure).value_or(0) / (now.*figure).value_or(0)) /
            std::log(growth);
          return std::isfinite(order) ? std::optional<double>(order) :
                                        std::nullopt;
        }
    return std::nullopt;
  }

  void
  Results::for_each_component(
    const Quantity    &quantity,
    const std::string &separator,
    const std::function<void(const std::string &, std::optional<double>)>
      &action) const
  {
    for (unsigned int c = 0; c < n_components; ++c)
      action(n_components > 1 ? separator + "xyz"[c] : "",
             quantity.empty() ? std::nullopt : std::optional(quantity[c]));
  }

  std::vector<const Record *>
  Results::in_time() const
  {
    std::vector<const Record *> runs;
    for (const Record &record : records)
      if (!record.history.empty())
        runs.push_back(&record);
    if (unfinished)
      runs.push_back(&*unfinished);
    return runs;
  }

  std::string
  history_to_csv(const Results &results)
  {
    std::string text;
    for (const Record *run : results.in_time())
      for (const Moment &moment : run->history)
        {
          CsvRow csv;
          csv.add("time", moment.time);
          for (std::size_t p = 0; p < moment.probes.size(); ++p)
            csv.add(concatenate("probe_", p + 1), moment.probes[p][0]);
          csv.add("integral", moment.integral);
          for (const auto &[group, flux] : moment.fluxes)
            csv.add("flux_" + group, flux.empty() ? Json() : to_json(flux));
          csv.add("degree", run->method.degree);
          csv.add("level", run->level);
          csv.append_to(text);
        }
    return text;
  }

  std::string
  to_pvd(const Record &record)
  {
    std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" "
                       "version=\"0.1\">\n<Collection>\n";
    for (const Moment &moment : record.history)
      if (!moment.solution_file.empty())
        text += concatenate("<DataSet timestep=\"",
                            Json(moment.time),
                            "\" file=\"",
                            moment.solution_file,
                            "\"/>\n");
    return text + "</Collection>\n</VTKFile>\n";
  }

  std::string
  to_json(const Results &results)
  {
    Json document{{"format", 1}, {"complete", results.is_complete}};
    if (!results.failure.empty())
      document["error"] = results.failure;
    document["notes"] = Json::array();
    for (const Note &note : results.notes)
      document["notes"].push_back({{"kind", note.kind}, {"text", note.text}});
    document["runs"] = Json::array();
    for (const Record &record : results.records)
      document["runs"].push_back(to_json(record, results.dim));
    if (results.unfinished)
      document["runs"].push_back(to_json(*results.unfinished, results.dim));
    return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }

  std::string
  to_csv(const Results &results)
  {
    std::string text;
    for (std::size_t row = 0; row < results.records.size(); ++row)
      {
        CsvRow     csv;
        const auto add_each = [&](const std::string &title,
                                  const Quantity    &quantity) {
          results.for_each_component(
            quantity,
            "_",
            [&](const std::string &suffix, const std::optional<double> value) {
              csv.add(title + suffix, to_json(value));
            });
        };

        const Record &record = results.records[row];
        Json          run    = to_json(record, results.dim);
        for (const char *key :
             {"method", "degree", "cycle", "level", "cells", "dofs"})
          csv.add(key, run[key]);
        for (const Measure &measure : measures)
          {
            const std::optional<double> rate =
              results.rate(row, measure.figure);
            csv.add(measure.key, run[measure.key]);
            csv.add(measure.rate_key, to_json(rate));
          }
        for (const char *key : {"condition_number", "solver", "iterations"})
          csv.add(key, run[key]);
        add_each("integral", record.integral);
        csv.add("energy", run["energy"]);
        csv.add("complete", results.is_complete);
        for (std::size_t p = 0; p < record.probes.size(); ++p)
          add_each("probe_" + std::to_string(p + 1), record.probes[p]);

        // The prefix keeps a spreadsheet from taking a name for a formula.
        for (const auto &[group, flux] : record.fluxes)
          add_each("flux_" + group, flux);
        add_each("source_integral", record.source_integral);
        for (std::size_t i = 0; i < record.eigenvalues.size(); ++i)
          csv.add("eigenvalue_" + std::to_string(i + 1), record.eigenvalues[i]);
        csv.add("relative_estimate", run["relative_estimate"]);
        for (std::size_t i = 0; i < record.eigenvalue_estimates.size(); ++i)
          csv.add(concatenate("eigenvalue_estimate_", i + 1),
                  record.eigenvalue_estimates[i]);
        for (std::size_t i = 0; i < record.mode_probes.size(); ++i)
          for (std::size_t p = 0; p < record.mode_probes[i].size(); ++p)
            add_each(concatenate("mode_", i + 1, "_probe_", p + 1),
                     record.mode_probes[i][p]);

        add_elastic_columns(record, csv);
        for (const char *key : {"time_steps", "newton_steps"})
          if (record.newton_steps)
            csv.add(key, run[key]);

        csv.append_to(text);
      }
    return text;
  }
} // namespace HctVem
