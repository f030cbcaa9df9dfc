#pragma once

#include <optional>

#include "base/notes.h"
#include "mesh/raw_mesh.h"

/// A seam is where boundary edges lie on each other, as between parts that were
/// meshed apart.
namespace HctVem
{
  /// The note on the seams of a mesh, if it has any.
  std::optional<Note>
  find_seams(const Mesh &mesh);

  /// Close the seams: weld coincident nodes, and make a node inside an edge a
  /// corner of that edge's cell.
  void
  merge_nodes(RawMesh &raw);
} // namespace HctVem
