#include "space/cell_polynomials.h"

#include "space/polynomials.h"
#include "space/unknowns.h"

namespace HctVem
{
  namespace
  {
    /// Multiplication by the reference coordinates x and y in Dubiner's basis.
    const std::array<Matrix, 2> &
    multiplications()
    {
      static const auto matrices = [] {
        const Rule   rule       = triangle_rule(2 * max_degree + 1);
        const Matrix values     = orthonormal_values(max_degree, rule.points),
                     points     = barycentric(rule.points),
                     projection = orthonormal_projection(max_degree, rule);
        return std::array<Matrix, 2>{
          {projection * points.col(1).asDiagonal() * values,
           projection * points.col(2).asDiagonal() * values}};
      }();
      return matrices;
    }

    /// Builds the basis one function at a time.
    class Arnoldi
    {
    public:
      Arnoldi(const Pieces &pieces, const unsigned int degree)
        : n_pieces(pieces.size())
        , n(n_polynomials(degree))
        , shares(pieces.times_area(Batch::Ones(n_pieces, n_lanes)).rowwise() /
                 pieces.area())
        , functions(Batch::Zero(n * n_pieces * n, n_lanes))
      {
        for (Index p = 0; p < n_pieces; ++p)
          block(0, p).row(0) = 1;
        if (degree == 0)
          return;

        // The functions 1 and 2 become the stretched coordinates.
        for (Index d = 0; d < 2; ++d)
          {
            for (Index p = 0; p < n_pieces; ++p)
              {
                const Lanes start =
                  pieces.corners[pieces.split.pieces[p][0]].row(d) -
                  pieces.corners[0].row(d);
                multiply({{start,
                           pieces[p].jacobian[0].row(d),
                           pieces[p].jacobian[1].row(d)}},
                         0,
                         1 + d,
                         p,
                         1);
              }
            // On a thin cell, one pass leaves much round-off.
            orthonormalize(1 + d, 1);
            orthonormalize(1 + d, 1);
          }

        // Their values at a piece's corner 0, and their slopes.
        const Matrix at_corners =
          orthonormal_values(1,
                             {reference_triangle.corners.begin(),
                              reference_triangle.corners.end()});
        std::vector<std::array<Lanes, 3>> coordinates;
        for (Index p = 0; p < n_pieces; ++p)
          for (Index d = 0; d < 2; ++d)
            {
              const Batch values =
                apply(at_corners, block(1 + d, p).topRows(3));
              coordinates.push_back({{values.row(0),
                                      values.row(1) - values.row(0),
                                      values.row(2) - values.row(0)}});
            }

        // x^(d-j) y^j follows from a function of degree d - 1.
        for (Index d = 2; d <= degree; ++d)
          for (Index j = 0; j <= d; ++j)
            {
              const Index by_y = j == d ? 1 : 0;
              for (Index p = 0; p < n_pieces; ++p)
                multiply(coordinates[2 * p + by_y],
                         packed(d - 1, j - by_y),
                         packed(d, j),
                         p,
                         d);
              orthonormalize(packed(d, j), d);
            }
      }

      const Index n_pieces;
      const Index n;

      /// Of the cell's area, by piece.
      const Batch shares;
      Batch       functions;

    private:
      Batch::RowsBlockXpr
      block(const Index function, const Index piece)
      {
        return functions.middleRows((function * n_pieces + piece) * n, n);
      }

      /// On one piece, function @p to of the given degree becomes (a + b x + c
      /// y) times function @p from.
      void
      multiply(const std::array<Lanes, 3> &factor,
               const Index                 from,
               const Index                 to,
               const Index                 piece,
               const Index                 degree)
      {
        const Index rows    = n_polynomials(degree),
                    columns = n_polynomials(degree - 1);
        auto result         = block(to, piece).topRows(rows);
        result = block(from, piece).topRows(rows).rowwise() * factor[0];
        Batch moved(rows, n_lanes);
        for (unsigned int d = 0; d < 2; ++d)
          {
            const Matrix &table = multiplications()[d];
            Kernels::apply(table.data(),
                           rows,
                           columns,
                           table.cols(),
                           block(from, piece).data(),
                           moved.data());
            result += moved.rowwise() * factor[1 + d];
          }
      }

      void
      orthonormalize(const Index function, const Index degree)
      {
        const Index length  = n_polynomials(degree);
        const auto  earlier = [&](const Index piece) {
          return LaneMatrix{
            block(0, piece).data(), function, length, n_pieces * n, 1};
        };

        Batch products = Batch::Zero(function, n_lanes), weighted;
        for (Index p = 0; p < n_pieces; ++p)
          {
            weighted =
              block(function, p).topRows(length).rowwise() * -shares.row(p);
            Kernels::add_product(as_matrix(weighted, 1, length),
                                 earlier(p),
                                 false,
                                 products.data());
          }

        Lanes square = Lanes::Zero();
        for (Index p = 0; p < n_pieces; ++p)
          {
            Kernels::add_product(as_matrix(products, 1, function),
                                 earlier(p).transposed(),
                                 false,
                                 block(function, p).data());
            square +=
              shares.row(p) *
              block(function, p).topRows(length).square().colwise().sum();
          }
        const Lanes scale = square.rsqrt();
        for (Index p = 0; p < n_pieces; ++p)
          block(function, p).topRows(length).rowwise() *= scale;
      }
    };
  } // namespace

  Batch
  cell_polynomials(const Pieces &pieces, const unsigned int degree)
  {
    if (pieces.size() > 1)
      return Arnoldi(pieces, degree).functions;

    const Index n         = n_polynomials(degree);
    Batch       functions = Batch::Zero(n * n, n_lanes);
    for (Index i = 0; i < n; ++i)
      functions.row(i * n + i) = 1;
    return functions;
  }
} // namespace HctVem
