#pragma once

#include "base/threads.h"
#include "mesh/formats/scanner.h"
#include "mesh/plane/adjacency.h"
#include "mesh/plane/build.h"
#include "mesh/plane/seams.h"
#include "mesh/read.h"
#include "mesh/solid/build.h"

/// What libFuzzer and the seeded damage tests both run.
namespace HctVem
{
  /// The sanitized code does without deal.II, and so without its threads.
  void
  // NOLINTNEXTLINE(misc-definitions-in-headers)
  parallel_for(const std::size_t                       n,
               const std::function<void(std::size_t)> &work)
  {
    for (std::size_t i = 0; i < n; ++i)
      work(i);
  }

  /// A sample of several files has a line `@@ name` before each. The first is
  /// the one that the user names.
  inline RawMesh
  parse_sample(const std::string_view bytes)
  {
    std::map<std::filesystem::path, std::string> files;
    std::filesystem::path                        first;
    for (Scanner in(bytes); in.rest.substr(0, 3) == "@@ ";)
      {
        const std::string name(in.line().substr(3));
        first       = files.empty() ? std::filesystem::path(name) : first;
        files[name] = in.take(std::min(in.rest.find("@@ "), in.rest.size()));
      }

    const auto source = [&](const std::filesystem::path &path) {
      const auto file = files.find(path);
      return file != files.end() ? std::optional(file->second) : std::nullopt;
    };
    return parse_mesh(files.empty() ? std::string(bytes) : files[first],
                      first,
                      {"", 2000, source});
  }

  /// All that the program does with a file's content. An odd length stands for
  /// Merge nodes.
  inline Mesh
  load_sample(const std::string_view bytes)
  {
    RawMesh    raw          = parse_sample(bytes);
    const bool merges_nodes = bytes.size() % 2 == 1;
    if (raw.is_solid())
      return build_solid(raw, merges_nodes);
    if (merges_nodes)
      merge_nodes(raw);
    Mesh mesh = build_mesh(raw);
    sort_mesh(mesh);
    find_seams(mesh);
    return mesh;
  }
} // namespace HctVem
