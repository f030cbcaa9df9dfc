#include "space/pieces.h"

namespace HctVem
{
  namespace
  {
    /// Measured from corner 0, which keeps its digits far from the origin.
    LaneVector
    centroid_offset(const std::vector<LaneVector> &corners)
    {
      LaneVector moment = LaneVector::Zero();
      Lanes      total  = Lanes::Zero();
      for (std::size_t c = 2; c < corners.size(); ++c)
        {
          const LaneVector a = corners[c - 1] - corners[0],
                           b = corners[c] - corners[0];
          const Lanes weight = a.row(0) * b.row(1) - a.row(1) * b.row(0);
          moment += (a + b).rowwise() * weight;
          total += 3 * weight;
        }
      return moment.rowwise() / total;
    }
  } // namespace

  Pieces::Pieces(const Split            &split,
                 std::vector<LaneVector> given,
                 const CurvedSides      &sides)
    : split(split)
    , corners(std::move(given))
  {
    const LaneVector offset =
      split.has_centroid() ? centroid_offset(corners) : LaneVector::Zero();
    maps.reserve(split.pieces.size());
    for (const auto &[a, b, c] : split.pieces)
      if (c < split.n_corners)
        maps.push_back({{{corners[a], corners[b], corners[c]}},
                        corners[b] - corners[a],
                        corners[c] - corners[a]});
      else
        maps.push_back({{{corners[a], corners[b], corners[0] + offset}},
                        corners[b] - corners[a],
                        offset - (corners[a] - corners[0])});

    for (Index p = 0; p < size() && !sides.empty(); ++p)
      for (Index lane = 0; lane < n_lanes; ++lane)
        {
          const auto &[a, b] = maps[p].jacobian;
          bendings.emplace_back(
            split,
            p,
            Triangle{
              {{{}, {a(0, lane), a(1, lane)}, {b(0, lane), b(1, lane)}}}},
            sides[lane]);
        }
  }

  Pieces::Images
  Pieces::bend(const Matrix &points, const Index first, const Index n) const
  {
    Images images;
    for (VectorBatch *field : {&images.point, &images.by_x, &images.by_y})
      field->fill(Batch(n * points.rows(), n_lanes));
    for (Index p = 0; p < n; ++p)
      for (Index q = 0; q < points.rows(); ++q)
        for (Index lane = 0; lane < n_lanes; ++lane)
          {
            const auto store = [&](VectorBatch &field, const Position value) {
              field[0](p * points.rows() + q, lane) = value.x;
              field[1](p * points.rows() + q, lane) = value.y;
            };
            const Bending::Image image = bendings[(first + p) * n_lanes + lane](
              {points(q, 1), points(q, 2)});
            store(images.point, image.point);
            store(images.by_x, image.by_x);
            store(images.by_y, image.by_y);
          }
    return images;
  }

  VectorBatch
  Pieces::positions(const Matrix &points) const
  {
    VectorBatch result;
    if (are_curved())
      {
        const VectorBatch bent = bend(points, 0, size()).point;
        result                 = bent;
        for (Index i = 0; i < bent[0].rows(); ++i)
          for (unsigned int d = 0; d < 2; ++d)
            {
              const AffineBatch &map = maps[i / points.rows()];
              result[d].row(i)       = map.corners[d].row(0) +
                                 (bent[0].row(i) * map.jacobian[0].row(d) +
                                  bent[1].row(i) * map.jacobian[1].row(d));
            }
        return result;
      }

    for (unsigned int d = 0; d < 2; ++d)
      {
        result[d].resize(size() * points.rows(), n_lanes);
        for (Index p = 0; p < size(); ++p)
          Kernels::apply(points.data(),
                         points.rows(),
                         3,
                         3,
                         maps[p].corners[d].data(),
                         result[d].data() + p * points.rows() * n_lanes);
      }
    return result;
  }

  Batch
  Pieces::times_area(Batch values) const
  {
    const Index n = values.rows() / size();
    for (Index p = 0; p < size(); ++p)
      values.middleRows(p * n, n).rowwise() *= maps[p].area;
    return values;
  }

  Batch
  Pieces::times_area(Batch values, const Matrix &points) const
  {
    if (are_curved())
      values *= bend(points, 0, size()).determinant();
    return times_area(std::move(values));
  }

  Lanes
  Pieces::integral(const Eigen::VectorXd &weights,
                   const Batch           &values,
                   const Matrix          &points) const
  {
    if (are_curved())
      return (times_area(values, points).colwise() *
              Eigen::ArrayXd(weights.replicate(size(), 1)))
        .colwise()
        .sum();

    const Index n   = weights.size();
    Lanes       sum = Lanes::Zero(), mean;
    for (Index p = 0; p < size(); ++p)
      {
        Kernels::apply(weights.data(),
                       1,
                       n,
                       n,
                       values.data() + p * n * n_lanes,
                       mean.data());
        sum += maps[p].area * mean;
      }
    return sum;
  }

  VectorBatch
  Pieces::gradient(Batch by_x, Batch by_y, const Matrix &points) const
  {
    if (are_curved())
      {
        const Images m = bend(points, 0, size());
        const Batch  x = by_x / m.determinant(), y = by_y / m.determinant();
        by_x = x * m.by_y[1] - y * m.by_x[1];
        by_y = y * m.by_x[0] - x * m.by_y[0];
      }

    const Index n = by_x.rows() / size();
    for (Index p = 0; p < size(); ++p)
      for (Index i = p * n; i < (p + 1) * n; ++i)
        {
          const auto &inverse = maps[p].inverse;
          const Lanes x = by_x.row(i), y = by_y.row(i);
          by_x.row(i) = x * inverse[0][0] + y * inverse[1][0];
          by_y.row(i) = x * inverse[0][1] + y * inverse[1][1];
        }
    return {{std::move(by_x), std::move(by_y)}};
  }

  TensorBatch
  Pieces::pull_back(const TensorBatch &tensor, const Matrix &points) const
  {
    const Index n = tensor[0].rows() / size();
    TensorBatch result;
    for (unsigned int c = 0; c < 3; ++c)
      {
        result[c].resize(tensor[0].rows(), n_lanes);
        for (Index p = 0; p < size(); ++p)
          {
            const auto &a     = maps[p].inverse[c / 2],
                       &b     = maps[p].inverse[(c + 1) / 2];
            const Lanes &area = maps[p].area;
            const Lanes  xx   = area * a[0] * b[0],
                        xy    = area * (a[0] * b[1] + a[1] * b[0]),
                        yy    = area * a[1] * b[1];
            for (Index i = p * n; i < (p + 1) * n; ++i)
              result[c].row(i) = tensor[0].row(i) * xx + tensor[1].row(i) * xy +
                                 tensor[2].row(i) * yy;
          }
      }
    if (!are_curved())
      return result;

    // The rows of the adjugate of the bending's Jacobian.
    const Images                     m = bend(points, 0, size());
    const std::array<VectorBatch, 2> rows{
      {{{m.by_y[1], -m.by_y[0]}}, {{-m.by_x[1], m.by_x[0]}}}};
    TensorBatch bent;
    for (unsigned int c = 0; c < 3; ++c)
      {
        const VectorBatch &a = rows[c / 2], &b = rows[(c + 1) / 2];
        bent[c] =
          (result[0] * a[0] * b[0] + result[1] * (a[0] * b[1] + a[1] * b[0]) +
           result[2] * a[1] * b[1]) /
          m.determinant();
      }
    return bent;
  }

  Batch
  Pieces::outflow(const Split::PieceSide place,
                  const VectorBatch     &field,
                  const Matrix          &points) const
  {
    const AffineBatch &map    = maps[place.piece];
    const auto         across = [&](const LaneVector &along) -> Batch {
      return field[0].rowwise() * along.row(1) -
             field[1].rowwise() * along.row(0);
    };
    if (!are_curved())
      return across(map.side(place.side));

    const Images   m     = bend(points, place.piece, 1);
    const Segment  side  = reference_triangle.side(place.side);
    const Position along = side.to - side.from;
    return (along.x * m.by_x[0] + along.y * m.by_y[0]) *
             across(map.jacobian[0]) +
           (along.x * m.by_x[1] + along.y * m.by_y[1]) *
             across(map.jacobian[1]);
  }

  Lanes
  Pieces::area() const
  {
    Lanes sum = Lanes::Zero();
    for (const AffineBatch &map : maps)
      sum += map.area;
    return sum;
  }

  Lanes
  Pieces::diameter() const
  {
    Lanes square = Lanes::Zero();
    for (std::size_t a = 1; a < corners.size(); ++a)
      for (std::size_t b = 0; b < a; ++b)
        square = square.max((corners[a] - corners[b]).square().colwise().sum());
    return square.sqrt();
  }

  Polygon
  Pieces::polygon(const Index lane) const
  {
    Polygon result;
    for (const LaneVector &corner : corners)
      result.corners.push_back({corner(0, lane), corner(1, lane)});
    return result;
  }
} // namespace HctVem
