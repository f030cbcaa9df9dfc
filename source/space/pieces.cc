#include "space/pieces.h"

namespace HctVem
{
  namespace
  {
    /// Measured from corner 0, which keeps its digits far from the origin.
    LaneVector
    centroid_offset(const unsigned int             dim,
                    const std::vector<LaneVector> &corners)
    {
      if (dim == 3)
        return ((corners[1] - corners[0]) + (corners[2] - corners[0]) +
                (corners[3] - corners[0])) /
               4;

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
    splits.fill(&split);
    const LaneVector offset = split.has_centroid() ?
                                centroid_offset(dim(), corners) :
                                LaneVector::Zero();

    maps.reserve(split.pieces.size());
    for (const Split::Piece &points : split.pieces)
      {
        AffineBatch      &map   = maps.emplace_back(dim());
        const LaneVector &first = corners[points[0]];
        map.set_corner(0, first);
        for (unsigned int c = 1; c <= dim(); ++c)
          if (points[c] < split.n_corners)
            {
              map.set_corner(c, corners[points[c]]);
              map.jacobian[c - 1] = corners[points[c]] - first;
            }
          else
            {
              map.set_corner(c, corners[0] + offset);
              map.jacobian[c - 1] = offset - (first - corners[0]);
            }
        map.invert();
      }

    for (Index p = 0; p < size() && !sides.empty(); ++p)
      for (Index lane = 0; lane < n_lanes; ++lane)
        bendings.emplace_back(split,
                              p,
                              Simplex{{Position(),
                                       in_lane(maps[p].jacobian[0], lane),
                                       in_lane(maps[p].jacobian[1], lane)}},
                              sides[lane]);
  }

  Pieces::Pieces(const std::vector<Polytope> &cells)
    : split(cells[0].split)
  {
    const auto cell = [&](const std::size_t lane) -> const Polytope & {
      return cells[std::min(lane, cells.size() - 1)];
    };
    for (Index lane = 0; lane < n_lanes; ++lane)
      if (splits[lane] = &cell(lane).split; splits[lane] != &split)
        n_splits = n_lanes;

    corners.resize(largest([](const Split &own) { return own.n_corners; }));
    for (std::size_t c = 0; c < corners.size(); ++c)
      for (Index lane = 0; lane < n_lanes; ++lane)
        corners[c].col(lane) =
          to_array(cell(lane).corners[c < splits[lane]->n_corners ? c : 0]);

    const std::size_t n =
      largest([](const Split &own) { return own.pieces.size(); });
    maps.reserve(n);
    for (std::size_t p = 0; p < n; ++p)
      {
        AffineBatch &map = maps.emplace_back(dim());
        Lanes        exists;
        for (Index lane = 0; lane < n_lanes; ++lane)
          {
            const Polytope &own = cell(lane);
            exists[lane]        = p < own.split.pieces.size() ? 1 : 0;
            const Split::Piece &points =
              own.split.pieces[exists[lane] > 0 ? p : 0];
            for (unsigned int c = 0; c <= dim(); ++c)
              for (unsigned int d = 0; d < dim(); ++d)
                map.corners[d](c, lane) = own.point(points[c])[d];
            for (unsigned int c = 1; c <= dim(); ++c)
              map.jacobian[c - 1].col(lane) =
                to_array(own.offset(points[c]) - own.offset(points[0]));
          }
        map.invert();
        map.measure *= exists;
      }
  }

  Pieces::Images
  Pieces::bend(const Matrix &points, const Index first, const Index n) const
  {
    Images images;
    for (VectorBatch *field : {&images.point, &images.by_x, &images.by_y})
      field->assign(2, Batch(n * points.rows(), n_lanes));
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
    VectorBatch result(dim());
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

    for (unsigned int d = 0; d < dim(); ++d)
      {
        result[d].resize(size() * points.rows(), n_lanes);
        for (Index p = 0; p < size(); ++p)
          Kernels::apply(points.data(),
                         points.rows(),
                         dim() + 1,
                         points.cols(),
                         maps[p].corners[d].data(),
                         result[d].data() + p * points.rows() * n_lanes);
      }
    return result;
  }

  Batch
  Pieces::times_measure(Batch values) const
  {
    const Index n = values.rows() / size();
    for (Index p = 0; p < size(); ++p)
      values.middleRows(p * n, n).rowwise() *= maps[p].measure;
    return values;
  }

  Batch
  Pieces::times_measure(Batch values, const Matrix &points) const
  {
    if (are_curved())
      values *= bend(points, 0, size()).determinant();
    return times_measure(std::move(values));
  }

  Lanes
  Pieces::integral(const Eigen::VectorXd &weights,
                   const Batch           &values,
                   const Matrix          &points) const
  {
    if (are_curved())
      return (times_measure(values, points).colwise() *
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
        sum += maps[p].measure * mean;
      }
    return sum;
  }

  Lanes
  Pieces::mean(const Batch &values) const
  {
    const Index n   = values.rows() / size();
    Lanes       sum = Lanes::Zero(), count = sum;
    for (Index p = 0; p < size(); ++p)
      {
        const Lanes exists = (maps[p].measure > 0).cast<double>();
        sum += exists * values.middleRows(p * n, n).colwise().sum();
        count += n * exists;
      }
    return sum / count;
  }

  VectorBatch
  Pieces::gradient(VectorBatch derivatives, const Matrix &points) const
  {
    if (are_curved())
      {
        const Images m = bend(points, 0, size());
        const Batch  x = derivatives[0] / m.determinant(),
                    y  = derivatives[1] / m.determinant();
        derivatives[0] = x * m.by_y[1] - y * m.by_x[1];
        derivatives[1] = y * m.by_x[0] - x * m.by_y[0];
      }

    const Index n = derivatives[0].rows() / size();
    with_dimension(dim(), [&](const auto n_directions) {
      for (Index p = 0; p < size(); ++p)
        for (Index i = p * n; i < (p + 1) * n; ++i)
          {
            const auto &inverse = maps[p].inverse;
            const Lanes x = derivatives[0].row(i), y = derivatives[1].row(i),
                        z = derivatives[n_directions - 1].row(i);
            for (int d = 0; d < n_directions; ++d)
              if constexpr (decltype(n_directions)::value == 2)
                derivatives[d].row(i) = x * inverse[0][d] + y * inverse[1][d];
              else
                derivatives[d].row(i) =
                  x * inverse[0][d] + y * inverse[1][d] + z * inverse[2][d];
          }
    });
    return derivatives;
  }

  TensorBatch
  Pieces::pull_back(const TensorBatch &tensor, const Matrix &points) const
  {
    const Index n = tensor[0].rows() / size();
    TensorBatch result(packed(dim()));
    for (Batch &component : result)
      component.resize(tensor[0].rows(), n_lanes);
    for (Index p = 0; p < size(); ++p)
      for (unsigned int a = 0; a < dim(); ++a)
        for (unsigned int b = 0; b <= a; ++b)
          {
            const Symmetric<Lanes> factors =
              maps[p].pull_back_factors(a, b, tensor.size() == 1);
            auto own = result[packed(a, b)].middleRows(p * n, n);
            own      = tensor[0].middleRows(p * n, n).rowwise() * factors[0];
            for (std::size_t c = 1; c < tensor.size(); ++c)
              own += tensor[c].middleRows(p * n, n).rowwise() * factors[c];
          }
    if (!are_curved())
      return result;

    // The rows of the adjugate of the bending's Jacobian.
    const Images                              m = bend(points, 0, size());
    const std::array<std::array<Batch, 2>, 2> rows{
      {{{m.by_y[1], -m.by_y[0]}}, {{-m.by_x[1], m.by_x[0]}}}};
    TensorBatch bent(3);
    for (unsigned int c = 0; c < 3; ++c)
      {
        const auto &a = rows[c / 2], &b = rows[(c + 1) / 2];
        bent[c] =
          (result[0] * a[0] * b[0] + result[1] * (a[0] * b[1] + a[1] * b[0]) +
           result[2] * a[1] * b[1]) /
          m.determinant();
      }
    return bent;
  }

  Batch
  Pieces::outflow(const unsigned int side,
                  const VectorBatch &field,
                  const Matrix      &points) const
  {
    const Index n       = points.rows();
    const auto  through = [&](const unsigned int s) {
      Batch result(field[0].rows(), n_lanes);
      for (Index p = 0; p < size(); ++p)
        {
          const LaneVector area = maps[p].area_vector(s);
          for (Index i = p * n; i < (p + 1) * n; ++i)
            {
              result.row(i) =
                field[0].row(i) * area.row(0) + field[1].row(i) * area.row(1);
              if (dim() == 3)
                result.row(i) += field[2].row(i) * area.row(2);
            }
        }
      return result;
    };
    if (!are_curved())
      return through(side);

    // The bent side's tangent is a combination of the straight sides 0 and 2.
    const Images   m       = bend(points, 0, size());
    const Segment  segment = reference_simplex(2).side(side);
    const Position along   = segment.to - segment.from;
    return (along.x * m.by_x[0] + along.y * m.by_y[0]) * through(0) -
           (along.x * m.by_x[1] + along.y * m.by_y[1]) * through(2);
  }

  Lanes
  Pieces::measure() const
  {
    Lanes sum = Lanes::Zero();
    for (const AffineBatch &map : maps)
      sum += map.measure;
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
      result.corners.push_back(in_lane(corner, lane));
    return result;
  }
} // namespace HctVem
