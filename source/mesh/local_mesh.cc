#include "mesh/local_mesh.h"

#include "base/threads.h"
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

    /// The measure up to which a cell is not large. Cells that tie are on one
    /// side, whatever rounding says.
    double
    find_small_measure(std::vector<double> measures, const std::size_t n_large)
    {
      if (measures.size() <= n_large)
        return 0;
      const auto first_small = measures.begin() + n_large;
      std::nth_element(
        measures.begin(), first_small, measures.end(), std::greater<>());
      return (1 + 1e-6) * *first_small;
    }
  } // namespace

  LocalMesh::LocalMesh(Mesh whole_mesh, const Communicator &communicator)
    : MeshShare(share_out(whole_mesh, communicator))
    , communicator(communicator)
    , whole_on_root(std::move(whole_mesh))
  {
    whole_size                         = communicator.broadcast(whole().size());
    has_curves                         = communicator.any(has_curved_cells());
    const std::vector<double> measures = find_measures(*this);
    form_batches(measures,
                 communicator.broadcast(find_small_measure(
                   communicator.size == 1 ? measures : find_measures(whole()),
                   n_large_cells())));
    faces = find_faces();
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
  LocalMesh::whole_bounds() const
  {
    const Bounds own = bounds_of(outline());
    const auto   box = communicator.max({-own.lower.x,
                                         -own.lower.y,
                                         -own.lower.z,
                                         own.upper.x,
                                         own.upper.y,
                                         own.upper.z});
    return {{-box[0], -box[1], -box[2]}, {box[3], box[4], box[5]}};
  }
} // namespace HctVem
