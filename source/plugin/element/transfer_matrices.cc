#include "plugin/element/transfer_matrices.h"

#include "plugin/element/cell_adapter.h"
#include "plugin/element/scalar_element.h"
#include "space/simplex_space.h"

namespace HctVem
{
  namespace
  {
    /// As deal.II refines a triangle.
    const std::array<Simplex, 4> children{
      {{{{{0, 0}, {0.5, 0}, {0, 0.5}}}},
       {{{{0.5, 0}, {1, 0}, {0.5, 0.5}}}},
       {{{{0, 0.5}, {0.5, 0.5}, {0, 1}}}},
       {{{{0.5, 0}, {0.5, 0.5}, {0, 0.5}}}}}};

    /// The shape functions, [point][function].
    Matrix
    reference_values(const ScalarElement &element, const Points &points)
    {
      if (is_virtual(element))
        {
          const auto space =
            SimplexSpace::get(element_unknowns(2, element.degree));
          return space->basis.values(points)(
            Eigen::indexing::all, unknown_of_shape_function(space->unknowns));
        }
      Matrix values(points.size(), element.n_dofs_per_cell());
      for (Index q = 0; q < values.rows(); ++q)
        for (Index i = 0; i < values.cols(); ++i)
          values(q, i) = element.shape_value(i, {points[q].x, points[q].y});
      return values;
    }

    /// deal.II tells the unknowns that a value depends on by exact zeros.
    Matrix
    without_noise(const Matrix &matrix)
    {
      return (matrix.array().abs() < 1e-13).select(0, matrix);
    }
  } // namespace

  Matrix
  interpolation_matrix(const ScalarElement &from, const ScalarElement &to)
  {
    const Sampling sampling(to, simplex_pieces(2), from.degree + to.degree);
    return without_noise(sampling.to_unknowns *
                         reference_values(from, sampling.points));
  }

  Matrix
  prolongation_matrix(const ScalarElement &element, const unsigned int child)
  {
    // The parent's kinks lie on the medians of each child.
    std::vector<Simplex> sixths;
    for (const Simplex &piece : simplex_pieces(2))
      {
        const Position a = piece.corners[0], b = piece.corners[1],
                       centre = piece.corners[2];
        sixths.push_back({{{a, 0.5 * (a + b), centre}}});
        sixths.push_back({{{0.5 * (a + b), b, centre}}});
      }

    Sampling sampling(element, sixths, 2 * element.degree);
    for (Position &point : sampling.points)
      point = children[child].from_reference(point);
    return without_noise(sampling.to_unknowns *
                         reference_values(element, sampling.points));
  }

  Matrix
  restriction_matrix(const ScalarElement &element, const unsigned int child)
  {
    std::vector<Simplex> pieces;
    for (const Simplex &cell : children)
      for (const Simplex &piece : simplex_pieces(2))
        pieces.push_back({{{cell.from_reference(piece.corners[0]),
                            cell.from_reference(piece.corners[1]),
                            cell.from_reference(piece.corners[2])}}});
    const Sampling sampling(element, pieces, 2 * element.degree);

    // A point between two children counts for the first.
    std::vector<Index> own;
    Points             points;
    for (std::size_t q = 0; q < sampling.points.size(); ++q)
      if (const Position point = sampling.points[q];
          &children[child] ==
          &*std::find_if(
            children.begin(), children.end(), [&](const Simplex &cell) {
              return cell.depth(point) > -1e-12;
            }))
        {
          own.push_back(static_cast<Index>(q));
          points.push_back(children[child].to_reference(point));
        }
    return without_noise(sampling.to_unknowns(Eigen::indexing::all, own) *
                         reference_values(element, points));
  }
} // namespace HctVem
