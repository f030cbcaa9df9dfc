// The stabilizer-free method of Chen, Huang and Wei. G is the L2 projection of
// the gradient onto a macro element in H(div): the fields that are in P_k on
// each piece, have no normal jumps between the pieces, and whose divergence is
// one polynomial on the whole cell. Their normal components on the boundary are
// free, so only the constants are in the kernel, on any cell.

#include <Eigen/QR>

#include "method/projected.h"

namespace HctVem
{
  namespace
  {
    class WeakGradientMethod : public ProjectedMethod
    {
    public:
      using ProjectedMethod::ProjectedMethod;

    private:
      const unsigned int   k = options.degree;
      const Index          n = n_polynomials(2, k);
      const BrokenGradient broken_gradient{unknowns, k};

      /// The moments of the normal jump on each inner side, as columns.
      Matrix
      normal_jumps(const Pieces &pieces, const Index lane) const
      {
        const auto &sides = pieces.split.inner_sides;
        Matrix      jumps = Matrix::Zero(2 * pieces.size() * n,
                                    static_cast<Index>(sides.size()) * (k + 1));
        for (Index s = 0; s * (k + 1) < jumps.cols(); ++s)
          for (const bool is_second : {false, true})
            {
              // The two pieces run along their side in opposite directions.
              const auto [p, side] = sides[s][is_second ? 1 : 0];
              Matrix moments       = broken_gradient.with_shapes[side] /
                               std::sqrt(pieces[p].measure[lane]);
              if (is_second)
                moments.rowwise().reverseInPlace();
              const Position normal =
                in_lane(pieces[p].area_vector(side), lane);
              for (unsigned int d = 0; d < 2; ++d)
                jumps.block(
                  (d * pieces.size() + p) * n, s * (k + 1), n, k + 1) =
                  normal[d] * moments;
            }
        return jumps;
      }

      /// The moments of the divergence against the piecewise polynomials that
      /// are orthogonal to P_{k-1}, as columns.
      Matrix
      divergence_defects(const Pieces     &pieces,
                         const Index       lane,
                         const Projection &projection) const
      {
        const Index  m = n_polynomials(2, k - 1);
        const Matrix all =
          orthonormal_polynomials(pieces, lane, projection.members, k - 1)
            .householderQr()
            .householderQ();
        Matrix defects(2 * pieces.size() * n, all.cols() - m);
        for (unsigned int d = 0; d < 2; ++d)
          for (Index p = 0; p < pieces.size(); ++p)
            defects.middleRows((d * pieces.size() + p) * n, n) =
              piece_derivative(pieces[p], lane, k, d).transpose() *
              all.block(p * m, m, m, defects.cols());
        return defects;
      }

      /// Remove from @p field what is not in the macro element.
      void
      project(const Pieces     &pieces,
              const Index       lane,
              const Projection &projection,
              Matrix           &field) const
      {
        const Matrix jumps   = normal_jumps(pieces, lane),
                     defects = divergence_defects(pieces, lane, projection);
        Matrix conditions(field.rows(), jumps.cols() + defects.cols());
        conditions << jumps, defects;

        const Eigen::HouseholderQR<Matrix> qr(conditions);
        const Matrix                       normals =
          qr.householderQ() *
          Matrix::Identity(conditions.rows(), conditions.cols());
        field -= normals * (normals.transpose() * field);
      }

      std::vector<Form>
      forms(const CellBatch               &cells,
            const std::vector<Projection> &projections) const override
      {
        std::vector<Form> all;
        for (Index lane = 0; lane < cells.n_filled; ++lane)
          {
            DiscreteGradient g =
              broken_gradient(cells.coarse, lane, projections[lane], k);
            if (cells.coarse.size() > 1)
              project(cells.coarse, lane, projections[lane], g.coefficients);
            all.push_back({g.coefficients.transpose() * g.coefficients, g});
          }
        return all;
      }
    };

    const bool has_weak_gradient =
      register_method({"weak gradient", make_projected<WeakGradientMethod>});
  } // namespace
} // namespace HctVem
