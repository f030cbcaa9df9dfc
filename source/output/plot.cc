#include "output/plot.h"

#include <map>
#include <sstream>

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  namespace
  {
    /// The frame of the plot, in the picture's units.
    constexpr double left = 52, right = 430, top = 26, bottom = 330;

    constexpr std::size_t most_points = 60;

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
      explicit Plot(const Bounds &data)
        : range{
            {std::floor(data.lower.x - 0.01), std::floor(data.lower.y - 0.01)},
            {std::ceil(data.upper.x + 0.01), std::ceil(data.upper.y + 0.01)}}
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

      void
      axes()
      {
        const auto power = [](const long exponent) {
          return concatenate(
            "10<tspan dy='-5' font-size='9'>", exponent, "</tspan>");
        };
        const long y_step = std::lround(range.upper.y - range.lower.y) / 14 + 1;
        for (long x = std::lround(range.lower.x);
             x <= std::lround(range.upper.x);
             ++x)
          {
            const double at = place({static_cast<double>(x), 0}).x;
            line({at, top}, {at, bottom}, "stroke='#ddd'");
            text({at, bottom + 18}, "middle", power(x));
          }
        for (long y = std::lround(range.lower.y);
             y <= std::lround(range.upper.y);
             y += y_step)
          {
            const double at = place({0, static_cast<double>(y)}).y;
            line({left, at}, {right, at}, "stroke='#ddd'");
            text({left - 6, at + 4}, "end", power(y));
          }
        text({(left + right) / 2, bottom + 36}, "middle", "unknowns N");
      }

      std::ostringstream svg;

    private:
      const Bounds range;
    };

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

    Plot plot(data);
    plot.axes();
    plot.text(
      {(left + right) / 2, 14},
      "middle",
      concatenate("<tspan font-weight='bold'>", measure.title, "</tspan>"));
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

    const std::array<const char *, 8> colours{{"#0072b2",
                                               "#d55e00",
                                               "#009e73",
                                               "#cc79a7",
                                               "#e69f00",
                                               "#56b4e9",
                                               "#7b3294",
                                               "#222"}};
    Position                          legend{right + 18, top};
    for (std::size_t c = 0; c < curves.size(); ++c)
      {
        const auto &[method, points] = curves[c];
        const std::string style      = concatenate(
          "stroke='", colours[c % colours.size()], "' stroke-width='1.4'");
        const std::size_t n     = std::min(points.size(), most_points);
        const auto        point = [&, &points = points](const std::size_t i) {
          return plot.place(
            points[i * (points.size() - 1) / std::max<std::size_t>(n - 1, 1)]);
        };
        for (std::size_t i = 0; i < n; ++i)
          {
            plot.mark(point(i), method->number, style);
            if (i > 0)
              plot.line(point(i - 1), point(i), style);
          }
        plot.mark(legend, method->number, style);
        plot.text(legend + Position{9, 4},
                  "start",
                  concatenate(method->name(), ", k = ", method->degree));
        legend.y += 15;
      }
    return concatenate("<svg viewBox='0 0 560 ",
                       std::max(bottom + 44, legend.y),
                       "' font-size='12' role='img' aria-label='",
                       measure.title,
                       " against unknowns'>\n",
                       plot.svg.str(),
                       "</svg>\n");
  }
} // namespace HctVem
