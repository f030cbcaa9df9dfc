#include "output/pictures.h"

#include <numeric>

#include "output/encoding.h"
#include "output/patches.h"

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

    /// Blends evenly between the given colours.
    std::vector<unsigned char>
    palette(const std::vector<Eigen::Array3d> &stops)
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

    class Canvas
    {
    public:
      Canvas(const Bounds &bounds, const double longest_side)
        : corner{bounds.lower.x, bounds.upper.y}
        , scale((longest_side - 3) / std::max(bounds.upper.x - bounds.lower.x,
                                              bounds.upper.y - bounds.lower.y))
        , width(std::lround(scale * (bounds.upper.x - bounds.lower.x)) + 3)
        , height(std::lround(scale * (bounds.upper.y - bounds.lower.y)) + 3)
        , ink(width * height)
        , colour(width * height, -HUGE_VAL)
      {
      }

      Position
      to_pixels(const Position p) const
      {
        return {1 + scale * (p.x - corner.x), 1 + scale * (corner.y - p.y)};
      }

      /// Spread ink by length over the nearest pixels, so that a fine mesh
      /// shows its density.
      void
      stroke(const Segment &segment, const double weight)
      {
        const int    n      = static_cast<int>(2 * segment.length()) + 1;
        const double amount = weight * segment.length() / n;
        for (int i = 0; i < n; ++i)
          {
            const Position p = segment.at((i + 0.5) / n);
            const auto   x = static_cast<long>(p.x), y = static_cast<long>(p.y);
            const double right = p.x - x, below = p.y - y;
            double      *pixel = &ink[y * width + x];
            pixel[0] += amount * (1 - right) * (1 - below);
            pixel[1] += amount * right * (1 - below);
            pixel[width] += amount * (1 - right) * below;
            pixel[width + 1] += amount * right * below;
          }
      }

      void
      fill(const Simplex &triangle, const std::array<double, 3> &values)
      {
        // A curve may bulge a little past the points that gave the bounds.
        Bounds box = bounds_of(triangle.corners);
        box        = {{std::max(box.lower.x, 0.), std::max(box.lower.y, 0.)},
                      {std::min(box.upper.x, width - 1.),
                       std::min(box.upper.y, height - 1.)}};
        // The edge of the canvas stays empty, so the first pixel is past 0.
        for (auto y = static_cast<long>(box.lower.y - 1e-9) + 1;
             y <= box.upper.y;
             ++y)
          for (auto x = static_cast<long>(box.lower.x - 1e-9) + 1;
               x <= box.upper.x;
               ++x)
            if (const auto w = barycentric(triangle.to_reference(
                  {static_cast<double>(x), static_cast<double>(y)}));
                w[0] > -1e-9 && w[1] > -1e-9 && w[2] > -1e-9)
              colour[y * width + x] =
                std::inner_product(values.begin(), values.end(), w.begin(), 0.);
      }

      const Position      corner;
      const double        scale;
      const long          width;
      const long          height;
      std::vector<double> ink;
      std::vector<double> colour;
    };

    /// Fill the canvas with the solution, and return its smallest and its
    /// largest value.
    std::pair<double, double>
    paint(const Solution &solution, Canvas &canvas)
    {
      const Patches patches = Patches::within_budget(
        solution, 2 * solution.method.unknowns.degree(), 1e5);
      const auto          triangles = patches.triangles();
      std::vector<double> extremes(2, -HUGE_VAL);
      for (std::size_t batch = 0; batch < solution.mesh.batches.size(); ++batch)
        {
          const CellBatch   cells   = solution.mesh.batch(batch);
          const Sampler    &sampler = patches.sampler(cells);
          const VectorBatch positions =
            patches.pieces(cells).positions(sampler.points);
          const Batch values = sampler.values(solution.coefficients[cells]);
          extremes           = {std::max(extremes[0], -values.minCoeff()),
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

      return to_png_url(pixels,
                        width,
                        palette({{60, 10, 90},
                                 {55, 85, 140},
                                 {30, 145, 140},
                                 {100, 200, 95},
                                 {250, 230, 40}}));
    }

    /// The scale is centred on zero.
    std::string
    draw_mode(const Solution &mode, const Bounds &bounds)
    {
      Canvas canvas(bounds, mode_side);
      const auto [smallest, largest] = paint(mode, canvas);
      const double size              = std::max(-smallest, largest) + 1e-300;

      std::string image;
      mode.mesh.communicator.on_root([&] {
        image = to_png_url(to_colours(canvas.colour, {-size, size}),
                           canvas.width,
                           palette({{25, 60, 140},
                                    {110, 165, 210},
                                    {240, 238, 232},
                                    {235, 145, 105},
                                    {160, 20, 35}}));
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
            const Side  &side   = mesh.side(c, s);
            const double weight = mesh.at_boundary(side) ? 1.5 : 0.5;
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
  } // namespace

  Pictures
  draw_pictures(const std::vector<Solution> &solutions)
  {
    const LocalMesh &mesh = solutions[0].mesh;
    Pictures         pictures;
    pictures.bounds = mesh.whole_bounds();

    Canvas     canvas(pictures.bounds, large_side);
    const auto extremes = paint(solutions[0], canvas);
    pictures.mesh       = draw_mesh(mesh, canvas);
    if (solutions[0].eigenvalue)
      for (std::size_t i = 0; i < std::min(solutions.size(), most_modes); ++i)
        pictures.modes.push_back(draw_mode(solutions[i], pictures.bounds));
    else
      mesh.communicator.on_root([&] {
        const ColourScale &scale = pictures.scale =
          ColourScale::fit(canvas.colour, extremes.first, extremes.second);
        pictures.solution = draw_field(canvas.colour, canvas.width, scale);

        std::vector<double> bar(static_cast<std::size_t>(large_side));
        for (std::size_t i = 0; i < bar.size(); ++i)
          bar[i] = scale.lowest + (scale.highest - scale.lowest) *
                                    static_cast<double>(i + 1) /
                                    (large_side + 1);
        pictures.colour_bar = draw_field(bar, std::lround(large_side), scale);
      });
    return pictures;
  }
} // namespace HctVem
