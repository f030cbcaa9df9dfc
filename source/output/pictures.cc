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

    /// The palettes' last entry is the white outside the mesh.
    constexpr unsigned char n_colours = 255;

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
      colours.resize(colours.size() + 3, 255);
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
      fill(const Triangle &triangle, const std::array<double, 3> &values)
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
                std::inner_product(w.begin(), w.end(), values.begin(), 0.);
      }

      const Position      corner;
      const double        scale;
      const long          width;
      const long          height;
      std::vector<double> ink;
      std::vector<double> colour;
    };

    /// Fill the canvas with the solution, and return its negated lowest and its
    /// highest value.
    std::vector<double>
    paint(const Solution &solution, Canvas &canvas)
    {
      const Patches patches(
        solution, 2 * solution.method.unknowns.degree(), 1e5);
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
              for (const auto &corners : patches.triangles)
                {
                  Triangle              triangle;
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
      return extremes;
    }

    unsigned char
    colour_index(const double share)
    {
      return static_cast<unsigned char>(std::clamp(share, 0., 1.) *
                                        (n_colours - 1));
    }

    /// A mode gets a scale that is centred on zero.
    Picture
    draw_solution(const Solution                   &solution,
                  const std::vector<unsigned char> &colours,
                  Canvas                           &canvas)
    {
      const Communicator &communicator = solution.mesh.communicator;
      std::vector<double> extremes = communicator.max(paint(solution, canvas));
      if (solution.eigenvalue)
        extremes.assign(2, std::max(extremes[0], extremes[1]));
      Picture picture{"", -extremes[0], extremes[1]};
      canvas.colour = communicator.max(canvas.colour);

      communicator.on_root([&] {
        // Round-off in a constant solution is not worth colours.
        const double range =
          std::max(picture.highest - picture.lowest,
                   1e-9 * std::abs(picture.highest) + 1e-300);
        std::vector<unsigned char> pixels;
        for (const double value : canvas.colour)
          pixels.push_back(std::isfinite(value) ?
                             colour_index((value - picture.lowest) / range) :
                             n_colours);
        picture.image = to_png_url(pixels, canvas.width, colours);
      });
      return picture;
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
                             n_colours);
        image = to_png_url(
          pixels, canvas.width, palette({{244, 247, 250}, {0, 15, 45}}));
      });
      return image;
    }
  } // namespace

  Pictures
  draw_pictures(const std::vector<Solution> &solutions)
  {
    const bool                 are_modes = solutions[0].eigenvalue.has_value();
    const auto                 colours   = are_modes ? palette({{25, 60, 140},
                                                                {110, 165, 210},
                                                                {240, 238, 232},
                                                                {235, 145, 105},
                                                                {160, 20, 35}}) :
                                                       palette({{60, 10, 90},
                                                                {55, 85, 140},
                                                                {30, 145, 140},
                                                                {100, 200, 95},
                                                                {250, 230, 40}});
    std::vector<unsigned char> scale(n_colours);
    std::iota(scale.begin(), scale.end(), 0);

    Pictures pictures;
    pictures.bounds       = solutions[0].mesh.whole_bounds();
    pictures.colour_scale = to_png_url(scale, n_colours, colours);

    Canvas canvas(pictures.bounds, large_side);
    pictures.solutions = {draw_solution(solutions[0], colours, canvas)};
    pictures.mesh      = draw_mesh(solutions[0].mesh, canvas);
    if (are_modes)
      {
        pictures.solutions.clear();
        for (std::size_t i = 0; i < std::min(solutions.size(), most_modes); ++i)
          {
            Canvas small(pictures.bounds, mode_side);
            pictures.solutions.push_back(
              draw_solution(solutions[i], colours, small));
          }
      }
    return pictures;
  }
} // namespace HctVem
