#include "solver/short_edges.h"

#include <numeric>

namespace HctVem
{
  namespace
  {
    /// The ratio of its length to its cell's size, and its ends.
    using ShortEdge = std::tuple<double, unsigned int, unsigned int>;

    std::vector<ShortEdge>
    find_short_edges(const Skeleton &skeleton)
    {
      const Mesh &mesh = skeleton.topology.mesh;
      // In a solid, ClusterSmoother sees to the longer ones.
      const double shortest = mesh.dim == 2 ? 0.1 : 0.04;

      std::vector<ShortEdge> edges;
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        if (const Split &split = mesh.split(c); !split.is_simplex())
          {
            const double size = mesh.dim == 2 ? std::sqrt(mesh.measure(c)) :
                                                std::cbrt(mesh.measure(c));
            for (unsigned int e = 0; e < split.edges.size(); ++e)
              if (const double ratio = mesh.segment(c, e).length() / size;
                  ratio < shortest)
                edges.emplace_back(ratio,
                                   skeleton.on_corner(c, split.edges[e][0]),
                                   skeleton.on_corner(c, split.edges[e][1]));
          }
      std::sort(edges.begin(), edges.end());
      return edges;
    }
  } // namespace

  std::optional<std::vector<unsigned int>>
  merge_short_edges(const Skeleton &skeleton, const Constraints &constraints)
  {
    const std::vector<ShortEdge> edges = find_short_edges(skeleton);
    if (!skeleton.topology.mesh.communicator.any(!edges.empty()))
      return std::nullopt;

    const std::vector<bool> is_shared = skeleton.find_shared();

    std::vector<unsigned int> parents(skeleton.n_local()),
      sizes(parents.size(), 1);
    std::iota(parents.begin(), parents.end(), 0);
    const auto root = [&](unsigned int i) {
      while (parents[i] != i)
        i = parents[i];
      return i;
    };

    // A vertex that other ranks know must stand for itself. The limit on the
    // size keeps a cell with many short sides from shrinking to a point.
    constexpr unsigned int largest = 6;
    for (const auto &[ratio, from, to] : edges)
      {
        unsigned int kept = root(from), merged = root(to);
        if (is_shared[merged])
          std::swap(kept, merged);
        if (kept != merged && !is_shared[merged] &&
            sizes[kept] + sizes[merged] <= largest &&
            !constraints.any_held(kept, skeleton.n_components) &&
            !constraints.any_held(merged, skeleton.n_components))
          {
            std::iota(
              &parents[merged], &parents[merged] + skeleton.n_components, kept);
            sizes[kept] += sizes[merged];
          }
      }
    for (unsigned int &parent : parents)
      parent = root(parent);
    return parents;
  }
} // namespace HctVem
