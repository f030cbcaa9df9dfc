#include "mesh/raw_mesh.h"

#include <map>
#include <numeric>
#include <set>

#include "base/error.h"
#include "mesh/check.h"

namespace HctVem
{
  namespace
  {
    /// Turns the node tags of elements into positions in RawMesh::nodes.
    class NodeIndex
    {
    public:
      explicit NodeIndex(const RawMesh &raw)
      {
        for (const auto &node : raw.nodes)
          entries.emplace_back(node.tag, entries.size());
        std::sort(entries.begin(), entries.end());
        for (std::size_t i = 1; i < entries.size(); ++i)
          if (entries[i].first == entries[i - 1].first)
            refuse("two nodes have the number ", entries[i].first, ".");
      }

      unsigned int
      operator()(const RawMesh::Element &element,
                 const unsigned int      corner) const
      {
        const std::size_t tag = element.nodes[corner];
        // Most files number their nodes without gaps.
        if (const std::size_t i = tag - 1;
            i < entries.size() && entries[i].first == tag)
          return entries[i].second;

        const auto entry =
          std::lower_bound(entries.begin(), entries.end(), std::pair(tag, 0U));
        if (entry == entries.end() || entry->first != tag)
          refuse("element ",
                 element.tag,
                 " uses node ",
                 tag,
                 ", which the file does not have.");
        return entry->second;
      }

    private:
      std::vector<std::pair<std::size_t, unsigned int>> entries;
    };

    /// Pairs of a cell or side and the number of a group that it is in.
    using Memberships = std::vector<std::pair<unsigned int, int>>;

    /// Fill @p labels and return the label of each of the ascending @p items.
    std::vector<unsigned int>
    assign_labels(const std::vector<unsigned int> &items,
                  Memberships                      memberships,
                  const std::vector<Group>        &names,
                  const std::set<int>             &inside,
                  Labels                          &labels)
    {
      std::sort(memberships.begin(), memberships.end());
      memberships.erase(std::unique(memberships.begin(), memberships.end()),
                        memberships.end());

      std::map<int, unsigned int> groups;
      for (const auto &membership : memberships)
        groups[membership.second];
      for (const int number : inside)
        groups[number];
      groups.erase(RawMesh::no_group);
      for (auto &[number, index] : groups)
        {
          index = labels.groups.size();
          labels.groups.push_back({number, "", inside.count(number) > 0});
        }
      for (const Group &named : names)
        if (const auto group = groups.find(named.number); group != groups.end())
          labels.groups[group->second].name = named.name;

      std::map<std::vector<unsigned int>, unsigned int> known;
      std::vector<unsigned int>                         result, set;
      auto membership = memberships.begin();
      for (const unsigned int item : items)
        {
          set.clear();
          for (; membership != memberships.end() && membership->first == item;
               ++membership)
            if (membership->second != RawMesh::no_group)
              set.push_back(groups.at(membership->second));
          const auto [entry, is_new] = known.try_emplace(set, known.size());
          if (is_new)
            labels.sets.push_back(set);
          result.push_back(entry->second);
        }
      return result;
    }

    /// Add each triangle once, and return their tags.
    std::vector<std::size_t>
    add_cells(const RawMesh &raw, const NodeIndex &node, Mesh &mesh)
    {
      std::vector<std::pair<std::array<std::size_t, 3>, unsigned int>> sorted;
      for (const auto &triangle : raw.triangles)
        {
          auto &key = sorted.emplace_back(triangle.nodes, sorted.size()).first;
          std::sort(key.begin(), key.end());
        }
      std::sort(sorted.begin(), sorted.end());

      std::vector<unsigned int> first_mention(sorted.size());
      for (std::size_t i = 0; i < sorted.size(); ++i)
        first_mention[sorted[i].second] =
          i > 0 && sorted[i].first == sorted[i - 1].first ?
            first_mention[sorted[i - 1].second] :
            sorted[i].second;

      std::vector<std::size_t>  tags;
      std::vector<unsigned int> cell_of(sorted.size());
      Memberships               memberships;
      for (std::size_t t = 0; t < raw.triangles.size(); ++t)
        {
          const auto &triangle = raw.triangles[t];
          if (first_mention[t] == t)
            {
              cell_of[t] = mesh.cells.size();
              mesh.cells.push_back(
                {{{node(triangle, 0), node(triangle, 1), node(triangle, 2)}}});
              if (mesh.triangle(cell_of[t]).area() < 0)
                std::swap(mesh.cells.back().vertices[1],
                          mesh.cells.back().vertices[2]);
              tags.push_back(triangle.tag);
            }
          memberships.emplace_back(cell_of[first_mention[t]], triangle.group);
        }

      std::vector<unsigned int> cells(mesh.cells.size());
      std::iota(cells.begin(), cells.end(), 0);
      const auto labels = assign_labels(
        cells, std::move(memberships), raw.region_names, {}, mesh.regions);
      for (const unsigned int cell : cells)
        mesh.cells[cell].region = labels[cell];
      return tags;
    }

    void
    label_sides(const RawMesh                   &raw,
                const NodeIndex                 &node,
                const SideIndex                 &index,
                const std::vector<unsigned int> &twins,
                Mesh                            &mesh)
    {
      Memberships   memberships;
      std::set<int> inside;
      for (const auto &line : raw.lines)
        if (const auto sides = index.between(node(line, 0), node(line, 1));
            sides.size() == 1)
          memberships.emplace_back(sides[0], line.group);
        else
          inside.insert(line.group);

      std::vector<unsigned int> boundary;
      for (unsigned int side = 0; side < twins.size(); ++side)
        if (twins[side] == none)
          boundary.push_back(side);

      const auto labels = assign_labels(boundary,
                                        std::move(memberships),
                                        raw.boundary_names,
                                        inside,
                                        mesh.boundaries);
      for (std::size_t i = 0; i < boundary.size(); ++i)
        mesh.cells[boundary[i] / 3].sides[boundary[i] % 3] = labels[i];
    }
  } // namespace

  Mesh
  build_mesh(const RawMesh &raw)
  {
    if (raw.triangles.empty())
      refuse("the mesh has no triangles. A Physical Surface is probably "
             "missing: once a model has "
             "physical groups, Gmsh saves only their elements.");
    if (raw.triangles.size() > max_cells)
      refuse("the mesh has ",
             raw.triangles.size(),
             " triangles, and the limit is ",
             max_cells,
             ".");

    Mesh mesh;
    for (const auto &node : raw.nodes)
      mesh.vertices.push_back(node.position);

    const NodeIndex                 node(raw);
    const std::vector<std::size_t>  cell_tags = add_cells(raw, node, mesh);
    const SideIndex                 index(mesh);
    const std::vector<unsigned int> twins = index.twins();
    check_mesh(mesh, twins, raw.nodes, cell_tags);
    label_sides(raw, node, index, twins, mesh);
    return mesh;
  }
} // namespace HctVem
