#include "output/vtu_cells.h"

namespace HctVem
{
  namespace
  {
    /// The numbers of vtkCellType.h.
    enum VtkType : std::uint8_t
    {
      vtk_triangle              = 5,
      vtk_tetrahedron           = 10,
      vtk_quadratic_tetrahedron = 24,
      vtk_polyhedron            = 42,
      vtk_lagrange_tetrahedron  = 71
    };

    /// VTK lists the nodes of a simplex from the outside in: its corners, edges
    /// and faces, and then the smaller simplex that is left inside.
    void
    add_vtk_nodes(const Simplex &simplex, const int degree, Points &nodes)
    {
      constexpr std::array<std::array<int, 2>, 6> edges{
        {{{0, 1}}, {{1, 2}}, {{2, 0}}, {{0, 3}}, {{1, 3}}, {{2, 3}}}};
      constexpr std::array<std::array<int, 3>, 4> faces{
        {{{0, 1, 3}}, {{2, 3, 1}}, {{0, 3, 2}}, {{0, 2, 1}}}};
      const auto &corners = simplex.corners;
      nodes.insert(nodes.end(),
                   corners.begin(),
                   degree == 0 ? corners.begin() + 1 : corners.end());
      for (unsigned int e = 0; e < 3 * (simplex.dim() - 1); ++e)
        for (int i = 1; i < degree; ++i)
          nodes.push_back(
            Segment{corners[edges[e][0]], corners[edges[e][1]]}.at(1. * i /
                                                                   degree));

      const auto add_inside = [&](Simplex part) {
        const auto n = static_cast<int>(part.corners.size());
        if (degree < n)
          return;
        const Position centre = part.centre();
        for (Position &corner : part.corners)
          corner = corner + (1. * n / degree) * (centre - corner);
        add_vtk_nodes(part, degree - n, nodes);
      };
      for (unsigned int f = 0; f < 4 && simplex.dim() == 3; ++f)
        add_inside(
          {{corners[faces[f][0]], corners[faces[f][1]], corners[faces[f][2]]}});
      add_inside(simplex);
    }

    /// Among Patches::points, for a right-handed and for a left-handed patch.
    std::array<std::vector<unsigned int>, 2>
    tetrahedron_nodes(const Patches &patches)
    {
      std::array<std::vector<unsigned int>, 2> orders;
      Simplex                                  reference = reference_simplex(3);
      for (std::vector<unsigned int> &order : orders)
        {
          Points nodes;
          add_vtk_nodes(
            reference, static_cast<int>(patches.unknowns.degree()), nodes);
          for (const Position node : nodes)
            order.push_back(patches.number_of(node));
          std::swap(reference.corners[0], reference.corners[1]);
        }
      return orders;
    }
  } // namespace

  VtuCells::VtuCells(const Mesh           &mesh,
                     const Patches        &patches,
                     const PatchNumbering &numbering)
  {
    const unsigned int              degree    = patches.unknowns.degree();
    const std::vector<std::size_t> &first     = numbering.first_patches;
    const auto                      triangles = mesh.dim == 2 ?
                                                  patches.triangles() :
                                                  std::vector<std::array<unsigned int, 3>>();
    const auto                      orders    = mesh.dim == 3 ?
                                                  tetrahedron_nodes(patches) :
                                                  std::array<std::vector<unsigned int>, 2>();
    const unsigned int *on_polyhedra          = numbering.on_polyhedra.data();
    if (numbering.on_polyhedra.empty())
      {
        connectivity.reserve(first.back() *
                             (3 * triangles.size() + orders[0].size()));
        offsets.reserve(first.back() *
                        std::max<std::size_t>(triangles.size(), 1));
      }

    const auto add =
      [&](const std::size_t patch, const auto &nodes, const VtkType type) {
        for (const unsigned int node : nodes)
          connectivity.push_back(
            numbering.numbers[patch * patches.points.size() + node]);
        finish(type);
      };
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        if (mesh.dim == 2)
          for (std::size_t patch = first[c]; patch < first[c + 1]; ++patch)
            for (const auto &triangle : triangles)
              add(patch, triangle, vtk_triangle);
        else if (!numbering.on_polyhedra.empty() && !mesh.split(c).is_simplex())
          on_polyhedra = add_polyhedron(mesh, c, on_polyhedra);
        else
          {
            const Polytope shape =
              mesh.polytope(c, patches.split_for(mesh.split(c)));
            for (unsigned int p = 0; p < shape.split.pieces.size(); ++p)
              add(first[c] + p,
                  orders[shape.shifted_piece(p).signed_measure() > 0 ? 0 : 1],
                  degree == 1 ? vtk_tetrahedron :
                  degree == 2 ? vtk_quadratic_tetrahedron :
                                vtk_lagrange_tetrahedron);
          }
        ends.push_back(types.size());
      }
    if (!faces.empty())
      face_offsets.resize(types.size(), -1);
  }

  void
  VtuCells::finish(const std::uint8_t type)
  {
    offsets.push_back(connectivity.size());
    types.push_back(type);
  }

  const unsigned int *
  VtuCells::add_polyhedron(const Mesh        &mesh,
                           const unsigned int cell,

                           const unsigned int *points)
  {
    const Split   &split = mesh.split(cell);
    const Polytope shape = mesh.polytope(cell);
    faces.push_back(split.faces.size());
    for (unsigned int s = 0; s < split.faces.size(); ++s)
      {
        const std::vector<unsigned int> &corners = split.faces[s].corners;
        faces.push_back(corners.size());
        for (const unsigned int corner : corners)
          faces.push_back(points[corner]);
        if (shape.faces_inward(s))
          std::reverse(faces.end() - static_cast<Index>(corners.size()),
                       faces.end());
      }

    face_offsets.resize(types.size(), -1);
    face_offsets.push_back(faces.size());
    connectivity.insert(connectivity.end(), points, points + split.n_corners);
    finish(vtk_polyhedron);
    return points + split.n_corners;
  }
} // namespace HctVem
