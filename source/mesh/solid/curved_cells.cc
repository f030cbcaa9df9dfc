#include "mesh/solid/curved_cells.h"

#include <numeric>

#include "mesh/solid/surfaces.h"

namespace HctVem
{
  namespace
  {
    /// That of the edges and faces on a level set.
    constexpr unsigned int level_set_order = 8;
    static_assert(level_set_order > max_solid_degree);

    /**
     * The vertices of a cell that folds fall back by one of these steps. An
     * edge or face goes by the one of its vertices that has gone least far.
     */
    enum Fallback : unsigned char
    {
      /// What is on no surface is straight, which makes the fewest curved
      /// cells.
      bend_surfaces,
      /// What is on no surface has its parent's shape.
      bend_inside,
      /// All has its parent's shape, and nothing moves onto a level set.
      only_inherit,
      stay_straight
    };

    class CellBender
    {
    public:
      CellBender(Mesh                            &mesh,
                 const Mesh                      &coarse,
                 const std::vector<unsigned int> &parents,
                 const std::vector<LevelSet>     &level_sets)
        : mesh(mesh)
        , coarse(coarse)
        , parents(parents)
        , straight(mesh.vertices)
        , fallbacks(mesh.vertices.size(), bend_surfaces)
      {
        find_surfaces(level_sets);
        find_cells();
        drop_tangent_surfaces();
      }

      void
      check_nodes() const
      {
        for (const auto &[key, part] : parts)
          if (key.size() == 1 && fallbacks[key[0]] != stay_straight)
            for (const LevelSet *level_set : part.surfaces.level_sets)
              level_set->check_node(straight[key[0]],
                                    part.surfaces.project(straight[key[0]]),
                                    part.surfaces.size);
      }

      std::optional<Note>
      bend()
      {
        mesh.shapes.clear();
        for (Cell &cell : mesh.cells)
          cell.shape = none;

        std::vector<Shape> shapes(cells.size());
        std::vector<bool>  has_changed(straight.size(), true);
        while (std::count(has_changed.begin(), has_changed.end(), true) > 0)
          {
            std::vector<Key> folded;
            for (std::size_t i = 0; i < cells.size(); ++i)
              if (const Key corners = corners_of(cells[i]);
                  std::any_of(
                    corners.begin(),
                    corners.end(),
                    [&](const unsigned int v) { return has_changed[v]; }) &&
                  !holds([&] { return bend_cell(corners, shapes[i]); }))
                folded.push_back(corners);
            has_changed = fall_back(folded);
          }

        for (std::size_t i = 0; i < cells.size(); ++i)
          if (!shapes[i].is_straight())
            {
              mesh.cells[cells[i]].shape = mesh.shapes.size();
              mesh.shapes.push_back(std::move(shapes[i]));
            }
        move_groups();
        return find_lost_shape();
      }

    private:
      /// The vertices of a Part or of a cell, ascending.
      using Key = Bulge::Corners;

      /// A vertex, an edge or a triangle.
      struct Part
      {
        Surfaces surfaces;
        /// A coarse cell that it lies in.
        unsigned int parent = none;

        /// Inherited and projected, each made on first use. A vertex has a
        /// place, and the others have a shape in terms of their Key.
        std::array<std::optional<Position>, 2> places;
        std::array<std::optional<Shape>, 2>    shapes;
      };

      /// A level set may be out of reach for the small children of a cell that
      /// has stayed straight. That is no fault of the input.
      template <typename Test>
      bool
      holds(const Test &test) const
      {
        try
          {
            return test();
          }
        catch (const Error &)
          {
            if (mesh.cells.size() == coarse.cells.size())
              throw;
            return false;
          }
      }

      Key
      corners_of(const unsigned int cell) const
      {
        const auto first = mesh.links.begin() + mesh.link_starts[cell];
        return {first, first + mesh.n_corners(cell)};
      }

      /// The vertices, edges and triangles of a simplex. The bits 15 would be a
      /// whole tetrahedron.
      static std::vector<Key>
      parts_of(const Key &simplex)
      {
        std::vector<Key> keys;
        for (unsigned int bits = 1; bits < std::min(1U << simplex.size(), 15U);
             ++bits)
          {
            Key &key = keys.emplace_back();
            for (unsigned int c = 0; c < simplex.size(); ++c)
              if ((bits >> c) % 2 == 1)
                key.push_back(simplex[c]);
          }
        return keys;
      }

      void
      find_surfaces(const std::vector<LevelSet> &level_sets)
      {
        const std::vector<bool> is_surface = find_surface_sides(mesh);
        for (unsigned int c = 0; c < mesh.cells.size(); ++c)
          for (unsigned int s = 0; s < mesh.n_sides(c); ++s)
            if (is_surface[mesh.starts[c] + s])
              {
                const LevelSet *own = nullptr;
                for (const LevelSet &level_set : level_sets)
                  if (const unsigned int label = mesh.side(c, s).label;
                      label != none && level_set.applies[label])
                    own = &level_set;

                // A polygon stays straight. Three of its corners suffice for
                // the note on that.
                Key triangle = mesh.split(c).faces[s].corners;
                triangle.resize(3);
                for (unsigned int &corner : triangle)
                  corner = mesh.corner(c, corner);
                std::sort(triangle.begin(), triangle.end());
                const Polygon face = mesh.polytope(c).face(s);
                for (const Key &key : parts_of(triangle))
                  {
                    parts[key].surfaces.add(face, own);
                    parts[key].parent = parents[c];
                  }
              }
      }

      /// Whether each coarse cell has a curved edge on no surface. It may be on
      /// one that only the expressions know, and so its children keep it.
      std::vector<bool>
      find_bent_insides() const
      {
        const std::vector<bool> is_surface = find_surface_sides(coarse);
        std::vector<bool>       is_on_surface(coarse.counts[edge_entity]),
          result(coarse.cells.size());
        for (unsigned int c = 0; c < coarse.cells.size(); ++c)
          for (unsigned int s = 0; s < coarse.n_sides(c); ++s)
            for (const unsigned int e : coarse.split(c).faces[s].edges)
              if (is_surface[coarse.starts[c] + s])
                is_on_surface[coarse.edge(c, e)] = true;
        for (unsigned int c = 0; c < coarse.cells.size(); ++c)
          for (unsigned int e = 0; e < 6 && coarse.is_curved(c); ++e)
            if (!is_on_surface[coarse.edge(c, e)] &&
                !coarse.curve(c, e).is_straight())
              result[c] = true;
        return result;
      }

      void
      find_cells()
      {
        std::vector<bool> is_on_level_set(straight.size());
        for (const auto &[key, part] : parts)
          if (!part.surfaces.level_sets.empty())
            is_on_level_set[key[0]] = is_on_level_set[key.back()] = true;

        const std::vector<bool> is_bent_inside = find_bent_insides();
        for (unsigned int c = 0; c < mesh.cells.size(); ++c)
          {
            const bool is_tetrahedron = mesh.split(c).is_simplex();
            bool       may_bend       = coarse.is_curved(parents[c]);
            for (const unsigned int v : corners_of(c))
              {
                may_bend = may_bend || is_on_level_set[v];
                fallbacks[v] =
                  std::max(fallbacks[v],
                           !is_tetrahedron            ? stay_straight :
                           is_bent_inside[parents[c]] ? bend_inside :
                                                        bend_surfaces);
              }
            if (may_bend && is_tetrahedron)
              {
                cells.push_back(c);
                for (const Key &key : parts_of(corners_of(c)))
                  parts[key].parent = parents[c];
              }
          }
      }

      void
      drop_tangent_surfaces()
      {
        for (auto &[key, part] : parts)
          if (!part.surfaces.level_sets.empty())
            {
              // The centre, and then the corners.
              std::vector<Position> anchors(1);
              for (const unsigned int v : key)
                {
                  anchors.push_back(place(v, false));
                  anchors[0] =
                    anchors[0] +
                    (1. / static_cast<double>(key.size())) * anchors.back();
                }
              part.surfaces.drop_tangent_ones(anchors);
            }
      }

      /// What the shape of a @p parent adds to a point of the straight one.
      Position
      inherited_offset(const unsigned int parent, const Position point) const
      {
        if (!coarse.is_curved(parent))
          return {};
        return coarse
          .shapes[coarse.cells[parent].shape](
            barycentric(coarse.polytope(parent).piece(0).to_reference(point)))
          .value;
      }

      Position
      place(const unsigned int vertex, const bool is_projected)
      {
        Part &part = parts.at({vertex});
        auto &own  = part.places[is_projected ? 1 : 0];
        if (!own)
          own = is_projected ?
                  part.surfaces.project(place(vertex, false)) :
                  straight[vertex] +
                    inherited_offset(part.parent, straight[vertex]);
        return *own;
      }

      /// The one bulge of an edge or a triangle, or none.
      const Shape &
      shape(const Key &key, bool is_projected)
      {
        Part &part   = parts.at(key);
        is_projected = is_projected && !part.surfaces.level_sets.empty();
        auto &own    = part.shapes[is_projected ? 1 : 0];
        if (!own)
          own = interpolate(key, is_projected);
        return *own;
      }

      Shape
      interpolate(const Key &key, const bool is_projected)
      {
        const Part        &part = parts.at(key);
        const unsigned int order =
          is_projected ? level_set_order : coarse.shape(part.parent).order();

        // The triangle's edges come first, and it takes what they leave.
        Shape rim;
        for (const Key &edge : parts_of(key))
          if (edge.size() == 2 && key.size() == 3)
            rim.add(shape(edge, is_projected));
        rim = rim.seen_from(key);
        const Shape guess =
          is_projected ? shape(key, false).seen_from(key) : Shape();

        std::vector<Position> offsets;
        double                largest = 0;
        for (const Weights &weights : Bulge::nodes(key.size(), order))
          {
            Position before, after = rim(weights).value;
            for (unsigned int c = 0; c < key.size(); ++c)
              {
                before = before + weights[c] * straight[key[c]];
                after  = after + weights[c] * place(key[c], is_projected);
              }
            offsets.push_back(
              (is_projected ?
                 part.surfaces.project(after + guess(weights).value) :
                 before + inherited_offset(part.parent, before)) -
              after);
            largest = std::max(largest, norm(offsets.back()));
          }
        const Segment chord{straight[key[0]], straight[key[1]]};
        if (largest <= 1e-12 * chord.length() + 1e-14 * norm(chord.from))
          return {};
        return {{Bulge::through(key, order, offsets)}};
      }

      Fallback
      fallback_of(const Key &key) const
      {
        Fallback least = stay_straight;
        for (const unsigned int v : key)
          least = std::min(least, fallbacks[v]);
        return least;
      }

      /// Place a cell's vertices and find its shape. Return whether it is
      /// valid.
      bool
      bend_cell(const Key &corners, Shape &result)
      {
        Simplex before, after;
        result = {};
        for (const Key &key : parts_of(corners))
          if (const Fallback fallback = fallback_of(key); key.size() == 1)
            {
              before.corners.push_back(straight[key[0]]);
              after.corners.push_back(
                mesh.vertices[key[0]] =
                  fallback == stay_straight ?
                    straight[key[0]] :
                    place(key[0], fallback < only_inherit));
            }
          else if (fallback != stay_straight &&
                   (fallback != bend_surfaces ||
                    parts.at(key).surfaces.exist()))
            result.add(shape(key, fallback < only_inherit));
        result = result.seen_from(corners);
        return after.signed_measure() / before.signed_measure() > 0.01 &&
               Bending(Split::whole(3), 0, after, result).is_valid();
      }

      /// Return the vertices that have taken a step.
      std::vector<bool>
      fall_back(const std::vector<Key> &folded)
      {
        std::vector<bool> has_changed(straight.size());
        for (const Key &corners : folded)
          if (const Fallback least = fallback_of(corners);
              least != stay_straight)
            for (const unsigned int v : corners)
              has_changed[v] = has_changed[v] || fallbacks[v] == least;
        for (std::size_t v = 0; v < straight.size(); ++v)
          if (has_changed[v])
            fallbacks[v] = static_cast<Fallback>(fallbacks[v] + 1);
        return has_changed;
      }

      /// Points and lines go with their vertices.
      void
      move_groups()
      {
        std::map<std::array<double, 3>, Position> moves;
        for (std::size_t v = 0; v < straight.size(); ++v)
          if (const Position p = straight[v]; norm(p - mesh.vertices[v]) > 0)
            moves[{{p.x, p.y, p.z}}] = mesh.vertices[v];
        for (PointGroups *groups : {&mesh.points, &mesh.lines})
          for (Position &p : groups->positions)
            if (const auto move = moves.find({{p.x, p.y, p.z}});
                move != moves.end())
              p = move->second;
      }

      std::optional<Note>
      find_lost_shape()
      {
        for (const auto &[key, part] : parts)
          if (key.size() == 2 && part.surfaces.exist() &&
              fallback_of(key) >= only_inherit)
            {
              const auto middle = [&, &key = key](const bool is_projected) {
                return Segment{place(key[0], is_projected),
                               place(key[1], is_projected)}
                         .at(0.5) +
                       shape(key, is_projected)
                         .seen_from(key)({{0.5, 0.5}})
                         .value;
              };
              const Segment chord{straight[key[0]], straight[key[1]]};
              if (!holds([&, &key = key] {
                    return norm(middle(true) -
                                (fallback_of(key) == only_inherit ?
                                   middle(false) :
                                   chord.at(0.5))) <= 1e-5 * chord.length();
                  }))
                return Note{
                  "geometry order",
                  concatenate(
                    "Some cells, as at ",
                    to_string(chord.at(0.5), 3),
                    ", do not follow their curved faces. The error of that "
                    "shape is in no estimate, and refinement keeps it. ",
                    mesh.has_only_simplices() ?
                      "They would fold. Make the file's mesh finer there, or "
                      "use gmsh -order 2 -optimize_ho." :
                      "Only tetrahedra among tetrahedra can be curved.")};
            }
        return std::nullopt;
      }

      Mesh                            &mesh;
      const Mesh                      &coarse;
      const std::vector<unsigned int> &parents;

      /// The vertices as they were given.
      const std::vector<Position> straight;
      std::vector<Fallback>       fallbacks;

      /// The tetrahedra that may bend, and their parts and those of surfaces.
      std::vector<unsigned int> cells;
      std::map<Key, Part>       parts;
    };
  } // namespace

  std::optional<Note>
  bend_cells(Mesh                            &mesh,
             const Mesh                      &coarse,
             const std::vector<unsigned int> &parents,
             const std::vector<LevelSet>     &level_sets)
  {
    if (coarse.shapes.empty() && level_sets.empty())
      return std::nullopt;
    return CellBender(mesh, coarse, parents, level_sets).bend();
  }

  std::optional<Note>
  bend_cells(Mesh &mesh, const std::vector<LevelSet> &level_sets)
  {
    if (mesh.shapes.empty() && level_sets.empty())
      return std::nullopt;
    const Mesh                given = mesh;
    std::vector<unsigned int> themselves(mesh.cells.size());
    std::iota(themselves.begin(), themselves.end(), 0);
    CellBender bender(mesh, given, themselves, level_sets);
    bender.check_nodes();
    return bender.bend();
  }
} // namespace HctVem
