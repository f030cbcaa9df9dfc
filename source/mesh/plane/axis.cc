#include "mesh/plane/axis.h"

namespace HctVem
{
  void
  turn_about_axis(Mesh &mesh)
  {
    // A mesher leaves the nodes of the axis a little beside it.
    const Bounds bounds   = bounds_of(mesh.vertices);
    const double rounding = 1e-10 * bounds.diameter();
    const auto   check    = [&](const Position point) {
      if (point.x < -rounding)
        refuse("an axisymmetric body turns about the y axis, and so its mesh "
                    "cannot have x < 0. But it holds the point ",
               point,
               ".");
    };
    for (Position &vertex : mesh.vertices)
      {
        check(vertex);
        vertex.x = vertex.x <= rounding ? 0 : vertex.x;
      }

    mesh.is_axisymmetric                        = true;
    Labels                              &labels = mesh.boundaries;
    std::map<unsigned int, unsigned int> copies;
    for (const Face &face : mesh.find_faces())
      {
        double farthest = 0;
        for (unsigned int i = 0; i <= 16; ++i)
          {
            check(face.edge.at(i / 16.));
            farthest = std::max(farthest, face.edge.at(i / 16.).x);
          }
        if (farthest > rounding || labels.on_axis.count(face.label) > 0)
          continue;

        const auto [copy, is_new] =
          copies.try_emplace(face.label, labels.sets.size());
        if (is_new)
          labels.sets.push_back(labels.sets[face.label]);
        labels.on_axis.insert(copy->second);
        mesh.side(face.cell, face.side).label = copy->second;
      }
  }
} // namespace HctVem
