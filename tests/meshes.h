#pragma once

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_description.h>

#include "random_data.h"

/// Irregular meshes of triangles and tetrahedra.
namespace Testing
{
  inline CellData<2>
  triangle(const std::array<unsigned int, 3> &corners,
           const unsigned int                 rotation = 0)
  {
    CellData<2> cell(3);
    for (unsigned int c = 0; c < 3; ++c)
      cell.vertices[c] = corners[(c + rotation) % 3];
    return cell;
  }

  template <int dim>
  void
  number_sides(Triangulation<dim> &mesh)
  {
    for (const auto &face : mesh.active_face_iterators())
      for (unsigned int id = 0; id < 2 * dim && face->at_boundary(); ++id)
        if (std::abs(face->center()[id / 2] - id % 2) < 1e-12)
          face->set_boundary_id(id);
  }

  /// The unit square with moved vertices and cells that start at any corner.
  /// The sides have the ids 0 to 3.
  inline void
  make_irregular_square(Triangulation<2>  &mesh,
                        const unsigned int n,
                        const unsigned int seed)
  {
    std::mt19937             random(seed);
    std::vector<Point<2>>    vertices;
    std::vector<CellData<2>> cells;
    for (unsigned int j = 0; j <= n; ++j)
      for (unsigned int i = 0; i <= n; ++i)
        {
          const double x = i + (i % n != 0 ? uniform(random, -0.2, 0.2) : 0);
          const double y = j + (j % n != 0 ? uniform(random, -0.2, 0.2) : 0);
          vertices.emplace_back(x / n, y / n);
          if (const unsigned int v = j * (n + 1) + i; i < n && j < n)
            {
              cells.push_back(triangle({{v, v + 1, v + n + 1}}, random() % 3));
              cells.push_back(
                triangle({{v + 1, v + n + 2, v + n + 1}}, random() % 3));
            }
        }
    mesh.create_triangulation(vertices, cells, {});
    number_sides(mesh);
  }

  /// Which of the 24 orders of their vertices tetrahedra have. deal.II can
  /// integrate only over right-handed ones.
  enum class Hand
  {
    right,
    left,
    both
  };

  /// The unit cube in 5 n^3 tetrahedra with moved vertices, which take the
  /// allowed orders in turn. The sides have the ids 0 to 5.
  inline void
  make_irregular_cube(Triangulation<3>  &mesh,
                      const unsigned int n,
                      const unsigned int seed,
                      const Hand         hand = Hand::right)
  {
    Triangulation<3> regular;
    GridGenerator::subdivided_hyper_cube_with_simplices(regular, n);
    std::mt19937          random(seed);
    std::vector<Point<3>> vertices = regular.get_vertices();
    for (Point<3> &vertex : vertices)
      for (unsigned int d = 0; d < 3; ++d)
        if (std::abs(vertex[d] - 0.5) < 0.499)
          vertex[d] += uniform(random, -0.15, 0.15) / n;

    std::vector<CellData<3>>    cells(regular.n_cells(), CellData<3>(4));
    std::array<unsigned int, 4> order{{0, 1, 2, 3}};
    for (const auto &cell : regular.cell_iterators())
      {
        const auto edge = [&](const unsigned int v) {
          return cell->vertex(order[v]) - cell->vertex(order[0]);
        };
        do
          std::next_permutation(order.begin(), order.end());
        while (hand == (cross_product_3d(edge(1), edge(2)) * edge(3) > 0 ?
                          Hand::left :
                          Hand::right));
        for (unsigned int v = 0; v < 4; ++v)
          cells[cell->index()].vertices[v] = cell->vertex_index(order[v]);
      }
    std::shuffle(cells.begin(), cells.end(), random);
    mesh.create_triangulation(vertices, cells, {});
    number_sides(mesh);
  }

  /// Refine about a third of the cells, which leaves hanging nodes.
  inline void
  refine_randomly(Triangulation<2> &mesh, std::mt19937 &random)
  {
    mesh.last_active()->set_refine_flag();
    for (const auto &cell : mesh.active_cell_iterators())
      if (random() % 3 == 0 && cell != mesh.begin_active())
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
  }

#ifdef DEAL_II_WITH_MPI
  /// A mesh that all ranks share.
  template <int dim = 2>
  struct SharedMesh : parallel::shared::Triangulation<dim>
  {
    explicit SharedMesh(const bool with_artificial_cells = false)
      : parallel::shared::Triangulation<dim>(MPI_COMM_WORLD,
                                             SharedMesh::none,
                                             with_artificial_cells,
                                             SharedMesh::partition_zorder)
    {
    }
  };

#else
  template <int dim = 2>
  struct SharedMesh : Triangulation<dim>
  {
    explicit SharedMesh(bool = false)
    {
    }
  };
#endif
} // namespace Testing
