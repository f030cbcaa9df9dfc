#include "output/pictures.h"

#include <numeric>

#include "output/encoding.h"
#include "output/patches.h"

namespace HctVem
{
  namespace
  {
    /// Even as noise, two pictures of this size keep the report under 2 MB.
    constexpr double longest_side = 640;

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
      explicit Canvas(const Bounds &bounds)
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
        const int n = static_cast<int>(2 * segment.length()) + 1;
        for (int i = 0; i < n; ++i)
          {
            const Position p = segment.at((i + 0.5) / n);
            for (const double y : {std::floor(p.y), std::floor(p.y) + 1})
              for (const double x : {std::floor(p.x), std::floor(p.x) + 1})
                ink[std::lround(y) * width + std::lround(x)] +=
                  weight * segment.length() / n * (1 - std::abs(p.x - x)) *
                  (1 - std::abs(p.y - y));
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
        for (long y = std::lround(std::ceil(box.lower.y));
             y <= std::lround(std::floor(box.upper.y));
             ++y)
          for (long x = std::lround(std::ceil(box.lower.x));
               x <= std::lround(std::floor(box.upper.x));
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
          const CellBatch   cells = solution.mesh.batch(batch);
          const VectorBatch positions =
            solution.method.pieces(cells).positions(patches.sampler.points);
          const Batch values =
            patches.sampler.values(solution.coefficients[cells]);
          extremes = {std::max(extremes[0], -values.minCoeff()),
                      std::max(extremes[1], values.maxCoeff())};

          for (Index lane = 0; lane < cells.n_filled; ++lane)
            for (Index first = 0; first < values.rows();
                 first += patches.sampler.points.rows())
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
  } // namespace

  Pictures
  draw_pictures(const Solution &solution)
  {
    const LocalMesh    &mesh         = solution.mesh;
    const Communicator &communicator = mesh.communicator;
    Pictures            pictures;
    pictures.bounds = mesh.whole_bounds();

    Canvas     canvas(pictures.bounds);
    const auto extremes = communicator.max(paint(solution, canvas));
    pictures.lowest     = -extremes[0];
    pictures.highest    = extremes[1];
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int s = 0; s < mesh.n_corners(c); ++s)
        {
          const Curve  side = mesh.curve(c, s);
          const double n    = side.is_straight() ? 1 : 32;
          for (int i = 0; i < n; ++i)
            canvas.stroke({canvas.to_pixels(side.at(i / n)),
                           canvas.to_pixels(side.at((i + 1) / n))},
                          mesh.at_boundary(mesh.side(c, s)) ? 1.5 : 0.5);
        }
    const std::vector<double> ink    = communicator.sum(canvas.ink),
                              colour = communicator.max(canvas.colour);

    communicator.on_root([&] {
      // Round-off in a constant solution is not worth colours.
      const double range = std::max(pictures.highest - pictures.lowest,
                                    1e-9 * std::abs(pictures.highest) + 1e-300);
      const auto   index = [](const double share) {
        return static_cast<unsigned char>(std::clamp(share, 0., 1.) *
                                          (n_colours - 1));
      };
      std::vector<unsigned char> lines, field, scale(n_colours);
      for (std::size_t i = 0; i < ink.size(); ++i)
        {
          const bool is_inside = std::isfinite(colour[i]);
          lines.push_back(is_inside || ink[i] > 0 ?
                            index(ink[i] / (ink[i] + 0.6)) :
                            n_colours);
          field.push_back(is_inside ?
                            index((colour[i] - pictures.lowest) / range) :
                            n_colours);
        }
      std::iota(scale.begin(), scale.end(), 0);

      const auto colours = palette({{60, 10, 90},
                                    {55, 85, 140},
                                    {30, 145, 140},
                                    {100, 200, 95},
                                    {250, 230, 40}});
      pictures.mesh      = to_png_url(
        lines, canvas.width, palette({{244, 247, 250}, {0, 15, 45}}));
      pictures.solution = to_png_url(field, canvas.width, colours);
      pictures.scale    = to_png_url(scale, n_colours, colours);
    });
    return pictures;
  }
} // namespace HctVem
