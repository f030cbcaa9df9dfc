#pragma once

#include "space/piecewise_basis.h"
#include "space/split.h"

namespace HctVem
{
  constexpr unsigned int max_degree       = 10;
  constexpr unsigned int max_solid_degree = 6;

  /// The parts of a mesh that cells share. Triangles and polygons are faces of
  /// solids.
  enum Entity : unsigned int
  {
    vertex_entity,
    edge_entity,
    triangle_entity,
    polygon_entity,
    n_entity_kinds
  };

  /// A number for each kind of Entity.
  using ByEntity = std::array<unsigned int, n_entity_kinds>;

  inline Entity
  entity_of(const Split::Face &face)
  {
    return face.corners.size() == 2 ? edge_entity :
           face.corners.size() == 3 ? triangle_entity :
                                      polygon_entity;
  }

  /// How many unknowns each entity has at the degree @p k.
  constexpr ByEntity
  entity_sizes(const unsigned int k)
  {
    return {{1, k - 1, (k - 1) * (k - 2) / 2, k * (k - 1) / 2}};
  }

  /// The sum of the @p sizes of a cell's entities.
  Index
  count_on_boundary(const Split &split, const ByEntity &sizes);

  /**
   * The unknowns of a virtual element of degree k, in this order:
   * 1. the means of v times the orthonormal basis of P_{k-2} (the interior),
   * 2. the values at the corners,
   * 3. the values at k - 1 nodes along each edge, in the edge's direction,
   * 4. in a solid, those of each face: for a triangle the values at its inner
   *    nodes(), and for a polygon those of FaceSpace.
   */
  struct Unknowns
  {
    unsigned int
    degree() const
    {
      return edge_nodes.size() - 1;
    }

    Index
    n_interior() const
    {
      return n_polynomials(dim, Index(degree()) - 2);
    }

    Index
    n_boundary(const Split &split) const
    {
      return count_on_boundary(split, entity_sizes(degree()));
    }

    Index
    size(const Split &split) const
    {
      return n_interior() + n_boundary(split);
    }

    /// Of a simplex.
    Index
    n_boundary() const
    {
      return n_boundary(Split::whole(dim));
    }

    Index
    size() const
    {
      return n_interior() + n_boundary();
    }

    /// Those of a face, in the order that it has as a cell of its own: the
    /// inner ones, those of its corners, and those along its edges.
    std::vector<Index>
    on_face(const Split &split, unsigned int face) const;

    /// In the plane, the unknown that belongs to edge_nodes[node] on a side.
    Index
    on_side(unsigned int side,
            unsigned int node,
            unsigned int n_corners = 3) const;

    /**
     * The Lagrange nodes of the reference simplex with @p d dimensions: the
     * inner ones, and then those on the boundary in the order of the unknowns.
     * They are Blyth and Pozrikidis's Lobatto grid, which is symmetric and has
     * the `edge_nodes` on each edge.
     */
    Points
    nodes(unsigned int d) const;

    /// The nodes() on the boundary of the cell's own simplex.
    Points
    boundary_points() const;

    /// The unknowns of the functions of @p basis, [unknown][function].
    Matrix
    of(const PiecewiseBasis &basis) const;

    /// The k + 1 nodes of an edge, ascending from 0 to 1 and symmetric.
    std::vector<double> edge_nodes;
    unsigned int        dim = 2;
  };
} // namespace HctVem
