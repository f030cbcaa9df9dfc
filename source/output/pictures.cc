#include "output/pictures.h"

#include <numeric>

#include "output/canvas.h"
#include "output/encoding.h"
#include "output/patches.h"
#include "output/solid_view.h"

namespace HctVem
{
  namespace
  {
    /// In pixels. Even as noise, the pictures keep the report under 2 MB.
    constexpr double      large_side = 640, mode_side = 200;
    constexpr std::size_t most_modes = 12;

    /// The entries of a palette after its blend of colours.
    enum Colour : unsigned char
    {
      n_colours   = 252,
      below_scale = n_colours,
      above_scale,
      contour_line,
      outside
    };

    using Stops = std::vector<Eigen::Array3d>;
    const Stops rainbow{{60, 10, 90},
                        {55, 85, 140},
                        {30, 145, 140},
                        {100, 200, 95},
                        {250, 230, 40}},
      blue_to_red{{25, 60, 140},
                  {110, 165, 210},
                  {240, 238, 232},
                  {235, 145, 105},
                  {160, 20, 35}};

    /// Blends evenly between the given colours.
    std::vector<unsigned char>
    palette(const Stops &stops)
    {
      std::vector<unsigned char> colours;
      for (unsigned int i = 0; i < n_colours; ++i)
        {
          const double place =
            static_cast<double>(i * (stops.size() - 1)) / n_colours;
          const auto           stop = static_cast<std::size_t>(place);
          const Eigen::Array3d colour =
            stops[stop] +
            (place - std::floor(place)) * (stops[stop + 1] - stops[stop]);
          colours.insert(colours.end(), colour.begin(), colour.end());
        }
      colours.insert(colours.end(),
                     {255, 110, 235, 215, 35, 30, 15, 15, 20, 255, 255, 255});
      return colours;
    }

    /// Fill the canvas with the subject, and return its smallest and its
    /// largest value.
    std::pair<double, double>
    paint(const Subject &subject, const double magnification, Canvas &canvas)
    {
      const Solution &solution = subject.solution;
      const Patches   patches  = Patches::within_budget(
        solution, 2 * solution.method.unknowns.degree(), 1e5);
      const auto          triangles = patches.triangles();
      std::vector<double> extremes(2, -HUGE_VAL);
      for (std::size_t batch = 0; batch < solution.mesh.batches.size(); ++batch)
        {
          const CellBatch cells   = solution.mesh.batch(batch);
          const Sampler  &sampler = patches.sampler(cells);
          VectorBatch     positions =
            patches.pieces(cells).positions(sampler.points);
          for (unsigned int d = 0; d < 2 && subject.is_elastic(); ++d)
            positions[d] +=
              magnification *
              sampler.values(solution.components[d].coefficients[cells]);
          Batch values = sampler.values(subject.colours()[cells]);
          if (subject.is_elastic())
            values = values.max(0);
          extremes = {std::max(extremes[0], -values.minCoeff()),
                      std::max(extremes[1], values.maxCoeff())};

          for (Index lane = 0; lane < cells.n_filled; ++lane)
            for (Index first = 0; first < values.rows();
                 first += sampler.points.rows())
              for (const auto &corners : triangles)
                {
                  Simplex               triangle = reference_simplex(2);
                  std::array<double, 3> heights{};
                  for (unsigned int c = 0; c < 3; ++c)
                    {
                      const Index q       = first + corners[c];
                      triangle.corners[c] = canvas.to_pixels(
                        {positions[0](q, lane), positions[1](q, lane)});
                      heights[c] = values(q, lane);
                    }
                  canvas.fill(triangle, heights);
                }
        }
      extremes      = solution.mesh.communicator.max(extremes);
      canvas.colour = solution.mesh.communicator.max(canvas.colour);
      return {-extremes[0], extremes[1]};
    }

    Colour
    colour_index(const double share)
    {
      return static_cast<Colour>(std::clamp(share, 0., 1.) * (n_colours - 1));
    }

    std::vector<unsigned char>
    to_colours(const std::vector<double> &values, const ColourScale &scale)
    {
      std::vector<unsigned char> pixels;
      for (const double value : values)
        if (!std::isfinite(value))
          pixels.push_back(outside);
        else if (value < scale.lowest && scale.smallest < scale.lowest)
          pixels.push_back(below_scale);
        else if (value > scale.highest && scale.largest > scale.highest)
          pixels.push_back(above_scale);
        else
          pixels.push_back(colour_index(scale.share(value)));
      return pixels;
    }

    /// With contour lines at the ticks and halfway between them.
    std::string
    draw_field(const std::vector<double> &values,
               const long                 width,
               const ColourScale         &scale)
    {
      std::vector<unsigned char> pixels = to_colours(values, scale);

      // The offset keeps the noise of a round, level value within one band.
      const double distance = scale.tick_distance() / 2,
                   margin   = 0.01 * distance;
      const auto band       = [&](const std::size_t i) {
        const double value = std::clamp(
          values[i], scale.lowest + 2 * margin, scale.highest - 2 * margin);
        return std::floor((value + margin) / distance);
      };
      for (std::size_t i = 0; i < values.size(); ++i)
        for (const std::size_t next : {i + 1, i + width})
          if (next < values.size() && std::isfinite(values[i] + values[next]) &&
              std::abs(band(i) - band(next)) == 1)
            pixels[i] = contour_line;

      return to_png_url(pixels, width, palette(rainbow));
    }

    /// That of a mode with these extremes. A scalar's is centred on zero.
    std::pair<ColourScale, const Stops &>
    scale_of_mode(const Subject                   &mode,
                  const std::pair<double, double> &extremes)
    {
      const double size = std::max(-extremes.first, extremes.second) + 1e-300;
      return {{mode.is_elastic() ? 0 : -size, size},
              mode.is_elastic() ? rainbow : blue_to_red};
    }

    std::string
    draw_mode(const Subject &mode, const Bounds &bounds)
    {
      Canvas     canvas(bounds.widened(mode.reach), mode_side);
      const auto scale =
        scale_of_mode(mode, paint(mode, mode.magnification, canvas));
      std::string image;
      mode.solution.mesh.communicator.on_root([&] {
        image = to_png_url(to_colours(canvas.colour, scale.first),
                           canvas.width,
                           palette(scale.second));
      });
      return image;
    }

    /// The lines, on a tint wherever the @p canvas has been painted.
    std::string
    draw_mesh(const LocalMesh &mesh, Canvas &canvas)
    {
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        for (unsigned int s = 0; s < mesh.n_corners(c); ++s)
          {
            const Side &side = mesh.side(c, s);
            if (side.is_reversed && !mesh.at_boundary(side))
              continue;
            const double weight = mesh.at_boundary(side) ? 1.5 : 1;
            const auto   stroke = [&](const Position from, const Position to) {
              canvas.stroke({canvas.to_pixels(from), canvas.to_pixels(to)},
                            weight);
            };
            if (side.curve == none)
              stroke(mesh.vertices[side.vertex],
                     mesh.vertices[mesh.end_vertex(c, s)]);
            else
              for (int i = 0; i < 32; ++i)
                stroke(mesh.curves[side.curve].curve.at(i / 32.),
                       mesh.curves[side.curve].curve.at((i + 1) / 32.));
          }
      const std::vector<double> ink = mesh.communicator.sum(canvas.ink);

      std::string image;
      mesh.communicator.on_root([&] {
        std::vector<unsigned char> pixels;
        for (std::size_t i = 0; i < ink.size(); ++i)
          pixels.push_back(std::isfinite(canvas.colour[i]) || ink[i] > 0 ?
                             colour_index(ink[i] / (ink[i] + 0.6)) :
                             outside);
        image = to_png_url(
          pixels, canvas.width, palette({{244, 247, 250}, {0, 15, 45}}));
      });
      return image;
    }

    std::string
    draw_colour_bar(const ColourScale &scale)
    {
      std::vector<double> bar(static_cast<std::size_t>(large_side));
      for (std::size_t i = 0; i < bar.size(); ++i)
        bar[i] = scale.lowest + (scale.highest - scale.lowest) *
                                  static_cast<double>(i + 1) / (large_side + 1);
      return draw_field(bar, std::lround(large_side), scale);
    }

    /// Each of fewer colours comes in the view's shades, and in two more for
    /// the lines.
    std::string
    draw_view(const SolidView   &view,
              const ColourScale &scale,
              const Stops       &stops,
              const bool         with_lines)
    {
      constexpr std::array<double, SolidView::n_shades + 2> brightness{
        {1, 0.9, 0.8, 0.7, 0.62, 0.3}};
      constexpr unsigned int     n           = brightness.size();
      std::vector<unsigned char> colours     = palette(stops),
                                 pixels      = to_colours(view.values, scale);
      const std::vector<unsigned char> plain = colours;
      for (unsigned int i = 0; i < 3 * n_colours; ++i)
        colours[i] = static_cast<unsigned char>(
          brightness[i / 3 % n] * plain[3 * (i / 3 / n * n + n / 2) + i % 3]);

      // The lines of a fine mesh must not hide the colours.
      const bool is_fine =
        3 * std::count(view.lines.begin(), view.lines.end(), true) >
        std::count_if(
          pixels.begin(), pixels.end(), [](const unsigned char pixel) {
            return pixel != outside;
          });
      for (std::size_t i = 0; i < pixels.size(); ++i)
        if (pixels[i] < n_colours)
          pixels[i] = pixels[i] / n * n + (with_lines && view.lines[i] ?
                                             n - (is_fine ? 2 : 1) :
                                             std::lround(view.shades[i]));
        else if (pixels[i] == outside && view.lines[i])
          pixels[i] = contour_line;
      return to_png_url(pixels, view.width, colours);
    }

    /// The smallest and the largest value at the nodes.
    std::pair<double, double>
    find_extremes(const Subject &subject)
    {
      const Solution &solution = subject.solution;
      const Patches patches(solution, false, solution.method.unknowns.degree());
      const Eigen::ArrayXXd by_cell =
        solution.mesh.evaluate(2, [&](const CellBatch &cells) {
          // The pieces that a cell lacks take a value that it has.
          Batch values =
                  patches.sampler(cells).values(subject.colours()[cells]),
                result(2, n_lanes);
          const Index n = values.rows() / cells.coarse.size();
          for (Index i = n; i < values.rows(); ++i)
            values.row(i) = (cells.coarse[i / n].measure > 0)
                              .select(values.row(i), values.row(0));
          result << -values.colwise().minCoeff(), values.colwise().maxCoeff();
          return result;
        });
      const auto largest = [&](const Index row) {
        return solution.mesh.communicator.max(
          by_cell.cols() > 0 ? by_cell.row(row).maxCoeff() : -HUGE_VAL);
      };
      const double smallest = -largest(0);
      return {smallest, largest(1)};
    }

    void
    draw_solid(const Solutions &solutions,
               const Subject   &first,
               Pictures        &pictures)
    {
      // Off the middle, the cut meets neither a plane of symmetry nor one of
      // the mesh.
      const Communicator &communicator = solutions.first.mesh.communicator;
      const double        cut          = pictures.cut.emplace(
        Segment{pictures.bounds.lower, pictures.bounds.upper}.at(0.59).y);
      const SolidView section(first, cut, large_side);
      if (solutions.first.eigenvalue)
        {
          communicator.on_root([&] {
            pictures.mesh = draw_view(
              section, {0, 1}, {{225, 232, 240}, {225, 232, 240}}, true);
          });
          solutions.for_each(
            [&](std::size_t, const Solution &solution) {
              // The shape of an elastic body's mode shows on its surface.
              const Subject   mode(solution);
              const SolidView view(
                mode, mode.is_elastic() ? HUGE_VAL : cut, mode_side);
              const auto scale = scale_of_mode(mode, find_extremes(mode));
              communicator.on_root([&] {
                pictures.modes.push_back(
                  draw_view(view, scale.first, scale.second, false));
              });
            },
            most_modes);
          return;
        }

      const SolidView surface(first, HUGE_VAL, large_side);
      const auto      extremes = find_extremes(first);
      communicator.on_root([&] {
        std::vector<double> pixels = surface.values;
        pixels.insert(
          pixels.end(), section.values.begin(), section.values.end());
        pictures.scale =
          ColourScale::fit(pixels, extremes.first, extremes.second);
        pictures.mesh       = draw_view(surface, pictures.scale, rainbow, true);
        pictures.solution   = draw_view(section, pictures.scale, rainbow, true);
        pictures.colour_bar = draw_colour_bar(pictures.scale);
      });
    }
  } // namespace

  Pictures
  draw_pictures(const Solutions &solutions)
  {
    const LocalMesh &mesh = solutions.first.mesh;
    Pictures         pictures;
    pictures.bounds = mesh.whole_bounds();

    Subject first(solutions.first);
    if (first.is_elastic())
      pictures.magnification = first.magnification;
    if (solutions.first.eigenvalue)
      first.magnification = first.reach = 0; // it is only drawn for its mesh
    if (mesh.dim == 3)
      {
        draw_solid(solutions, first, pictures);
        return pictures;
      }

    Canvas canvas(pictures.bounds.widened(first.reach), large_side);
    auto   extremes = paint(first, 0, canvas);
    pictures.mesh   = draw_mesh(mesh, canvas);
    if (first.reach > 0)
      {
        std::fill(canvas.colour.begin(), canvas.colour.end(), -HUGE_VAL);
        extremes = paint(first, first.magnification, canvas);
      }

    if (solutions.first.eigenvalue)
      solutions.for_each(
        [&](std::size_t, const Solution &mode) {
          pictures.modes.push_back(draw_mode(Subject(mode), pictures.bounds));
        },
        most_modes);
    else
      mesh.communicator.on_root([&] {
        const ColourScale &scale = pictures.scale =
          ColourScale::fit(canvas.colour, extremes.first, extremes.second);
        pictures.solution   = draw_field(canvas.colour, canvas.width, scale);
        pictures.colour_bar = draw_colour_bar(scale);
      });
    return pictures;
  }
} // namespace HctVem
