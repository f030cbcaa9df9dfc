#include "spectrum/search_space.h"

#include "base/memory.h"

namespace HctVem
{
  SearchSpace::SearchSpace(const Pencil &pencil, const Index capacity)
    : pencil(pencil)
    , vectors(pencil.diagonal.size(), capacity)
    , random(1 + pencil.communicator.rank)
  {
    prefer_huge_pages(vectors.data(), sizeof(double) * vectors.size());
  }

  void
  SearchSpace::expand(Columns block)
  {
    // The block waits behind V, and its memory serves for the products.
    const Index old   = size();
    Index       width = std::min(block.cols(), pencil.dimension - old);
    vectors.middleCols(old, width) = block.leftCols(width);
    const auto products_with       = [&](const Pencil::Map &matrix) {
      matrix(block.leftCols(width) = vectors.middleCols(old, width));
      return inner_products(vectors.leftCols(old + width),
                            block.leftCols(width),
                            pencil.communicator);
    };

    // Each pass takes V out, and scales the rest along the eigenvectors of its
    // Gram matrix. That is exact once a pass shortens no direction by much.
    for (int pass = 0; pass < 5 && width > 0; ++pass)
      {
        const Columns         products = products_with(pencil.stiffness);
        const Eigen::VectorXd scales =
          products.diagonal(-old).cwiseMax(1e-300).cwiseSqrt().cwiseInverse();
        const Columns parts = products.topRows(old) * scales.asDiagonal();
        const auto [squares, axes] =
          small_eigenpairs(pencil.communicator,
                           scales.asDiagonal() * products.bottomRows(width) *
                               scales.asDiagonal() -
                             parts.transpose() * parts);

        const Index   n_kept = (squares.array() > 1e-13).count();
        const Columns turn =
          axes.rightCols(n_kept) *
          squares.tail(n_kept).cwiseSqrt().cwiseInverse().asDiagonal();
        Columns weights(old + width, n_kept);
        weights << -parts * turn, scales.asDiagonal() * turn;
        recombine(vectors.leftCols(old + width), weights, old);
        width = n_kept;
        if ((squares.tail(n_kept).array() > 1e-4).all())
          break;
      }
    if (width == 0)
      return;

    const Columns border = products_with(pencil.mass);
    g.conservativeResize(old + width, old + width);
    g.rightCols(width)  = border;
    g.bottomRows(width) = border.transpose();
  }

  void
  SearchSpace::expand_at_random(const Index n)
  {
    std::uniform_real_distribution<double> uniform(-1, 1);
    expand(Columns::NullaryExpr(vectors.rows(), n, [&](const Index i, Index) {
      const double diagonal = pencil.diagonal[i];
      return diagonal > 0 ? uniform(random) / std::sqrt(diagonal) : 0;
    }));
  }

  Eigenpairs
  SearchSpace::ritz_pairs() const
  {
    const Eigenpairs         all   = small_eigenpairs(pencil.communicator, g);
    const std::vector<Index> order = order_by_magnitude(all.values);
    return {all.values(order), all.vectors(Eigen::all, order)};
  }

  void
  SearchSpace::restart(const Columns &y)
  {
    recombine(vectors.leftCols(size()), y, 0);
    g = combinations(y.transpose(), combinations(g, y));
  }

  Columns
  SearchSpace::release()
  {
    vectors.conservativeResize(Eigen::NoChange, size());
    return std::move(vectors);
  }
} // namespace HctVem
