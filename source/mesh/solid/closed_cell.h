#pragma once

#include "mesh/solid/poly_mesh.h"

namespace HctVem
{
  /// Checks the faces of one cell, and finds their outer sides. It keeps its
  /// memory for the next cell.
  class ClosedCell
  {
  public:
    /// The @p given faces may run either way. A cell that is not closed, is
    /// flat or is too large is refused by its @p name.
    void
    reinit(const std::vector<Position> &vertices,
           Loops                        given,
           std::size_t                  name);

    /// The same for the @p corners of standard_faces().
    void
    reinit_standard(const std::vector<Position> &vertices,
                    const Loop                  &corners,
                    std::size_t                  name);

    std::size_t tag = 0;
    /// Canonical.
    Loops faces;
    /// Whether each face is clockwise from outside.
    boost::container::small_vector<bool, 8> is_reversed;

  private:
    struct Edge
    {
      unsigned int                from;
      unsigned int                to;
      std::array<unsigned int, 2> faces;
      /// -1 if both run along it in the same direction, and else 1.
      int sign;
    };

    /// Fill `distinct` and `places`. The first stops growing just above the
    /// limit, so that a vast cell costs no quadratic time.
    void
    number_vertices();

    void
    find_edges();

    /// Turn all faces like the first, so that two run along each edge in
    /// opposite directions.
    void
    orient();

    /// The faces are turned alike, and the sign of the volume tells which way.
    void
    find_outside();

    std::string
    place_of(unsigned int vertex) const;

    [[noreturn]] void
    refuse_edge(const Edge &edge, const char *fault, const char *cause) const;

    const Position *positions = nullptr;

    /// The vertices, and which of them each corner of each face is.
    std::vector<unsigned int> distinct;
    std::vector<unsigned int> places;

    std::vector<Edge> edges;
    /// The edge between two of the `distinct` vertices.
    std::vector<unsigned int> edge_table;
  };
} // namespace HctVem
