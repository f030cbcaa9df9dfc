#include "postprocess/cell_stiffness.h"

namespace HctVem
{
  namespace
  {
    /// v . A v
    Lanes
    along(const Symmetric<Lanes> &a, const LaneVector &v)
    {
      Lanes sum = (a[0] * v.row(0) + 2 * a[1] * v.row(1)) * v.row(0) +
                  a[2] * v.row(1).square();
      if (a.size() > 3)
        sum += (2 * (a[3] * v.row(0) + a[4] * v.row(1)) + a[5] * v.row(2)) *
               v.row(2);
      return sum;
    }

    /// In units of the @p diameter. A simplex's mean of x x^T is the sum of
    /// that at its corners and of that at their sum, over (d + 1)(d + 2).
    template <int dim>
    Symmetric<Lanes>
    covariance_of(const Pieces &pieces, const Lanes &diameter)
    {
      const Lanes total = pieces.measure().inverse(), unit = diameter.inverse();
      LaneVector  centre = LaneVector::Zero();
      Symmetric<Lanes> covariance(packed(dim), Lanes::Zero());
      for (Index p = 0; p < pieces.size(); ++p)
        {
          const Lanes share = pieces[p].measure * total / (dim + 1);
          std::array<Eigen::Array<double, dim + 1, n_lanes, Eigen::RowMajor>,
                     dim>
                                 x;
          std::array<Lanes, dim> sum;
          for (Index i = 0; i < dim; ++i)
            {
              x[i] =
                (pieces[p].corners[i].template topRows<dim + 1>().rowwise() -
                 pieces.corners[0].row(i))
                  .rowwise() *
                unit;
              sum[i] = x[i].colwise().sum();
              centre.row(i) += share * sum[i];
              for (Index j = 0; j <= i; ++j)
                covariance[packed(i, j)] +=
                  share * (1. / (dim + 2)) *
                  ((x[i] * x[j]).colwise().sum() + sum[i] * sum[j]);
            }
        }
      for (Index i = 0; i < dim; ++i)
        for (Index j = 0; j <= i; ++j)
          covariance[packed(i, j)] -= centre.row(i) * centre.row(j);
      return covariance;
    }
  } // namespace

  CellStiffness::CellStiffness(const Pieces      &pieces,
                               const TensorBatch &diffusion,
                               const Batch       &reaction,
                               const double       degree)
    : dim(pieces.dim())
    , absorption(reaction.colwise().minCoeff().max(0))
    , degree(degree)
    , diameter(pieces.diameter())
    , covariance(dim == 2 ? covariance_of<2>(pieces, diameter) :
                            covariance_of<3>(pieces, diameter))
  {
    for (const Batch &component : diffusion)
      k.push_back(pieces.mean(component));
    k = in_full(k, dim);

    // No shape has a smaller determinant than the ball, whatever rounding says.
    const Tensor minors = adjugate(covariance);
    Lanes        size   = pieces.measure() / diameter.square();
    size                = dim == 2 ? Lanes(size / (4 * M_PI)) :
                                     Lanes(size / diameter / (4 * M_PI / 3 * std::sqrt(125.)));
    const Lanes determinant =
      (contract(covariance, minors) / dim).max(size.square());
    thinnest = determinant / trace(minors).max(determinant);

    // The sums of the eigenvalues of K C^-1 and of their inverses. Neither mean
    // is below the geometric one.
    const Lanes scale = trace(k);
    Tensor      shape = k;
    for (Lanes &component : shape)
      component /= scale;
    const Tensor of_shape = adjugate(shape);
    const Lanes  shape_determinant =
                  (contract(shape, of_shape) / dim).max(1e-30),
                product = shape_determinant / determinant,
                mean =
                  dim == 2 ? Lanes(product.sqrt()) : Lanes(product.pow(1. / 3)),
                unit = scale * (degree / diameter).square();
    highest = unit * (contract(shape, minors) / determinant).max(dim * mean);
    lowest =
      dim * dim * unit /
      (contract(covariance, of_shape) / shape_determinant).max(dim / mean);
  }

  Lanes
  CellStiffness::of_interior(const Lanes &quotient) const
  {
    return quotient.max(lowest).min(highest) + absorption;
  }

  Lanes
  CellStiffness::of_side(const LaneVector &area) const
  {
    const Lanes      measure = area.square().colwise().sum().sqrt() + DBL_MIN;
    const LaneVector normal  = area.rowwise() * measure.inverse();
    const Lanes      conductivity = along(k, normal).abs(),
                width =
                  diameter * along(covariance, normal).max(thinnest).sqrt();
    return measure * (degree * conductivity / width +
                      absorption.sqrt() * conductivity.sqrt());
  }
} // namespace HctVem
