#include "problem/level_sets.h"

#include "problem/entries.h"

namespace HctVem
{
  std::vector<LevelSet>
  parse_level_sets(const MeshOptions &options,
                   const Constants   &constants,
                   const Mesh        &mesh)
  {
    const std::vector<Entry> entries =
      parse_entries("Mesh/Curves", options.curves);
    const std::vector<unsigned int> matches =
      match_entries(entries, mesh.boundaries, "curves");
    std::vector<LevelSet> level_sets;
    for (const Entry &entry : entries)
      {
        std::vector<bool> applies(matches.size());
        for (std::size_t label = 0; label < matches.size(); ++label)
          applies[label] = matches[label] == level_sets.size();
        level_sets.push_back(
          {join(entry.groups),
           mesh.dim,
           applies,
           [field =
              compile_entry(entry, one_expression(), constants, {mesh.dim})[0]](
             const Position p) {
             return unchecked_values_at(*field, {p})[0];
           }});
      }
    return level_sets;
  }
} // namespace HctVem
