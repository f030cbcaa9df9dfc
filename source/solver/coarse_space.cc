#include "solver/coarse_space.h"

namespace HctVem
{
  CoarseSpace::CoarseSpace(const Skeleton &fine, const Unknowns &unknowns)
    : skeleton(fine.topology, 1)
    , matrix(skeleton)
    , sizes(fine.sizes)
    , edge_weights(
        barycentric(unknowns.nodes(1)).topLeftCorner(sizes[edge_entity], 2))
    , triangle_weights(
        barycentric(unknowns.nodes(2)).topLeftCorner(sizes[triangle_entity], 3))
  {
    const Topology   &topology = fine.topology;
    std::vector<bool> is_linked(topology.n_nodes());
    for (std::size_t cell = 0; cell < topology.mesh.cells.size(); ++cell)
      {
        const Split &split = topology.mesh.split(cell);
        unsigned int place = 0;
        topology.for_each_node(
          cell,
          [&](const Entity       kind,
              const unsigned int node,
              const bool         is_reversed) {
            const unsigned int i = place++;
            if (is_linked[node] || sizes[kind] == 0)
              return;
            is_linked[node] = true;

            links[kind].push_back(fine.first[node]);
            const auto add = [&](const unsigned int corner) {
              links[kind].push_back(skeleton.on_corner(cell, corner));
            };
            if (kind == vertex_entity)
              add(i);
            else if (kind == edge_entity)
              for (const unsigned int end : {0, 1})
                add(split
                      .edges[i - split.n_corners][is_reversed ? 1 - end : end]);
            else
              {
                const auto &corners =
                  split.faces[i - split.n_corners - split.edges.size()].corners;
                if (kind == polygon_entity)
                  links[kind].push_back(corners.size());
                std::for_each(corners.begin(), corners.end(), add);
              }
          });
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
    const Index size = hats.rows() / n;

    Batch full(size * size, n_lanes), coarse = Batch::Zero(packed(n), n_lanes);
    for (Index i = 0; i < size; ++i)
      for (Index j = 0; j < size; ++j)
        full.row(i * size + j) =
          entries.row(packed_either(offset + i, offset + j));
    const Batch images =
      product(as_matrix(hats, n, size), as_matrix(full, size, size));
    Kernels::add_product(as_matrix(images, n, size),
                         as_matrix(hats, n, size),
                         true,
                         coarse.data());
    matrix.add(cells, coarse, 0);
  }

  Constraints
  CoarseSpace::restrict_constraints(const Constraints &fine) const
  {
    DistributedVector                marks    = skeleton.make_vector();
    const std::vector<unsigned int> &vertices = links[vertex_entity];
    for (std::size_t i = 0; i < vertices.size(); i += 2)
      marks.local_element(vertices[i + 1]) = fine.is_fixed(vertices[i]) ? 1 : 0;
    sum_shared(marks);
    return Constraints(marks);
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
    const double *values = fine.begin();
    double       *sums   = coarse.begin();
    std::fill_n(sums, skeleton.n_local(), 0);
    for_each_link([&](const unsigned int  first,
                      const unsigned int *corners,
                      const auto         &weights) {
      for (Index c = 0; c < weights.cols(); ++c)
        {
          double sum = 0;
          for (Index i = 0; i < weights.rows(); ++i)
            sum += weights(i, c) * values[first + i];
          sums[corners[c]] += sum;
        }
    });
    coarse.compress(dealii::VectorOperation::add);
  }

  void
  CoarseSpace::prolongate_and_add(DistributedVector       &fine,
                                  const DistributedVector &coarse) const
  {
    coarse.update_ghost_values();
    const double *values = coarse.begin();
    double       *sums   = fine.begin();
    for_each_link([&](const unsigned int  first,
                      const unsigned int *corners,
                      const auto         &weights) {
      for (Index i = 0; i < weights.rows(); ++i)
        {
          double sum = 0;
          for (Index c = 0; c < weights.cols(); ++c)
            sum += weights(i, c) * values[corners[c]];
          sums[first + i] += sum;
        }
    });
    coarse.zero_out_ghost_values();
  }
} // namespace HctVem
