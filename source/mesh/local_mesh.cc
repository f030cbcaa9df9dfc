#include "mesh/local_mesh.h"

#include "base/threads.h"
#include "mesh/excerpt.h"
#include "space/rules.h"

#include <numeric>

namespace HctVem
{
  namespace
  {
    std::vector<double>
    find_measures(const Mesh &mesh)
    {
      std::vector<double> measures(mesh.cells.size());
      parallel_for(measures.size(),
                   [&](const std::size_t c) { measures[c] = mesh.measure(c); });
      return measures;
    }

    /// In no order, but with the smallest of them last.
    std::vector<double>
    largest_of(std::vector<double> values, const std::size_t n)
    {
      values.resize(std::max(values.size(), n));
      std::nth_element(
        values.begin(), values.begin() + n - 1, values.end(), std::greater<>());
      values.resize(n);
      return values;
    }

    /// The measure up to which a cell is not large. Cells that tie are on one
    /// side, whatever rounding says.
    double
    find_small_measure(const std::vector<double> &measures,
                       const std::size_t          n_large,
                       const Communicator        &communicator)
    {
      std::vector<double> all;
      for (const auto &of_rank :
           communicator.gather(largest_of(measures, n_large + 1)))
        all.insert(all.end(), of_rank.begin(), of_rank.end());
      return (1 + 1e-6) * communicator.max(largest_of(all, n_large + 1).back());
    }

    MeshSize
    sum_sizes(const MeshShare &share, const Communicator &communicator)
    {
      MeshSize size = share.size();
      for (unsigned int kind = 0; kind < n_entity_kinds; ++kind)
        {
          for (unsigned int i = 0; i < share.shared.counts[kind]; ++i)
            if (!share.shared.is_owned(share.shared.number_of(kind, i),
                                       communicator))
              --size.entities[kind];
          size.entities[kind] = communicator.sum(size.entities[kind]);
        }
      for (double *count :
           {&size.cells, &size.sides, &size.pieces, &size.couplings})
        *count = communicator.sum(*count);
      return size;
    }
  } // namespace

  LocalMesh::LocalMesh(Mesh                                    given,
                       const Communicator                     &communicator,
                       const std::function<void(MeshShare &)> &subdivide)
    : MeshShare(share_out(given, communicator))
    , communicator(communicator)
    , is_subdivided(subdivide)
    , kept_on_root(undivided(std::move(given)))
  {
    if (subdivide)
      subdivide(*this);
    whole_size                         = sum_sizes(*this, communicator);
    has_curves                         = communicator.any(has_curved_cells());
    const std::vector<double> measures = find_measures(*this);
    form_batches(measures,
                 find_small_measure(measures, n_large_cells(), communicator));
    faces = find_faces();
  }

  void
  LocalMesh::on_root_near(
    const std::vector<Position>                  &points,
    const std::function<void(const MeshShare &)> &work) const
  {
    MeshShare excerpt;
    if (is_subdivided)
      {
        excerpt             = gather_excerpt(*this, points, communicator);
        const Bounds bounds = whole_bounds();
        excerpt.vertices.insert(excerpt.vertices.end(),
                                {bounds.lower, bounds.upper});
      }
    communicator.on_root(
      [&] { work(is_subdivided ? excerpt : distributed()); });
  }

  void
  LocalMesh::form_batches(const std::vector<double> &measures,
                          const double               small_measure)
  {
    // In a large chunk few lanes stay empty, and most nodes are visited only
    // while they are in the cache.
    const bool has_polyhedra = dim == 3 && whole_size.has_polygons();
    chunk_size = n_lanes * std::max<std::size_t>(cells.size() / n_lanes / 128,
                                                 has_polyhedra ? 8 : 64);

    // For each split, and for small, large and curved cells, the next free
    // place in its batch. Polyhedra share batches, sorted by their sizes.
    std::vector<unsigned int> free(3 * splits.size()), order;
    places.resize(cells.size());
    for (std::size_t first = 0; first < cells.size(); first += chunk_size)
      {
        order.resize(std::min(chunk_size, cells.size() - first));
        std::iota(order.begin(), order.end(), first);
        if (has_polyhedra)
          std::sort(
            order.begin(),
            order.end(),
            [&](const unsigned int a, const unsigned int b) {
              return std::tuple(split(a).pieces.size(), cells[a].split, a) <
                     std::tuple(split(b).pieces.size(), cells[b].split, b);
            });

        for (const unsigned int c : order)
          {
            const bool is_large = is_curved(c) || measures[c] > small_measure;
            const unsigned int kind =
              has_polyhedra ? std::min(cells[c].split, 1U) : cells[c].split;
            unsigned int &place = free[3 * kind + (is_curved(c) ? 2 :
                                                   is_large     ? 1 :
                                                                  0)];
            if (place % n_lanes == 0 || place / n_lanes < chunks.back())
              {
                place = n_lanes * batches.size();
                batches.emplace_back().fill(none);
                has_large_cells.push_back(is_large);
              }
            batches[place / n_lanes][place % n_lanes] = c;
            places[c]                                 = place++;
          }
        chunks.push_back(batches.size());
      }
  }

  void
  LocalMesh::for_each_batch(
    const std::function<void(const CellBatch &)> &work) const
  {
    communicator.together([&] {
      parallel_for(batches.size(),
                   [&](const std::size_t index) { work(batch(index)); });
    });
  }

  Eigen::ArrayXXd
  LocalMesh::evaluate(const Index                                    n,
                      const std::function<Batch(const CellBatch &)> &work) const
  {
    Eigen::ArrayXXd values(n, static_cast<Index>(cells.size()));
    for_each_batch([&](const CellBatch &some) {
      const Batch result = work(some);
      for (Index lane = 0; lane < some.n_filled; ++lane)
        values.col(some.numbers[lane]) = result.col(lane);
    });
    return values;
  }

  std::vector<double>
  LocalMesh::gather(const std::vector<double> &values) const
  {
    const auto all_numbers = communicator.gather(numbers);
    const auto all_values  = communicator.gather(values);

    std::vector<double> result(
      communicator.is_root() ? static_cast<std::size_t>(whole_size.cells) : 0);
    for (std::size_t rank = 0; rank < all_numbers.size(); ++rank)
      for (std::size_t c = 0; c < all_numbers[rank].size(); ++c)
        result[all_numbers[rank][c]] = all_values[rank][c];
    return result;
  }

  std::vector<Position>
  LocalMesh::outline() const
  {
    std::vector<Position> result = vertices;
    for (const Face &face : faces)
      if (!face.is_straight())
        for (const Position point : lattice(dim - 1, dim == 2 ? 32 : 8))
          result.push_back(face.at(0, point));
    return result;
  }

  Bounds
  LocalMesh::unite(const Bounds &own) const
  {
    const auto box = communicator.max({-own.lower.x,
                                       -own.lower.y,
                                       -own.lower.z,
                                       own.upper.x,
                                       own.upper.y,
                                       own.upper.z});
    return {{-box[0], -box[1], -box[2]}, {box[3], box[4], box[5]}};
  }
} // namespace HctVem
