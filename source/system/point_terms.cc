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
      if (const unsigned int corner = corner_at(mesh, part.cell, point);
          corner != none)
        return Eigen::VectorXd::Unit(size,
                                     method.unknowns.n_interior() + corner);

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

    /// The cell's edge along a term's line, or `none`.
    unsigned int
    edge_at(const Mesh &mesh, const unsigned int cell, const Segment &line)
    {
      const auto [low, high] = std::minmax(
        {corner_at(mesh, cell, line.from), corner_at(mesh, cell, line.to)});
      const auto &edges = mesh.split(cell).edges;
      const auto  edge =
        std::find(edges.begin(), edges.end(), std::array{low, high});
      return edge != edges.end() ? edge - edges.begin() : none;
    }

    /// Of some @p cells, keep those with an edge along the @p line, if any has.
    void
    keep_cells_along(const Segment             &line,
                     const MeshShare           &mesh,
                     std::vector<unsigned int> &cells)
    {
      const auto rest = std::stable_partition(
        cells.begin(), cells.end(), [&](const unsigned int cell) {
          return edge_at(mesh, mesh.own_cell(cell), line) != none;
        });
      if (rest != cells.begin())
        cells.erase(rest, cells.end());
    }

    /// By vertex, the values that the Dirichlet faces give it, each with the
    /// size of their data.
    using FaceValues = std::multimap<unsigned int, std::pair<double, double>>;

    FaceValues
    find_face_values(const Mesh &mesh, const ComponentData &data)
    {
      FaceValues values;
      for (const Face &face : mesh.find_faces())
        if (const BoundaryCondition &condition = data.conditions[face.label];
            condition.is_dirichlet)
          for (const auto &[vertex, value] :
               corner_values(*condition.value, face, mesh))
            values.emplace(
              data.original(mesh, vertex),
              std::pair(value,
                        std::abs(value) +
                          std::abs(value_beside(*condition.value, face))));
      return values;
    }

    /// A fixed point must be a vertex, and a fixed line an edge. Both must
    /// agree with the fixed faces there.
    void
    check_fixed_point(const PointTerm     &term,
                      const unsigned int   cell,
                      const Mesh          &mesh,
                      const ComponentData &data,
                      const FaceValues    &of_faces)
    {
      if (term.is_on_line && edge_at(mesh, cell, term.line) == none)
        refuse("the curve through ",
               to_string(term.position, mesh.dim),
               " does not follow edges of the mesh. In Gmsh, embed it in its "
               "volume.");

      for (const Position end : {term.line.from, term.line.to})
        {
          const unsigned int corner = corner_at(mesh, cell, end);
          if (corner == none)
            refuse("the point ",
                   to_string(end, mesh.dim),
                   " is not a vertex of the mesh. In Gmsh, embed it in its ",
                   mesh.dim == 2 ? "surface." : "volume.");

          const double own = value_at(*term.value, end, mesh.dim);
          for (auto [entry, last] = of_faces.equal_range(
                 data.original(mesh, mesh.corner(cell, corner)));
               entry != last;
               ++entry)
            if (const auto [value, size] = entry->second;
                std::abs(value - own) >
                1e-6 * (size + std::abs(term.at().value)))
              refuse("the point ",
                     to_string(end, mesh.dim),
                     " gets the value ",
                     own,
                     ", but lies on ",
                     mesh.dim == 2 ? "an edge" : "a face",
                     " that gives it ",
                     value,
                     ". Keep one.");
        }
    }
  } // namespace

  std::vector<FixedValue>
  fixed_values(const PointTerm   &term,
               const unsigned int cell,
               const Skeleton    &skeleton,
               const Unknowns    &unknowns)
  {
    const Mesh &mesh = skeleton.topology.mesh;
    if (!term.is_on_line)
      {
        const unsigned int corner = corner_at(mesh, cell, term.position);
        if (corner == none)
          return {};
        return {{skeleton.on_corner(cell, corner),
                 corner,
                 term.position,
                 term.at().value}};
      }

    std::vector<FixedValue> fixed;
    const unsigned int      edge = edge_at(mesh, cell, term.line),
                       k         = unknowns.degree();
    for (unsigned int node = 0; node <= k && edge != none; ++node)
      {
        const Position position =
          mesh.curve(cell, edge).at(unknowns.edge_nodes[node]);
        const double value = value_at(*term.value, position, mesh.dim);
        if (const unsigned int corner = mesh.split(cell).edges[edge][node / k];
            node % k == 0)
          fixed.push_back(
            {skeleton.on_corner(cell, corner), corner, position, value});
        else
          fixed.push_back({skeleton.first[skeleton.topology.node(
                             edge_entity, mesh.edge(cell, edge))] +
                             (node - 1) * skeleton.n_components,
                           mesh.n_corners(cell) + edge,
                           position,
                           value});
      }
    return fixed;
  }

  void
  locate_point_terms(const LocalMesh &mesh, ComponentData &data)
  {
    std::vector<std::vector<unsigned int>> cells;
    std::vector<Position>                  positions, near;
    for (const PointTerm &term : data.points)
      {
        // The middle of a chord need not be on its edge.
        positions.push_back(
          mesh.has_curves && term.is_on_line ? term.line.from : term.position);
        near.insert(near.end(), {term.position, term.line.from, term.line.to});
      }
    mesh.on_root_near(near, [&](const MeshShare &around) {
      cells = locate_points(around, positions, "source or condition at");
      const FaceValues of_faces =
        cells.empty() ? FaceValues() : find_face_values(around, data);
      for (std::size_t p = 0; p < cells.size(); ++p)
        if (data.points[p].is_dirichlet)
          with_context("Boundary conditions/Dirichlet", [&] {
            if (data.points[p].is_on_line)
              keep_cells_along(data.points[p].line, around, cells[p]);
            check_fixed_point(data.points[p],
                              around.own_cell(cells[p][0]),
                              around,
                              data,
                              of_faces);
          });
    });
    cells = mesh.communicator.broadcast(cells);
    for (std::size_t p = 0; p < cells.size(); ++p)
      data.points[p].cells = cells[p];
  }

  PointTerms::PointTerms(const Skeleton      &skeleton,
                         const ComponentData &data,
                         const Method        &method)
    : data(data)
    , n_components(skeleton.n_components)
  {
    const LocalMesh &mesh = skeleton.topology.mesh;
    for (std::size_t t = 0; t < data.points.size(); ++t)
      for (const unsigned int number : data.points[t].cells)
        if (const unsigned int cell = mesh.own_cell(number);
            cell != none && !data.points[t].is_dirichlet)
          {
            const PointTerm &term = data.points[t];
            Part            &part = parts.emplace_back(
              Part{t, cell, 1. / static_cast<double>(term.cells.size())});
            part.shapes = shapes_at(term.position, mesh, part, method);
          }
    std::stable_sort(
      parts.begin(), parts.end(), [](const Part &a, const Part &b) {
        return a.cell < b.cell;
      });
  }

  void
  PointTerms::add_to(CellSystem      &system,
                     const CellBatch &cells,
                     const Batch     &unknowns_of_u,
                     const double     load) const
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
        {
          const PointTerm::Data term = data.points[part->term].at(
            unknowns_of_u.rows() > 0 ? value_in(*part, unknowns_of_u, lane) : 0,
            load);
          for (Index i = 0; i < part->shapes.size(); ++i)
            {
              const Index  row      = i * n_components + data.index;
              const double weighted = part->share * part->shapes[i];
              system.load()(row, lane) += term.value * weighted;
              system.constant_response(data.index)(row, lane) +=
                term.alpha * weighted;
              for (Index j = 0; j <= i; ++j)
                system(row, j * n_components + data.index)[lane] +=
                  term.alpha * part->shapes[j] * weighted;
            }
          system.may_be_indefinite |= term.alpha < 0;
        }
  }
} // namespace HctVem
