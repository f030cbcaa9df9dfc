#pragma once

#include <string>

#include "mesh/mesh.h"

/// Values that are given by group: `left, right: 0 | top: sin(pi*x)`.
namespace HctVem
{
  struct Entry
  {
    /// The parameter that it stands in.
    std::string key;

    /// As typed. An entry that names none is for `all`.
    std::vector<std::string> groups;

    /// The expressions between semicolons.
    std::vector<std::string> components;
  };

  std::vector<Entry>
  parse_entries(const std::string &key, const std::string &text);

  /**
   * The entry that holds for each label, or `none`. Refuses unknown groups, and
   * labels that two entries claim. @p kind is what messages call an entry.
   */
  std::vector<unsigned int>
  match_entries(const std::vector<Entry> &entries,
                const Labels             &labels,
                const std::string        &kind);

  /// Whether a label is in the group that @p word names, or that is `all`. An
  /// unknown group is refused.
  bool
  is_in_group(unsigned int       label,
              const std::string &word,
              const Labels      &labels);

  /// The groups of a label, for a message.
  std::string
  describe_label(const Labels &labels, unsigned int label);
} // namespace HctVem
