#include "mesh/formats/formats.h"

namespace HctVem
{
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
  refuse_volume_element(const std::size_t tag)
  {
    refuse("the mesh has volume elements, or others that are no plane "
           "polygons, such as element ",
           tag,
           ". Mesh in 2D.");
  }
} // namespace HctVem
