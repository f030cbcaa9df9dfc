#include "mesh/solid/refine.h"

#include <unordered_map>

#include "mesh/solid/plane_cut.h"

namespace HctVem
{
  namespace
  {
    using Edge        = SolidEditor::Edge;
    using Tetrahedron = std::array<unsigned int, 4>;

    /// A cell that gains edges beyond this number is refined. A box whose
    /// neighbours are all refined has 48.
    constexpr std::size_t most_edges = 80;

    class SolidRefiner
    {
    public:
      SolidRefiner(const Mesh &mesh, const std::vector<PeriodicPair> &pairs)
        : editor(mesh, pairs)
        , is_cut(mesh.cells.size())
      {
      }

      /// Cut off the corners, and the octahedron that remains around its
      /// shortest diagonal, which keeps the shapes bounded (Zhang, 1995).
      void
      cut_all_tetrahedra()
      {
        std::vector<std::pair<unsigned int, Tetrahedron>> all;
        for (unsigned int cell = 0; cell < editor.n_cells(); ++cell)
          if (const auto corners = editor.tetrahedron(cell))
            all.emplace_back(cell, *corners);

        for (const auto &[cell, v] : all)
          {
            for (unsigned int a = 0; a < 4; ++a)
              cut_off(cell,
                      {middle(v[a], v[a ^ 1]),
                       middle(v[a], v[a ^ 2]),
                       middle(v[a], v[a ^ 3])},
                      v[a]);

            std::array<Edge, 3> diagonals{
              {{{middle(v[0], v[1]), middle(v[2], v[3])}},
               {{middle(v[0], v[2]), middle(v[1], v[3])}},
               {{middle(v[0], v[3]), middle(v[1], v[2])}}}};
            std::sort(diagonals.begin(),
                      diagonals.end(),
                      [&](const Edge a, const Edge b) {
                        return length(a) < length(b);
                      });
            const auto [axis, x, y] = diagonals;
            const unsigned int half =
              editor.split_cell(cell, {axis[0], x[0], axis[1], x[1]}, y[0]);
            cut_off(half, {axis[0], axis[1], y[0]}, x[0]);
            cut_off(cell, {axis[0], axis[1], y[1]}, x[0]);
          }
      }

      void
      bisect_tetrahedra(const std::vector<unsigned int> &cells)
      {
        for (const unsigned int cell : cells)
          if (!is_cut[cell])
            bisect(longest_edge(cell));
      }

      /// @p tolerated is that of cutting_frame().
      void
      cut_polyhedron(const unsigned int cell, const double tolerated)
      {
        const Eigen::Matrix3d frame = cutting_frame(editor, cell, tolerated);
        std::vector<unsigned int> parts{cell};
        for (std::size_t n = 1; n < 8; n *= 2)
          for (std::size_t i = 0; i < n; ++i)
            parts.push_back(cut_by_plane(editor, parts[i], frame));
      }

      /// Each cut adds edges to the neighbours, so this takes some rounds.
      void
      cut_crowded_cells(const Mesh &mesh, const double tolerated)
      {
        for (unsigned int round = 0; round < 4; ++round)
          for (unsigned int cell = 0, n = editor.n_cells(); cell < n; ++cell)
            {
              std::size_t n_edges = 0;
              for (const Loop &face : editor.surface(cell))
                n_edges += face.size();
              if (n_edges / 2 > std::max(most_edges,
                                         cell < mesh.cells.size() ?
                                           mesh.split(cell).edges.size() :
                                           0))
                cut_polyhedron(cell, tolerated);
            }
      }

      SolidEditor editor;

    private:
      double
      length(const Edge edge) const
      {
        return norm(editor.vertices()[edge[1]] - editor.vertices()[edge[0]]);
      }

      /// Of an edge, which is split on first use.
      unsigned int
      middle(const unsigned int a, const unsigned int b)
      {
        const auto key = [](const Edge edge) {
          return std::uint64_t(std::min(edge[0], edge[1])) << 32U |
                 std::max(edge[0], edge[1]);
        };
        if (middles.count(key({{a, b}})) == 0)
          {
            const std::vector<Edge>         copies = editor.copies_of({{a, b}});
            const std::vector<unsigned int> added =
              editor.split_edge({{a, b}}, 0.5);
            for (std::size_t i = 0; i < copies.size(); ++i)
              middles[key(copies[i])] = added[i];
          }
        return middles[key({{a, b}})];
      }

      /// The part with the @p tip becomes a new cell.
      unsigned int
      cut_off(const unsigned int cell,
              const Loop        &triangle,
              const unsigned int tip)
      {
        for (unsigned int c = 0; c < 3; ++c)
          editor.split_face(cell, {{triangle[c], triangle[next(c)]}});
        return editor.split_cell(cell, triangle, tip);
      }

      Edge
      longest_edge(const unsigned int cell) const
      {
        const Tetrahedron v = editor.tetrahedron(cell).value();
        Edge              longest{{v[0], v[1]}};
        for (const auto &[a, b] : standard_edges(4))
          if (length({{v[a], v[b]}}) > length(longest))
            longest = {{v[a], v[b]}};
        return longest;
      }

      /// Those at an edge and its copies, each with its own copy.
      std::vector<std::pair<unsigned int, Edge>>
      tetrahedra_around(const Edge edge) const
      {
        std::vector<std::pair<unsigned int, Edge>> result;
        for (const Edge copy : editor.copies_of(edge))
          for (const unsigned int cell : editor.cells_around(copy))
            if (editor.tetrahedron(cell))
              result.emplace_back(cell, copy);
        return result;
      }

      /// Rivara's method: an edge is bisected when it is the longest of all its
      /// tetrahedra. Until then, longer ones are.
      void
      bisect(const Edge first)
      {
        for (std::vector<Edge> path{first}; !path.empty();)
          {
            const Edge edge   = path.back();
            const auto around = tetrahedra_around(edge);
            const auto other  = std::find_if(
              around.begin(), around.end(), [&](const auto &entry) {
                return length(longest_edge(entry.first)) >
                       1.0001 * length(edge);
              });
            if (other != around.end())
              {
                path.push_back(longest_edge(other->first));
                continue;
              }
            path.pop_back();

            std::vector<Loop> triangles;
            for (const auto &[cell, own] : around)
              {
                Loop &triangle = triangles.emplace_back();
                for (const unsigned int v :
                     Tetrahedron(editor.tetrahedron(cell).value()))
                  if (v != own[0] && v != own[1])
                    triangle.push_back(v);
              }
            for (std::size_t i = 0; i < around.size(); ++i)
              {
                const auto [cell, own] = around[i];
                triangles[i].push_back(middle(own[0], own[1]));
                cut_off(cell, triangles[i], own[0]);
                is_cut[cell] = true;
                is_cut.push_back(true);
              }
          }
      }

      std::vector<bool>                               is_cut;
      std::unordered_map<std::uint64_t, unsigned int> middles;
    };
  } // namespace

  Mesh
  refine_solid(const Mesh                      &mesh,
               const std::vector<bool>         &marked,
               const std::vector<PeriodicPair> &pairs,
               std::vector<unsigned int>       &parents)
  {
    std::vector<unsigned int> tetrahedra, polyhedra;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (marked.empty() || marked[c])
        (mesh.split(c).is_simplex() ? tetrahedra : polyhedra).push_back(c);

    SolidRefiner refiner(mesh, pairs);
    if (marked.empty())
      refiner.cut_all_tetrahedra();
    else
      refiner.bisect_tetrahedra(tetrahedra);

    // Uniform refinement keeps a cell's proportions. Over many adaptive cycles
    // they would drift, so there only the cells of thin layers keep them.
    const double tolerated = marked.empty() ? 1.5 : 10;
    for (const unsigned int cell : polyhedra)
      refiner.cut_polyhedron(cell, tolerated);
    if (!mesh.has_only_simplices())
      refiner.cut_crowded_cells(mesh, tolerated);
    return std::move(refiner.editor).finish(parents);
  }
} // namespace HctVem
