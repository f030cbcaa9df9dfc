#include "mesh/formats/sets.h"

#include "base/text.h"

namespace HctVem
{
  namespace
  {
    /// Call @p action(end, other end, mid-side node) for the edges of second
    /// order.
    template <typename Action>
    void
    for_each_mid_side_node(const RawMesh   &raw,
                           const NodeIndex &node,
                           const Action    &action)
    {
      for (const RawMesh::Element &edge : raw.curved_edges)
        action(node(edge, 0), node(edge, 2), node(edge, 1));
      for (const RawMesh::Element &volume : raw.volumes)
        if (unsigned int i = volume.n_corners; volume.n_nodes > i)
          for (const auto [from, to] : standard_edges(volume.n_corners))
            action(node(volume, from), node(volume, to), node(volume, i++));
    }

    Loop
    ascending(Loop loop)
    {
      std::sort(loop.begin(), loop.end());
      return loop;
    }

    /// Keep each loop once, and return those that came once.
    std::vector<Loop>
    drop_repeated_loops(std::vector<Loop> &loops)
    {
      std::map<Loop, std::pair<Loop, unsigned int>> counts;
      for (const Loop &loop : loops)
        ++counts.try_emplace(ascending(loop), loop, 0).first->second.second;
      loops.clear();
      std::vector<Loop> singles;
      for (const auto &[key, entry] : counts)
        {
          loops.push_back(entry.first);
          if (entry.second == 1)
            singles.push_back(entry.first);
        }
      return singles;
    }

    std::size_t
    count_nodes_of(const std::vector<Loop> &loops)
    {
      std::vector<unsigned int> nodes;
      for (const Loop &loop : loops)
        nodes.insert(nodes.end(), loop.begin(), loop.end());
      std::sort(nodes.begin(), nodes.end());
      return std::unique(nodes.begin(), nodes.end()) - nodes.begin();
    }
  } // namespace

  NamedSets::NamedSets(RawMesh &raw)
    : raw(raw)
    , node(raw)
    , dim(raw.is_solid() ? 3 : 2)
    , n_cells(elements(dim).size())
    , cells_at(raw.nodes.size(),
               [&](const auto &add) {
                 for (unsigned int c = 0; c < elements(dim).size(); ++c)
                   for (const unsigned int corner :
                        corners_of(elements(dim)[c]))
                     add(corner, c);
               })
    , edges_at(raw.nodes.size(),
               [&](const auto &add) {
                 for_each_mid_side_node(
                   raw,
                   node,
                   [&](const unsigned int a,
                       const unsigned int b,
                       const unsigned int middle) {
                     add(std::min(a, b), std::array{std::max(a, b), middle});
                   });
               })
    , is_member(raw.nodes.size())
  {
    for (unsigned int d = 1; d <= dim; ++d)
      for (std::size_t e = 0; e < elements(d).size(); ++e)
        places.emplace_back(elements(d)[e].tag, d, e);
    std::sort(places.begin(), places.end());
    for (std::size_t i = 1; i < places.size(); ++i)
      if (std::get<0>(places[i]) == std::get<0>(places[i - 1]))
        refuse("two elements have the number ", std::get<0>(places[i]), ".");
  }

  std::vector<RawMesh::Element> &
  NamedSets::elements(const unsigned int dimension) const
  {
    return *std::array{
      &raw.points, &raw.lines, &raw.cells, &raw.volumes}[dimension];
  }

  Group &
  NamedSets::group(const unsigned int dimension, const std::string &name)
  {
    std::vector<Group> &names = raw.names[dimension];
    const auto [entry, is_new] =
      groups.try_emplace({dimension, fold(name)}, names.size());
    if (is_new)
      names.push_back({static_cast<int>(names.size()) + 1, name});
    return names[entry->second];
  }

  Loop
  NamedSets::corners_of(const Element &cell) const
  {
    Loop corners;
    for (unsigned int c = 0; c < cell.n_corners; ++c)
      corners.push_back(node(cell, c));
    return corners;
  }

  std::pair<unsigned int, NamedSets::Tags>
  NamedSets::find(const std::size_t tag) const
  {
    const auto place =
      std::lower_bound(places.begin(), places.end(), std::tuple(tag, 0U, 0UL));
    if (place == places.end() || std::get<0>(*place) != tag)
      return {};
    const Element &element = elements(std::get<1>(*place))[std::get<2>(*place)];
    const std::size_t *first = &raw.corners[element.first];
    return {std::get<1>(*place), {first, first + element.n_corners}};
  }

  void
  NamedSets::add_elements(const std::string &name, const Tags &tags)
  {
    std::array<int, 4> numbers{};
    for (const std::size_t tag : tags)
      if (const auto place = std::lower_bound(
            places.begin(), places.end(), std::tuple(tag, 0U, 0UL));
          place != places.end() && std::get<0>(*place) == tag)
        {
          const unsigned int d = std::get<1>(*place);
          numbers[d]     = numbers[d] > 0 ? numbers[d] : group(d, name).number;
          Element &first = elements(d)[std::get<2>(*place)];
          (first.group == RawMesh::no_group ?
             first :
             elements(d).emplace_back(Element(first)))
            .group = numbers[d];
        }
  }

  void
  NamedSets::add_side(const std::string &name,
                      const std::size_t  tag,
                      const Tags        &corners)
  {
    raw.add(tag, corners, group(corners.size() == 2 ? 1 : 2, name).number);
  }

  void
  NamedSets::mark_as_loose(const std::string &name)
  {
    group(dim - 1, name).is_loose = true;
  }

  bool
  NamedSets::is_spanned(const Loop &nodes) const
  {
    for (std::size_t c = 0; c < nodes.size(); ++c)
      {
        if (!is_member[nodes[c]])
          return false;
        const auto [low, high] =
          std::minmax(nodes[c], nodes[(c + 1) % nodes.size()]);
        if (has_mid_side_nodes)
          for (const auto [end, middle] : edges_at[low])
            if (end == high && !is_member[middle])
              return false;
      }
    return true;
  }

  NamedSets::Span
  NamedSets::find_span(const std::vector<unsigned int> &corners) const
  {
    std::vector<unsigned int> near;
    for (const unsigned int corner : corners)
      near.insert(near.end(), cells_at[corner].begin(), cells_at[corner].end());
    std::sort(near.begin(), near.end());
    near.erase(std::unique(near.begin(), near.end()), near.end());

    Span span;
    for (const unsigned int c : near)
      if (const Loop cell = corners_of(elements(dim)[c]); is_spanned(cell))
        span.cells.push_back(cell);
    // The sides of a large body would cost much, and are not used.
    if (span.cells.size() > 1000 &&
        count_nodes_of(span.cells) == corners.size())
      return span;

    for (const unsigned int c : near)
      {
        const Loop cell = corners_of(elements(dim)[c]);
        for (const Loop &face : dim == 3 ? standard_faces(cell) : Loops{cell})
          {
            if (dim == 3 && is_spanned(face))
              span.sides.push_back(face);
            for (std::size_t i = 0; i < face.size(); ++i)
              if (const Loop edge{face[i], face[(i + 1) % face.size()]};
                  edge[0] != edge[1] && is_spanned(edge))
                (dim == 3 ? span.edges : span.sides).push_back(edge);
          }
      }
    span.outer_sides = drop_repeated_loops(span.sides);
    drop_repeated_loops(span.edges);
    return span;
  }

  void
  NamedSets::add_loops(const unsigned int       dimension,
                       const std::string       &name,
                       const std::vector<Loop> &loops)
  {
    for (const Loop &loop : loops)
      {
        Tags tags;
        for (const unsigned int v : loop)
          tags.push_back(raw.nodes[v].tag);
        raw.add(0, tags, group(dimension, name).number);
      }
  }

  void
  NamedSets::add_nodes(const std::string &name, const Tags &tags)
  {
    if (groups.count({dim - 1, fold(name)}) > 0)
      return;
    std::vector<unsigned int> members, corners;
    for (const std::size_t tag : tags)
      if (const unsigned int v = node.find(tag); v != none && !is_member[v])
        {
          is_member[v] = true;
          members.push_back(v);
          if (!cells_at[v].empty())
            corners.push_back(v);
        }
    has_mid_side_nodes     = members.size() > corners.size();
    const Span        span = find_span(corners);
    std::vector<Loop> points;
    for (const unsigned int v : members)
      {
        is_member[v] = false;
        points.push_back({v});
      }

    const auto has_all = [&](const std::vector<Loop> &loops) {
      return !loops.empty() && count_nodes_of(loops) == corners.size();
    };
    if (has_all(span.cells) &&
        (span.cells.size() == n_cells || !has_all(span.outer_sides)))
      return;
    if (has_all(span.outer_sides))
      add_loops(dim - 1, name, span.outer_sides);
    else if (has_all(span.sides))
      add_loops(dim - 1, name, span.sides);
    else if (2 * count_nodes_of(span.sides) > corners.size())
      mark_as_loose(name);
    else if (has_all(span.edges))
      add_loops(1, name, span.edges);
    else
      add_loops(0, name, points);
  }

  void
  note_skipped_elements(const std::map<std::string, std::size_t> &counts,
                        RawMesh                                  &raw)
  {
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto &[type, n] : counts)
      parts.push_back(concatenate(n, " of the type ", type));
    if (parts.empty())
      return;
    if (!raw.is_solid() && raw.cells.empty())
      refuse(
        "the file has no cells. Its other elements are ", join(parts), ".");
    raw.notes.push_back(
      {"skipped cells",
       "These elements are no cells, and were left out: " + join(parts) + "."});
  }
} // namespace HctVem
