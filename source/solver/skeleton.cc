#include "solver/skeleton.h"

namespace HctVem
{
  Skeleton::Skeleton(const Topology &topology, const unsigned int per_edge)
    : topology(topology)
    , per_edge(per_edge)
    , first(topology.n_nodes())
  {
    // In the mesh's order and not the sweeps', since ML aggregates better so.
    const auto for_each_node = [&](const bool owned, const auto &action) {
      for (unsigned int v = 0; v < topology.mesh.n_original_vertices(); ++v)
        if (owned == topology.owns(topology.vertex_node(v)))
          action(topology.vertex_node(v), 1);
      for (unsigned int e = 0; e < topology.mesh.n_edges && per_edge > 0; ++e)
        if (owned == topology.owns(topology.edge_node(e)))
          action(topology.edge_node(e), per_edge);
    };

    unsigned int n_owned = 0;
    for_each_node(true, [&](const unsigned int node, const unsigned int size) {
      first[node] = n_owned;
      n_owned += size;
    });

    const Communicator &communicator = topology.mesh.communicator;
    unsigned int        end          = 0;
    MPI_Scan(&n_owned, &end, 1, MPI_UNSIGNED, MPI_SUM, communicator.handle);
    dealii::IndexSet owned(
      static_cast<unsigned int>(communicator.sum(n_owned))),
      ghosts = owned;
    owned.add_range(end - n_owned, end);

    // The owners tell where their nodes start.
    DistributedVector                starts(topology.shared_nodes);
    const std::vector<unsigned int> &numbers = topology.mesh.shared.numbers;
    for (unsigned int node = 0; node < numbers.size(); ++node)
      if (topology.owns(node))
        starts[numbers[node]] = end - n_owned + first[node];
    starts.update_ghost_values();
    const auto start_of = [&](const unsigned int node) {
      return static_cast<unsigned int>(std::as_const(starts)[numbers[node]]);
    };

    for_each_node(false, [&](const unsigned int node, const unsigned int size) {
      ghosts.add_range(start_of(node), start_of(node) + size);
    });
    partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
      owned, ghosts, communicator.handle);
    for_each_node(false, [&](const unsigned int node, unsigned int) {
      first[node] = partitioner->global_to_local(start_of(node));
    });
  }

  void
  Skeleton::get_indices(const std::size_t          cell,
                        std::vector<unsigned int> &indices) const
  {
    const unsigned int n_corners = topology.mesh.n_corners(cell);
    indices.resize(n_corners * (1 + per_edge));
    for (unsigned int c = 0; c < n_corners; ++c)
      {
        indices[c] = on_corner(cell, c);
        for (unsigned int i = 0; i < per_edge; ++i)
          indices[n_corners + c * per_edge + i] = on_side(cell, c, i);
      }
  }

  std::vector<unsigned int>
  Skeleton::indices_on(const Face &face) const
  {
    std::vector<unsigned int> indices{on_corner(face.cell, face.side)};
    for (unsigned int i = 0; i < per_edge; ++i)
      indices.push_back(on_side(face.cell, face.side, i));
    indices.push_back(on_corner(
      face.cell, (face.side + 1) % topology.mesh.n_corners(face.cell)));
    return indices;
  }

  Batch
  Skeleton::gather(const CellBatch &cells, const ConstVectors &vectors) const
  {
    Batch entries(vectors.size() * cells.split.n_corners * (1 + per_edge),
                  n_lanes);
    std::vector<unsigned int> indices;
    for (Index lane = 0; lane < n_lanes; ++lane)
      {
        get_indices(cells.number(lane), indices);
        Index row = 0;
        for (const DistributedVector &vector : vectors)
          for (const unsigned int i : indices)
            entries(row++, lane) = vector.local_element(i);
      }
    return entries;
  }

  void
  Skeleton::scatter(const CellBatch &cells,
                    const BatchView &entries,
                    const Vectors   &vectors) const
  {
    std::vector<unsigned int> indices;
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      {
        get_indices(cells.number(lane), indices);
        Index row = 0;
        for (DistributedVector &vector : vectors)
          for (const unsigned int i : indices)
            vector.local_element(i) += entries(row++, lane);
      }
  }

  Eigen::MatrixXd
  Skeleton::on_faces(const DistributedVector &vector) const
  {
    const std::vector<Face> &faces = topology.mesh.faces;
    Eigen::MatrixXd          entries(per_edge + 2, faces.size());
    double                  *next = entries.data();
    for (const Face &face : faces)
      for (const unsigned int i : indices_on(face))
        *next++ = vector.local_element(i);
    return entries;
  }
} // namespace HctVem
