#include "postprocess/cell_stiffness.h"

namespace HctVem
{
  namespace
  {
    /// v . A v for the vector v that is normal to an @p edge, and as long.
    Lanes
    across(const std::array<Lanes, 3> &a, const LaneVector &edge)
    {
      return a[0] * edge.row(1).square() -
             2 * a[1] * edge.row(0) * edge.row(1) + a[2] * edge.row(0).square();
    }
  } // namespace

  CellStiffness::CellStiffness(const Pieces      &pieces,
                               const TensorBatch &diffusion,
                               const Batch       &reaction,
                               const double       degree)
    : absorption(reaction.colwise().minCoeff().max(0))
    , degree(degree)
    , diameter(pieces.diameter())
  {
    // A triangle's mean of x x^T is the sum of that at its corners and of 9
    // times that at its centre, over 12.
    const Lanes area   = pieces.area();
    LaneVector  centre = LaneVector::Zero();
    covariance.fill(Lanes::Zero());
    for (Index p = 0; p < pieces.size(); ++p)
      {
        const Lanes share       = pieces[p].area / area;
        const auto  from_corner = [&](const Index d)
          -> Eigen::Array<double, 3, n_lanes, Eigen::RowMajor> {
          return (pieces[p].corners[d].rowwise() - pieces.corners[0].row(d))
                   .rowwise() /
                 diameter;
        };
        const std::array           x{from_corner(0), from_corner(1)};
        const std::array<Lanes, 2> sum{
          {x[0].colwise().sum(), x[1].colwise().sum()}};
        for (Index i = 0; i < 2; ++i)
          {
            centre.row(i) += share * sum[i] / 3;
            for (Index j = 0; j <= i; ++j)
              covariance[i + j] +=
                share / 12 * ((x[i] * x[j]).colwise().sum() + sum[i] * sum[j]);
          }
      }
    for (Index c = 0; c < 3; ++c)
      {
        covariance[c] -= centre.row(c / 2) * centre.row((c + 1) / 2);
        k[c] = diffusion[c].colwise().mean();
      }

    // No shape has a smaller determinant than the disc, whatever rounding says.
    determinant = (covariance[0] * covariance[2] - covariance[1].square())
                    .max((area / diameter.square() / (4 * M_PI)).square());

    // The eigenvalues of K C^-1 have this sum and this product.
    const Lanes trace = k[0] + k[2],
                sum   = (k[0] * covariance[2] - 2 * k[1] * covariance[1] +
                       k[2] * covariance[0]) /
                      trace / determinant,
                product =
                  ((k[0] / trace) * (k[2] / trace) - (k[1] / trace).square())
                    .max(1e-30) /
                  determinant;
    const Lanes unit = trace * (degree / diameter).square();
    highest          = unit * sum.max(2 * product.sqrt());
    lowest           = 4 * unit * product / sum.max(2 * product.sqrt());
  }

  Lanes
  CellStiffness::of_interior(const Lanes &quotient) const
  {
    return quotient.max(lowest).min(highest) + absorption;
  }

  Lanes
  CellStiffness::of_edge(const LaneVector &edge) const
  {
    const LaneVector unit        = edge.rowwise() / diameter;
    const Lanes      conductance = across(k, unit).abs(),
                width            = across(covariance, unit)
                          .max(unit.square().colwise().sum() * determinant /
                               (covariance[0] + covariance[2]))
                          .sqrt();
    return degree * conductance / width +
           diameter * absorption.sqrt() * conductance.sqrt();
  }
} // namespace HctVem
