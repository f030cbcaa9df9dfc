#include "solver/coarse_space.h"

namespace HctVem
{
  CoarseSpace::CoarseSpace(const Skeleton &fine,
                           const Unknowns &unknowns,
                           const bool      is_symmetric)
    : skeleton(fine.topology, 1, fine.equation)
    , matrix(skeleton, is_symmetric)
    , sizes(fine.scalar_sizes)
    , edge_weights(
        barycentric(unknowns.nodes(1)).topLeftCorner(sizes[edge_entity], 2))
    , triangle_weights(
        barycentric(unknowns.nodes(2)).topLeftCorner(sizes[triangle_entity], 3))
  {
    const Topology   &topology = fine.topology;
    std::vector<bool> is_linked(topology.n_nodes());
    for (std::size_t cell = 0; cell < topology.mesh.cells.size(); ++cell)
      {
        const Split &split     = topology.mesh.split(cell);
        const bool   is_turned = !fine.turns_of(cell).empty();
        unsigned int place     = 0;
        topology.for_each_node(
          cell,
          [&](const Entity       kind,
              const unsigned int node,
              const bool         is_reversed) {
            const unsigned int i = place++;
            if (is_linked[node] || sizes[kind] == 0)
              return;
            is_linked[node] = true;

            Corners corners;
            if (kind == vertex_entity)
              corners = {i};
            else if (kind == edge_entity)
              {
                const auto [from, to] = split.edges[i - split.n_corners];
                corners = {is_reversed ? to : from, is_reversed ? from : to};
              }
            else
              {
                const auto &own =
                  split.faces[i - split.n_corners - split.edges.size()].corners;
                corners.assign(own.begin(), own.end());
              }

            if (is_turned && kind != vertex_entity)
              return add_turned_link(cell, i, kind, fine.first[node], corners);
            links[kind].push_back(fine.first[node]);
            if (kind == polygon_entity)
              links[kind].push_back(corners.size());
            for (const unsigned int corner : corners)
              links[kind].push_back(skeleton.on_corner(cell, corner));
          });
      }
  }

  void
  CoarseSpace::add_turned_link(const std::size_t  cell,
                               const unsigned int place,
                               const Entity       kind,
                               const unsigned int first,
                               const Corners     &corners)
  {
    const Mesh        &mesh = skeleton.topology.mesh;
    const unsigned int m    = skeleton.n_components;
    for (unsigned int c = 0; c < corners.size(); ++c)
      {
        const Eigen::Matrix3d rotation =
          mesh.rotation(cell, place).transpose() *
          mesh.rotation(cell, corners[c]);
        for (unsigned int i = 0; i < sizes[kind]; ++i)
          {
            const double weight = kind == edge_entity ?
                                    edge_weights(i, c) :
                                  kind == triangle_entity ?
                                    triangle_weights(i, c) :
                                    1. / static_cast<double>(corners.size());
            for (unsigned int a = 0; a < m; ++a)
              for (unsigned int b = 0; b < m; ++b)
                turned_links.emplace_back(first + m * i + a,
                                          skeleton.on_corner(cell, corners[c]) +
                                            b,
                                          weight * rotation(a, b));
          }
      }
  }

  Batch
  CoarseSpace::hat_functions(const Pieces &cells) const
  {
    const Index size = cells.largest(
      [&](const Split &split) { return count_on_boundary(split, sizes); });
    Batch hats =
      Batch::Zero(static_cast<Index>(cells.corners.size()) * size, n_lanes);
    cells.for_each_split([&](const Split &split, const auto lanes) {
      Index unknown = 0;
      for (; unknown < split.n_corners; ++unknown)
        hats(unknown * size + unknown, lanes) += 1;
      for (const auto &ends : split.edges)
        for (Index i = 0; i < sizes[edge_entity]; ++i, ++unknown)
          for (Index c = 0; c < 2; ++c)
            hats(ends[c] * size + unknown, lanes) += edge_weights(i, c);

      for (std::size_t f = 0; f < split.faces.size() && split.dim == 3; ++f)
        {
          const auto &corners = split.faces[f].corners;
          const auto  n       = static_cast<Index>(corners.size());
          for (Index i = 0; i < sizes[entity_of(split.faces[f])];
               ++i, ++unknown)
            for (Index c = 0; c < n; ++c)
              hats(corners[c] * size + unknown, lanes) +=
                n == 3 ? triangle_weights(i, c) : 1. / n;
        }
    });
    return hats;
  }

  void
  CoarseSpace::add(const CellBatch &cells,
                   const Batch     &entries,
                   const Index      offset)
  {
    const Batch hats = hat_functions(cells.coarse);
    const auto  n    = static_cast<Index>(cells.coarse.corners.size());
    const Index size = hats.rows() / n, m = skeleton.n_components;

    const auto restricted = [&](const Batch &block) {
      const Batch images =
        product(as_matrix(hats, n, size), as_matrix(block, size, size));
      return product(as_matrix(hats, n, size), as_matrix(images, n, size));
    };
    if (!matrix.is_symmetric)
      return matrix.add(cells, restricted(entries), 0);

    // Each pair of components has a block of its own.
    Batch block(size * size, n_lanes), coarse(packed(m * n), n_lanes);
    for (Index a = 0; a < m; ++a)
      for (Index b = 0; b <= a; ++b)
        {
          for (Index i = 0; i < size; ++i)
            for (Index j = 0; j < size; ++j)
              block.row(i * size + j) = entries.row(
                packed_either(offset + m * i + a, offset + m * j + b));
          const Batch products = restricted(block);
          for (Index i = 0; i < n; ++i)
            for (Index j = 0; j < (a == b ? i + 1 : n); ++j)
              coarse.row(packed_either(m * i + a, m * j + b)) =
                products.row(i * n + j);
        }
    skeleton.turn_systems(cells, coarse, 0);
    matrix.add(cells, coarse, 0);
  }

  Constraints
  CoarseSpace::restrict_constraints(const Constraints &fine) const
  {
    Constraints                      result(skeleton);
    const std::vector<unsigned int> &vertices = links[vertex_entity];
    for (std::size_t i = 0; i < vertices.size(); i += 2)
      if (fine.any_held(vertices[i], skeleton.n_components))
        result.set_free_projector(vertices[i + 1],
                                  fine.free_projector(vertices[i]));
    return result;
  }

  template <typename Action>
  void
  CoarseSpace::for_each_link(const Action &action) const
  {
    const auto for_simplices = [&](const std::vector<unsigned int> &list,
                                   const auto                      &weights) {
      for (std::size_t i = 0; i < list.size(); i += 1 + weights.cols())
        action(list[i], &list[i + 1], weights);
    };
    for_simplices(links[vertex_entity], Eigen::Matrix<double, 1, 1>(1.));
    for_simplices(links[edge_entity], edge_weights);
    for_simplices(links[triangle_entity], triangle_weights);

    const std::vector<unsigned int> &list = links[polygon_entity];
    for (std::size_t i = 0; i < list.size(); i += 2 + list[i + 1])
      action(
        list[i],
        &list[i + 2],
        Matrix::Constant(sizes[polygon_entity], list[i + 1], 1. / list[i + 1]));
  }

  void
  CoarseSpace::restrict_residual(DistributedVector       &coarse,
                                 const DistributedVector &fine) const
  {
    const Index m = skeleton.n_components;
    std::fill_n(coarse.begin(), skeleton.n_local(), 0);
    for (Index component = 0; component < m; ++component)
      for_each_link(
        [m,
         values = fine.begin() + component,
         sums   = coarse.begin() + component](const unsigned int  first,
                                            const unsigned int *corners,
                                            const auto         &weights) {
          for (Index c = 0; c < weights.cols(); ++c)
            {
              double sum = 0;
              for (Index i = 0; i < weights.rows(); ++i)
                sum += weights(i, c) * values[first + m * i];
              sums[corners[c]] += sum;
            }
        });
    for (const auto &[i, j, weight] : turned_links)
      coarse.local_element(j) += weight * fine.local_element(i);
    coarse.compress(dealii::VectorOperation::add);
  }

  void
  CoarseSpace::prolongate_and_add(DistributedVector       &fine,
                                  const DistributedVector &coarse) const
  {
    coarse.update_ghost_values();
    const Index m = skeleton.n_components;
    for (Index component = 0; component < m; ++component)
      for_each_link(
        [m,
         values = coarse.begin() + component,
         sums   = fine.begin() + component](const unsigned int  first,
                                          const unsigned int *corners,
                                          const auto         &weights) {
          for (Index i = 0; i < weights.rows(); ++i)
            {
              double sum = 0;
              for (Index c = 0; c < weights.cols(); ++c)
                sum += weights(i, c) * values[corners[c]];
              sums[first + m * i] += sum;
            }
        });
    for (const auto &[i, j, weight] : turned_links)
      fine.local_element(i) += weight * coarse.local_element(j);
    coarse.zero_out_ghost_values();
  }
} // namespace HctVem
