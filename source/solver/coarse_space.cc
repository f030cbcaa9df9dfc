#include "solver/coarse_space.h"

namespace HctVem
{
  CoarseSpace::CoarseSpace(const Skeleton            &fine,
                           const std::vector<double> &edge_nodes)
    : skeleton(fine.topology, 0)
    , matrix(skeleton)
    , positions(Eigen::VectorXd::Map(&edge_nodes[1], fine.per_edge))
  {
    link(fine);

    const Index n = fine.topology.n_corners, per_edge = positions.size();
    Matrix      hats = Matrix::Identity(n * (1 + per_edge), n);
    for (Index side = 0; side < n; ++side)
      {
        hats.col(side).segment(n + side * per_edge, per_edge) =
          1 - positions.array();
        hats.col((side + 1) % n).segment(n + side * per_edge, per_edge) =
          positions;
      }

    restriction = Matrix::Zero(packed(n), packed(hats.rows()));
    for (Index a = 0; a < n; ++a)
      for (Index b = 0; b <= a; ++b)
        for (Index i = 0; i < hats.rows(); ++i)
          for (Index j = 0; j < hats.rows(); ++j)
            restriction(packed(a, b), packed(std::max(i, j), std::min(i, j))) +=
              hats(i, a) * hats(j, b);
  }

  void
  CoarseSpace::link(const Skeleton &fine)
  {
    const Topology       &topology = fine.topology;
    std::vector<EdgeLink> by_node(topology.n_nodes());
    for (std::size_t cell = 0; cell < topology.mesh.mesh.cells.size(); ++cell)
      for (unsigned int side = 0; side < topology.n_corners; ++side)
        {
          const unsigned int node =
            topology.nodes_of(cell)[topology.n_corners + side];
          EdgeLink &edge = by_node[node];
          edge           = {fine.first[node],
                            skeleton.on_corner(cell, side),
                            skeleton.on_corner(cell, (side + 1) % topology.n_corners)};
          if (topology.is_reversed(cell, side))
            std::swap(edge.from, edge.to);
        }

    vertices.reserve(skeleton.n_local());
    edges.reserve(topology.n_nodes() - skeleton.n_local());
    for (const auto &stage : topology.stages)
      for (unsigned int node = stage.begin; node < stage.end; ++node)
        if (stage.are_edges)
          edges.push_back(by_node[node]);
        else
          vertices.push_back({fine.first[node], skeleton.first[node]});
  }

  void
  CoarseSpace::add(const CellBatch &cells,
                   const Batch     &entries,
                   const Index      offset)
  {
    Batch fine(restriction.cols(), n_lanes);
    for (Index i = 0; packed(i) < fine.rows(); ++i)
      fine.middleRows(packed(i), i + 1) =
        entries.middleRows(packed(offset + i, offset), i + 1);
    matrix.add(cells, apply(restriction, fine), 0);
  }

  Constraints
  CoarseSpace::restrict_constraints(const Constraints &fine) const
  {
    DistributedVector marks = skeleton.make_vector();
    for (const VertexLink &vertex : vertices)
      marks.local_element(vertex.coarse) = fine.is_fixed(vertex.fine) ? 1 : 0;
    sum_shared(marks);
    return Constraints(marks);
  }

  void
  CoarseSpace::restrict_residual(DistributedVector       &coarse,
                                 const DistributedVector &fine) const
  {
    const double *values = fine.begin();
    double       *sums   = coarse.begin();
    for (const VertexLink &vertex : vertices)
      sums[vertex.coarse] = values[vertex.fine];
    for (const EdgeLink &edge : edges)
      {
        double total = 0, at_end = 0;
        for (Index i = 0; i < positions.size(); ++i)
          {
            total += values[edge.fine + i];
            at_end += positions[i] * values[edge.fine + i];
          }
        sums[edge.from] += total - at_end;
        sums[edge.to] += at_end;
      }
    coarse.compress(dealii::VectorOperation::add);
  }

  void
  CoarseSpace::prolongate_and_add(DistributedVector       &fine,
                                  const DistributedVector &coarse) const
  {
    coarse.update_ghost_values();
    const double *values = coarse.begin();
    double       *sums   = fine.begin();
    for (const VertexLink &vertex : vertices)
      sums[vertex.fine] += values[vertex.coarse];
    for (const EdgeLink &edge : edges)
      {
        const double start = values[edge.from], rise = values[edge.to] - start;
        for (Index i = 0; i < positions.size(); ++i)
          sums[edge.fine + i] += start + positions[i] * rise;
      }
    coarse.zero_out_ghost_values();
  }
} // namespace HctVem
