#include "spectrum/davidson.h"

#include <Eigen/QR>

#include <cfloat>
#include <numeric>

#include "spectrum/search_space.h"

namespace HctVem
{
  namespace
  {
    Index
    capacity(const Index n, const Index block_size)
    {
      return n + std::max<Index>(7 * block_size, 40);
    }

    /// The numbers of some Ritz pairs.
    using Window = std::vector<Index>;

    class Davidson
    {
    public:
      Davidson(const Pencil &pencil,
               const Index   n,
               const double  tolerance,
               const Index   block_size)
        : pencil(pencil)
        , n(n)
        , tolerance(tolerance)
        , block_size(block_size)
        , space(pencil, capacity(n, block_size))
        , goals(Eigen::VectorXd::Constant(n, tolerance))
        , floors(Eigen::VectorXd::Zero(n))
        , values(n)
        , residuals(Eigen::VectorXd::Constant(n, HUGE_VAL))
        , roundings(n)
      {
      }

      CheckedEigenpairs
      run()
      {
        for (int step = 0; step < 10000; ++step)
          if (const Window open = first_open(); !open.empty())
            improve(open);
          else if (space.size() < n)
            {
              space.expand_at_random(block_size);
              ritz = space.ritz_pairs();
            }
          else if (passes_check())
            return result();
        fail_on_all_ranks("The search for the eigenvalues has not converged.");
      }

    private:
      Window
      first_open() const
      {
        Window window;
        for (Index i = 0; i < std::min(n, space.size()); ++i)
          if (!(residuals[i] <= std::max(goals[i], floors[i])) &&
              static_cast<Index>(window.size()) < block_size)
            window.push_back(i);
        return window;
      }

      Eigen::ArrayXd
      dots(const ColumnsView &a, const ColumnsView &b) const
      {
        std::vector<double> own(a.cols());
        for (Index c = 0; c < a.cols(); ++c)
          own[c] = a.col(c).dot(b.col(c));
        return Eigen::ArrayXd::Map(pencil.communicator.sum(own).data(),
                                   a.cols());
      }

      /// Record the figures of some pairs, and return @p inverse times their
      /// residuals.
      Columns
      measure(const Window &window, const Pencil::Map &inverse)
      {
        Columns x =
                  combinations(space.basis(), ritz.vectors(Eigen::all, window)),
                r = x, work = pencil.diagonal.asDiagonal() * x;
        const Eigen::ArrayXd rounding = DBL_EPSILON * dots(x, work);
        pencil.mass(r);
        pencil.stiffness(work = x);
        values(window)    = dots(x, r) / dots(x, work);
        roundings(window) = rounding;

        r = r * values(window).cwiseInverse().asDiagonal() - work;
        inverse(x = r);
        const Eigen::ArrayXd norms = dots(x, r).abs().sqrt();

        // Only round-off keeps a residual from being orthogonal to V. Rounding
        // the vector itself leaves the root of epsilon times the `rounding`.
        if ((norms > 0.9 * residuals(window).array()).any())
          floors(window) =
            10 * (inner_products(space.basis(), r, pencil.communicator)
                    .colwise()
                    .norm()
                    .transpose()
                    .array() +
                  (DBL_EPSILON * rounding).sqrt())
                   .min(1e-5);
        residuals(window) = norms;
        return x;
      }

      void
      improve(const Window &window)
      {
        Columns corrections = measure(window, pencil.preconditioner);
        Columns latest      = ritz.vectors(Eigen::all, window);
        if (const Index full = capacity(n, block_size);
            space.size() + block_size > full)
          {
            const Index n_best = n + (full - n) / 4;
            Columns     y(space.size(), n_best + earlier.cols());
            y << ritz.vectors.leftCols(n_best), earlier;
            y = y.householderQr().householderQ() *
                Columns::Identity(y.rows(), y.cols());
            space.restart(y);
            latest = y.transpose() * latest;
          }
        space.expand(std::move(corrections));
        ritz = space.ritz_pairs();
        earlier.setZero(space.size(), latest.cols());
        earlier.topRows(latest.rows()) = latest;
      }

      /// A late pair may have taken an early one's place, and the
      /// preconditioner may make a residual look too small.
      bool
      passes_check()
      {
        const Eigen::VectorXd seeming = residuals.cwiseMin(goals);
        for (Index first = 0; first < n; first += block_size)
          {
            Window window(std::min(block_size, n - first));
            std::iota(window.begin(), window.end(), first);
            measure(window, pencil.inverse);
          }
        bool passes = true;
        for (Index i = 0; i < n; ++i)
          if (!(residuals[i] <= 2 * std::max(tolerance, floors[i])))
            {
              goals[i] = seeming[i] * std::max(tolerance / residuals[i], 0.03);
              passes   = false;
            }
        return passes;
      }

      CheckedEigenpairs
      result()
      {
        const Window order = order_by_magnitude(values);
        space.restart(ritz.vectors(Eigen::all, order));
        return {
          {values(order), space.release()}, residuals(order), roundings(order)};
      }

      const Pencil &pencil;
      const Index   n;
      const double  tolerance;
      const Index   block_size;

      SearchSpace space;
      Eigenpairs  ritz;

      /// The last window's vectors before their correction, in V's terms.
      Columns earlier;

      /// For each pair: the residual that it aims at, the one below which
      /// round-off reigns, and its latest figures.
      Eigen::VectorXd goals, floors, values, residuals, roundings;
    };
  } // namespace

  Index
  usual_block_size(const Index n)
  {
    return std::max(std::clamp<Index>(n / 2, 4, 8), n / 7);
  }

  Index
  n_search_vectors(const Index n)
  {
    return capacity(n, usual_block_size(n)) + 3 * usual_block_size(n);
  }

  CheckedEigenpairs
  dominant_eigenpairs(const Pencil &pencil,
                      const Index   n,
                      const double  tolerance,
                      const Index   block_size)
  {
    return Davidson(pencil, n, tolerance, block_size).run();
  }
} // namespace HctVem
