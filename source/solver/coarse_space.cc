#include "solver/coarse_space.h"

namespace HctVem
{
  CoarseSpace::CoarseSpace(const Skeleton            &fine,
                           const std::vector<double> &edge_nodes)
    : skeleton(fine.topology, 0)
    , matrix(skeleton)
    , positions(Eigen::VectorXd::Map(&edge_nodes[1], fine.per_edge))
  {
    const Topology &topology = fine.topology;
    const Mesh     &mesh     = topology.mesh;
    vertices.reserve(mesh.vertices.size());
    for (unsigned int v = 0; v < mesh.n_original_vertices(); ++v)
      vertices.push_back({fine.first[topology.vertex_node(v)],
                          skeleton.first[topology.vertex_node(v)]});

    edges.resize(mesh.n_edges);
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      for (unsigned int s = 0; s < mesh.n_corners(cell); ++s)
        {
          const Side &side = mesh.side(cell, s);
          EdgeLink   &edge = edges[side.edge];
          edge             = {fine.first[topology.edge_node(side.edge)],
                              vertices[mesh.original(side.vertex)].coarse,
                              vertices[mesh.original(mesh.end_vertex(cell, s))].coarse};
          if (side.is_reversed)
            std::swap(edge.from, edge.to);
        }
  }

  void
  CoarseSpace::add(const CellBatch &cells,
                   const Batch     &entries,
                   const Index      offset)
  {
    const Index n = cells.split.n_corners, per_edge = positions.size(),
                size = n * (1 + per_edge);

    // From the products of something with the shape functions to that with the
    // hat function of corner c.
    const auto with_hat = [&](const Index c, const auto &with_shape) {
      const Index after  = n + c * per_edge,
                  before = n + (c + n - 1) % n * per_edge;
      Lanes sum          = with_shape(c);
      for (Index i = 0; i < per_edge; ++i)
        sum += (1 - positions[i]) * with_shape(after + i) +
               positions[i] * with_shape(before + i);
      return sum;
    };

    Batch coarse(packed(n), n_lanes), column(size, n_lanes);
    for (Index a = 0; a < n; ++a)
      {
        for (Index i = 0; i < size; ++i)
          column.row(i) = with_hat(a, [&](const Index j) {
            return entries.row(
              packed(offset + std::max(i, j), offset + std::min(i, j)));
          });
        for (Index b = 0; b <= a; ++b)
          coarse.row(packed(a, b)) =
            with_hat(b, [&](const Index i) { return column.row(i); });
      }
    matrix.add(cells, coarse, 0);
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
