#include "system/point_terms.h"

namespace HctVem
{
  namespace
  {
    Eigen::VectorXd
    shapes_at(const Position          point,
              const Mesh             &mesh,
              const PointTerms::Part &part,
              const Method           &method)
    {
      const Index size = method.unknowns.size(mesh.split(part.cell));
      if (part.corner != none)
        return Eigen::VectorXd::Unit(
          size, method.unknowns.n_interior() + part.corner);

      // Each lane gets the same cell, and another shape function.
      BatchCells numbers;
      numbers.fill(part.cell);
      const CellBatch copies(mesh, numbers, 0);
      Eigen::VectorXd shapes(size + n_lanes);
      for (Index first = 0; first < size; first += n_lanes)
        {
          Batch units = Batch::Zero(size, n_lanes);
          units.bottomRows(size - first).matrix().setIdentity();
          shapes.segment<n_lanes>(first) =
            method.values_at(point, copies, 0, method.expand(copies, units));
        }
      return shapes.head(size);
    }

    /// A fixed point must be a vertex, and agree with the fixed faces there.
    void
    check_fixed_point(const PointTerm   &term,
                      const unsigned int cell,
                      const Mesh        &mesh,
                      const Problem     &problem)
    {
      const unsigned int corner = corner_at(mesh, cell, term.position);
      if (corner == none)
        refuse("the point ",
               to_string(term.position, mesh.dim),
               " is not a vertex of the mesh. In Gmsh, embed it in its ",
               mesh.dim == 2 ? "surface." : "volume.");

      const unsigned int vertex = mesh.original(mesh.corner(cell, corner));
      for (const Face &face : mesh.find_faces())
        if (const BoundaryCondition &condition = problem.conditions[face.label];
            condition.is_dirichlet)
          for (const auto &[end, value] :
               corner_values(*condition.value, face, mesh))
            if (mesh.original(end) == vertex &&
                std::abs(value - term.value) >
                  1e-6 * (std::abs(value) +
                          std::abs(value_beside(*condition.value, face))))
              refuse("the point ",
                     to_string(term.position, mesh.dim),
                     " gets the value ",
                     term.value,
                     ", but lies on ",
                     mesh.dim == 2 ? "an edge" : "a face",
                     " that gives it ",
                     value,
                     ". Keep one.");
    }
  } // namespace

  void
  locate_point_terms(const LocalMesh &mesh, Problem &problem)
  {
    std::vector<std::vector<unsigned int>> cells;
    mesh.communicator.on_root([&] {
      std::vector<Position> positions;
      for (const PointTerm &term : problem.points)
        positions.push_back(term.position);
      cells = locate_points(mesh.whole(), positions, "source or condition at");
      for (std::size_t p = 0; p < cells.size(); ++p)
        if (problem.points[p].is_dirichlet)
          with_context("Boundary conditions/Dirichlet", [&] {
            check_fixed_point(
              problem.points[p], cells[p][0], mesh.whole(), problem);
          });
    });
    cells = mesh.communicator.broadcast(cells);
    for (std::size_t p = 0; p < cells.size(); ++p)
      problem.points[p].cells = cells[p];
  }

  PointTerms::PointTerms(const LocalMesh &mesh,
                         const Problem   &problem,
                         const Method    &method)
    : problem(problem)
  {
    for (std::size_t t = 0; t < problem.points.size(); ++t)
      for (const unsigned int number : problem.points[t].cells)
        if (const unsigned int cell = mesh.own_cell(number); cell != none)
          {
            const PointTerm &term = problem.points[t];
            parts.push_back({t,
                             cell,
                             corner_at(mesh, cell, term.position),
                             1. / static_cast<double>(term.cells.size()),
                             {}});
            parts.back().shapes =
              shapes_at(term.position, mesh, parts.back(), method);
          }
    std::stable_sort(
      parts.begin(), parts.end(), [](const Part &a, const Part &b) {
        return a.cell < b.cell;
      });
  }

  void
  PointTerms::add_to(CellSystem &system, const CellBatch &cells) const
  {
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      for (auto part = std::partition_point(parts.begin(),
                                            parts.end(),
                                            [&](const Part &other) {
                                              return other.cell <
                                                     cells.number(lane);
                                            });
           part != parts.end() && part->cell == cells.number(lane);
           ++part)
        if (const PointTerm &term = problem.points[part->term];
            !term.is_dirichlet)
          {
            const Eigen::ArrayXd weighted = part->share * part->shapes;
            system.load().col(lane).head(weighted.size()) +=
              term.value * weighted;
            system.constant_response().col(lane).head(weighted.size()) +=
              term.alpha * weighted;
            for (Index i = 0; i < weighted.size(); ++i)
              system.entries.col(lane).segment(packed(i), i + 1) +=
                term.alpha * part->shapes[i] * weighted.head(i + 1);
            system.may_be_indefinite |= term.alpha < 0;
          }
  }
} // namespace HctVem
