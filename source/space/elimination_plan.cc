#include "space/elimination_plan.h"

#include <numeric>
#include <utility>

namespace HctVem
{
  namespace
  {
    using NodeList = std::vector<int>;

    /// Which step of the plan has which nodes, for one cell.
    struct NodeLists
    {
      static constexpr int in_cell = -1;

      NodeLists(const Unknowns    &unknowns,
                const Split       &split,
                const NodeNumbers &numbers,
                const Index        n_unknowns)
        : per_piece(numbers.of_pieces.size() / split.pieces.size())
        , n_bubbles(per_piece - unknowns.n_boundary())
        , nodes(numbers.of_pieces.data())
        , faces(numbers.end, in_cell)
        , cones(split.pieces.size(), in_cell)
      {
        if (split.dim == 3)
          find_cones(unknowns, split, n_unknowns);

        constexpr int unseen = -2;
        NodeList      owners(numbers.end, unseen);
        for (std::size_t p = 0; p < cones.size(); ++p)
          for_each_outer_node(p, [&](const int node) {
            owners[node] = owners[node] == unseen || owners[node] == cones[p] ?
                             cones[p] :
                             in_cell;
          });
        for (int node = n_unknowns; node < numbers.end; ++node)
          if (faces[node] != in_cell)
            on_faces[faces[node]].push_back(node);
          else if (owners[node] != unseen)
            (owners[node] == in_cell ? inner : in_cones[owners[node]])
              .push_back(node);

        // A cone also keeps p, and the nodes that it shares.
        NodeList latest(numbers.end, in_cell);
        for (int f = 0; f < static_cast<int>(kept.size()); ++f)
          {
            for (const int node : kept[f])
              latest[node] = f;
            for (int j = 0; j < unknowns.n_interior(); ++j)
              kept[f].push_back(j);
            for (std::size_t p = 0; p < cones.size(); ++p)
              if (cones[p] == f)
                for_each_outer_node(p, [&](const int node) {
                  if ((node < n_unknowns ||
                       (faces[node] == in_cell && owners[node] == in_cell)) &&
                      std::exchange(latest[node], f) != f)
                    kept[f].push_back(node);
                });
          }
      }

      /// A piece belongs to the cone whose face's inner nodes it touches.
      void
      find_cones(const Unknowns &unknowns,
                 const Split    &split,
                 const Index     n_unknowns)
      {
        std::array<std::vector<Index>, 4> side_nodes;
        for (unsigned int s = 0; s < 4; ++s)
          side_nodes[s] = unknowns.on_face(Split::whole(3), s);

        for (unsigned int f = 0;
             f < split.faces.size() && split.faces[f].n_sides > 1;
             ++f)
          {
            const std::vector<Index> own = unknowns.on_face(split, f);
            kept.emplace_back(own.begin(), own.end());
            for (unsigned int i = 0; i < split.faces[f].n_sides; ++i)
              {
                const auto [piece, side] =
                  split.outer_sides[split.faces[f].first_side + i];
                for (const Index j : side_nodes[side])
                  if (const int node = nodes[piece * per_piece + n_bubbles + j -
                                             unknowns.n_interior()];
                      node >= n_unknowns)
                    faces[node] = f;
              }
          }
        on_faces.resize(kept.size());
        in_cones.resize(kept.size());

        for (std::size_t p = 0; p < cones.size(); ++p)
          for_each_outer_node(p, [&](const int node) {
            cones[p] = std::max(cones[p], faces[node]);
          });
      }

      template <typename Action>
      void
      for_each_outer_node(const std::size_t piece, const Action &action) const
      {
        std::for_each(nodes + piece * per_piece + n_bubbles,
                      nodes + (piece + 1) * per_piece,
                      action);
      }

      const Index per_piece;
      const Index n_bubbles;
      const int  *nodes;

      /// The face that each node is inside, and the cone of each piece.
      NodeList faces;
      NodeList cones;

      /// For each cone.
      std::vector<NodeList> on_faces;
      std::vector<NodeList> in_cones;
      std::vector<NodeList> kept;
      /// What is left for the cell.
      NodeList inner;
    };

    /// From @p list(lane), with room for the longest.
    template <typename List>
    LaneRows
    to_rows(const Index n_lists, const List &list)
    {
      std::size_t size = 0;
      for (Index lane = 0; lane < n_lists; ++lane)
        size = std::max(size, list(lane).size());
      LaneRows rows(static_cast<Index>(size), n_lists);
      for (Index lane = 0; lane < n_lists; ++lane)
        for (std::size_t i = 0; i < list(lane).size(); ++i)
          rows(lane, static_cast<Index>(i)) = list(lane)[i];
      return rows;
    }

    void
    add_cones(const std::vector<NodeLists> &lists, EliminationPlan &plan)
    {
      const auto n_lists = static_cast<Index>(lists.size());
      for (const NodeLists &own : lists)
        plan.cones.resize(std::max(plan.cones.size(), own.kept.size()));

      const NodeList nothing;
      for (std::size_t f = 0; f < plan.cones.size(); ++f)
        {
          const auto rows_of = [&](std::vector<NodeList> NodeLists::*member) {
            return to_rows(n_lists, [&](const Index lane) -> const NodeList & {
              return f < lists[lane].kept.size() ? (lists[lane].*member)[f] :
                                                   nothing;
            });
          };
          auto &[on_face, inner, start] = plan.cones[f];
          inner   = {rows_of(&NodeLists::in_cones), rows_of(&NodeLists::kept)};
          on_face = {rows_of(&NodeLists::on_faces), {inner.size(), n_lists}};
          for (Index lane = 0, n = inner.eliminated.size; lane < n_lists;
               ++lane)
            for (Index i = 0; i < inner.size(); ++i)
              on_face.kept(lane, i) =
                i < n ? inner.eliminated(lane, i) : inner.kept(lane, i - n);

          inner.targets = inner.kept;
          start         = plan.workspace_size;
          plan.workspace_size += packed(on_face.size());
        }
    }

    /// Turn the nodes in each Step::targets into rows.
    void
    find_targets(const NodeLists &own, const Index lane, EliminationPlan &plan)
    {
      NodeList   rows(plan.n_nodes);
      const auto enter = [&](const EliminationPlan::Step &target) {
        for (Index i = 0, n = target.eliminated.size; i < target.size(); ++i)
          if (const int node =
                i < n ? target.eliminated(lane, i) : target.kept(lane, i - n);
              node != LaneRows::missing)
            rows[node] = i;
      };
      const auto aim = [&](EliminationPlan::Step &step, const Index start) {
        step.target_starts[lane] = start;
        for (Index i = 0; i < step.targets.size; ++i)
          if (int &target = step.targets(lane, i); target != LaneRows::missing)
            target = rows[target];
      };

      for (int f = NodeLists::in_cell; f < static_cast<int>(own.kept.size());
           ++f)
        {
          enter(f < 0 ? plan.cell : plan.cones[f].on_face);
          for (std::size_t p = 0; p < own.cones.size(); ++p)
            if (own.cones[p] == f)
              aim(plan.pieces[p], f < 0 ? 0 : plan.cones[f].start);
          for (std::size_t cone = 0; cone < own.kept.size() && f < 0; ++cone)
            aim(plan.cones[cone].inner, 0);
        }
    }
  } // namespace

  EliminationPlan::EliminationPlan(const Unknowns &unknowns,
                                   const Pieces   &cells)
    : n_unknowns(
        cells.largest([&](const Split &split) { return unknowns.size(split); }))
  {
    const Index            n_lists = cells.n_splits;
    std::vector<NodeLists> lists;
    numbers.reserve(n_lists);
    lists.reserve(n_lists);
    for (Index lane = 0; lane < n_lists; ++lane)
      {
        numbers.push_back(
          number_nodes(unknowns, *cells.splits[lane], n_unknowns));
        lists.emplace_back(
          unknowns, *cells.splits[lane], numbers[lane], n_unknowns);
        n_nodes = std::max<Index>(n_nodes, numbers[lane].end);
      }
    piece_nodes = to_rows(n_lists, [&](const Index lane) -> const NodeList & {
      return numbers[lane].of_pieces;
    });

    // A piece keeps its outer nodes, and then p.
    const Index n = lists[0].per_piece, n_bubbles = lists[0].n_bubbles;
    pieces.resize(cells.size(),
                  {{n_bubbles, n_lists}, {unknowns.size(), n_lists}});
    for (Index p = 0; p < cells.size(); ++p)
      {
        for (Index lane = 0; lane < n_lists; ++lane)
          for (Index i = 0; i < pieces[p].size() &&
                            piece_nodes(lane, p * n) != LaneRows::missing;
               ++i)
            (i < n_bubbles ? pieces[p].eliminated(lane, i) :
                             pieces[p].kept(lane, i - n_bubbles)) =
              i < n ? piece_nodes(lane, p * n + i) : i - n;
        pieces[p].targets = pieces[p].kept;
      }

    NodeList all(n_unknowns);
    std::iota(all.begin(), all.end(), 0);
    cell           = {to_rows(n_lists,
                    [&](const Index lane) -> const NodeList           &{
                      return lists[lane].inner;
                    }),
                      to_rows(n_lists, [&](Index) -> const NodeList           &{ return all; })};
    workspace_size = packed(cell.size());

    add_cones(lists, *this);
    for (Index lane = 0; lane < n_lists; ++lane)
      find_targets(lists[lane], lane, *this);
  }
} // namespace HctVem
