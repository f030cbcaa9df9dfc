#include "spectrum/lanczos.h"

#include <numeric>
#include <random>

namespace HctVem
{
  namespace
  {
    /**
     * An orthonormal basis V, and a further block Q that is orthogonal to it,
     * with T V = V H + Q B. An eigenpair (theta, y) of the small, symmetric H
     * gives the Ritz pair (theta, V y) of T, whose residual has the norm |B y|.
     */
    class KrylovSpace
    {
    public:
      KrylovSpace(const SymmetricOperator &matrix,
                  const Index              block_size,
                  const Index              wanted_capacity)
        : matrix(matrix)
        , communicator(matrix.communicator)
        , dimension(std::lround(communicator.sum(matrix.n_rows)))
        , capacity(dimension < wanted_capacity + block_size ? dimension :
                                                              wanted_capacity)
        , vectors(matrix.n_rows, capacity + block_size)
        , h(Columns::Zero(vectors.cols(), vectors.cols()))
        , random(1 + communicator.rank)
      {
        set_next_block(noise(std::min(block_size, dimension)));
      }

      Index
      size() const
      {
        return n_basis;
      }

      bool
      is_full() const
      {
        return n_next == 0 || n_basis + n_next > capacity;
      }

      /// Q joins V, and what is new in T Q becomes the next Q.
      void
      expand()
      {
        const Index first = n_basis, width = n_next;
        const auto  latest = vectors.middleCols(first, width);
        Columns     image(matrix.n_rows, width);
        matrix.vmult(image, latest);
        n_basis += width;

        // Up to round-off, T Q lies in Q, in the next Q, and where B is not 0.
        h.block(first, first, width, width) =
          inner_products(latest, image, communicator);
        add_combinations(
          image,
          vectors.middleCols(first_coupled, n_basis - first_coupled),
          -h.block(first_coupled, first, n_basis - first_coupled, width));
        set_next_block(
          n_basis + width <= dimension ? image : noise(dimension - n_basis));
        set_coupling(first,
                     inner_products(vectors.middleCols(n_basis, n_next),
                                    image,
                                    communicator));
      }

      /// The @p n dominant eigenpairs of H.
      Eigenpairs
      ritz_pairs(const Index n) const
      {
        const Eigenpairs all =
          small_eigenpairs(communicator, h.topLeftCorner(n_basis, n_basis));
        std::vector<Index> order(n_basis);
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(), [&](Index a, Index b) {
          return std::abs(all.values[a]) > std::abs(all.values[b]);
        });
        order.resize(std::min(n, n_basis));
        return {all.values(order), all.vectors(Eigen::all, order)};
      }

      /// B y.
      Columns
      residuals(const ColumnsView &y) const
      {
        return combinations(h.block(n_basis, 0, n_next, n_basis), y);
      }

      /// V y.
      Columns
      ritz_vectors(const ColumnsView &y) const
      {
        return combinations(vectors.leftCols(n_basis), y);
      }

      /// Keep only some Ritz vectors in V. The relation still holds, with the
      /// same Q and a diagonal H.
      void
      restart(const Eigenpairs &kept)
      {
        const Index   n               = kept.values.size();
        const Columns coupling        = residuals(kept.vectors);
        vectors.leftCols(n)           = ritz_vectors(kept.vectors);
        vectors.middleCols(n, n_next) = vectors.middleCols(n_basis, n_next);
        n_basis                       = n;
        h.setZero();
        h.diagonal().head(n) = kept.values;
        set_coupling(0, coupling);
      }

    private:
      /// Random vectors with a length of about 1.
      Columns
      noise(const Index n)
      {
        const double reach = std::sqrt(3. / dimension);
        std::uniform_real_distribution<double> uniform(-reach, reach);
        return Columns::NullaryExpr(
          matrix.n_rows, n, [&] { return uniform(random); });
      }

      /**
       * Q becomes an orthonormal basis for what @p block adds to V. Each pass
       * takes V out, and scales the block along the eigenvectors of its Gram
       * matrix. That is exact once a pass shortens no direction by much.
       */
      void
      set_next_block(Columns block)
      {
        n_next           = block.cols();
        const auto basis = vectors.leftCols(n_basis);
        for (unsigned int pass = 0; n_next > 0; ++pass)
          {
            // Where T has nothing to add, the search goes on at random.
            if (pass > 1)
              block += 1e-15 * noise(n_next);
            const Columns parts = inner_products(basis, block, communicator);
            add_combinations(block, basis, -parts);
            const auto [squares, axes] = small_eigenpairs(
              communicator, inner_products(block, block, communicator));
            const double largest =
              std::max(squares.maxCoeff(), parts.squaredNorm()) + 1e-300;
            block = combinations(block,
                                 axes * squares.cwiseMax(1e-15 * largest)
                                          .cwiseSqrt()
                                          .cwiseInverse()
                                          .asDiagonal());
            if (!communicator.any(squares.minCoeff() < 1e-2 * largest))
              break;
          }
        vectors.middleCols(n_basis, n_next) = block;
      }

      /// B is zero before the column @p first. It is stored as H's border.
      void
      set_coupling(const Index first, const Columns &coupling)
      {
        first_coupled                                    = first;
        h.block(n_basis, first, n_next, coupling.cols()) = coupling;
        h.block(first, n_basis, coupling.cols(), n_next) = coupling.transpose();
      }

      const SymmetricOperator &matrix;
      const Communicator      &communicator;
      const Index              dimension;
      const Index              capacity;

      /// V and then Q, with so many columns.
      Columns vectors;
      Index   n_basis = 0;
      Index   n_next  = 0;

      Columns      h;
      Index        first_coupled = 0;
      std::mt19937 random;
    };
  } // namespace

  Index
  n_lanczos_vectors(const Index n)
  {
    return 5 * n + 50;
  }

  Eigenpairs
  dominant_eigenpairs(const SymmetricOperator &matrix,
                      const Index              n,
                      const double             tolerance,
                      const Index              block_size)
  {
    const Index room = std::max(n + 30, 4 * block_size);
    KrylovSpace space(matrix, block_size, n + room);
    for (unsigned int restarts = 0; restarts < 2000;)
      {
        // Solving with H costs more than a step if many values are wanted.
        const Index goal = std::max(space.size() + 1 + n / 5, n);
        while (space.size() < goal && !space.is_full())
          space.expand();

        const Eigenpairs     ritz      = space.ritz_pairs(n + room / 3);
        const auto           y         = ritz.vectors.leftCols(n);
        const Eigen::ArrayXd sizes     = ritz.values.head(n).cwiseAbs(),
                             residuals = space.residuals(y).colwise().norm();

        // A value that is mere round-off only stands in for one not yet found.
        const bool has_converged = (residuals <= tolerance * sizes).all() &&
                                   sizes[n - 1] > 1e-14 * sizes[0];
        if (!matrix.communicator.any(!has_converged))
          return {ritz.values.head(n), space.ritz_vectors(y)};
        if (space.is_full())
          {
            space.restart(ritz);
            ++restarts;
          }
      }
    throw Error("Lanczos's method has not found the eigenvalues.", false, true);
  }
} // namespace HctVem
