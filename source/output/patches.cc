#include "output/patches.h"
#include "space/node_numbering.h"

namespace HctVem
{
  namespace
  {

    /// The polynomials of all pieces, as functions on the simplex.
    PiecewiseBasis
    basis_across_pieces(const Method &method)
    {
      const Index n        = method.n_coefficients(),
                  n_pieces = method.unknowns.dim + 1;
      PiecewiseBasis basis{
        method.piece_degree, simplex_pieces(method.unknowns.dim), {}};
      for (Index p = 0; p < n_pieces; ++p)
        basis.coefficients.emplace_back(
          Matrix::Identity(n_pieces * n, n_pieces * n).middleRows(p * n, n));
      return basis;
    }
  } // namespace

  Patches::Patches(const Solution    &solution,
                   const bool         splits_simplices,
                   const unsigned int n_subdivisions)
    : Splitting{splits_simplices}
    , unknowns{equidistant_nodes(n_subdivisions), solution.mesh.dim}
    , points(unknowns.nodes(unknowns.dim))
    , on_pieces(solution.method, points)
  {
    if (solution.method.splits_simplices && !splits_simplices)
      across_pieces.emplace(basis_across_pieces(solution.method), points);
  }

  Patches
  Patches::within_budget(const Solution    &solution,
                         const unsigned int wanted,
                         const double       budget)
  {
    // A polygon has about a piece for each side.
    const MeshSize &size   = solution.mesh.whole_size;
    const bool      splits = solution.method.splits_simplices &&
                        size.sides * wanted * wanted <= budget;
    const double n_patches =
      splits || size.has_polygons() ? size.sides : size.cells;
    return {solution,
            splits,
            std::clamp(static_cast<unsigned int>(std::sqrt(budget / n_patches)),
                       1U,
                       wanted)};
  }

  unsigned int
  Patches::number_of(const Position point) const
  {
    return std::find_if(
             points.begin(),
             points.end(),
             [&](const Position other) { return norm(other - point) < 1e-9; }) -
           points.begin();
  }

  std::vector<std::array<unsigned int, 3>>
  Patches::triangles() const
  {
    const Points rows = lattice(2, unknowns.degree());
    std::vector<std::array<unsigned int, 3>> result;
    for (const auto &corners : lattice_simplices(2, unknowns.degree()))
      result.push_back({{number_of(rows[corners[0]]),
                         number_of(rows[corners[1]]),
                         number_of(rows[corners[2]])}});
    return result;
  }

  PatchNumbering::PatchNumbering(const Solution &solution,
                                 const Patches  &patches)
    : mesh(solution.mesh)
    , is_continuous(solution.method.is_continuous())
  {
    first_patches.reserve(mesh.cells.size() + 1);
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      first_patches.push_back(first_patches.back() +
                              patches.split_for(mesh.split(c)).pieces.size());
    numbers.reserve(first_patches.back() * patches.points.size());

    const ByEntity     sizes = entity_sizes(patches.unknowns.degree());
    std::vector<Claim> vertices(mesh.vertices.size()),
      edges(sizes[edge_entity] > 0 ? mesh.n_entities(edge_entity) : 0);
    std::vector<NodeNumbers>  by_split(mesh.splits.size());
    std::vector<unsigned int> own;
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      {
        NodeNumbers &nodes = by_split[mesh.cells[cell].split];
        if (nodes.of_pieces.empty())
          nodes =
            number_nodes(patches.unknowns, patches.split_for(mesh.split(cell)));

        own.assign(patches.unknowns.n_interior(), none);
        for (unsigned int c = 0; c < mesh.n_corners(cell); ++c)
          own.push_back(take(vertices[mesh.corner(cell, c)], cell, 1));
        for (unsigned int s = 0, n = sizes[edge_entity];
             s < mesh.n_sides(cell) && n > 0;
             ++s)
          {
            // An edge with a label may be periodic, and lie in two places.
            const Side        &side = mesh.side(cell, s);
            Claim              unshared;
            const unsigned int first =
              take(side.label == none ? edges[side.face] : unshared, cell, n);
            for (unsigned int i = 0; i < n; ++i)
              own.push_back(first + (side.is_reversed ? n - 1 - i : i));
          }
        while (static_cast<int>(own.size()) < nodes.end)
          own.push_back(n_points++);

        for (const int node : nodes.of_pieces)
          numbers.push_back(own[node]);
      }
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

} // namespace HctVem
