// The sets and surfaces of an Abaqus or CalculiX file.

#include "base/text.h"
#include "mesh/formats/abaqus_model.h"
#include "mesh/formats/sets.h"

namespace HctVem
{
  namespace
  {
    using Tags = NamedSets::Tags;

    /// The corners of the side S1, S2 and so on. It has none if the element has
    /// no such side.
    Tags
    side_of(const unsigned int dimension,
            const Tags        &corners,
            const std::size_t  side)
    {
      static const std::map<std::size_t, std::vector<std::string>> faces{
        {4, {"123", "142", "243", "341"}},
        {5, {"1234", "152", "253", "354", "451"}},
        {6, {"123", "465", "1254", "2365", "3146"}},
        {8, {"1234", "5876", "1562", "2673", "3784", "4851"}}};
      if (dimension == 2 && side < corners.size())
        return {corners[side], corners[(side + 1) % corners.size()]};
      Tags face;
      if (dimension == 3 && side < faces.at(corners.size()).size())
        for (const char digit : faces.at(corners.size())[side])
          face.push_back(corners[digit - '1']);
      return face;
    }

    class SetReader
    {
    public:
      SetReader(const std::vector<Scope> &scopes,
                const MeshFile           &file,
                RawMesh                  &raw)
        : scopes(scopes)
        , file(file)
        , is_solid(raw.is_solid())
        , groups(raw)
      {
        for (const Scope &scope : scopes)
          {
            instances[fold(scope.name)] = &scope;
            for (const auto &[card, tags] : scope.tags)
              {
                Tags &all =
                  existing[card->keyword == "node" ? nodes : elements];
                all.insert(all.end(), tags.begin(), tags.end());
              }
          }
        for (Tags &all : existing)
          std::sort(all.begin(), all.end());
      }

      void
      read()
      {
        for (const Scope &scope : scopes)
          for (const Card *card : scope.cards)
            read_set(*card, scope);
        for (const Scope &scope : scopes)
          for (const Card *card : scope.cards)
            if (card->keyword == "surface")
              read_surface(*card, scope);

        for (const auto &[key, set] : with_short_names(sets[elements]))
          if (!set.is_internal)
            groups.add_elements(set.name, set.tags);
        add_materials_and_instances();
        for (const auto &[key, set] : with_short_names(sets[nodes]))
          groups.add_nodes(set.name, set.tags);
      }

    private:
      enum Kind
      {
        nodes,
        elements
      };

      struct Set
      {
        std::string name;

        /// Without that of its instance.
        std::string short_name;
        Tags        tags{};

        /// Abaqus/CAE makes such sets for its own use.
        bool is_internal = false;
      };

      /// By folded name.
      using Sets = std::map<std::string, Set>;

      static std::string
      full_name(const Scope &scope, const std::string &name)
      {
        return scope.name.empty() ? name : scope.name + "." + name;
      }

      /// Sets can name each other, so a short file could make vast ones.
      void
      append(const Tags &more, Tags &tags)
      {
        n_entries += more.size();
        if (n_entries > 30 * file.options.most_cells)
          refuse("the sets have more than ",
                 30 * file.options.most_cells,
                 " members, which is all that there is room for.");
        tags.insert(tags.end(), more.begin(), more.end());
      }

      Set &
      define(const Kind kind, const Scope &scope, const std::string &name)
      {
        const std::string full = full_name(scope, name);
        return sets[kind]
          .try_emplace(fold(full), Set{full, name})
          .first->second;
      }

      /// A number or the name of a set, perhaps after an instance's name and a
      /// point.
      Tags
      members(const Kind             kind,
              const std::string_view field,
              const Card            &card,
              const Scope           &scope) const
      {
        if (field.empty() || is_count(field))
          return {scope.offset + parse_field<unsigned int>(field, card)};
        const std::string name = fold(unquote(field));
        if (const auto set = sets[kind].find(fold(full_name(scope, name)));
            set != sets[kind].end())
          return set->second.tags;

        const std::size_t point = std::min(field.rfind('.'), field.size() - 1);
        const auto        instance =
          instances.find(fold(unquote(field.substr(0, point))));
        if (instance == instances.end() || instance->second == &scope ||
            !scope.name.empty())
          refuse("*",
                 card.keyword,
                 " uses the set ",
                 excerpt(field),
                 ", which the file does not define before it.");
        return members(kind, field.substr(point + 1), card, *instance->second);
      }

      /// The existing tags from a first to a last one, in steps.
      Tags
      generate(const Kind             kind,
               const std::string_view line,
               const Card            &card,
               const Scope           &scope)
      {
        auto fields = fields_of(line);
        fields.resize(3);
        const std::size_t first = scope.offset +
                                  parse_field<unsigned int>(fields[0], card),
                          last = scope.offset +
                                 parse_field<unsigned int>(fields[1], card),
                          step = std::max(
                            parse_field<unsigned int>(fields[2], card), 1U);
        if (last < first)
          refuse("*",
                 card.keyword,
                 " generates a range that ends before it starts: ",
                 excerpt(line),
                 ".");
        Tags tags;
        append({std::lower_bound(
                  existing[kind].begin(), existing[kind].end(), first),
                std::upper_bound(
                  existing[kind].begin(), existing[kind].end(), last)},
               tags);
        tags.erase(std::remove_if(tags.begin(),
                                  tags.end(),
                                  [&](const std::size_t tag) {
                                    return (tag - first) % step != 0;
                                  }),
                   tags.end());
        return tags;
      }

      /// The scope whose numbers the card uses.
      const Scope &
      source_of(const Card &card, const Scope &scope) const
      {
        if (!card.has("instance"))
          return scope;
        const auto instance = instances.find(fold(card.option("instance")));
        if (instance == instances.end())
          refuse("*",
                 card.keyword,
                 " uses the instance ",
                 excerpt(card.option("instance")),
                 ", which the file does not have.");
        return *instance->second;
      }

      void
      read_set(const Card &card, const Scope &scope)
      {
        const Kind kind =
          card.keyword == "node" || card.keyword == "nset" ? nodes : elements;
        const std::string key = kind == nodes ? "nset" : "elset";
        if (!card.has(key) || (kind == elements && card.keyword != "element" &&
                               card.keyword != key))
          return;
        Set &set = define(kind, scope, card.option(key));
        set.is_internal |= card.has("internal");
        if (scope.tags.count(&card) > 0)
          append(scope.tags.at(&card), set.tags);
        if (card.keyword != key)
          return;

        const Scope &source = source_of(card, scope);
        if (kind == nodes && card.has("elset"))
          for (const std::size_t tag :
               members(elements, card.option("elset"), card, source))
            append(groups.find(tag).second, set.tags);
        for (const std::string_view line : card.lines)
          if (card.has("generate"))
            append(generate(kind, line, card, source), set.tags);
          else
            for (const std::string_view field : fields_of(line))
              append(members(kind, field, card, source), set.tags);
      }

      void
      read_surface(const Card &card, const Scope &scope)
      {
        const std::string type = fold(card.option("type")),
                          name = card.option("name");
        if (card.has("combine") || card.has("crop"))
          return groups.mark_as_loose(full_name(scope, name));
        for (const std::string_view line : card.lines)
          {
            auto fields = fields_of(line);
            fields.resize(2);
            if (type == "node")
              append(members(nodes, fields[0], card, scope),
                     define(nodes, scope, name).tags);
            else if (type.empty() || type == "element")
              {
                Tags tags;
                append(members(elements, fields[0], card, scope), tags);
                add_sides(full_name(scope, name), tags, fold(fields[1]));
                if (!scope.name.empty() && !is_outer_name(name))
                  add_sides(name, tags, fold(fields[1]));
              }
          }
      }

      /// An element that is a face, like a shell on a solid, stands for itself.
      void
      add_sides(const std::string &name,
                const Tags        &tags,
                const std::string &side)
      {
        const bool is_numbered =
          side.size() == 2 && (side[0] == 's' || side[0] == 'e');
        for (const std::size_t tag : tags)
          if (const auto [dimension, corners] = groups.find(tag);
              dimension == (is_solid ? 2 : 1))
            groups.add_side(name, tag, corners);
          else if (const Tags face = side_of(
                     dimension, corners, is_numbered ? side[1] - '1' : none);
                   !face.empty())
            groups.add_side(name, tag, face);
          else
            groups.mark_as_loose(name);
      }

      /// Whether the assembly has a set or surface of this name.
      bool
      is_outer_name(const std::string &name)
      {
        if (outer_names.empty())
          for (const Card *card : scopes.back().cards)
            for (const char *key : {"nset", "elset", "name"})
              if (card->keyword == key || card->keyword == "surface")
                outer_names.insert(fold(card->option(key)));
        return outer_names.count(fold(name)) > 0;
      }

      /// A part's name for a set means that set in all instances, unless the
      /// assembly uses it.
      Sets
      with_short_names(const Sets &given)
      {
        Sets all = given;
        for (const auto &[key, set] : given)
          if (set.name != set.short_name && !is_outer_name(set.short_name))
            append(set.tags,
                   all
                     .try_emplace(fold(set.short_name),
                                  Set{set.short_name, "", {}, set.is_internal})
                     .first->second.tags);
        return all;
      }

      /// They are regions too, unless a set has their name.
      void
      add_materials_and_instances()
      {
        const Sets taken = with_short_names(sets[elements]);
        const auto add   = [&](const std::string &name, const Tags &members) {
          Tags tags;
          append(members, tags);
          if (!name.empty() && taken.count(fold(name)) == 0)
            groups.add_elements(name, tags);
        };
        for (const Scope &scope : scopes)
          for (const Card *card : scope.cards)
            if (card->keyword == "element" && scope.tags.count(card) > 0)
              add(scope.name, scope.tags.at(card));
            else if ((card->keyword == "solidsection" ||
                      (card->keyword == "shellsection" && !is_solid)) &&
                     card->has("material"))
              add(card->option("material"),
                  members(elements, card->option("elset"), *card, scope));
      }

      const std::vector<Scope> &scopes;
      const MeshFile           &file;
      const bool                is_solid;
      NamedSets                 groups;

      /// By folded name.
      std::map<std::string, const Scope *> instances;
      std::set<std::string>                outer_names;

      /// Both by Kind.
      std::array<Tags, 2> existing;
      std::array<Sets, 2> sets;

      std::size_t n_entries = 0;
    };
  } // namespace

  void
  add_abaqus_groups(const std::vector<Scope> &scopes,
                    const MeshFile           &file,
                    RawMesh                  &raw)
  {
    SetReader(scopes, file, raw).read();
  }
} // namespace HctVem
