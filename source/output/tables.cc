#include "output/tables.h"

#include <cstdio>
#include <functional>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    /// Builds a table with a row for each chosen record.
    class TableBuilder
    {
    public:
      TableBuilder(const Results           &results,
                   const std::string       &caption,
                   std::vector<std::size_t> chosen)
        : table{caption,
                {},
                std::vector<std::vector<std::string>>(chosen.size())}
        , results(results)
        , chosen(std::move(chosen))
      {
        add_text("method", [](const Record &r) { return r.method.name(); });
        add("k", "%.0f", [](const Record &r) { return r.method.degree; });
        add(results.is_adaptive ? "cycle" : "level",
            "%.0f",
            [&](const Record &r) {
              return results.is_adaptive ? r.cycle : r.level;
            });
      }

      void
      add_text(const std::string                                &title,
               const std::function<std::string(const Record &)> &text)
      {
        table.titles.push_back(title);
        for (std::size_t i = 0; i < chosen.size(); ++i)
          table.rows[i].push_back(text(results.records[chosen[i]]));
      }

      /// Columns without any figure are left out.
      void
      add(const std::string                                          &title,
          const char                                                 *format,
          const std::function<std::optional<double>(const Record &)> &figure)
      {
        if (std::any_of(
              chosen.begin(), chosen.end(), [&](const std::size_t row) {
                return figure(results.records[row]);
              }))
          add_text(title, [&](const Record &r) {
            return format_figure(format, figure(r));
          });
      }

      void
      add_with_rate(const Measure &measure)
      {
        add(measure.title, "%.4e", measure.figure);
        add(
          results.is_adaptive ? "order" : "rate", "%.2f", [&](const Record &r) {
            return results.rate(&r - results.records.data(), measure.figure);
          });
      }

      void
      add_published(std::optional<double> Record::*ours,
                    std::optional<double> Record::*theirs)
      {
        add("published", "%.3e", theirs);
        add("difference", "%+.2f%%", [&](const Record &r) {
          return r.*ours && r.*theirs ?
                   std::optional<double>(100 *
                                         (*(r.*ours) / *(r.*theirs) - 1)) :
                   std::optional<double>();
        });
      }

      TextTable table;

    private:
      const Results                 &results;
      const std::vector<std::size_t> chosen;
    };

    std::vector<std::size_t>
    rows_where(const Results                          &results,
               const std::function<bool(std::size_t)> &condition)
    {
      std::vector<std::size_t> rows;
      for (std::size_t row = 0; row < results.records.size(); ++row)
        if (condition(row))
          rows.push_back(row);
      return rows;
    }

    /// How far an eigenvalue has moved since the cycle before.
    std::optional<double>
    change_of(const Record &record, const std::size_t i)
    {
      if (record.cycle == 0)
        return std::nullopt;
      return record.eigenvalues[i] - (&record - 1)->eigenvalues[i];
    }

    /// The first and the last one.
    void
    add_eigenvalues(const std::size_t n, TableBuilder &columns)
    {
      for (std::size_t i = 0; i < n; i += std::max<std::size_t>(n - 1, 1))
        {
          columns.add(concatenate("eigenvalue ", i + 1),
                      "%#.14g",
                      [&](const Record &r) { return r.eigenvalues[i]; });
          columns.add(
            "change", "%.1e", [&](const Record &r) { return change_of(r, i); });
        }
    }

    TextTable
    convergence_table(const Results &results)
    {
      TableBuilder columns(
        results,
        results.is_adaptive ? "Convergence (orders in the number of unknowns)" :
                              "Convergence",
        rows_where(results, [](std::size_t) { return true; }));
      columns.add("cells", "%.0f", [](const Record &r) { return r.cells; });
      columns.add("unknowns", "%.0f", [](const Record &r) { return r.dofs; });
      if (!results.records.empty())
        add_eigenvalues(results.records[0].eigenvalues.size(), columns);
      for (const Measure &measure : main_measures)
        columns.add_with_rate(measure);
      columns.add("relative estimate", "%.1e", &Record::relative_estimate);
      columns.add("largest von Mises", "%.6g", [](const Record &r) {
        return r.largest_von_mises ? std::optional(r.largest_von_mises->value) :
                                     std::nullopt;
      });
      columns.add("condition", "%.4e", &Record::condition_number);
      for (const auto &[title, count] :
           {std::pair("time steps", &Record::time_steps),
            std::pair("Newton steps", &Record::newton_steps)})
        columns.add(title, "%.0f", [count = count](const Record &r) {
          return r.*count > 0U ? std::optional<double>(r.*count) : std::nullopt;
        });
      columns.add_text("solver", [](const Record &r) {
        return r.solver.is_direct ?
                 "direct" :
                 concatenate(krylov_method(r.solver.is_symmetric),
                             ' ',
                             r.solver.iterations);
      });
      return columns.table;
    }

    TextTable
    published_table(const Results &results)
    {
      TableBuilder columns(
        results,
        "Against the published values",
        rows_where(results, [&](const std::size_t row) {
          return results.records[row].published_l2.has_value();
        }));
      columns.add_with_rate(measures[2]);
      columns.add_published(&Record::l2_interpolant_error,
                            &Record::published_l2);
      columns.add_with_rate(measures[3]);
      columns.add_published(&Record::h1_interpolant_error,
                            &Record::published_h1);
      columns.add("condition", "%.4e", &Record::condition_number);
      columns.add_published(&Record::condition_number,
                            &Record::published_condition_number);
      return columns.table;
    }

    /// Adds the values of one record to a table, as its last columns.
    class ValueColumns
    {
    public:
      ValueColumns(const Results &results,
                   const Record  &record,
                   TextTable     &table)
        : results(results)
        , record(record)
        , table(table)
      {
        table.titles.push_back(
          concatenate(record.method.name(), ", k = ", record.method.degree));
      }

      void
      add_modes()
      {
        for (std::size_t i = 0; i < record.eigenvalues.size(); ++i)
          {
            auto &fields = add(concatenate("eigenvalue ", i + 1),
                               format_figure("%#.14g", record.eigenvalues[i]));
            fields.push_back(
              format_figure("%.1e", record.eigenvalue_estimates[i]));
            if (record.cycle > 0)
              fields.push_back(format_figure("%.1e", change_of(record, i)));
          }
        table.titles.emplace_back("estimated relative error");
        if (record.cycle > 0)
          table.titles.emplace_back("last change");

        for (std::size_t i = 0; i < record.frequencies.size(); ++i)
          add_number(concatenate("frequency ", i + 1), record.frequencies[i]);
        for (std::size_t i = 0; i < record.mode_probes.size(); ++i)
          for (std::size_t p = 0; p < record.mode_probes[i].size(); ++p)
            add_each(concatenate("mode ", i + 1, at_probe(p)),
                     record.mode_probes[i][p]);
      }

      void
      add_solution(const bool with_estimate)
      {
        for (std::size_t p = 0; p < record.probes.size(); ++p)
          add_each("u" + at_probe(p), record.probes[p]);

        // The plane has no shear across it.
        for (std::size_t p = 0; p < record.stresses.size(); ++p)
          for (std::size_t i = 0; i < 2UL * results.dim; ++i)
            add_number(
              concatenate("stress", at_probe(p), ", ", stress_names[i]),
              record.stresses[p][i]);
        if (const auto &peak = record.largest_von_mises)
          {
            add_number("largest von Mises stress", peak->value);
            add("its place", to_string(peak->place, results.dim));
          }

        add_each("integral of u", record.integral);
        add_number("energy", record.energy);
        for (const auto &[group, flux] : record.fluxes)
          add_each((record.largest_von_mises ? "force, " : "flux, ") + group,
                   flux);
        if (with_estimate)
          add("relative estimate",
              format_figure("%.1e", record.relative_estimate));
      }

    private:
      std::string
      at_probe(const std::size_t p) const
      {
        return " at " + to_string(results.probes[p], results.dim);
      }

      std::vector<std::string> &
      add(const std::string &name, const std::string &text)
      {
        if (line == table.rows.size())
          table.rows.push_back({name});
        table.rows[line].push_back(text);
        return table.rows[line++];
      }

      void
      add_number(const std::string &name, const std::optional<double> value)
      {
        add(name, format_figure("%.10g", value)).resize(table.titles.size());
      }

      void
      add_each(const std::string &name, const Quantity &quantity)
      {
        results.for_each_component(
          quantity,
          ", ",
          [&](const std::string &suffix, const std::optional<double> value) {
            add_number(name + suffix, value);
          });
      }

      const Results &results;
      const Record  &record;
      TextTable     &table;
      std::size_t    line = 0;
    };

    /// A column for the finest mesh of each method and degree.
    TextTable
    values_table(const Results &results)
    {
      TextTable   table{"Values on the last mesh", {""}, {}, true};
      const auto &records = results.records;
      const bool  has_estimates =
        std::any_of(records.begin(),
                    records.end(),
                    std::mem_fn(&Record::relative_estimate));
      for (const std::size_t row :
           rows_where(results, [&](const std::size_t r) {
             return results.ends_series(r);
           }))
        if (ValueColumns columns(results, records[row], table);
            records[row].energy)
          columns.add_solution(has_estimates);
        else
          columns.add_modes();
      return table;
    }

    TextTable
    time_table(const Results &results)
    {
      TextTable table{"Seconds", {}, {{}}};
      for (const char *phase : phases)
        {
          double sum = 0;
          for (const Record &record : results.records)
            sum += record.seconds_of(phase);
          table.titles.emplace_back(phase);
          table.rows[0].push_back(format_figure("%.3f", sum));
        }
      return table;
    }

    /// Characters rather than bytes of UTF-8.
    std::size_t
    width_of(const std::string &text)
    {
      return std::count_if(text.begin(), text.end(), [](const unsigned char c) {
        return (c & 0xC0U) != 0x80;
      });
    }
  } // namespace

  std::vector<TextTable>
  make_tables(const Results &results)
  {
    std::vector<TextTable> tables;
    for (const auto make :
         {convergence_table, values_table, published_table, time_table})
      if (TextTable table = make(results); !table.rows.empty())
        tables.push_back(std::move(table));
    return tables;
  }

  std::ostream &
  operator<<(std::ostream &out, const TextTable &table)
  {
    std::vector<std::vector<std::string>> lines{table.titles};
    lines.insert(lines.end(), table.rows.begin(), table.rows.end());

    std::vector<std::size_t> widths(table.titles.size());
    for (const auto &line : lines)
      for (std::size_t c = 0; c < line.size(); ++c)
        widths[c] = std::max(widths[c], width_of(line[c]));

    out << '\n' << table.caption << '\n';
    for (const auto &line : lines)
      {
        for (std::size_t c = 0; c < line.size(); ++c)
          {
            const std::string padding(widths[c] - width_of(line[c]), ' ');
            out << "  " << (c == 0 ? line[c] + padding : padding + line[c]);
          }
        out << '\n';
      }
    return out;
  }
} // namespace HctVem
