// The stabilizer-free method of Berrone, Borio and Marcon. G is the L2
// projection of the gradient onto polynomials, of the lowest degree that leaves
// only the constants in the cell's kernel. In the enlarged enhanced space,
// v - Q v is orthogonal to all polynomials up to that degree, which makes G
// computable.

#include <Eigen/QR>

#include "method/projected.h"
#include "space/cell_polynomials.h"

namespace HctVem
{
  namespace
  {
    class EnlargedMethod : public ProjectedMethod
    {
    public:
      using ProjectedMethod::ProjectedMethod;

    private:
      /// The work for a cell grows with the sixth power of G's degree.
      static constexpr unsigned int highest_degree = 24;

      const BrokenGradient broken_gradient{unknowns, highest_degree};

      /**
       * Whether @p gradient, with a column for each unknown, nearly vanishes
       * for more than the constants.
       *
       * Let some columns have the size e, as those of a short edge do, and the
       * singular value e s. Round-off in their unknowns then grows by
       * 1 / (e s^2). So each column is divided by the root of its size, and the
       * threshold leaves about the eight digits that the solver asks for.
       */
      static bool
      has_kernel(Matrix gradient)
      {
        // The small derivatives along a thin cell are no kernel.
        auto x = gradient.topRows(gradient.rows() / 2),
             y = gradient.bottomRows(x.rows());
        x.normalize();
        y -= x.cwiseProduct(y).sum() * x;
        y.normalize();
        const Eigen::RowVectorXd sizes = gradient.colwise().norm();
        gradient.array().rowwise() /= sizes.array().sqrt();

        Eigen::ColPivHouseholderQR<Matrix> qr(gradient);
        return qr.setThreshold(3e-5).rank() < gradient.cols() - 1;
      }

      /// That of one @p degree, unless it has a kernel.
      std::optional<Form>
      try_degree(const Pieces      &pieces,
                 const Index        lane,
                 const Projection  &projection,
                 const Batch       &polynomials,
                 const unsigned int degree) const
      {
        const Index  n     = n_polynomials(2, degree);
        const Matrix basis = orthonormal_polynomials(
          pieces, lane, members_in_lane(polynomials, lane, n), degree);

        DiscreteGradient g = broken_gradient(pieces, lane, projection, degree);
        Matrix           in_basis(2 * n, g.coefficients.cols());
        for (unsigned int d = 0; d < 2; ++d)
          in_basis.middleRows(d * n, n) = basis.transpose() * g.component(d);
        if (has_kernel(in_basis))
          return std::nullopt;

        for (unsigned int d = 0; d < 2; ++d)
          g.component(d) = basis * in_basis.middleRows(d * n, n);
        return Form{in_basis.transpose() * in_basis, g};
      }

      std::vector<Form>
      forms(const CellBatch               &cells,
            const std::vector<Projection> &projections) const override
      {
        // G needs a dimension for each unknown but one.
        unsigned int degree = options.degree - 1;
        while (2 * n_polynomials(2, degree) + 1 < unknowns.size(cells.split))
          ++degree;

        const Pieces     &pieces = cells.coarse;
        std::vector<Form> all(cells.n_filled);
        Batch             polynomials;
        for (Index first = 0; first < cells.n_filled; ++degree)
          {
            if (degree > highest_degree)
              refuse(
                "the method enlarged breaks down at degree ",
                options.degree,
                " on the cell near ",
                pieces.polygon(first).centroid(),
                ", which has ",
                pieces.split.n_corners,
                " corners. Even with gradients of degree ",
                highest_degree,
                ", its kernel holds more than the constants. The usual causes "
                "are a very short edge, many corners and a very thin cell. Use "
                "hct or weak gradient.");

            polynomials = cell_polynomials(pieces, degree);
            for (Index lane = first; lane < cells.n_filled; ++lane)
              if (all[lane].laplacian.size() == 0)
                all[lane] =
                  try_degree(
                    pieces, lane, projections[lane], polynomials, degree)
                    .value_or(Form());
            while (first < cells.n_filled && all[first].laplacian.size() > 0)
              ++first;
          }
        return all;
      }
    };

    const bool has_enlarged =
      register_method({"enlarged", make_projected<EnlargedMethod>});
  } // namespace
} // namespace HctVem
