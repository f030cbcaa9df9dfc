#include "mesh/solid/seams.h"

namespace HctVem
{
  namespace
  {
    struct OuterFace
    {
      /// Its vertices, ascending.
      Loop        vertices;
      std::size_t tag;
      Position    centre;
      Position    normal;
    };

    std::vector<OuterFace>
    find_outer_faces(const PolyMesh &mesh, const std::vector<std::size_t> &tags)
    {
      std::vector<OuterFace> faces;
      for (const PolyMesh::Face &face : mesh.faces)
        if (face.neighbour == none)
          {
            Loop          loop  = mesh.loop(face);
            const Polygon shape = mesh.polygon(loop);
            std::sort(loop.begin(), loop.end());
            faces.push_back({loop,
                             tags[face.owner],
                             shape.centroid(),
                             normalized(shape.area_vector())});
          }
      return faces;
    }
  } // namespace

  void
  refuse_mismatch(const std::size_t cell,
                  const std::size_t other,
                  const Position    place)
  {
    refuse("cells ",
           cell,
           " and ",
           other,
           " touch at ",
           to_string(place, 3),
           " in faces that do not match, as beside a hanging node. Set "
           "Mesh/Merge nodes = true to join them. In Gmsh, Coherence or "
           "BooleanFragments avoid it.");
  }

  std::optional<Note>
  find_gaps(const PolyMesh &mesh, const std::vector<std::size_t> &tags)
  {
    const std::vector<OuterFace> faces = find_outer_faces(mesh, tags);
    const Buckets<unsigned int>  at_vertex(
      mesh.rest.vertices.size(), [&](const auto &add) {
        for (unsigned int f = 0; f < faces.size(); ++f)
          for (const unsigned int vertex : faces[f].vertices)
            add(vertex, f);
      });

    std::optional<Note> note;
    for (const OuterFace &face : faces)
      {
        std::size_t n_covered = 0;
        for (const unsigned int vertex : face.vertices)
          {
            bool is_covered = false;
            for (const unsigned int f : at_vertex[vertex])
              if (const OuterFace &other = faces[f];
                  other.tag != face.tag && other.vertices != face.vertices &&
                  dot(face.normal, other.normal) < -0.5)
                {
                  if (std::includes(face.vertices.begin(),
                                    face.vertices.end(),
                                    other.vertices.begin(),
                                    other.vertices.end()))
                    refuse_mismatch(face.tag, other.tag, other.centre);
                  is_covered |=
                    dot(face.normal, other.normal) < -0.8 &&
                    dot(other.centre - face.centre, face.normal) > 0;
                }
            n_covered += is_covered ? 1 : 0;
          }
        if (n_covered == face.vertices.size() && !note)
          note = Note{
            "coincident faces",
            concatenate("A thin gap lies beside cell ",
                        face.tag,
                        " at ",
                        to_string(face.centre, 3),
                        ", and nothing flows across it. If this is no pore, "
                        "the cell lacks its neighbours' hanging nodes. "
                        "Mesh/Merge nodes = true adds those that lie on its "
                        "faces. On a curved face, the nodes must match.")};
      }
    return note;
  }
} // namespace HctVem
