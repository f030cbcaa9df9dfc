#include "postprocess/singular_points.h"

namespace HctVem
{
  SingularPoints::SingularPoints(const Solution &solution)
    : mesh(solution.mesh)
    , degree(solution.method.unknowns.degree())

  {
    const Bounds bounds = mesh.whole_bounds();
    size                = bounds.diameter();
    for (const Solution::Component &component : solution.components)
      for (std::size_t p = 0; p < component.point_inflows.size(); ++p)
        if (const PointTerm &term = component.data.points[p];
            !term.is_dirichlet && component.point_inflows[p] != 0)
          {
            sources.push_back(term.position);

            for (const unsigned int number : term.cells)
              if (const unsigned int cell = mesh.own_cell(number); cell != none)
                loads.emplace_back(
                  cell,
                  std::pow(component.point_inflows[p], 2) /
                    static_cast<double>(term.cells.size()) /
                    std::pow(mesh.polytope(cell).diameter() / degree,
                             mesh.dim - 2) /
                    mesh.circumference(mesh.polytope(cell).centroid()));
          }

    sources_and_jumps = sources;
    for (const ComponentData &data : solution.problem.components)
      sources_and_jumps.insert(sources_and_jumps.end(),
                               data.dirichlet_jumps.begin(),
                               data.dirichlet_jumps.end());
  }

  double
  SingularPoints::distance(const Position               point,
                           const std::vector<Position> &places) const
  {
    double nearest = size;
    for (const Position place : places)
      nearest = std::min(nearest, norm(point - place));
    return nearest;
  }

  double
  SingularPoints::indicator_weight(const unsigned int cell) const
  {
    if (sources.empty())
      return 1;
    const Polytope shape = mesh.polytope(cell);
    return std::pow(
      std::max(distance(shape.centroid(), sources), shape.diameter() / degree) /
        size,
      mesh.dim - 1);
  }

  double
  SingularPoints::energy_weight(const unsigned int cell) const
  {
    if (sources_and_jumps.empty())
      return 1;
    const Polytope shape = mesh.polytope(cell);
    const double   h     = shape.diameter(),
                 r = distance(shape.centroid(), sources_and_jumps) - h / 2;
    return std::pow(std::max(r, h / (4 * degree)) / size, mesh.dim);
  }
} // namespace HctVem
