#include "problem/conditions.h"

#include "problem/entries.h"
#include "problem/normal_conditions.h"

namespace HctVem
{
  namespace
  {
    /// One component's entries of all three kinds, each with its meaning.
    struct GivenConditions
    {
      GivenConditions(const FieldReader &reader, const unsigned int component)
        : of_all_components(boundary_entries(reader.text))
        , noun(reader.text.kind().is_vector ?
                 concatenate("conditions on the component ", "xyz"[component]) :
                 "conditions")
      {
        const ProblemText &text = reader.text;
        const auto         add  = [&](const std::string &name,
                             const std::string &value,
                             const Form        &form) {
          for (const Entry &entry : for_component(
                 parse_entries("Boundary conditions/" + name, value),
                 component,
                 text.n_components(reader.mesh.dim),
                 1,
                 form.sizes[0] - 1))
            {
              const auto fields =
                reader.compile(entry,
                               form,
                               name == "Dirichlet" ? FieldReader::Scope::face :
                                                              FieldReader::Scope::flux);
              // A traction's 0 leaves the component to other entries.
              if (name == "Neumann" && fields[0]->constant == 0. &&
                  text.kind().is_vector)
                continue;
              entries.push_back(entry);
              meanings.push_back({name == "Dirichlet",
                                  fields.back(),
                                  fields.size() == 2 ? fields[0] : nullptr});
            }
        };
        add("Dirichlet", text.dirichlet, one_expression());
        add("Neumann", text.neumann, one_expression());
        add("Robin", text.robin, {{2}, "the two expressions alpha; g"});
      }

      /// For each of the @p labels, which are those of the mesh's faces, lines
      /// or points. A word that could mean several means the first of these.
      std::vector<BoundaryCondition>
      match(const Mesh &mesh, const Labels &labels) const
      {
        const auto is_for_others = [&](const std::string &word) {
          for (const Labels *kind :
               {&mesh.boundaries, &mesh.lines.groups, &mesh.points.groups})
            if (fold(word) != "all" && names_group(word, *kind))
              return kind != &labels;
          return &mesh.boundaries != &labels;
        };
        std::vector<Entry> own = entries;
        for (Entry &entry : own)
          entry.groups.erase(std::remove_if(entry.groups.begin(),
                                            entry.groups.end(),
                                            is_for_others),
                             entry.groups.end());

        std::vector<BoundaryCondition> conditions;
        for (const unsigned int match : match_entries(own, labels, noun))
          {
            const BoundaryCondition condition =
              match == none || gives_way(entries[match],
                                         of_all_components,
                                         conditions.size(),
                                         labels) ?
                BoundaryCondition() :
                meanings[match];
            for (const FieldPointer &field : {condition.value, condition.alpha})
              if (field && field->uses_normal &&
                  (&labels != &mesh.boundaries ||
                   labels.is_inner(conditions.size())))
                refuse(field->name,
                       ": ",
                       describe_label(labels, conditions.size()),
                       mesh.dim == 2 ? " is not an edge" : " is not a face",
                       " of the boundary, and has no outward normal.");
            conditions.push_back(condition);
          }
        return conditions;
      }

      std::vector<Entry>             entries;
      std::vector<BoundaryCondition> meanings;

      const std::vector<Entry> of_all_components;

      /// What messages call the entries.
      const std::string noun;
    };

    /// @p places are the mesh's points or lines.
    void
    add_point_conditions(const GivenConditions &given,
                         const Mesh            &mesh,
                         const PointGroups     &places,
                         ComponentData         &data)
    {
      const auto &[positions, labels, groups]        = places;
      const bool                           are_lines = &places == &mesh.lines;
      const std::vector<BoundaryCondition> conditions =
        given.match(mesh, groups);
      for (std::size_t p = 0; p < labels.size(); ++p)
        if (const BoundaryCondition &condition = conditions[labels[p]];
            condition.value)
          {
            if (are_lines && !condition.is_dirichlet)
              refuse(condition.value->name,
                     ": ",
                     describe_label(groups, labels[p]),
                     " is a curve. In a solid, only a Dirichlet condition may "
                     "name one.");

            const Segment line =
              are_lines ? Segment{positions[2 * p], positions[2 * p + 1]} :
                          Segment{positions[p], positions[p]};
            PointTerm &term = data.points.emplace_back(PointTerm{
              condition, line.at(0.5), mesh.dim, {}, {}, line, are_lines});
            for (const unsigned int g : groups.sets[labels[p]])
              {
                const std::string title = groups.groups[g].title();
                term.groups.push_back(names_group(title, mesh.boundaries) ?
                                        (are_lines ? "curve " : "point ") +
                                          title :
                                        title);
              }
          }
    }

    void
    fix_whole_boundary(const Labels &boundaries, ComponentData &data)
    {
      const auto &exact = data.exact_solution.fields;
      if (std::adjacent_find(
            exact.begin(), exact.end(), std::not_equal_to<>()) != exact.end())
        refuse("Problem/Exact solution: given by region, it needs Boundary "
               "conditions of its own.");
      for (unsigned int label = 0; label < data.conditions.size(); ++label)
        if (!boundaries.is_inner(label))
          data.conditions[label] = {true,
                                    exact.empty() ? constant_field("zero", 0) :
                                                    exact[0],
                                    nullptr};
    }

    /// It goes before `all`, but not before a condition by name.
    void
    add_periodicity(const ProblemText     &text,
                    const GivenConditions &given,
                    const Labels          &boundaries,
                    ComponentData         &data)
    {
      for (const PeriodicPair &pair : parse_periodic_pairs(text, boundaries))
        for (unsigned int label = 0; label < data.conditions.size(); ++label)
          if (boundaries.contains(label, pair[0]) ||
              boundaries.contains(label, pair[1]))
            {
              for (const Entry &entry : given.entries)
                if (is_named(label, {entry}, boundaries))
                  refuse(describe_label(boundaries, label),
                         " has two conditions, one from Boundary "
                         "conditions/Periodic and one from ",
                         entry.key,
                         ". Keep one.");
              data.conditions[label] = {false, nullptr, nullptr, true};
            }
    }

    /// A Physical Point, or (x, y).
    std::vector<Position>
    places_of(const std::string &word,
              const Constants   &constants,
              const Mesh        &mesh)
    {
      const PointGroups &points = mesh.points;
      if (word.size() > 2 && word.front() == '(' && word.back() == ')')
        {
          const auto point =
            parse_point(word.substr(1, word.size() - 2), constants, mesh.dim);
          if (!point)
            refuse(word,
                   " is not of the form ",
                   mesh.dim == 2 ?
                     "(x, y). Is there a decimal comma?" :
                     "(x, y, z), with the three coordinates that a solid has.");
          return {*point};
        }
      if (!names_group(word, points.groups))
        refuse("the mesh has no Physical Point ",
               word,
               ". Name one, or a place as in (0.5, 0.2",
               mesh.dim == 3 ? ", 0" : "",
               "): 1.");

      std::vector<Position> places;
      for (std::size_t p = 0; p < points.labels.size(); ++p)
        if (is_in_group(points.labels[p], word, points.groups))
          places.push_back(points.positions[p]);
      return places;
    }
  } // namespace

  void
  parse_conditions(const FieldReader &reader, ComponentData &data)
  {
    const ProblemText    &text = reader.text;
    const Mesh           &mesh = reader.mesh;
    const GivenConditions given(reader, data.index);
    // Also the entries that say nothing of this component must name groups.
    for (const Entry &entry : given.of_all_components)
      for (const std::string &word : entry.groups)
        if (fold(word) != "all" && !names_group(word, mesh.points.groups) &&
            !names_group(word, mesh.lines.groups))
          with_context(entry.key, [&] { find_group(word, mesh.boundaries); });
    data.conditions = given.match(mesh, mesh.boundaries);
    add_point_conditions(given, mesh, mesh.lines, data);
    add_point_conditions(given, mesh, mesh.points, data);
    for (const Entry &entry : for_component(
           parse_entries("Problem/Point sources", text.point_sources),
           data.index,
           text.n_components(mesh.dim)))
      {
        const FieldPointer strength =
          reader.compile(entry, one_expression(), FieldReader::Scope::place)[0];
        for (const std::string &word : entry.groups)
          for (const Position place : with_context(entry.key, [&] {
                 return places_of(word, reader.constants, mesh);
               }))
            data.points.push_back(
              {{false, strength, nullptr}, place, mesh.dim});
      }

    if (given.of_all_components.empty() && text.periodic.empty())
      fix_whole_boundary(mesh.boundaries, data);
    add_periodicity(text, given, mesh.boundaries, data);
  }

  std::vector<PeriodicPair>
  parse_periodic_pairs(const ProblemText &text, const Labels &boundaries)
  {
    return with_context("Boundary conditions/Periodic", [&] {
      std::vector<PeriodicPair> pairs;
      for (const std::string &pair : split(text.periodic, '|'))
        {
          const std::vector<std::string> words = split(pair, ',');
          if (words.size() != 2)
            refuse(
              "\"", pair, "\" is not a pair of groups, as in left, right.");
          pairs.push_back({{find_group(words[0], boundaries),
                            find_group(words[1], boundaries)}});
        }
      return pairs;
    });
  }
} // namespace HctVem
