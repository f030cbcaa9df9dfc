#include "output/plot.h"

#include <map>
#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "output/colour_scale.h"

namespace HctVem
{
  namespace
  {
    /// The frame of the plot, in the picture's units.
    constexpr double left = 66, right = 440, top = 26, bottom = 330;

    constexpr std::size_t most_points = 500, most_marks = 60, most_curves = 16;

    struct Series
    {
      const MethodOptions *method;

      /// Logarithms of the unknowns and of the figure.
      std::vector<Position> points;
    };

    std::vector<Series>
    collect_curves(const Results &results, const Measure &measure)
    {
      std::vector<Series> curves;
      for (const Record &record : results.records)
        if (const double figure = (record.*measure.figure).value_or(0);
            figure > 0)
          {
            if (curves.empty() ||
                curves.back().method->number != record.method.number ||
                curves.back().method->degree != record.method.degree)
              curves.push_back({&record.method, {}});
            curves.back().points.push_back(
              {std::log10(record.dofs), std::log10(figure)});
          }
      return curves;
    }

    class Plot
    {
    public:
      explicit Plot(const Bounds &range)
        : range(range)
      {
        svg.precision(4);
      }

      Position
      place(const Position p) const
      {
        return {left + (right - left) * (p.x - range.lower.x) /
                         (range.upper.x - range.lower.x),
                bottom - (bottom - top) * (p.y - range.lower.y) /
                           (range.upper.y - range.lower.y)};
      }

      void
      line(const Position from, const Position to, const std::string &style)
      {
        svg << "<path d='M" << from.x << ' ' << from.y << 'L' << to.x << ' '
            << to.y << "' " << style << "/>\n";
      }

      void
      text(const Position at, const char *anchor, const std::string &content)
      {
        svg << "<text x='" << at.x << "' y='" << at.y << "' text-anchor='"
            << anchor << "'>" << content << "</text>\n";
      }

      /// A circle, a square or a diamond, by method.
      void
      mark(const Position     at,
           const unsigned int method,
           const std::string &style)
      {
        svg << "<rect x='-3' y='-3' width='6' height='6' rx='"
            << (method == 0 ? 3 : 0) << "' transform='translate(" << at.x << ' '
            << at.y << ")rotate(" << 45 * (method % 2) << ")' fill='none' "
            << style << "/>\n";
      }

      /// Places on an axis, each with its label.
      using Ticks = std::vector<std::pair<double, std::string>>;

      void
      axes(const Ticks       &along_x,
           const Ticks       &along_y,
           const std::string &x_title,
           const std::string &title)
      {
        for (const auto &[x, label] : along_x)
          {
            const double at = place({x, 0}).x;
            line({at, top}, {at, bottom}, "stroke='#ddd'");
            text({at, bottom + 18}, "middle", label);
          }
        for (const auto &[y, label] : along_y)
          {
            const double at = place({0, y}).y;
            line({left, at}, {right, at}, "stroke='#ddd'");
            text({left - 6, at + 4}, "end", label);
          }
        text({(left + right) / 2, bottom + 36}, "middle", x_title);
        text({(left + right) / 2, 14},
             "middle",
             "<tspan font-weight='bold'>" + title + "</tspan>");
        description = title + " against " + x_title;
      }

      /// In the next colour, and with an entry in the legend. Only a short
      /// curve has marks.
      void
      curve(const std::vector<Position> &points,
            const unsigned int           kind,
            const std::string           &name)
      {
        constexpr std::array colours{"#0072b2",
                                     "#d55e00",
                                     "#009e73",
                                     "#cc79a7",
                                     "#e69f00",
                                     "#56b4e9",
                                     "#7b3294",
                                     "#222"};
        const std::string    style =
          concatenate("stroke='",
                      colours[n_curves % colours.size()],
                      "' stroke-width='1.4'");
        const std::size_t n     = std::min(points.size(), most_points);
        const auto        point = [&](const std::size_t i) {
          return place(
            points[i * (points.size() - 1) / std::max<std::size_t>(n - 1, 1)]);
        };
        svg << "<polyline fill='none' " << style << " points='";
        for (std::size_t i = 0; i < n; ++i)
          svg << point(i).x << ',' << point(i).y << ' ';
        svg << "'/>\n";
        for (std::size_t i = 0; i < n && n <= most_marks; ++i)
          mark(point(i), kind, style);

        const Position legend{right + 18,
                              top + 15 * static_cast<double>(n_curves++)};
        mark(legend, kind, style);
        text(legend + Position{9, 4}, "start", name);
      }

      std::string
      finish() const
      {
        return concatenate(
          "<svg viewBox='0 0 580 ",
          std::max(bottom + 44, top + 15 * static_cast<double>(n_curves)),
          "' font-size='12' role='img' aria-label='",
          description,
          "'>\n",
          svg.str(),
          "</svg>\n");
      }

    private:
      const Bounds       range;
      std::ostringstream svg;
      std::string        description;
      std::size_t        n_curves = 0;
    };

    /// For an axis of logarithms, whose ends are whole numbers.
    Plot::Ticks
    powers_of_ten(const double low, const double high)
    {
      Plot::Ticks ticks;
      for (long power = std::lround(low); power <= std::lround(high);
           power += std::lround(high - low) / 14 + 1)
        ticks.emplace_back(
          power,
          concatenate("10<tspan dy='-5' font-size='9'>", power, "</tspan>"));
      return ticks;
    }

    Plot::Ticks
    round_numbers(const ColourScale &scale)
    {
      Plot::Ticks ticks;
      for (const double tick : scale.ticks())
        ticks.emplace_back(tick, scale.label(tick));
      return ticks;
    }

    /// A line of the given slope a little below the end of a curve.
    Segment
    reference_line(const Series &curve, const double slope)
    {
      const Position end = curve.points.back() - Position{0, 0.35};
      const double   run = std::clamp(
        (end.x - curve.points.front().x) / 2, 0.2, 2 / std::abs(slope));
      return {end - run * Position{1, slope}, end};
    }
  } // namespace

  std::string
  plot_convergence(const Results     &results,
                   const Measure     &measure,
                   const unsigned int extra_order)
  {
    const std::vector<Series> curves = collect_curves(results, measure);
    if (curves.empty())
      return "";

    Bounds                          data;
    std::map<unsigned int, Segment> references;
    for (const Series &curve : curves)
      {
        const unsigned int order = curve.method->degree + extra_order;
        const Segment     &reference =
          references
            .emplace(order, reference_line(curve, -1. * order / results.dim))
            .first->second;
        data.include(reference.from);
        data.include(reference.to + Position{0.35, 0});
        for (const Position point : curve.points)
          data.include(point);
      }

    const Bounds range{
      {std::floor(data.lower.x - 0.01), std::floor(data.lower.y - 0.01)},
      {std::ceil(data.upper.x + 0.01), std::ceil(data.upper.y + 0.01)}};
    Plot plot(range);
    plot.axes(powers_of_ten(range.lower.x, range.upper.x),
              powers_of_ten(range.lower.y, range.upper.y),
              "unknowns N",
              measure.title);
    for (const auto &[order, segment] : references)
      {
        plot.line(plot.place(segment.from),
                  plot.place(segment.to),
                  "stroke='#555' stroke-dasharray='4 3'");
        plot.text(plot.place(segment.to) + Position{4, 8},
                  "start",
                  concatenate("N<tspan dy='-5' font-size='9'>-",
                              format_figure("%.3g", 1. * order / results.dim),
                              "</tspan>"));
      }

    for (const auto &[method, points] : curves)
      plot.curve(points,
                 method->number,
                 concatenate(method->name(), ", k = ", method->degree));
    return plot.finish();
  }

  std::string
  plot_history(const Record                                             &record,
               const std::string                                        &title,
               std::vector<std::string>                                  names,
               const std::function<double(const Moment &, std::size_t)> &figure)
  {
    names.resize(std::min(names.size(), most_curves));
    std::vector<std::vector<Position>> curves(names.size());
    Bounds                             data;
    for (std::size_t c = 0; c < curves.size(); ++c)
      for (const Moment &moment : record.history)
        if (const double value = figure(moment, c); !std::isnan(value))
          data.include(curves[c].emplace_back(Position{moment.time, value}));
    if (!(data.upper.x > 0))
      return "";

    const ColourScale times{0, data.upper.x},
      values = ColourScale::fit({}, data.lower.y, data.upper.y);
    Plot plot({{times.lowest, values.lowest}, {times.highest, values.highest}});
    plot.axes(round_numbers(times), round_numbers(values), "time t", title);
    for (std::size_t c = 0; c < curves.size(); ++c)
      plot.curve(curves[c], 0, names[c]);
    return plot.finish();
  }
} // namespace HctVem
