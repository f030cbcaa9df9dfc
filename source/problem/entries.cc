#include "problem/entries.h"

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  namespace
  {
    /// The colon after the groups, as opposed to that of `a ? b : c`.
    std::size_t
    find_colon(const std::string &text)
    {
      bool quoted = false;
      for (std::size_t i = 0; i < text.size() && (quoted || text[i] != '?');
           ++i)
        if (text[i] == '"')
          quoted = !quoted;
        else if (text[i] == ':' && !quoted)
          return i;
      return std::string::npos;
    }

    std::string
    list_groups(const Labels &labels)
    {
      std::vector<std::string> titles;
      for (const Group &group : labels.groups)
        if (titles.size() < 40)
          titles.push_back(group.name.empty() ?
                             group.title() :
                             concatenate(group.name, " (", group.number, ")"));
      if (titles.empty())
        return "It has no such groups at all, so only `all` can be used. "
               "Mesh/Boundaries and Mesh/Regions make groups. Gmsh loses them "
               "in MSH 2.2 files saved with SaveAll.";
      return "It has " + join(titles) +
             (titles.size() < labels.groups.size() ? " and more." : ".");
    }

    /// A word in quotes is a name. An exact name goes before one in another
    /// letter case, and before a number with the sign of Gmsh's orientation.
    std::vector<unsigned int>
    find_groups(const std::string &word, const Labels &labels)
    {
      const std::string         name = unquote(word), folded = fold(name);
      std::vector<unsigned int> exact, alike;
      for (unsigned int g = 0; g < labels.groups.size(); ++g)
        if (const Group &group = labels.groups[g];
            group.title() == name || std::to_string(group.number) == word)
          exact.push_back(g);
        else if ((!group.name.empty() && fold(group.name) == folded) ||
                 '-' + std::to_string(group.number) == word)
          alike.push_back(g);
      return exact.empty() ? alike : exact;
    }

    bool
    names_signed_group(const Entry &entry)
    {
      return std::any_of(
        entry.groups.begin(), entry.groups.end(), [](const std::string &word) {
          return word[0] == '-';
        });
    }

    /// Refuse two entries for @p what, unless they only give the same value to
    /// a group under both of its signs.
    void
    check_rivals(const Entry       &first,
                 const Entry       &second,
                 const std::string &what)
    {
      const bool has_sign =
        names_signed_group(first) || names_signed_group(second);
      if (!has_sign || first.key != second.key ||
          first.components != second.components)
        refuse(what,
               ", one from ",
               first.key,
               " (",
               join(first.groups),
               ") and one from ",
               second.key,
               " (",
               join(second.groups),
               "). Keep one.",
               has_sign ? " The sign of a Gmsh tag is only an orientation." :
                          "");
    }

    /// A mesh's own group called `all` is no rival if it holds everything.
    void
    check_meaning_of_all(const Labels &labels)
    {
      for (const unsigned int group : find_groups("all", labels))
        for (unsigned int label = 0; label < labels.sets.size(); ++label)
          if (!labels.contains(label, group) && !labels.is_inner(label))
            refuse("the mesh has a group called all. Write \"all\" in quotes "
                   "for that one, and name the other groups.");
    }
  } // namespace

  unsigned int
  find_group(const std::string &word, const Labels &labels)
  {
    const std::vector<unsigned int> found = find_groups(word, labels);
    if (found.empty())
      refuse(
        "the mesh has no group \"", unquote(word), "\". ", list_groups(labels));
    if (found.size() > 1)
      refuse(word,
             " could mean several of the mesh's groups. ",
             list_groups(labels));
    if (labels.groups[found[0]].is_loose)
      refuse("the group ",
             word,
             " has elements or nodes that are not whole edges or faces of the "
             "mesh. Select those with Mesh/Boundaries. Or in Gmsh, "
             "embed the curve in its surface, or the surface in its volume.");
    return found[0];
  }

  std::vector<Entry>
  parse_entries(const std::string &key, const std::string &text)
  {
    std::vector<Entry> entries;
    for (const std::string &piece : split(unquote(text), '|'))
      {
        const std::size_t colon      = find_colon(piece);
        const bool        has_groups = colon != std::string::npos;
        entries.push_back(
          {key,
           has_groups ? split(piece.substr(0, colon), ',') :
                        std::vector<std::string>{"all"},
           split(piece.substr(has_groups ? colon + 1 : 0), ';')});
        if (entries.back().groups.empty() || entries.back().components.empty())
          refuse(key,
                 ": the entry \"",
                 piece,
                 "\" is not of the form groups: expression.");
      }
    return entries;
  }

  std::vector<unsigned int>
  match_entries(const std::vector<Entry> &entries,
                const Labels             &labels,
                const std::string        &kind)
  {
    std::vector<unsigned int> matches(labels.sets.size(), none);
    unsigned int              fallback = none;

    const auto claim =
      [&](unsigned int &slot, const unsigned int e, const std::string &what) {
        if (slot != none && slot != e)
          check_rivals(entries[slot], entries[e], what + " has two " + kind);
        slot = e;
      };

    for (unsigned int e = 0; e < entries.size(); ++e)
      for (const std::string &word : entries[e].groups)
        if (fold(word) == "all")
          {
            with_context(entries[e].key, [&] { check_meaning_of_all(labels); });
            claim(fallback, e, "all");
          }
        else
          {
            const unsigned int group = with_context(
              entries[e].key, [&] { return find_group(word, labels); });
            for (unsigned int label = 0; label < matches.size(); ++label)
              if (labels.contains(label, group))
                claim(matches[label], e, labels.groups[group].title());
          }

    for (unsigned int label = 0; label < matches.size(); ++label)
      if (matches[label] == none && !labels.is_inner(label))
        matches[label] = fallback;
    return matches;
  }

  bool
  names_group(const std::string &word, const Labels &labels)
  {
    return !find_groups(word, labels).empty();
  }

  bool
  is_in_group(const unsigned int label,
              const std::string &word,
              const Labels      &labels)
  {
    if (fold(word) != "all")
      return labels.contains(label, find_group(word, labels));
    check_meaning_of_all(labels);
    return true;
  }

  bool
  is_named(const unsigned int        label,
           const std::vector<Entry> &entries,
           const Labels             &labels)
  {
    for (const Entry &entry : entries)
      for (const std::string &word : entry.groups)
        if (fold(word) != "all" && names_group(word, labels) &&
            is_in_group(label, word, labels))
          return true;
    return false;
  }

  std::string
  describe_label(const Labels &labels, const unsigned int label)
  {
    std::vector<std::string> titles;
    for (const unsigned int group : labels.sets[label])
      titles.push_back(labels.groups[group].title());
    return titles.empty() ? "no group" : join(titles, " and ");
  }

  std::vector<Entry>
  for_component(std::vector<Entry> entries,
                const unsigned int c,
                const unsigned int n,
                const std::size_t  n_own,
                const std::size_t  n_shared)
  {
    if (n == 1)
      return entries;

    std::vector<Entry> result;
    for (Entry &entry : entries)
      {
        std::vector<std::string> &all  = entry.components;
        const std::size_t         size = n_shared + n * n_own;
        if (all.size() == n_shared + 1 && all.back() == "0")
          all.resize(size, "0");
        if (all.size() != size)
          refuse(entry.key,
                 ": u has ",
                 n,
                 " components, so an entry takes ",
                 size,
                 " expressions, but this has ",
                 all.size(),
                 ". They are separated by ; and entries by |.");
        all.erase(all.begin() + static_cast<Index>(n_shared),
                  all.begin() + static_cast<Index>(n_shared + c * n_own));
        all.resize(n_shared + n_own);
        if (all.back() != "free")
          result.push_back(std::move(entry));
      }
    return result;
  }

  std::vector<FieldPointer>
  compile_entry(const Entry      &entry,
                const Form       &form,
                const Constants  &constants,
                const Variables  &variables,
                const CellArrays &arrays)
  {
    if (std::count(
          form.sizes.begin(), form.sizes.end(), entry.components.size()) == 0)
      refuse(entry.key,
             ": an entry takes ",
             form.description,
             ", but this has ",
             entry.components.size(),
             entry.components.size() == 1 ? " component" : " components",
             ". Components are separated by ; and entries by |.");

    std::vector<FieldPointer> fields;
    for (const std::string &component : entry.components)
      fields.push_back(with_context(entry.key, [&] {
        return parse_expression(
          entry.key, component, constants, variables, arrays);
      }));
    return fields;
  }

} // namespace HctVem
