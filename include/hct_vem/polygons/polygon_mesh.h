#pragma once

#include <deal.II/base/point.h>

#include <memory>
#include <string>
#include <vector>

namespace HctVem
{
  struct Mesh;

  /**
   * A conforming mesh of simple polygons, which `dealii::Triangulation` cannot
   * hold. It never changes, and copies share their data. Bad input causes a
   * `std::exception` that names the fault.
   */
  class PolygonMesh
  {
  public:
    /**
     * A handle for one cell. Its vertices run counter-clockwise, and face f
     * leads from vertex f to the next. They need not start as they did in the
     * input.
     */
    class Cell
    {
    public:
      /// Its place in cells().
      unsigned int
      index() const
      {
        return place;
      }

      /// Also the number of faces.
      unsigned int
      n_vertices() const;

      /// The place of corner @p v.
      dealii::Point<2>
      vertex(unsigned int v) const;

      /// The centroid, which may lie outside a cell that is not convex.
      dealii::Point<2>
      barycenter() const;

      /// The area.
      double
      measure() const;

      /// The largest distance between two vertices.
      double
      diameter() const;

      /// Whether it is in the group with this name or number.
      bool
      is_in(const std::string &region) const;

      /// Whether a face is on the boundary, and there in the given group.
      bool
      at_boundary(unsigned int face, const std::string &group = "all") const;

    private:
      friend class PolygonMesh;
      friend class PolygonDoFHandler;
      friend class PolygonValuesBase;

      std::shared_ptr<const Mesh> mesh;

      /// In `mesh`, which is sorted.
      unsigned int number = 0;
      unsigned int place  = 0;
    };

    /// Each of the @p cells lists its vertices, in either sense of rotation.
    PolygonMesh(const std::vector<dealii::Point<2>>          &vertices,
                const std::vector<std::vector<unsigned int>> &cells);

    /// Any file that the program `hct-vem` reads, with its groups.
    static PolygonMesh
    read(const std::string &filename);

    /// Of the unit square, with the groups left, right, bottom and top.
    static PolygonMesh
    voronoi(unsigned int n_cells,
            unsigned int lloyd_steps = 20,
            unsigned int seed        = 1);

    /// The mesh with each cell cut into cells of about half its size.
    PolygonMesh
    refined() const;

    /// The same for the cells that are @p marked, by Cell::index().
    PolygonMesh
    refined(const std::vector<bool> &marked) const;

    /// In the order of the input, if there was one.
    const std::vector<Cell> &
    cells() const &
    {
      return *all_cells;
    }

    /// A loop over the cells of a temporary mesh must not dangle.
    std::vector<Cell>
    cells() const &&
    {
      return *all_cells;
    }

  private:
    explicit PolygonMesh(Mesh mesh);

    std::shared_ptr<const std::vector<Cell>> all_cells;
  };
} // namespace HctVem
