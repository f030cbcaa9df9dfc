#pragma once

#include "mesh/formats/formats.h"
#include "mesh/plane/adjacency.h"
#include "mesh/plane/build.h"
#include "mesh/plane/seams.h"
#include "mesh/read.h"
#include "mesh/solid/build.h"

/// What libFuzzer and the seeded damage tests both run.
namespace HctVem
{
  /// Triangle's files are joined by |. All others tell their format themselves.
  inline RawMesh
  parse_sample(std::string_view bytes, const bool is_triangle)
  {
    if (!is_triangle)
      return parse_mesh(std::string(bytes));
    TriangleFiles files;
    for (std::string *text :
         {&files.node, &files.ele, &files.poly, &files.edge})
      {
        *text = bytes.substr(0, bytes.find('|'));
        bytes.remove_prefix(std::min(text->size() + 1, bytes.size()));
      }
    return read_triangle(files);
  }

  /// All that the program does with a file's content. An odd length stands for
  /// Merge nodes.
  inline Mesh
  load_sample(const std::string_view bytes, const bool is_triangle = false)
  {
    RawMesh raw = parse_sample(bytes, is_triangle);
    if (raw.is_solid())
      return build_solid(raw);
    if (bytes.size() % 2 == 1)
      merge_nodes(raw);
    Mesh mesh = build_mesh(raw);
    sort_mesh(mesh);
    find_seams(mesh);
    return mesh;
  }
} // namespace HctVem
