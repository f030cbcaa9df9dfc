#include "solver/skeleton.h"

namespace HctVem
{
  namespace
  {
    ByEntity
    times(const unsigned int factor, ByEntity sizes)
    {
      for (unsigned int &size : sizes)
        size *= factor;
      return sizes;
    }
  } // namespace

  Skeleton::Skeleton(const Topology    &topology,
                     const unsigned int degree,
                     const Equation    &equation)
    : topology(topology)
    , equation(equation)
    , n_components(equation.n_components)
    , scalar_sizes(entity_sizes(degree))
    , sizes(times(n_components, scalar_sizes))
    , first(topology.n_nodes())
  {
    // In the mesh's order and not the sweeps', since ML aggregates better so.
    const auto for_each_node = [&](const bool owned, const auto &action) {
      for (unsigned int kind = 0; kind < topology.n_kinds; ++kind)
        for (unsigned int i = 0,
                          n = sizes[kind] > 0 ? topology.mesh.n_entities(kind) :
                                                0;
             i < n;
             ++i)
          if (owned == topology.owns(topology.node(kind, i)))
            action(topology.node(kind, i), sizes[kind]);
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
    for (unsigned int node = 0; node < topology.n_shared(); ++node)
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
    indices.clear();
    topology.for_each_node(
      cell,
      [&](const Entity kind, const unsigned int node, const bool is_reversed) {
        for (unsigned int i = 0; i < sizes[kind]; ++i)
          indices.push_back(first[node] + place_in_node(kind, i, is_reversed));
      });
  }

  Batch
  Skeleton::gather(const CellBatch &cells, const ConstVectors &vectors) const
  {
    const Index n = n_indices(cells);
    Batch       entries =
      Batch::Zero(static_cast<Index>(vectors.size()) * n, n_lanes);
    std::vector<unsigned int> indices;
    indices.reserve(n);
    for (Index lane = 0; lane < n_lanes; ++lane)
      {
        get_indices(cells.number(lane), indices);
        for (std::size_t v = 0; v < vectors.size(); ++v)
          for (std::size_t i = 0; i < indices.size(); ++i)
            entries(v * n + i, lane) = vectors[v].local_element(indices[i]);
      }
    return entries;
  }

  void
  Skeleton::scatter(const CellBatch &cells,
                    const BatchView &entries,
                    const Vectors   &vectors) const
  {
    const std::size_t         n = entries.rows() / vectors.size();
    std::vector<unsigned int> indices;
    indices.reserve(n);
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      {
        get_indices(cells.number(lane), indices);
        for (std::size_t v = 0; v < vectors.size(); ++v)
          for (std::size_t i = 0; i < indices.size(); ++i)
            vectors[v].local_element(indices[i]) += entries(v * n + i, lane);
      }
  }

} // namespace HctVem
