#pragma once

#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

#include "base/geometry.h"

namespace HctVem
{
  /// Finds which of many boxes meet another.
  class BoxTree
  {
  public:
    explicit BoxTree(const std::vector<Bounds> &boxes)
    {
      std::vector<Entry> entries;
      entries.reserve(boxes.size());
      for (const Bounds &bounds : boxes)
        entries.emplace_back(to_box(bounds), entries.size());
      tree = Tree(entries);
    }

    /// Call @p action with the number of each box that meets @p bounds.
    template <typename Action>
    void
    for_each_near(const Bounds &bounds, const Action &action) const
    {
      tree.query(boost::geometry::index::intersects(to_box(bounds)),
                 boost::make_function_output_iterator(
                   [&](const Entry &entry) { action(entry.second); }));
    }

  private:
    using Point =
      boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
    using Box   = boost::geometry::model::box<Point>;
    using Entry = std::pair<Box, unsigned int>;
    using Tree =
      boost::geometry::index::rtree<Entry, boost::geometry::index::linear<16>>;

    static Box
    to_box(const Bounds &bounds)
    {
      return {{bounds.lower.x, bounds.lower.y, bounds.lower.z},
              {bounds.upper.x, bounds.upper.y, bounds.upper.z}};
    }

    Tree tree;
  };
} // namespace HctVem
