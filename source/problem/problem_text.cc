#include "problem/problem_text.h"

#include "base/error.h"
#include "problem/conditions.h"
#include "problem/entries.h"
#include "problem/expression.h"

namespace HctVem
{
  namespace
  {
    using Fields = std::vector<FieldPointer>;

    /// The fields of each region. Those without an entry get @p otherwise, if
    /// there is one.
    std::vector<Fields>
    by_region(const std::string  &key,
              const std::string  &text,
              const Form         &form,
              const Constants    &constants,
              const Mesh         &mesh,
              const CellArrays   &arrays    = {},
              const FieldPointer &otherwise = nullptr)
    {
      const std::vector<Entry> entries = parse_entries(key, text);
      std::vector<Fields>      compiled;
      compiled.reserve(entries.size());
      for (const Entry &entry : entries)
        compiled.push_back(
          compile_entry(entry, form, constants, {mesh.dim}, arrays));

      std::vector<Fields> result;
      for (const unsigned int match :
           match_entries(entries, mesh.regions, "values"))
        if (match != none || otherwise)
          result.push_back(match != none ? compiled[match] : Fields{otherwise});
        else
          refuse(key,
                 ": there is no value for the cells in ",
                 describe_label(mesh.regions, result.size()),
                 ". Add an entry for them, or for all.");
      return result;
    }

    RegionalField
    component(const std::vector<Fields> &regions, const std::size_t c)
    {
      RegionalField field;
      for (const Fields &fields : regions)
        field.fields.push_back(fields[c]);
      return field;
    }

    std::vector<RegionalField>
    parse_diffusion(const ProblemText &text,
                    const Constants   &constants,
                    const Mesh        &mesh)
    {
      const std::size_t         n       = packed(mesh.dim);
      const std::vector<Fields> tensors = by_region(
        "Problem/Diffusion",
        text.diffusion,
        {{1, n}, std::string("one expression, or ") + tensor_order(mesh.dim)},
        constants,
        mesh,
        mesh.arrays);
      if (std::all_of(tensors.begin(), tensors.end(), [](const Fields &tensor) {
            return tensor.size() == 1;
          }))
        return {component(tensors, 0)};

      // Users list the upper triangle row by row.
      const FieldPointer         zero = constant_field("zero", 0);
      std::vector<RegionalField> components(n);
      for (unsigned int i = 0, typed = 0; i < mesh.dim; ++i)
        for (unsigned int j = i; j < mesh.dim; ++j, ++typed)
          for (const Fields &tensor : tensors)
            components[packed(j, i)].fields.push_back(tensor.size() > 1 ?
                                                        tensor[typed] :
                                                      i == j ? tensor[0] :
                                                               zero);
      return components;
    }

    /// Refuse all data that an eigenvalue problem cannot have.
    void
    check_homogeneous(const ProblemText &text,
                      const Problem     &problem,
                      const unsigned int dim)
    {
      const auto expect =
        [](const bool holds, const std::string &name, const char *what) {
          if (!holds)
            refuse(
              name, " must be ", what, ", since Problem/Eigenvalues is set.");
        };
      expect(text.exact_solution.empty(), "Problem/Exact solution", "empty");
      expect(text.point_sources.empty(), "Problem/Point sources", "empty");
      for (const FieldPointer &field : problem.source.fields)
        expect(field->constant == 0., field->name, "0");
      for (const BoundaryCondition &condition : problem.conditions)
        if (condition.value)
          expect(condition.value->constant == 0., condition.value->name, "0");
      for (const PointTerm &term : problem.points)
        expect(term.value == 0 &&
                 (!term.line_value || term.line_value->constant),
               concatenate("Boundary conditions: the value at the point ",
                           to_string(term.position, dim)),
               "0");
    }
  } // namespace

  void
  ProblemText::declare(Keys &keys)
  {
    keys.add_parsed(
      "Problem/Constants",
      constants,
      "Names for the expressions, as in a = 1, b = 2*a.",
      [&](const std::string &value) { parse_constants(constants = value); });
    keys.add_text("Problem/Diffusion",
                  diffusion,
                  "K in -div(K grad u) + c u = f: a scalar, or kxx; kxy; kyy, "
                  "and in a solid kxx; kxy; kxz; kyy; kyz; kzz. One expression "
                  "in x, y, z and the mesh file's cell arrays, or "
                  "entries by region, as in "
                  "steel: 50 | all: 0.2.");
    keys.add_text("Problem/Reaction",
                  reaction,
                  "c, likewise. It is zero in a region without an entry.");
    keys.add_text("Problem/Source",
                  source,
                  "f, likewise. It is zero in a region without an entry.");
    keys.add_text(
      "Problem/Point sources",
      point_sources,
      "At Physical Points or anywhere, as in well: -1e-3 | (0.37, 0.41): 2.");
    keys.add_integer("Problem/Eigenvalues",
                     n_eigenvalues,
                     0,
                     1000,
                     "If it is not 0, so many of the lowest eigenvalues of "
                     "-div(K grad u) + c u = lambda rho u are computed.");
    keys.add_text("Problem/Density",
                  density,
                  "rho for the eigenvalues, by region like Diffusion.");
    keys.add_text("Problem/Exact solution",
                  exact_solution,
                  "If given, errors are reported.");
    keys.add_text("Problem/Exact gradient",
                  exact_gradient,
                  "ux; uy, and in a solid uz. Without it, the exact solution "
                  "is differentiated numerically.");
    keys.add_text(
      "Boundary conditions/Dirichlet",
      dirichlet,
      "u = g, as in left, right: 0 | top: sin(pi*x). Expressions may also use "
      "the outward normal nx, ny, nz. With no condition at "
      "all, u is the exact solution or 0 on the whole boundary. Otherwise an "
      "edge or face with no condition has zero flux.");
    keys.add_text(
      "Boundary conditions/Neumann", neumann, "group: g for K grad u . n = g.");
    keys.add_text("Boundary conditions/Robin",
                  robin,
                  "group: alpha; g for K grad u . n + alpha u = g.");
    keys.add_text(
      "Boundary conditions/Periodic",
      periodic,
      "Pairs of groups that a shift or a rotation maps onto each other, as in "
      "left, right | bottom, top.");
  }

  Problem
  parse_problem(const ProblemText &text, const Mesh &mesh)
  {
    const Constants constants = with_context(
      "Problem/Constants", [&] { return parse_constants(text.constants); });
    const FieldPointer zero = constant_field("zero", 0);
    Problem            problem;

    problem.diffusion = parse_diffusion(text, constants, mesh);
    problem.reaction  = component(by_region("Problem/Reaction",
                                           text.reaction,
                                           one_expression(),
                                           constants,
                                           mesh,
                                           mesh.arrays,
                                           zero),
                                 0);
    problem.source    = component(by_region("Problem/Source",
                                         text.source,
                                         one_expression(),
                                         constants,
                                         mesh,
                                         mesh.arrays,
                                         zero),
                               0);

    if (!text.exact_solution.empty())
      problem.exact_solution = component(by_region("Problem/Exact solution",
                                                   text.exact_solution,
                                                   one_expression(),
                                                   constants,
                                                   mesh),
                                         0);
    if (!text.exact_gradient.empty())
      {
        const auto vectors =
          by_region("Problem/Exact gradient",
                    text.exact_gradient,
                    {{mesh.dim},
                     mesh.dim == 2 ? "the two expressions ux; uy" :
                                     "the three expressions ux; uy; uz"},
                    constants,
                    mesh);
        for (unsigned int d = 0; d < mesh.dim; ++d)
          problem.exact_gradient.push_back(component(vectors, d));
        if (text.exact_solution.empty())
          refuse("Problem/Exact gradient: it needs Exact solution too.");
      }

    parse_conditions(text, constants, mesh, problem);

    problem.n_eigenvalues = text.n_eigenvalues;
    if (problem.n_eigenvalues > 0)
      {
        problem.density = component(by_region("Problem/Density",
                                              text.density,
                                              one_expression(),
                                              constants,
                                              mesh,
                                              mesh.arrays),
                                    0);
        check_homogeneous(text, problem, mesh.dim);
      }
    return problem;
  }
} // namespace HctVem
