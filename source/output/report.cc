#include "output/report.h"

#include <sstream>

#include "output/encoding.h"
#include "output/plot.h"
#include "output/tables.h"

namespace HctVem
{
  namespace
  {
    constexpr const char *style = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #1b2430; max-width: 72em; margin: 2em auto; padding: 0 1em }
h1 { overflow-wrap: anywhere; margin-bottom: 0 }
h2 { font-size: 1.15em; margin-top: 1.8em; border-bottom: 1px solid #ccd }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
td, th { padding: .15em .7em; text-align: right; white-space: nowrap }
td:first-child, th:first-child { text-align: left }
tr:nth-child(even), pre { background: #f3f5f8 }
pre { padding: 1em; white-space: pre-wrap; overflow-wrap: anywhere; font-size: .85em }
figure { margin: 0; text-align: center }
figure > img { max-width: 100%; max-height: 30em }
.scroll { overflow: auto; max-height: 40em }
.pair { display: grid; gap: 1.5em; grid-template-columns: repeat(auto-fill, minmax(min(26em, 100%), 1fr)) }
.modes { display: grid; gap: 1em; grid-template-columns: repeat(auto-fill, minmax(13em, 1fr)) }
.scale { position: relative; margin: .3em 2em 1.8em; font-size: .85em }
.scale img { display: block; width: 100%; height: 1em }
.scale span { position: absolute; transform: translateX(-50%); white-space: nowrap }
.warning { background: #fde8e4; padding: .6em 1em; border-left: 4px solid #c33 }
.note { background: #fdf3d8; padding: .6em 1em; border-left: 4px solid #d9a21b }
)";

    /// The most bytes for each table and text, which keeps the page under 2 MB.
    constexpr std::size_t section_budget = 100'000;

    std::string
    shortened(const std::string &text, std::size_t length)
    {
      if (text.size() <= length)
        return escape_markup(text);
      while ((static_cast<unsigned char>(text[length]) & 0xC0U) ==
             0x80) // within a character
        --length;
      return escape_markup(text.substr(0, length)) + "&hellip;";
    }

    void
    write_table(std::ostream &out, const TextTable &table)
    {
      const auto row_html = [](const std::vector<std::string> &row,
                               const std::string              &tag) {
        std::string html = "<tr>";
        for (const std::string &field : row)
          html.append("<" + tag + ">")
            .append(shortened(field, 200))
            .append("</" + tag + ">");
        return html + "</tr>\n";
      };

      // The last rows are the finest.
      std::string body;
      std::size_t n_hidden = table.rows.size();
      while (n_hidden > 0 && body.size() < section_budget)
        body.insert(0, row_html(table.rows[--n_hidden], "td"));

      out << "<h2>" << table.caption << "</h2>\n";
      if (n_hidden > 0)
        out << "<p>The first " << n_hidden
            << " rows are only in convergence.csv.</p>\n";
      out << "<div class='scroll'><table>\n"
          << row_html(table.titles, "th") << body << "</table></div>\n";
    }

    void
    write_modes(std::ostream   &out,
                const Pictures &pictures,
                const Record   &record)
    {
      out << "<h2>Modes</h2>\n<p>"
          << (pictures.magnification ? "The body is deformed by each mode, and "
                                       "is yellow where it moves most." :
                                       "Red is positive and blue negative, on "
                                       "a scale of each mode's own.")
          << "</p>\n<div class='modes'>\n";
      for (std::size_t i = 0; i < pictures.modes.size(); ++i)
        out << "<figure><img alt='Mode " << i + 1 << "' src='"
            << pictures.modes[i] << "'><figcaption>"
            << (record.frequencies.empty() ? "&lambda;" : "f") << "<sub>"
            << i + 1 << "</sub> = "
            << format_figure("%.10g",
                             (record.frequencies.empty() ?
                                record.eigenvalues :
                                record.frequencies)[i])
            << "</figcaption></figure>\n";
      out << "</div>\n";
    }

    void
    write_solution(std::ostream   &out,
                   const Pictures &pictures,
                   const Record   &record)
    {
      const ColourScale &scale  = pictures.scale;
      const auto         figure = [&](const double value) {
        return scale.label(value);
      };

      out << "<figure><img alt='The solution' src='" << pictures.solution
          << "'><div class='scale'><img alt='Colour scale' src='"
          << pictures.colour_bar << "'>";
      for (const double tick : scale.ticks())
        out << "<span style='left: "
            << format_figure("%.1f", 100 * scale.share(tick)) << "%'>"
            << figure(tick) << "</span>";
      out << "</div><figcaption>"
          << (pictures.magnification     ? "The von Mises stress" :
              record.integral.size() > 1 ? "u<sub>x</sub>" :
                                           "u")
          << " by " << record.method.name() << " of degree "
          << record.method.degree
          << (record.history.empty() ?
                "" :
                concatenate(" at t = ", record.history.back().time))
          << ", from " << figure(scale.smallest) << " to "
          << figure(scale.largest);
      if (pictures.cut)
        out << ", cut open at y = " << *pictures.cut << '.';
      else
        out << ", with contour lines every "
            << figure(scale.tick_distance() / 2) << '.';
      if (pictures.magnification)
        out << " The displacement is drawn " << *pictures.magnification
            << " times its size.";
      if (scale.smallest < scale.lowest)
        out << " Values below " << figure(scale.lowest)
            << " are cut off, and pink.";
      if (scale.largest > scale.highest)
        out << " Values above " << figure(scale.highest)
            << " are cut off, and red.";
      out << "</figcaption></figure>\n";
    }

    void
    write_pictures(std::ostream   &out,
                   const Pictures &pictures,
                   const Record   &record)
    {
      const bool has_modes = !record.eigenvalues.empty();
      if (has_modes)
        write_modes(out, pictures, record);
      out << (has_modes ? "<h2>Mesh</h2>" : "<h2>Mesh and solution</h2>")
          << "\n<div class='pair'>\n<figure><img alt='The mesh' src='"
          << pictures.mesh << "'><figcaption>" << record.cells
          << " cells, from "
          << to_string(pictures.bounds.lower, pictures.cut ? 3 : 2) << " to "
          << to_string(pictures.bounds.upper, pictures.cut ? 3 : 2);
      if (pictures.cut)
        out << ", seen from large x, y and z, with z upwards";
      if (pictures.cut && has_modes)
        out << (pictures.magnification ? ". It" : ". Like the modes, it")
            << " is cut open at y = " << *pictures.cut;
      out << "</figcaption></figure>\n";
      if (!has_modes)
        write_solution(out, pictures, record);
      out << "</div>\n";
    }

    void
    write_history(std::ostream  &out,
                  const Results &results,
                  const Record  &record)
    {
      std::vector<std::string> probes, groups;
      for (const Position probe : results.probes)
        probes.push_back(to_string(probe, results.dim));
      for (const auto &[group, flux] : record.history[0].fluxes)
        groups.push_back(shortened(group, 18));
      out << "<h2>History</h2>\n<div class='pair'>\n"
          << plot_history(record,
                          "u at the probes",
                          probes,
                          [](const Moment &moment, const std::size_t p) {
                            return moment.probes[p][0];
                          })
          << plot_history(record,
                          "Fluxes",
                          groups,
                          [](const Moment &moment, const std::size_t g) {
                            const Quantity &flux = moment.fluxes[g].second;
                            return flux.empty() ? NAN : flux[0];
                          })
          << plot_history(record,
                          "Integral of u",
                          {"integral"},
                          [](const Moment &moment, std::size_t) {
                            return moment.integral;
                          })
          << "</div>\n<p>These are for degree " << record.method.degree
          << " on level " << record.level
          << ". All figures are in history.csv.</p>\n";
    }
  } // namespace

  std::string
  to_html(const Results                 &results,
          const std::string             &parameters,
          const std::optional<Pictures> &pictures)
  {
    const std::string                 title   = shortened(results.title, 300);
    const std::vector<const Record *> in_time = results.in_time();
    std::ostringstream                out;
    out << "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
        << "<meta name='viewport' content='width=device-width, "
           "initial-scale=1'>\n<title>"
        << title << " - hct-vem</title>\n<style>" << style
        << "</style>\n</head>\n<body>\n<h1>" << title << "</h1>\n<p>"
        << (in_time.empty() ? "" : "&rho; u<sub>t</sub> ")
        << (results.has_velocity && !in_time.empty() ? "+ " : "")
        << (results.has_velocity ? "b &middot; grad u " : "") << "&minus;div"
        << (results.n_components > 1 ? " &sigma;(u)" : "(K grad u)")
        << " + c u = "
        << (results.records.empty() || results.records[0].eigenvalues.empty() ?
              "f" :
              "&lambda; &rho; u")
        << ", solved by hct-vem. The data are under <a "
           "href='#problem'>Problem</a>.</p>\n";
    if (!results.is_complete)
      out << "<p class='warning'>This run is incomplete. "
          << shortened(results.failure, 2000) << "</p>\n";
    for (const Note &note : results.notes)
      out << "<p class='note'><strong>Note (" << note.kind << "):</strong> "
          << shortened(note.text, 2000) << "</p>\n";
    if (pictures)
      write_pictures(out, *pictures, results.records.back());

    if (!in_time.empty())
      write_history(out, results, *in_time.back());

    const std::vector<TextTable> tables = make_tables(results);
    for (const TextTable &table : tables)
      if (table.has_final_values)
        write_table(out, table);

    std::string plots;
    for (const Measure &measure : main_measures)
      plots += plot_convergence(
        results, measure, measure.figure == &Record::l2_error ? 1 : 0);
    if (!plots.empty())
      out << "<h2>Convergence plots</h2>\n<div class='pair'>\n"
          << plots << "</div>\n<p>Dashed lines have the optimal slopes.</p>\n";
    for (const TextTable &table : tables)
      if (!table.has_final_values)
        write_table(out, table);
    for (const Record &record : results.records)
      if (!record.stop.empty())
        out << "<p>Refinement for k = " << record.method.degree
            << " stopped at the " << record.stop << ".</p>\n";

    out << "<h2 id='problem'>Problem</h2>\n<pre>"
        << shortened(parameters, section_budget / 5)
        << "</pre>\n</body>\n</html>\n";
    return out.str();
  }
} // namespace HctVem
