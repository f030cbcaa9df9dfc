#include "solver/preconditioner.h"

namespace HctVem
{
  CoarseSpace::CoarseSpace(const Topology            &topology,
                           const std::vector<double> &edge_nodes)
    : positions(Eigen::VectorXd::Map(&edge_nodes[1],
                                     static_cast<Index>(edge_nodes.size()) - 2))
    , skeleton(topology, 0)
    , matrix(skeleton)
  {
    const Index n = topology.n_corners, per_edge = positions.size();
    Table       hats = Table::Identity(n * (1 + per_edge), n);
    for (Index side = 0; side < n; ++side)
      {
        hats.col(side).segment(n + side * per_edge, per_edge) =
          1 - positions.array();
        hats.col((side + 1) % n).segment(n + side * per_edge, per_edge) =
          positions;
      }

    restriction = Table::Zero(packed(n), packed(hats.rows()));
    for (Index a = 0; a < n; ++a)
      for (Index b = 0; b <= a; ++b)
        for (Index i = 0; i < hats.rows(); ++i)
          for (Index j = 0; j < hats.rows(); ++j)
            restriction(packed(a, b), packed(std::max(i, j), std::min(i, j))) +=
              hats(i, a) * hats(j, b);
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

  Preconditioner::Preconditioner(const SkeletonMatrix &matrix,
                                 const CoarseSpace    *coarse,
                                 const Constraints    &constraints)
    : coarse_matrix(coarse != nullptr ? coarse->matrix : matrix)
    , positions(coarse != nullptr ? coarse->positions : Eigen::VectorXd())
    , smoother(matrix, constraints)
    , residual(matrix.skeleton.make_vector())
    , coarse_residual(coarse_matrix.skeleton.make_vector())
    , correction(coarse_matrix.skeleton.make_vector())
  {
    link(matrix.skeleton, coarse_matrix.skeleton);

    DistributedVector marks = coarse_matrix.skeleton.make_vector();
    for (const VertexLink &vertex : vertices)
      marks.local_element(vertex.coarse) =
        constraints.is_fixed(vertex.fine) ? 1 : 0;
    sum_shared(marks);
    multigrid = make_multigrid(
      to_epetra(coarse_matrix, coarse_constraints.emplace(marks)),
      /* smooth on the finest level */ coarse != nullptr);
  }

  void
  Preconditioner::link(const Skeleton &fine, const Skeleton &coarse)
  {
    const Topology       &topology = fine.topology;
    std::vector<EdgeLink> by_node(fine.per_edge > 0 ? topology.n_nodes() : 0);
    for (std::size_t cell = 0;
         cell < topology.mesh.mesh.cells.size() && fine.per_edge > 0;
         ++cell)
      for (unsigned int side = 0; side < topology.n_corners; ++side)
        {
          const unsigned int node =
            topology.nodes_of(cell)[topology.n_corners + side];
          EdgeLink &edge = by_node[node];
          edge           = {fine.first[node],
                            coarse.on_corner(cell, side),
                            coarse.on_corner(cell, (side + 1) % topology.n_corners)};
          if (topology.is_reversed(cell, side))
            std::swap(edge.from, edge.to);
        }

    for (const auto &stage : topology.stages)
      for (unsigned int node = stage.begin; node < stage.end; ++node)
        if (stage.are_edges)
          edges.push_back(by_node[node]);
        else
          vertices.push_back({fine.first[node], coarse.first[node]});
  }

  void
  Preconditioner::restrict_residual() const
  {
    const double *fine = residual.begin();
    double       *sums = coarse_residual.begin();
    for (const VertexLink &vertex : vertices)
      sums[vertex.coarse] = fine[vertex.fine];
    for (const EdgeLink &edge : edges)
      {
        double total = 0, at_end = 0;
        for (Index i = 0; i < positions.size(); ++i)
          {
            total += fine[edge.fine + i];
            at_end += positions[i] * fine[edge.fine + i];
          }
        sums[edge.from] += total - at_end;
        sums[edge.to] += at_end;
      }
    coarse_residual.compress(dealii::VectorOperation::add);
    coarse_constraints->set_zero(coarse_residual);
  }

  void
  Preconditioner::add_correction(DistributedVector &x) const
  {
    coarse_constraints->set_zero(correction);
    correction.update_ghost_values();
    const double *values = correction.begin();
    double       *fine   = x.begin();
    for (const VertexLink &vertex : vertices)
      fine[vertex.fine] += values[vertex.coarse];
    for (const EdgeLink &edge : edges)
      {
        const double start = values[edge.from], rise = values[edge.to] - start;
        for (Index i = 0; i < positions.size(); ++i)
          fine[edge.fine + i] += start + positions[i] * rise;
      }
  }

  void
  Preconditioner::vmult(DistributedVector &x, const DistributedVector &b) const
  {

    smoother.forward(x, b, residual);
    restrict_residual();
    multigrid(correction.begin(), coarse_residual.begin());
    add_correction(x);
    smoother.backward(x, b, residual);
  }
} // namespace HctVem
