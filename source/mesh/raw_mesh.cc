#include "mesh/raw_mesh.h"

#include <unordered_map>

namespace HctVem
{
  void
  RawMesh::replace_nodes(const std::vector<unsigned int> &kept)
  {
    std::unordered_map<std::size_t, std::size_t> new_tags;
    for (unsigned int v = 0; v < kept.size(); ++v)
      if (kept[v] != v)
        new_tags[nodes[v].tag] = nodes[kept[v]].tag;
    for (std::size_t &corner : corners)
      if (const auto entry = new_tags.find(corner); entry != new_tags.end())
        corner = entry->second;
  }

  NodeIndex::NodeIndex(const RawMesh &raw)
    : corners(raw.corners)
  {
    for (const auto &node : raw.nodes)
      entries.emplace_back(node.tag, entries.size());
    if (!std::is_sorted(entries.begin(), entries.end()))
      std::sort(entries.begin(), entries.end());

    // A file may repeat a node, perhaps once as text with 16 digits.
    const auto repeats = [&](const auto &first, const auto &second) {
      if (first.first != second.first)
        return false;
      const RawMesh::Node &a = raw.nodes[first.second],
                          &b = raw.nodes[second.second];
      if (!(norm(a.position - b.position) <= 1e-14 * norm(a.position)))
        refuse("two nodes in different places have the number ", a.tag, ".");
      return true;
    };
    entries.erase(std::unique(entries.begin(), entries.end(), repeats),
                  entries.end());
  }

  unsigned int
  NodeIndex::find(const std::size_t tag) const
  {
    const auto entry =
      std::lower_bound(entries.begin(), entries.end(), std::pair(tag, 0U));
    return entry != entries.end() && entry->first == tag ? entry->second : none;
  }

  unsigned int
  NodeIndex::search(const RawMesh::Element &element,
                    const std::size_t       tag) const
  {
    const unsigned int place = find(tag);
    if (place == none)
      refuse("element ",
             element.tag,
             " uses node ",
             tag,
             ", which the file does not have.");
    return place;
  }
} // namespace HctVem
