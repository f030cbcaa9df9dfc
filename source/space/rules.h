#pragma once

#include <vector>

#include "base/batch.h"
#include "base/geometry.h"

/// Quadrature rules and interpolation nodes. Weights add up to one.
namespace HctVem
{
  using Points = std::vector<Position>;

  struct Rule
  {
    Points          points;
    Eigen::VectorXd weights;
  };

  struct LineRule
  {
    std::vector<double> points;
    Eigen::VectorXd     weights;
  };

  /// Gauss's rule with @p n points on [0, 1].
  LineRule
  line_rule(unsigned int n);

  /// A rule on the reference triangle with positive weights and inner points.
  Rule
  triangle_rule(unsigned int exact_degree);

  /// A rule whose points do not depend on the order of the corners.
  Rule
  symmetric_rule(unsigned int exact_degree);

  /// triangle_rule() on each of the pieces in turn, which tile the reference
  /// triangle.
  Rule
  composite_rule(const std::vector<Triangle> &pieces,
                 unsigned int                 exact_degree);

  /// The Hsieh-Clough-Tocher split of the reference triangle. Piece s has side
  /// s as its side 0.
  const std::vector<Triangle> &
  triangle_pieces();

  /// The degree + 1 Gauss-Lobatto points of [0, 1], ascending.
  std::vector<double>
  lobatto_nodes(unsigned int degree);

  std::vector<double>
  equidistant_nodes(unsigned int degree);

  /// The equidistant points of the reference triangle, row by row.
  Points
  lattice(unsigned int degree);

  /// The degree^2 triangles between the points of lattice(), counter-clockwise.
  std::vector<std::array<unsigned int, 3>>
  lattice_triangles(unsigned int degree);

  /// A point of @p piece, moved just enough inside to be in no other.
  Position
  just_inside(const Triangle &piece, Position point);

  /// The points of a side of the reference triangle at the given parameters.
  Points
  on_side(unsigned int side, const std::vector<double> &parameters);

  /// The barycentric coordinates of the points, [point][corner].
  Matrix
  barycentric(const Points &points);
} // namespace HctVem
