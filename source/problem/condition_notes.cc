#include "problem/condition_notes.h"

#include <set>

#include "base/error.h"
#include "base/text.h"
#include "problem/entries.h"
#include "problem/expression.h"

namespace HctVem
{
  std::optional<Note>
  find_unused_periodicity(const Mesh                               &mesh,
                          const ComponentData                      &data,
                          const std::vector<std::vector<Position>> &curves)
  {
    if (curves.empty())
      return std::nullopt;

    // The rim of a curve or surface may have a free face that is not periodic.
    // So look for a node that has no other.
    std::map<std::array<double, 3>, std::pair<unsigned int, bool>> at_nodes;
    for (const Face &face : mesh.find_faces())
      for (const unsigned int c :
           mesh.split(face.cell).faces[face.side].corners)
        if (const auto [x, y, z] = mesh.vertices[mesh.corner(face.cell, c)];
            !face.is_inner)
          {
            auto &[n_free, has_other]          = at_nodes[{{x, y, z}}];
            const BoundaryCondition &condition = data.conditions[face.label];
            if (condition.value || condition.is_periodic ||
                condition.is_sliding)
              has_other = true;
            else
              ++n_free;
          }

    for (const std::vector<Position> &curve : curves)
      for (const Position node : curve)
        if (const auto [n_free, has_other] =
              at_nodes[{{node.x, node.y, node.z}}];
            n_free > 1 && !has_other)
          return Note{"periodic mesh",
                      concatenate("The mesh file calls the ",
                                  mesh.dim == 2 ? "edges" : "faces",
                                  " at ",
                                  to_string(node, mesh.dim),
                                  " periodic, but they have no condition, so "
                                  "nothing flows through them.")};
    return std::nullopt;
  }

  std::optional<Note>
  find_signed_groups(const Mesh &mesh, const ProblemText &text)
  {
    using Texts = std::vector<std::string>;
    for (const auto &[labels, texts] :
         {std::pair(
            &mesh.boundaries,
            Texts{text.dirichlet, text.neumann, text.robin, text.pressure}),
          std::pair(&mesh.regions, text.coefficients())})
      {
        std::set<std::string> named;
        for (const std::string &entries : texts)
          for (const Entry &entry : parse_entries("", entries))
            named.insert(entry.groups.begin(), entry.groups.end());
        for (const Group &group : labels->groups)
          if (const std::string title = group.title();
              group.number < 0 && named.count(title) == 0 &&
              named.count(title.substr(1)) > 0)
            return Note{"signed groups",
                        concatenate("The group ",
                                    title.substr(1),
                                    " has an entry, and ",
                                    title,
                                    " has none. If the mesh came from Gmsh, "
                                    "they are one group: name both.")};
      }
    return std::nullopt;
  }

  std::optional<Note>
  find_hidden_variable(const Mesh &mesh, const ProblemText &text)
  {
    const auto note =
      [](const char *name, const char *owner, const char *hidden) {
        return Note{"hidden variable",
                    concatenate("In the data, ",
                                name,
                                " is the ",
                                owner,
                                " of that name, and not the ",
                                hidden,
                                ". If that is not meant, rename it.")};
      };
    for (const char *name : {"u", "ux", "uy", "uz"})
      if (!text.kind().is_vector && mesh.arrays.count(name) > 0)
        return note(name, "cell array", "solution or its derivative");
    if (text.time.end > 0 && mesh.arrays.count("t") > 0)
      return note("t", "cell array", "time");
    if (text.time.end > 0 && parse_constants(text.constants).count("t") > 0)
      return note("t", "constant", "time");
    return std::nullopt;
  }

  std::optional<Note>
  find_idle_data(const Problem &problem, const ProblemText &text)
  {
    const ProblemText        defaults;
    std::vector<std::string> idle;
    if (!problem.density.is_given() && text.density != defaults.density)
      idle.emplace_back("Problem/Density is not used, since "
                        "Problem/Eigenvalues and Time/End are 0.");
    if (!problem.is_transient() && !problem.is_nonlinear() &&
        text.initial_value != defaults.initial_value)
      idle.emplace_back("Problem/Initial value is not used, since Time/End is "
                        "0 and the problem is linear.");
    if (!problem.is_transient() && text.time.has_settings())
      idle.emplace_back(
        "The other keys of Time are not used, since Time/End is 0.");
    if (!idle.empty())
      return Note{"unused key", join(idle, " ")};
    if (problem.n_eigenvalues > 0 && std::any_of(problem.components.begin(),
                                                 problem.components.end(),
                                                 [](const ComponentData &data) {
                                                   return !data.points.empty();
                                                 }))
      return Note{
        "fixed point",
        "A condition at a point, or along a curve in a solid, holds the modes "
        "less the finer the mesh is. In the limit the eigenvalues are those "
        "without it. Put it on a small part of the boundary."};
    return std::nullopt;
  }
} // namespace HctVem
