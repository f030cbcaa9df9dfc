#include "mesh/local_mesh.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_description.h>

#include "base/threads.h"
#include "mesh/partition.h"

namespace HctVem
{
  namespace
  {
    std::shared_ptr<dealii::Triangulation<2>>
    triangulate(const MeshShare &share, const Communicator &communicator)
    {
      constexpr std::size_t bytes_per_triangle = 500; // in deal.II
      prefer_huge_pages_in_heap(bytes_per_triangle * share.mesh.cells.size());

      dealii::TriangulationDescription::Description<2, 2> description;
      for (const Position vertex : share.mesh.vertices)
        description.coarse_cell_vertices.emplace_back(vertex.x, vertex.y);
      description.coarse_cells.reserve(share.mesh.cells.size());
      for (const Cell &cell : share.mesh.cells)
        description.coarse_cells.emplace_back(3).vertices.assign(
          cell.vertices.begin(), cell.vertices.end());

      if (communicator.size == 1)
        {
          auto serial = std::make_shared<dealii::Triangulation<2>>();
          serial->create_triangulation(
            description.coarse_cell_vertices, description.coarse_cells, {});
          return serial;
        }

      description.comm      = communicator.handle;
      description.settings  = dealii::TriangulationDescription::default_setting;
      description.smoothing = dealii::Triangulation<2>::none;
      description.coarse_cell_index_to_coarse_cell_id.assign(
        share.numbers.begin(), share.numbers.end());

      const std::size_t n_owned =
        share.numbers.size() - share.ghost_owners.size();
      auto &infos = description.cell_infos.emplace_back(share.numbers.size());
      for (std::size_t c = 0; c < infos.size(); ++c)
        {
          infos[c].id =
            dealii::CellId(share.numbers[c], std::vector<std::uint8_t>())
              .to_binary<2>();
          infos[c].subdomain_id =
            c < n_owned ? communicator.rank : share.ghost_owners[c - n_owned];
          infos[c].level_subdomain_id = infos[c].subdomain_id;
          infos[c].manifold_id        = dealii::numbers::flat_manifold_id;
          infos[c].manifold_line_ids.fill(dealii::numbers::flat_manifold_id);
        }

      auto distributed =
        std::make_shared<dealii::parallel::fullydistributed::Triangulation<2>>(
          communicator.handle);
      distributed->create_triangulation(description);
      return distributed;
    }
  } // namespace

  LocalMesh::LocalMesh(const Mesh &whole, const Communicator &communicator)
    : communicator(communicator)
  {
    MeshShare share = share_out(whole, communicator);
    triangulation   = triangulate(share, communicator);
    whole_size      = share.whole_size;

    mesh    = std::move(share.mesh);
    numbers = std::move(share.numbers);
    numbers.resize(numbers.size() - share.ghost_owners.size());
    mesh.cells.resize(numbers.size());

    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int s = 0; s < 3; ++s)
        if (mesh.cells[c].sides[s] != none)
          faces.push_back(
            {c, s, mesh.cells[c].sides[s], mesh.triangle(c).side(s)});
  }

  void
  LocalMesh::for_each_batch(
    const std::function<void(const CellBatch &)> &work) const
  {
    communicator.together([&] {
      parallel_for(n_batches(mesh.cells.size()), [&](const std::size_t batch) {
        work(batch_of(mesh, batch));
      });
    });
  }

  Eigen::ArrayXXd
  LocalMesh::evaluate(const Index                                    n,
                      const std::function<Batch(const CellBatch &)> &work) const
  {
    Eigen::ArrayXXd values(n, static_cast<Index>(mesh.cells.size()));
    for_each_batch([&](const CellBatch &cells) {
      values.middleCols(static_cast<Index>(cells.first), cells.n_filled) =
        work(cells).leftCols(cells.n_filled);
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
} // namespace HctVem
