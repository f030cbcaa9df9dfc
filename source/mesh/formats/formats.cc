#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  std::string_view
  MeshFile::first_word() const
  {
    return Scanner(bytes, '#').word().substr(0, 40);
  }

  unsigned int
  order_of_element(const unsigned int n_corners, const std::size_t n_nodes)
  {
    for (unsigned int p = 1; p <= Curve::max_order; ++p)
      if (n_nodes == (n_corners == 2 ? p + 1 :
                      n_corners == 3 ? (p + 1) * (p + 2) / 2 :
                                       (p + 1) * (p + 1)))
        return p;
    return n_corners > 2 && n_nodes % n_corners == 0 &&
               n_nodes / n_corners <= Curve::max_order ?
             n_nodes / n_corners :
             0;
  }

  void
  refuse_element_type(const std::size_t tag, const std::size_t type)
  {
    refuse(
      "element ",
      tag,
      " has the type ",
      type,
      ", which hct-vem does not read. Save the mesh with elements of order 1.");
  }

  void
  refuse_volume_elements()
  {
    refuse("the mesh has volume elements, which are read only from the formats "
           "of Gmsh and VTK. Convert it: meshio convert FILE FILE.vtu");
  }
} // namespace HctVem
