#include "space/face_space.h"

#include <Eigen/QR>

#include <set>

#include "space/local_space.h"

namespace HctVem
{
  namespace
  {
    /// The points of a face's triangles as the face numbers them, in the order
    /// in which the solid's pieces have them.
    std::vector<Split::Piece>
    triangles_of(const PlacedFace &placed)
    {
      const Split::Face        &face = placed.split->faces[placed.face];
      std::vector<Split::Piece> triangles(face.n_sides);
      for (unsigned int i = 0; i < face.n_sides; ++i)
        for (unsigned int c = 0; c < 3; ++c)
          {
            const auto [piece, side] =
              placed.split->outer_sides[face.first_side + i];
            triangles[i][c] =
              std::find(face.corners.begin(),
                        face.corners.end(),
                        placed.split->pieces[piece][side_corner(3, side, c)]) -
              face.corners.begin();
          }
      return triangles;
    }

    const Split &
    split_of(const PlacedFace &placed, std::set<Split> &others)
    {
      if (placed.split->faces[placed.face].centre != none)
        return Split::fan(placed.polygon.size());
      std::vector<Split::Piece> pieces = triangles_of(placed);
      for (Split::Piece &piece : pieces)
        std::sort(piece.begin(), piece.begin() + 3);
      return *others.emplace(placed.polygon.size(), pieces).first;
    }

    /// For each way to list a triangle's corners, where its nodes are among
    /// those of the triangle as it was.
    class NodeOrders
    {
    public:
      explicit NodeOrders(const Points &nodes)
      {
        const Simplex               reference = reference_simplex(2);
        std::array<unsigned int, 3> order{{0, 1, 2}};
        do
          {
            const Simplex turned{{reference.corners[order[0]],
                                  reference.corners[order[1]],
                                  reference.corners[order[2]]}};
            for (const Position node : nodes)
              places[3 * order[0] + order[1]].push_back(
                std::find_if(
                  nodes.begin(),
                  nodes.end(),
                  [image = turned.from_reference(node)](const Position other) {
                    return norm(other - image) < 1e-9;
                  }) -
                nodes.begin());
          }
        while (std::next_permutation(order.begin(), order.end()));
      }

      const std::vector<Index> &
      operator()(const Split::Piece &turned, const Split::Piece &piece) const
      {
        const auto place = [&](const unsigned int c) {
          return std::find(piece.begin(), piece.end(), turned[c]) -
                 piece.begin();
        };
        return places[3 * place(0) + place(1)];
      }

    private:
      std::array<std::vector<Index>, 9> places;
    };

    /// From LocalSpace::shape_functions_at_nodes() to what FaceSpace describes.
    void
    change_inner_unknowns(Batch &values, const LocalSpace &space)
    {
      const Index n         = values.rows() / space.size,
                  m         = space.basis.unknowns.n_interior(),
                  n_corners = space.pieces.split.n_corners;
      for (Index j = 0; j < m; ++j)
        {
          auto        inner = values.middleRows(j * n, n);
          const Lanes scale =
            inner.bottomRows(n - m).abs().colwise().maxCoeff().inverse();
          inner.rowwise() *= scale;
          for (Index c = 0; c < n_corners; ++c)
            values.middleRows((m + c) * n, n) -= inner / n_corners;
        }
    }
  } // namespace

  Eigen::VectorXd
  FaceSpace::interpolate(const Eigen::VectorXd &node_values) const
  {
    Eigen::VectorXd values = Eigen::VectorXd::Zero(functions.cols());
    for (Index i = 0; i < node_values.size(); ++i)
      if (numbers[i] < values.size())
        values[numbers[i]] = node_values[i];

    // Starting from the level of one corner keeps a constant exact.
    values.head(n_inner).setConstant(values[n_inner]);
    const Matrix          inner = functions.leftCols(n_inner);
    const Eigen::VectorXd gap =
      (node_values.array() - values[n_inner]).matrix() -
      functions * (values.array() - values[n_inner]).matrix();
    values.head(n_inner) += inner.householderQr().solve(gap);
    return values;
  }

  std::vector<FaceSpace>
  make_face_spaces(const PieceBasis              &basis,
                   const std::vector<PlacedFace> &faces)
  {
    std::set<Split>                                   others;
    std::map<const Split *, std::vector<std::size_t>> by_split;
    for (std::size_t f = 0; f < faces.size(); ++f)
      by_split[&split_of(faces[f], others)].push_back(f);

    const NodeOrders       orders(basis.unknowns.nodes(2));
    std::vector<FaceSpace> spaces(faces.size());
    for (const auto &[split, group] : by_split)
      for (std::size_t first = 0; first < group.size(); first += n_lanes)
        {
          std::vector<LaneVector> corners(split->n_corners);
          for (Index lane = 0; lane < n_lanes; ++lane)
            {
              const Polygon flat =
                faces[group[std::min(first + lane, group.size() - 1)]]
                  .polygon.flattened();
              for (unsigned int c = 0; c < flat.size(); ++c)
                corners[c].col(lane) = to_array(flat[c]);
            }
          const Pieces     pieces(*split, corners);
          const LocalSpace space(basis, pieces);
          Batch            values = space.shape_functions_at_nodes();
          change_inner_unknowns(values, space);

          for (std::size_t lane = 0;
               lane < n_lanes && first + lane < group.size();
               ++lane)
            {
              FaceSpace                      &own = spaces[group[first + lane]];
              const std::vector<Split::Piece> triangles =
                triangles_of(faces[group[first + lane]]);
              own.numbers.reserve(pieces.size() * basis.size);
              for (Index p = 0; p < pieces.size(); ++p)
                for (const Index i : orders(triangles[p], split->pieces[p]))
                  own.numbers.push_back(
                    space.plan->piece_nodes(0, p * basis.size + i));

              own.n_inner   = basis.unknowns.n_interior();
              own.functions = Matrix::NullaryExpr(
                own.numbers.size(),
                space.size,
                [&](const Index i, const Index j) {
                  return values(j * space.plan->n_nodes + own.numbers[i], lane);
                });
            }
        }
    return spaces;
  }
} // namespace HctVem
