#include "output/patches.h"

namespace HctVem
{
  namespace
  {
    /// A polygon has about a piece for each side.
    double
    n_patches(const MeshSize &size, const bool splits_triangles)
    {
      return splits_triangles || size.has_polygons() ? size.sides : size.cells;
    }

    /// The polynomials of all three pieces, as functions on the triangle.
    PiecewiseBasis
    basis_across_pieces(const unsigned int degree)
    {
      const Index    n = n_polynomials(degree);
      PiecewiseBasis basis{degree, triangle_pieces(), {}};
      for (Index p = 0; p < 3; ++p)
        basis.coefficients.emplace_back(
          Matrix::Identity(3 * n, 3 * n).middleRows(p * n, n));
      return basis;
    }
  } // namespace

  Patches::Patches(const Solution    &solution,
                   const unsigned int wanted,
                   const double       budget)
    : Splitting{solution.method.splits_triangles &&
                solution.mesh.whole_size.sides * wanted * wanted <= budget}
    , n_subdivisions(std::clamp(
        static_cast<unsigned int>(std::sqrt(
          budget / n_patches(solution.mesh.whole_size, splits_triangles))),
        1U,
        wanted))
    , points(lattice(n_subdivisions))
    , triangles(lattice_triangles(n_subdivisions))
    , on_pieces(solution.method, points)
  {
    if (solution.method.splits_triangles && !splits_triangles)
      across_pieces.emplace(basis_across_pieces(solution.method.piece_degree),
                            points);
  }

  PatchNumbering::PatchNumbering(const Solution &solution,
                                 const Patches  &patches)
    : mesh(solution.mesh)
    , is_continuous(solution.method.is_continuous())
    , n_subdivisions(patches.n_subdivisions)
    , per_patch(patches.points.size())
    , vertices(mesh.vertices.size())
    , edges(n_subdivisions > 1 ? mesh.n_edges : 0)
  {
    on_sides.fill(std::vector<unsigned int>(n_subdivisions + 1));
    for (unsigned int q = 0; q < per_patch; ++q)
      {
        const auto weights = barycentric(patches.points[q]);
        const auto steps   = [&](const unsigned int c) {
          return std::lround(weights[c % 3] * n_subdivisions);
        };
        for (unsigned int s = 0; s < 3; ++s)
          if (steps(s + 2) == 0)
            on_sides[s][steps(s + 1)] = q;
        if (steps(0) * steps(1) * steps(2) > 0)
          inside.push_back(q);
      }

    first_patches.reserve(mesh.cells.size() + 1);
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      first_patches.push_back(first_patches.back() +
                              patches.split_for(mesh.split(c)).pieces.size());
    numbers.resize(first_patches.back() * per_patch);
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      add_cell(c, patches.split_for(mesh.split(c)));
  }

  unsigned int
  PatchNumbering::take(Claim             &claim,
                       const unsigned int cell,
                       const unsigned int n)
  {
    if (claim.cell == none || !is_continuous ||
        mesh.cells[claim.cell].region != mesh.cells[cell].region ||
        (!mesh.arrays.empty() &&
         mesh.cells[claim.cell].origin != mesh.cells[cell].origin))
      claim = {cell, std::exchange(n_points, n_points + n)};
    return claim.first;
  }

  void
  PatchNumbering::add_cell(const unsigned int cell, const Split &split)
  {
    const unsigned int n           = n_subdivisions;
    unsigned int      *own         = &numbers[first_patches[cell] * per_patch];
    const auto         number_side = [&](const Split::PieceSide place,
                                 const unsigned int     first,
                                 const bool             is_reversed) {
      for (unsigned int i = 1; i < n; ++i)
        own[place.piece * per_patch + on_sides[place.side][i]] =
          first + (is_reversed ? n - i : i) - 1;
    };

    boost::container::small_vector<unsigned int, 16> corners;
    for (unsigned int s = 0; s < split.n_corners; ++s)
      {
        const Side &side = mesh.side(cell, s);
        corners.push_back(take(vertices[side.vertex], cell, 1));

        // An edge with a label may be periodic, and lie in two places.
        if (Claim unshared; n > 1)
          number_side(
            split.outer_sides[s],
            take(side.label == none ? edges[side.edge] : unshared, cell, n - 1),
            side.is_reversed);
      }
    if (split.has_centroid())
      corners.push_back(n_points++);

    for (const auto &[one, other] : split.inner_edges)
      {
        number_side(one, n_points, false);
        number_side(other, n_points, true);
        n_points += n - 1;
      }
    for (std::size_t p = 0; p < split.pieces.size(); ++p)
      {
        for (unsigned int c = 0; c < 3; ++c)
          own[p * per_patch + on_sides[c][0]] = corners[split.pieces[p][c]];
        for (const unsigned int q : inside)
          own[p * per_patch + q] = n_points++;
      }
  }
} // namespace HctVem
