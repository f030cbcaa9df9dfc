#include "problem/normal_conditions.h"

namespace HctVem
{
  namespace
  {
    constexpr const char *sliding_key = "Boundary conditions/Sliding";

    /// Component @p c of -p n, added to a @p traction that may be null.
    FieldPointer
    with_pressure(const FieldPointer &traction,
                  const FieldPointer &pressure,
                  const unsigned int  c)
    {
      Field field{
        pressure->name, std::nullopt, [=](const Sites &sites, double *values) {
          Eigen::ArrayXd given = Eigen::ArrayXd::Zero(sites.size);
          if (traction)
            traction->evaluate(sites, given.data());
          pressure->evaluate(sites, values);
          auto result = Eigen::ArrayXd::Map(values, sites.size);
          result      = given - sites.normal[c] * result;
        }};
      field.uses_normal = true;
      return std::make_shared<const Field>(std::move(field));
    }

    void
    add_entry(const Entry                &entry,
              const FieldPointer         &pressure,
              const unsigned int          label,
              const Labels               &labels,
              std::vector<ComponentData> &components)
    {
      if (labels.is_inner(label))
        refuse(entry.key,
               ": ",
               describe_label(labels, label),
               " lies inside the body, and has no outward normal.");
      const auto is_fixed = [&](const ComponentData &data) {
        return data.conditions[label].is_dirichlet;
      };
      if (const bool is_periodic = components[0].conditions[label].is_periodic;
          is_periodic ||
          std::all_of(components.begin(), components.end(), is_fixed))
        refuse(describe_label(labels, label),
               " has two conditions, one from Boundary conditions/",
               is_periodic ? "Periodic" : "Dirichlet",
               " and one from ",
               entry.key,
               ". Keep one.");

      for (ComponentData &data : components)
        if (BoundaryCondition &condition = data.conditions[label];
            entry.key == sliding_key)
          condition.is_sliding = true;
        else if (!condition.is_dirichlet && pressure->constant != 0.)
          condition.value =
            with_pressure(condition.value, pressure, data.index);
    }

    std::vector<Entry>
    normal_entries(const ProblemText &text)
    {
      std::vector<Entry> entries =
        parse_entries("Boundary conditions/Pressure", text.pressure);
      for (const std::string &groups : split(text.sliding, '|'))
        {
          if (split(groups, ':').size() > 1)
            refuse(sliding_key, " takes only groups, as in left, bottom.");
          entries.push_back({sliding_key, split(groups, ','), {"0"}});
        }
      return entries;
    }
  } // namespace

  std::vector<Entry>
  boundary_entries(const ProblemText &text)
  {
    std::vector<Entry> entries = normal_entries(text);
    for (const auto &[name, value] : {std::pair{"Dirichlet", text.dirichlet},
                                      {"Neumann", text.neumann},
                                      {"Robin", text.robin}})
      for (const Entry &entry :
           parse_entries(concatenate("Boundary conditions/", name), value))
        entries.push_back(entry);
    return entries;
  }

  void
  add_normal_conditions(const FieldReader          &reader,
                        std::vector<ComponentData> &components)
  {
    const ProblemText        &text    = reader.text;
    const Labels             &labels  = reader.mesh.boundaries;
    const std::vector<Entry>  entries = normal_entries(text);
    std::vector<FieldPointer> pressures(entries.size());
    for (std::size_t e = 0; e < entries.size(); ++e)
      pressures[e] = reader.compile(
        entries[e], one_expression(), FieldReader::Scope::face)[0];

    const std::vector<Entry>        others = boundary_entries(text);
    const std::vector<unsigned int> matches =
      match_entries(entries, labels, "conditions");
    for (unsigned int label = 0; label < matches.size(); ++label)
      if (const unsigned int e = matches[label];
          labels.on_axis.count(label) == 0 && e != none &&
          !gives_way(entries[e], others, label, labels) &&
          (is_named(label, entries, labels) ||
           !components[0].conditions[label].is_periodic))
        add_entry(entries[e], pressures[e], label, labels, components);
  }

  void
  add_axis_conditions(const Mesh &mesh, std::vector<ComponentData> &components)
  {
    for (const PointTerm &term : components[0].points)
      if (term.position.x == 0 && term.at().value != 0)
        refuse("the point ",
               term.position,
               " lies on the axis, where a load or displacement can only be "
               "along y.");

    for (const unsigned int label : mesh.boundaries.on_axis)
      {
        components[0].conditions[label] = {
          true, constant_field("u_x on the axis", 0), nullptr};
        components[1].conditions[label] = {};
      }
  }
} // namespace HctVem
