#pragma once

#include <functional>
#include <vector>

#include "base/geometry.h"

namespace HctVem
{
  /// An entry of Mesh/Curves: the faces of some groups lie on the zero set of a
  /// function.
  struct LevelSet
  {
    /// The zero that Newton's method finds on the line through @p start. The
    /// direction @p across is as long as the face there.
    Position
    project(Position start, Position across) const;

    /// Refuse a @p node of the first mesh that is far from its @p projection,
    /// for a face of that @p size.
    void
    check_node(Position node, Position projection, double size) const;

    std::string  title;
    unsigned int dim;

    /// For each label of the faces.
    std::vector<bool>               applies;
    std::function<double(Position)> function;
  };
} // namespace HctVem
