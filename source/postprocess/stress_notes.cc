#include "postprocess/stress_notes.h"

namespace HctVem
{
  namespace
  {
    enum class Hold
    {
      loose,
      sliding,
      clamped
    };

    /// A face of the boundary, at one of its vertices.
    struct Wall
    {
      Position normal;

      /// From the vertex to the face's centre.
      Position                  inward;
      Hold                      hold;
      std::vector<unsigned int> vertices;

      /// As far as it is given.
      Position traction{};
    };

    /// Whether no stress has the tractions of both walls, up to @p noise. It
    /// then grows like a logarithm.
    bool
    has_shear_jump(const Wall &a, const Wall &b, const double noise)
    {
      const double cosine = dot(a.normal, b.normal);
      if (a.hold == Hold::clamped || b.hold == Hold::clamped)
        return false;
      if (cosine > 0.99)
        return norm(vector_product(a.traction, a.normal) -
                    vector_product(b.traction, b.normal)) > noise;
      return std::abs(cosine) < 0.1 &&
             std::abs(dot(a.traction, b.normal) - dot(b.traction, a.normal)) >
               noise;
    }

    /// Whether the stress can be unbounded in the wedge between two walls
    /// (Williams, J. Appl. Mech. 19, 1952). A sliding wall is a mirror.
    bool
    is_singular_wedge(const Wall  &a,
                      const Wall  &b,
                      const double incompressibility)
    {
      const double kink =
                     std::acos(std::clamp(dot(a.normal, b.normal), -1., 1.)),
                   angle = dot(normalized(b.inward), a.normal) < -1e-6 ?
                             M_PI - kink :
                             M_PI + kink;
      if (a.hold == Hold::sliding || b.hold == Hold::sliding)
        return angle > 100 * one_degree &&
               (a.hold != b.hold || std::cos(kink) < smooth_kink_cosine);
      if (a.hold == b.hold)
        return angle > 200 * one_degree;
      const double sine = std::sqrt(
        std::min((incompressibility + 1) / (2 * incompressibility + 1), 1.));
      return angle > std::asin(sine) + 2 * one_degree;
    }

    /// The cells and walls around a vertex. The mesh must have them all.
    class VertexStar
    {
    public:
      VertexStar(const Mesh        &mesh,
                 const Problem     &problem,
                 const unsigned int vertex)
        : mesh(mesh)
        , problem(problem)
        , vertex(vertex)
      {
        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
          for (unsigned int c = 0; c < mesh.n_corners(cell); ++c)
            if (mesh.corner(cell, c) == vertex)
              add_cell(cell, c);
      }

      bool
      has_singular_wedge(const double incompressibility,
                         const double stress) const
      {
        for (const Wall &a : walls)
          for (const Wall &b : walls)
            if (&a < &b && share_an_edge(a, b) &&
                (is_singular_wedge(a, b, incompressibility) ||
                 has_shear_jump(a, b, 0.05 * stress)))
              return true;
        return false;
      }

      /// Whether two materials meet in a corner, or at a wall that is no
      /// mirror.
      bool
      has_singular_interface() const
      {
        if (!has_second_material)
          return false;
        for (const auto &[face, normal] : around_first)
          if (dot(normal, around_first.begin()->second) < smooth_kink_cosine)
            return true;
        return std::any_of(walls.begin(), walls.end(), [](const Wall &wall) {
          return wall.hold != Hold::sliding;
        });
      }

    private:
      bool
      share_an_edge(const Wall &a, const Wall &b) const
      {
        return std::count_if(a.vertices.begin(),
                             a.vertices.end(),
                             [&](const unsigned int v) {
                               return std::count(b.vertices.begin(),
                                                 b.vertices.end(),
                                                 v) > 0;
                             }) +
                 1 >=
               mesh.dim;
      }

      /// The coefficients just inside a cell.
      Eigen::ArrayXd
      material_of(const unsigned int cell) const
      {
        const Position point =
          Segment{mesh.vertices[vertex], mesh.polytope(cell).centroid()}.at(
            1e-6);
        const auto    &coefficients = problem.equation->coefficients;
        Eigen::ArrayXd values(coefficients.size());
        for (Index i = 0; i < values.size(); ++i)
          coefficients[i].field.fields[mesh.cells[cell].region]->evaluate(
            {{{&point.x, &point.y, &point.z}}, 1, {}, &mesh.cells[cell].origin},
            &values[i]);
        return values;
      }

      Hold
      hold_of(const unsigned int label, const Position normal) const
      {
        Hold hold = problem.components[0].conditions[label].is_sliding ?
                      Hold::sliding :
                      Hold::loose;
        for (const ComponentData &data : problem.components)
          if (data.conditions[label].is_dirichlet)
            hold =
              std::max(hold,
                       std::abs(normal[data.index]) > 0.99 ? Hold::sliding :
                                                             Hold::clamped);
        return hold;
      }

      Position
      traction_of(const unsigned int label, const Position normal) const
      {
        Position traction;
        for (const ComponentData &data : problem.components)
          if (const BoundaryCondition &condition = data.conditions[label];
              condition.is_natural() && !condition.alpha)
            traction[data.index] = unchecked_values_at(
              *condition.value, {mesh.vertices[vertex]}, normal)[0];
        return traction;
      }

      void
      add_cell(const unsigned int cell, const unsigned int corner)
      {
        const Eigen::ArrayXd material = material_of(cell);
        if (first_material.size() == 0)
          first_material = material;
        const bool is_first = ((material - first_material).abs() <=
                               0.01 * first_material.abs() + 1e-9)
                                .all();
        has_second_material |= !is_first;

        for (unsigned int s = 0; s < mesh.n_sides(cell); ++s)
          {
            std::vector<unsigned int> corners =
              mesh.split(cell).faces[s].corners;
            const auto place =
              std::find(corners.begin(), corners.end(), corner) -
              corners.begin();
            if (place == static_cast<Index>(corners.size()))
              continue;

            const Face     face = mesh.face(cell, s);
            const Position normal =
              face.normal({place == 1 ? 1. : 0., place == 2 ? 1. : 0.});
            for (unsigned int &own : corners)
              own = mesh.corner(cell, own);
            if (const std::pair key(mesh.face_kind(cell, s),
                                    mesh.side(cell, s).face);
                face.is_inner)
              {
                if (is_first && around_first.erase(key) == 0)
                  around_first[key] = normal;
              }
            else if (!problem.components[0].conditions[face.label].is_periodic)
              walls.push_back({normal,
                               face.centre() - mesh.vertices[vertex],
                               hold_of(face.label, normal),
                               corners,
                               traction_of(face.label, normal)});
          }
      }

      const Mesh        &mesh;
      const Problem     &problem;
      const unsigned int vertex;
      std::vector<Wall>  walls;

      Eigen::ArrayXd first_material;
      bool           has_second_material = false;

      /// The faces between the first cell's material and the others, with their
      /// normals.
      std::map<std::pair<Entity, unsigned int>, Position> around_first;
    };

    /// What the @p peak lies at, or nothing.
    std::string
    find_cause(const Solution  &solution,
               const Peak      &peak,
               const CellBatch &cell)
    {
      const Mesh    &mesh  = cell.mesh;
      const Polytope shape = mesh.polytope(cell.number(0));
      const double   h     = shape.diameter(),
                   force   = peak.value * std::pow(h, mesh.dim - 1) *
                           mesh.circumference(shape.centroid());
      for (const Solution::Component &component : solution.components)
        {
          const std::vector<PointTerm> &points = component.data.points;
          for (std::size_t p = 0; p < points.size(); ++p)
            if ((points[p].is_on_line ?
                   points[p].line.distance(peak.place) :
                   norm(points[p].position - peak.place)) <= h &&
                std::abs(component.point_inflows[p]) > 1e-4 * force)
              return "a point load or point support";
          for (const Position jump : component.data.dirichlet_jumps)
            if (norm(jump - peak.place) <= h)
              return "a jump of the displacement";
        }

      // At degree 1, the stress hardly varies within a cell.
      double reach = h;
      for (const Position corner : shape.corners)
        reach = solution.method.piece_degree == 1 ?
                  h :
                  std::min(reach, norm(corner - peak.place));
      for (unsigned int c = 0; c < shape.corners.size(); ++c)
        if (norm(shape.corners[c] - peak.place) <= 1.01 * reach)
          {
            const VertexStar star(
              mesh, solution.problem, mesh.corner(cell.number(0), c));
            if (star.has_singular_wedge(
                  solution.problem.incompressibility(cell)[0], peak.value))
              return "a sharp corner, or the end of a support or of a shear "
                     "load";
            if (star.has_singular_interface())
              return "a corner between materials";
          }
      return "";
    }
  } // namespace

  std::optional<Note>
  find_locking(const Solution &solution)
  {
    const LocalMesh   &mesh   = solution.mesh;
    const unsigned int degree = solution.method.unknowns.degree();
    if (degree >= mesh.dim)
      return std::nullopt;

    // These are the Poisson ratios 0.45 and 0.49, less rounding.
    const double          limit = degree == 1 ? 4.49 : 24.4;
    const Eigen::ArrayXXd counts =
      mesh.evaluate(2, [&](const CellBatch &cells) {
        Batch result = (solution.problem.incompressibility(cells) > limit)
                         .cast<double>()
                         .replicate(2, 1);
        result.row(1) *= cells.split.is_simplex() ? 1 : 0;
        return result;
      });
    if (4 * mesh.communicator.sum(counts.row(1).sum()) <=
        mesh.communicator.sum(counts.row(0).sum()))
      return std::nullopt;
    return Note{
      "locking",
      concatenate(mesh.dim == 2 ? "Triangles" : "Tetrahedra",
                  " of degree ",
                  degree,
                  degree == 1 ? " lock" : " can lock",
                  " at a Poisson ratio this near 0.5: the body comes out too "
                  "stiff, and its stresses are wrong. Take degree ",
                  mesh.dim,
                  " or more.")};
  }

  std::optional<Note>
  find_singular_stress(const Solution            &solution,
                       const Peak                &peak,
                       const std::vector<double> &indicators)
  {
    const LocalMesh   &mesh = solution.mesh;
    const unsigned int own  = mesh.own_cell(peak.cell);
    const double       indicator =
      mesh.communicator.sum(own != none ? indicators[own] : 0);

    // Only a simplex can come from subdivision.
    std::vector<Position> corners(mesh.dim + 1);
    for (unsigned int c = 0; c <= mesh.dim; ++c)
      for (unsigned int d = 0; d < mesh.dim; ++d)
        corners[c][d] = mesh.communicator.sum(
          own != none ? mesh.vertices[mesh.corner(own, c)][d] : 0);

    std::optional<Note> note;
    mesh.on_root_near(corners, [&](const MeshShare &around) {
      BatchCells numbers;
      numbers.fill(around.own_cell(peak.cell));
      const CellBatch cell(around, numbers, 0);
      const Matrix    centre = centre_point(mesh.dim);
      const double    kappa  = solution.problem.equation->diffusivity_at(
                     {cell, cell.coarse, centre})[0](0, 0),
                   error = std::sqrt(kappa * indicator /
                                     solution.method.measure(cell)[0]);
      if (const std::string cause = find_cause(solution, peak, cell);
          !cause.empty() && error > 1e-3 * peak.value)
        note = {
          "singular stress",
          concatenate("The largest stress is at ",
                      to_string(peak.place, mesh.dim),
                      ", by ",
                      cause,
                      ". There it grows without bound as the mesh is refined, "
                      "so its value depends on the mesh. Stresses away from "
                      "there are sound. Round the corner, spread the load, or "
                      "read the stress at a probe.")};
    });
    return note;
  }
} // namespace HctVem
