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

  Pieces::Pieces(const Split              &split,
                 std::vector<LaneVector>   given,
                 const std::vector<Shape> &shapes,
                 const bool                is_axisymmetric)
    : split(split)
    , corners(std::move(given))
    , is_axisymmetric(is_axisymmetric)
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

    for (Index p = 0; p < size() && !shapes.empty(); ++p)
      for (Index lane = 0; lane < n_lanes; ++lane)
        {
          Simplex straight{{Position()}};
          for (unsigned int d = 0; d < dim(); ++d)
            straight.corners.push_back(in_lane(maps[p].jacobian[d], lane));
          bendings.emplace_back(split, p, straight, shapes[lane]);
        }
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

  const Pieces::Images &
  Pieces::bend(const Matrix &points) const
  {
    if (points.rows() == bent_points.rows() && points == bent_points)
      return images;
    bent_points = points;
    images.determinant.resize(size() * points.rows(), n_lanes);
    images.point.assign(dim(), images.determinant);
    std::fill_n(images.adjugate.begin(), dim(), images.point);

    for (Index i = 0; i < images.determinant.rows(); ++i)
      for (Index lane = 0, q = i % points.rows(); lane < n_lanes; ++lane)
        {
          const auto store = [&](VectorBatch &field, const Position value) {
            for (unsigned int d = 0; d < dim(); ++d)
              field[d](i, lane) = value[d];
          };
          const Bending::Image image =
            bendings[i / points.rows() * n_lanes + lane](
              {points(q, 1), points(q, 2), points(q, 3)});
          store(images.point, image.point);
          for (unsigned int a = 0; a < dim(); ++a)
            store(images.adjugate[a], image.adjugate(a));
          images.determinant(i, lane) = image.determinant();
        }
    return images;
  }

  VectorBatch
  Pieces::positions(const Matrix &points) const
  {
    VectorBatch result(dim());
    if (are_curved())
      {
        const VectorBatch &bent = bend(points).point;
        result                  = bent;
        for (Index i = 0; i < bent[0].rows(); ++i)
          for (unsigned int d = 0; d < dim(); ++d)
            {
              const AffineBatch &map    = maps[i / points.rows()];
              Lanes              offset = Lanes::Zero();
              for (unsigned int a = 0; a < dim(); ++a)
                offset += bent[a].row(i) * map.jacobian[a].row(d);
              result[d].row(i) = map.corners[d].row(0) + offset;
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
      values *= bend(points).determinant;
    return times_measure(times_circumference(std::move(values), points));
  }

  Batch
  Pieces::times_circumference(Batch values, const Matrix &points) const
  {
    if (is_axisymmetric)
      values *= 2 * M_PI * positions(points)[0];
    return values;
  }

  Lanes
  Pieces::integral(const Eigen::VectorXd &weights,
                   const Batch           &values,
                   const Matrix          &points) const
  {
    if (!are_uniform())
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
        const Images     &bent  = bend(points);
        const VectorBatch given = derivatives;
        for (unsigned int d = 0; d < dim(); ++d)
          {
            derivatives[d].setZero();
            for (unsigned int a = 0; a < dim(); ++a)
              derivatives[d] += given[a] * bent.adjugate[a][d];
            derivatives[d] /= bent.determinant;
          }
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

  std::array<VectorBatch, 3>
  Pieces::reference_gradients(const Matrix &points) const
  {
    std::array<VectorBatch, 3> result;
    for (unsigned int a = 0; a < dim(); ++a)
      {
        VectorBatch unit(dim(), Batch::Zero(size() * points.rows(), n_lanes));
        unit[a].setOnes();
        result[a] = gradient(std::move(unit), points);
      }
    return result;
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

    const Images &bent = bend(points);
    TensorBatch   whole(packed(dim()));
    for (unsigned int a = 0; a < dim(); ++a)
      {
        const VectorBatch row = result * bent.adjugate[a];
        for (unsigned int b = 0; b <= a; ++b)
          whole[packed(a, b)] = dot(row, bent.adjugate[b]) / bent.determinant;
      }
    return whole;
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

    // By Nanson's formula, the adjugate maps the side's normal. The straight
    // side opposite corner d + 1 has the normal -e_d.
    const Images      &bent   = bend(points);
    const unsigned int corner = opposite_corner(dim(), side);
    Batch              result = Batch::Zero(field[0].rows(), n_lanes);
    for (unsigned int s = 0; s <= dim(); ++s)
      if (const unsigned int c = opposite_corner(dim(), s); c > 0)
        {
          const Batch straight = through(s);
          for (unsigned int a = 0; a < dim(); ++a)
            if (corner == 0 || corner == a + 1)
              result +=
                (corner == 0 ? -1 : 1) * bent.adjugate[a][c - 1] * straight;
        }
    return result;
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
