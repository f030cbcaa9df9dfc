#include "space/cell_polynomials.h"

#include <map>
#include <mutex>

#include "space/polynomials.h"

namespace HctVem
{
  namespace
  {
    /// Multiplication by each reference coordinate in Dubiner's basis.
    const std::vector<Matrix> &
    multiplications(const unsigned int dim, const unsigned int degree)
    {
      static std::map<std::array<unsigned int, 2>, std::vector<Matrix>> cache;
      static std::mutex                                                 mutex;
      const std::lock_guard<std::mutex> lock(mutex);

      std::vector<Matrix> &tables = cache[{{dim, degree}}];
      if (tables.empty())
        {
          const Rule   rule   = simplex_rule(dim, 2 * degree + 1);
          const Matrix values = orthonormal_values(dim, degree, rule.points),
                       points = barycentric(rule.points),
                       projection = orthonormal_projection(dim, degree, rule);
          for (unsigned int d = 0; d < dim; ++d)
            tables.emplace_back(projection * points.col(1 + d).asDiagonal() *
                                values);
        }
      return tables;
    }

    /// Builds the basis one function at a time.
    class Arnoldi
    {
    public:
      Arnoldi(const Pieces &pieces, const unsigned int degree)
        : dim(pieces.dim())
        , n_pieces(pieces.size())
        , n(n_polynomials(dim, degree))
        , shares(
            pieces.times_measure(Batch::Ones(n_pieces, n_lanes)).rowwise() /
            pieces.measure())
        , functions(Batch::Zero(n * n_pieces * n, n_lanes))
        , tables(multiplications(dim, degree))
      {
        for (Index p = 0; p < n_pieces; ++p)
          block(0, p).row(0) = 1;
        if (degree == 0)
          return;

        // The functions after the first become the stretched coordinates.
        for (Index d = 0; d < dim; ++d)
          {
            for (Index p = 0; p < n_pieces; ++p)
              {
                Linear coordinate{
                  {pieces[p].corners[d].row(0) - pieces.corners[0].row(d)}};
                for (Index a = 0; a < dim; ++a)
                  coordinate[1 + a] = pieces[p].jacobian[a].row(d);
                multiply(coordinate, 0, 1 + d, p, 1);
              }
            // On a thin cell, one pass leaves much round-off.
            orthonormalize(1 + d, 1);
            orthonormalize(1 + d, 1);
          }
        if (degree > 1)
          add_higher_degrees(degree);
      }

      const unsigned int dim;
      const Index        n_pieces;
      const Index        n;

      /// Of the cell's measure, by piece.
      const Batch shares;
      Batch       functions;

    private:
      const std::vector<Matrix> &tables;

      /// A linear function on a piece: its value at corner 0, and its slopes.
      using Linear = std::array<Lanes, 4>;

      void
      add_higher_degrees(const unsigned int degree)
      {
        const Simplex reference  = reference_simplex(dim);
        const Matrix  at_corners = orthonormal_values(
          dim, 1, {reference.corners.begin(), reference.corners.end()});
        std::vector<Linear> coordinates(n_pieces * dim);
        for (Index p = 0; p < n_pieces; ++p)
          for (Index d = 0; d < dim; ++d)
            {
              const Batch values =
                apply(at_corners, block(1 + d, p).topRows(dim + 1));
              for (Index c = 0; c <= dim; ++c)
                coordinates[dim * p + d][c] =
                  values.row(c) - (c > 0 ? 1 : 0) * values.row(0);
            }

        const std::vector<Exponents> all = exponents(dim, degree);
        for (Index i = dim + 1; i < n; ++i)
          {
            const auto [from, d] = divide_monomial(all, i);
            const Index total    = all[i][0] + all[i][1] + all[i][2];
            for (Index p = 0; p < n_pieces; ++p)
              multiply(coordinates[dim * p + d], from, i, p, total);
            orthonormalize(i, total);
          }
      }

      Batch::RowsBlockXpr
      block(const Index function, const Index piece)
      {
        return functions.middleRows((function * n_pieces + piece) * n, n);
      }

      /// On one piece, function @p to of the given degree becomes @p factor
      /// times function @p from.
      void
      multiply(const Linear &factor,
               const Index   from,
               const Index   to,
               const Index   piece,
               const Index   degree)
      {
        const Index rows    = n_polynomials(dim, degree),
                    columns = n_polynomials(dim, degree - 1);
        auto result         = block(to, piece).topRows(rows);
        result = block(from, piece).topRows(rows).rowwise() * factor[0];
        Batch moved(rows, n_lanes);
        for (unsigned int d = 0; d < dim; ++d)
          {
            const Matrix &table = tables[d];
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
        const Index length  = n_polynomials(dim, degree);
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

    const Index n         = n_polynomials(pieces.dim(), degree);
    Batch       functions = Batch::Zero(n * n, n_lanes);
    for (Index i = 0; i < n; ++i)
      functions.row(i * n + i) = 1;
    return functions;
  }
} // namespace HctVem
