#pragma once

#include <vector>

#include "base/batch.h"
#include "base/simplex.h"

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

  /// A rule on the reference simplex with positive weights and inner points.
  Rule
  simplex_rule(unsigned int dim, unsigned int exact_degree);

  /// A rule on the triangle whose points do not depend on the order of the
  /// corners.
  Rule
  symmetric_rule(unsigned int exact_degree);

  /// A @p rule on each of the pieces in turn, which tile the reference simplex.
  Rule
  composite_rule(const std::vector<Simplex> &pieces, const Rule &rule);

  /// The Hsieh-Clough-Tocher split of the reference triangle, or Alfeld's of
  /// the tetrahedron. Piece s has side s as its side 0.
  const std::vector<Simplex> &
  simplex_pieces(unsigned int dim);

  /// The degree + 1 Gauss-Lobatto points of [0, 1], ascending.
  std::vector<double>
  lobatto_nodes(unsigned int degree);

  std::vector<double>
  equidistant_nodes(unsigned int degree);

  /// The equidistant points of the reference simplex, row by row.
  Points
  lattice(unsigned int dim, unsigned int degree);

  /// The degree^dim simplices between the points of lattice(), with positive
  /// orientation.
  std::vector<std::array<unsigned int, 4>>
  lattice_simplices(unsigned int dim, unsigned int degree);

  /// A @p rule on each of these simplices.
  Rule
  refined_rule(unsigned int dim, unsigned int degree, const Rule &rule);

  /// A point of @p piece, moved just enough inside to be in no other.
  Position
  just_inside(const Simplex &piece, Position point);

  /// The points of a side of the reference triangle at the given parameters.
  Points
  on_side(unsigned int side, const std::vector<double> &parameters);

  /// Those of a side of the reference simplex, from the side's own coordinates.
  Points
  on_side(unsigned int dim, unsigned int side, const Points &points);

  /// The four barycentric coordinates of the points, [point][corner].
  Matrix
  barycentric(const Points &points);

  /// Those of the reference simplex's centre.
  inline Matrix
  centre_point(const unsigned int dim)
  {
    return barycentric(Points{reference_simplex(dim).centre()});
  }
} // namespace HctVem
