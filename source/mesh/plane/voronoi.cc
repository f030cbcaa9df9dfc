#include "mesh/plane/voronoi.h"

#include <boost/polygon/voronoi.hpp>

#include <random>

namespace HctVem
{
  namespace
  {
    /// Boost.Polygon is exact on integers. This is the side of the square.
    constexpr int unit = 1 << 28;

    using Site = boost::polygon::point_data<int>;

    /// The sides of the square are Voronoi edges between the sites and their
    /// mirror images. Only the sites within @p band of a side are mirrored.
    std::vector<Site>
    with_mirror_images(const std::vector<Site> &sites, const double band)
    {
      std::vector<Site> all = sites;
      for (const Site &site : sites)
        for (const int side : {0, unit})
          {
            if (std::abs(site.x() - side) < band * unit)
              all.emplace_back(2 * side - site.x(), site.y());
            if (std::abs(site.y() - side) < band * unit)
              all.emplace_back(site.x(), 2 * side - site.y());
          }
      return all;
    }

    double
    to_unit_square(const double coordinate)
    {
      const double x = coordinate / unit;
      return std::abs(x - std::round(x)) < 1e-13 ? std::abs(std::round(x)) : x;
    }

    /// The cells of the sites, as lists of vertices.
    struct Diagram
    {
      /// Fails if a cell leaves the square, since @p band is too narrow.
      bool
      compute(const std::vector<Site> &sites, const double band)
      {
        const std::vector<Site> all = with_mirror_images(sites, band);
        boost::polygon::voronoi_diagram<double> diagram;
        boost::polygon::construct_voronoi(all.begin(), all.end(), &diagram);

        vertices.clear();
        cells.clear();
        for (const auto &vertex : diagram.vertices())
          vertices.push_back(
            {to_unit_square(vertex.x()), to_unit_square(vertex.y())});
        for (const auto &cell : diagram.cells())
          if (cell.source_index() < sites.size())
            {
              Sides      &sides = cells.emplace_back();
              const auto *edge  = cell.incident_edge();
              do
                {
                  if (edge == nullptr || edge->is_infinite())
                    return false;
                  sides.push_back({static_cast<unsigned int>(
                    edge->vertex0() - diagram.vertices().data())});
                  const auto [x, y, z] = vertices[sides.back().vertex];
                  if (std::min(x, y) < 0 || std::max(x, y) > 1)
                    return false;
                  edge = edge->next();
                }
              while (edge != cell.incident_edge());
            }
        return true;
      }

      std::vector<Position> vertices;
      std::vector<Sides>    cells;
    };

    Site
    site_at(const Position p)
    {
      return {std::clamp(static_cast<int>(p.x * unit), 1, unit - 1),
              std::clamp(static_cast<int>(p.y * unit), 1, unit - 1)};
    }
  } // namespace

  Mesh
  voronoi_cells(const std::size_t n_cells, const VoronoiOptions &options)
  {
    // The standard fixes this generator's numbers, but not a distribution's.
    std::mt19937      random(options.seed);
    const auto        draw = [&] { return std::ldexp(random(), -32); };
    std::vector<Site> sites(n_cells);
    std::generate(sites.begin(), sites.end(), [&] {
      return site_at({draw(), draw()});
    });

    Diagram diagram;
    double  band = 3 / std::sqrt(n_cells);
    for (unsigned int step = 0; step <= options.lloyd_steps; ++step)
      {
        while (!diagram.compute(sites, band))
          band *= 2;
        sites.clear();
        for (const Sides &cell : diagram.cells)
          sites.push_back(
            site_at(polygon_of(cell, diagram.vertices).centroid()));
      }

    Mesh mesh;
    mesh.vertices = std::move(diagram.vertices);
    for (const Sides &cell : diagram.cells)
      mesh.add_cell(cell);
    return mesh;
  }
} // namespace HctVem
