#include "mesh/raw_mesh.h"

#include <cfloat>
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

  double
  rounding_in(const std::vector<Position> &nodes)
  {
    const auto holds_for_all = [&](const auto &test) {
      return std::all_of(nodes.begin(), nodes.end(), [&](const Position p) {
        return test(p.x) && test(p.y) && test(p.z);
      });
    };
    const auto is_single = [](const double x) {
      return std::abs(x) < FLT_MAX && x == static_cast<float>(x);
    };
    const auto has_seven_digits = [](const double x) {
      const double scaled =
        x * std::pow(10, 6 - std::floor(std::log10(std::abs(x))));
      return x == 0 || std::abs(scaled - std::round(scaled)) < 1e-7;
    };

    // Seven digits of the length are usual. If the coordinates have no more,
    // they count from the origin.
    const double length = norm(nodes.back() - nodes[0]),
                 digit  = holds_for_all(is_single)        ? 2e-7 :
                          holds_for_all(has_seven_digits) ? 2e-6 :
                                                            0;
    return 1e-6 * length + 1e-15 * norm(nodes[0]) +
           std::min(digit * norm(nodes[0]), 1e-3 * length);
  }

  bool
  is_on_chord(const std::vector<Position> &nodes)
  {
    const Segment chord{nodes.front(), nodes.back()};
    return std::all_of(nodes.begin(), nodes.end(), [&](const Position node) {
      const double distance = chord.distance(node);
      return distance <= 1e-6 * chord.length() ||
             distance <= rounding_in(nodes);
    });
  }

  unsigned int
  ring_place(const Weights &weights, const unsigned int order)
  {
    std::array<unsigned int, 3> steps{};
    for (unsigned int c = 0; c < 3; ++c)
      steps[c] = std::lround(weights[c] * order);
    const unsigned int ring = *std::min_element(steps.begin(), steps.end()),
                       side = order - 3 * ring;
    unsigned int first      = 0;
    for (unsigned int outer = 1; outer < ring; ++outer)
      first += 3 * (order - 3 * outer);
    for (unsigned int c = 0; c < 3; ++c)
      if (steps[c] == ring + side)
        return first + c;
    unsigned int s = 0;
    while (steps[next(next(s))] != ring)
      ++s;
    return first + 3 + s * (side - 1) + steps[next(s)] - ring - 1;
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
