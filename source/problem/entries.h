#pragma once

#include <string>

#include "problem/expression.h"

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

  /// How many expressions an entry may have, and how to say so.
  struct Form
  {
    std::vector<std::size_t> sizes;
    std::string              description;
  };

  inline Form
  one_expression()
  {
    return {{1}, "one expression"};
  }

  /**
   * What the entries say of component @p c of a u with @p n. An entry has @p
   * n_shared expressions for all components, and then @p n_own for each. A lone
   * 0 stands for all of those, and an entry whose expression is `free` is left
   * out.
   */
  std::vector<Entry>
  for_component(std::vector<Entry> entries,
                unsigned int       c,
                unsigned int       n,
                std::size_t        n_own    = 1,
                std::size_t        n_shared = 0);

  std::vector<FieldPointer>
  compile_entry(const Entry      &entry,
                const Form       &form,
                const Constants  &constants,
                const Variables  &variables,
                const CellArrays &arrays = {});

  /**
   * The entry that holds for each label, or `none`. Refuses unknown groups, and
   * labels that two entries claim. @p kind is what messages call an entry.
   */
  std::vector<unsigned int>
  match_entries(const std::vector<Entry> &entries,
                const Labels             &labels,
                const std::string        &kind);

  /// The group that @p word names. Refuses an unknown or ambiguous one.
  unsigned int
  find_group(const std::string &word, const Labels &labels);

  /// Whether @p word names one of the groups.
  bool
  names_group(const std::string &word, const Labels &labels);

  /// Whether a label is in the group that @p word names, or that is `all`. An
  /// unknown group is refused.
  bool
  is_in_group(unsigned int       label,
              const std::string &word,
              const Labels      &labels);

  /// Whether one of the @p entries names a group of the @p label, other than by
  /// `all`.
  bool
  is_named(unsigned int              label,
           const std::vector<Entry> &entries,
           const Labels             &labels);

  /// Whether an @p entry covers a label only by `all`, and one of the @p others
  /// names it.
  inline bool
  gives_way(const Entry              &entry,
            const std::vector<Entry> &others,
            const unsigned int        label,
            const Labels             &labels)
  {
    return !is_named(label, {entry}, labels) && is_named(label, others, labels);
  }

  /// The groups of a label, for a message.
  std::string
  describe_label(const Labels &labels, unsigned int label);
} // namespace HctVem
