#include "problem/problem_text.h"

#include "base/error.h"
#include "problem/conditions.h"
#include "problem/entries.h"
#include "problem/expression.h"
#include "problem/normal_conditions.h"

namespace HctVem
{
  namespace
  {
    std::vector<EquationKind> &
    equation_kinds()
    {
      static std::vector<EquationKind> kinds;
      return kinds;
    }

    void
    refuse_keys_of_other_equations(const ProblemText &text)
    {
      const auto refuse_key = [&](const char *path, const char *owner) {
        refuse(path,
               " belongs to the equation ",
               owner,
               ", but Problem/Equation is ",
               text.kind().name,
               ".");
      };
      for (const EquationKind &kind : equation_kinds())
        for (const auto &[path, default_value, documentation, choices] :
             kind.parameters)
          if (&kind != &text.kind() &&
              (choices.empty() ? text.of_equations.at(path) != default_value :
                                 text.choices.at(path) > 0))
            refuse_key(path, kind.name);

      for (const auto &[path, is_set] :
           {std::pair("Time/End", text.time.end > 0),
            std::pair("Problem/Velocity", !text.velocity.empty()),
            std::pair("Problem/Initial value", text.initial_value != "0")})
        if (is_set && !text.is_diffusion())
          refuse_key(path, "diffusion");
      if (!text.kind().is_vector && !text.pressure.empty())
        refuse_key("Boundary conditions/Pressure", "elasticity");
      if (!text.kind().is_vector && !text.sliding.empty())
        refuse_key("Boundary conditions/Sliding", "elasticity");
    }

    ComponentData
    read_component(const FieldReader &reader, const unsigned int c)
    {
      const ProblemText &text = reader.text;
      const unsigned int dim  = reader.mesh.dim;
      const auto         read = [&](const char        *key,
                            const std::string &value,
                            const Form        &form,
                            const auto &...rest) {
        return reader.read(key,
                           for_component(parse_entries(key, value),
                                         c,
                                         text.n_components(dim),
                                         form.sizes[0]),
                           form,
                           rest...);
      };

      ComponentData data;
      data.index        = c;
      data.is_of_vector = text.kind().is_vector;
      data.source       = component(read("Problem/Source",
                                   text.source,
                                   one_expression(),
                                   FieldReader::Scope::coefficient,
                                   std::vector{constant_field("zero", 0)}),
                              0);
      if (!text.exact_solution.empty())
        data.exact_solution = component(
          read("Problem/Exact solution", text.exact_solution, one_expression()),
          0);
      if (!text.exact_gradient.empty())
        {
          const auto vectors =
            read("Problem/Exact gradient",
                 text.exact_gradient,
                 {{dim},
                  dim == 2 ? "the two expressions ux; uy" :
                             "the three expressions ux; uy; uz"});
          for (unsigned int d = 0; d < dim; ++d)
            data.exact_gradient.push_back(component(vectors, d));
          if (text.exact_solution.empty())
            refuse("Problem/Exact gradient: it needs Exact solution too.");
        }
      parse_conditions(reader, data);
      return data;
    }

    /// None if it is zero everywhere.
    std::vector<RegionalField>
    read_velocity(const FieldReader &reader)
    {
      constexpr const char *key     = "Problem/Velocity";
      const unsigned int    dim     = reader.mesh.dim;
      std::vector<Entry>    entries = parse_entries(key, reader.text.velocity);
      for (Entry &entry : entries)
        if (entry.components == std::vector<std::string>{"0"})
          entry.components.resize(dim, "0");
      const FieldReader::Regions vectors =
        reader.read(key,
                    entries,
                    {{dim},
                     dim == 2 ? "the two expressions bx; by" :
                                "the three expressions bx; by; bz"},
                    FieldReader::Scope::coefficient,
                    std::vector(dim, constant_field("zero", 0)));

      std::vector<RegionalField> velocity;
      bool                       is_zero = true;
      for (unsigned int d = 0; d < dim; ++d)
        is_zero &= velocity.emplace_back(component(vectors, d)).equals(0);
      return is_zero ? std::vector<RegionalField>() : velocity;
    }

    /// Refuse all data that an eigenvalue problem cannot have.
    void
    check_homogeneous(const ProblemText   &text,
                      const ComponentData &data,
                      const unsigned int   dim)
    {
      const auto expect =
        [](const bool holds, const std::string &name, const char *what) {
          if (!holds)
            refuse(
              name, " must be ", what, ", since Problem/Eigenvalues is set.");
        };
      expect(text.exact_solution.empty(), "Problem/Exact solution", "empty");
      expect(text.point_sources.empty(), "Problem/Point sources", "empty");
      for (const FieldPointer &field : data.source.fields)
        expect(field->constant == 0., field->name, "0");
      for (const BoundaryCondition &condition : data.conditions)
        if (condition.value)
          expect(condition.value->constant == 0., condition.value->name, "0");
      for (const PointTerm &term : data.points)
        expect(term.is_on_line ? term.value->constant == 0. :
                                 term.at().value == 0,
               term.is_on_line ?
                 term.value->name :
                 concatenate("Boundary conditions: the value at the point ",
                             to_string(term.position, dim)),
               "0");
    }
  } // namespace

  bool
  register_equation(const EquationKind &kind)
  {
    std::vector<EquationKind> &all = equation_kinds();
    all.push_back(kind);

    // The first is the default, whatever order the files register in.
    const auto key = [](const std::string &name) {
      return std::pair(name != "diffusion", name);
    };
    std::sort(all.begin(),
              all.end(),
              [&](const EquationKind &a, const EquationKind &b) {
                return key(a.name) < key(b.name);
              });
    return true;
  }

  ProblemText::ProblemText()
  {
    for (const EquationKind &kind : equation_kinds())
      for (const EquationKind::Parameter &parameter : kind.parameters)
        if (parameter.choices.empty())
          of_equations[parameter.path] = parameter.default_value;
        else
          choices[parameter.path] = 0;
  }

  const EquationKind &
  ProblemText::kind() const
  {
    return equation_kinds()[equation];
  }

  std::vector<std::string>
  ProblemText::coefficients() const
  {
    std::vector<std::string> values{
      reaction, source, density, velocity, initial_value};
    for (const auto &entry : of_equations)
      values.push_back(entry.second);
    return values;
  }

  void
  ProblemText::declare(Keys &keys)
  {
    Keys::Names names;
    for (const EquationKind &kind : equation_kinds())
      names.emplace_back(kind.name);
    keys.add_choice("Problem/Equation", equation, names, "What is solved for.");

    keys.add_parsed(
      "Problem/Constants",
      constants,
      "Names for the expressions, as in a = 1, b = 2*a.",
      [&](const std::string &value) { parse_constants(constants = value); });
    for (const EquationKind &kind : equation_kinds())
      for (const auto &[path, default_value, documentation, words] :
           kind.parameters)
        if (words.empty())
          keys.add_text(path, of_equations[path], documentation);
        else
          keys.add_choice(path, choices[path], words, documentation);
    keys.add_text(
      "Problem/Reaction",
      reaction,
      "c, by region like Diffusion. It is zero in a region without an entry.");
    keys.add_text("Problem/Velocity",
                  velocity,
                  "b in rho u_t + b . grad u - div(K grad u) + c u = f, as in "
                  "1; 0 or water: -y; x. "
                  "In diffusion, rho, b, K, c and f may use u, ux, uy and uz.");
    keys.add_text("Problem/Source",
                  source,
                  "f, likewise. In elasticity it is the force on a unit of "
                  "volume, as in 0; -9.81*7800.");
    keys.add_text(
      "Problem/Point sources",
      point_sources,
      "At Physical Points or anywhere, as in well: -1e-3 | (0.37, 0.41): 2.");
    keys.add_integer("Problem/Eigenvalues",
                     n_eigenvalues,
                     0,
                     1000,
                     "If it is not 0, so many of the lowest eigenvalues of "
                     "-div(K grad u) + c u = lambda rho u are computed, or in "
                     "elasticity the natural frequencies.");
    keys.add_text("Problem/Density",
                  density,
                  "rho for the eigenvalues, and the heat capacity in time, by "
                  "region like Diffusion.");
    keys.add_text("Problem/Initial value",
                  initial_value,
                  "u at t = 0, by region like Reaction. In a steady problem it "
                  "is the first guess of Newton's method.");
    keys.add_text("Problem/Exact solution",
                  exact_solution,
                  "If given, errors are reported.");
    keys.add_text(
      "Problem/Exact gradient",
      exact_gradient,
      "ux; uy, and in a solid uz, for each component in turn. Without it, the "
      "exact solution is differentiated numerically.");
    keys.add_text(
      "Boundary conditions/Dirichlet",
      dirichlet,
      "u = g, as in left, right: 0 | top: sin(pi*x). Expressions may also use "
      "the outward normal nx, ny, nz. With no condition at "
      "all, u is the exact solution or 0 on the whole boundary. Otherwise an "
      "edge or face with no condition has zero flux. In elasticity each "
      "component has an expression or is free, as in left: 0; free.");
    keys.add_text("Boundary conditions/Neumann",
                  neumann,
                  "group: g for K grad u . n = g. In diffusion g may use u, as "
                  "may Robin's data. In elasticity g is the traction.");
    keys.add_text("Boundary conditions/Robin",
                  robin,
                  "group: alpha; g for K grad u . n + alpha u = g. In "
                  "elasticity this is an elastic support, alpha; gx; gy.");
    keys.add_text("Boundary conditions/Pressure",
                  pressure,
                  "In elasticity, group: p for the traction -p n.");
    keys.add_text("Boundary conditions/Sliding",
                  sliding,
                  "In elasticity, the groups with no normal displacement and "
                  "no shear, as in left, bottom.");
    keys.add_text(
      "Boundary conditions/Periodic",
      periodic,
      "Pairs of groups that a shift or a rotation maps onto each other, as in "
      "left, right | bottom, top.");
    time.declare(keys);
  }

  std::vector<FieldPointer>
  FieldReader::compile(const Entry &entry,
                       const Form  &form,
                       const Scope  scope) const
  {
    const bool has_gradient =
                 text.is_diffusion() && scope == Scope::coefficient,
               has_u =
                 has_gradient || (text.is_diffusion() && scope == Scope::flux);
    const CellArrays no_arrays;
    return compile_entry(entry,
                         form,
                         constants,
                         {mesh.dim,
                          scope == Scope::face || scope == Scope::flux,
                          clock,
                          has_u,
                          has_gradient},
                         scope == Scope::cell || scope == Scope::coefficient ?
                           mesh.arrays :
                           no_arrays);
  }

  FieldReader::Regions
  FieldReader::read(const std::string               &key,
                    const std::vector<Entry>        &entries,
                    const Form                      &form,
                    const Scope                      scope,
                    const std::vector<FieldPointer> &otherwise) const
  {

    Regions compiled, result;
    compiled.reserve(entries.size());
    for (const Entry &entry : entries)
      compiled.push_back(compile(entry, form, scope));

    for (const unsigned int match :
         match_entries(entries, mesh.regions, "values"))
      if (match != none || !otherwise.empty())
        result.push_back(match != none ? compiled[match] : otherwise);
      else
        refuse(key,
               ": there is no value for the cells in ",
               describe_label(mesh.regions, result.size()),
               ". Add an entry for them, or for all.");
    return result;
  }

  RegionalField
  component(const FieldReader::Regions &regions, const std::size_t c)
  {
    RegionalField field;
    for (const std::vector<FieldPointer> &fields : regions)
      field.fields.push_back(fields[c]);
    return field;
  }

  const char *
  describe_transport(const Problem &problem)
  {
    return problem.is_transient()    ? "time steps (Time/End)" :
           !problem.velocity.empty() ? "convection (Problem/Velocity)" :
                                       "nonlinear data (in u or its gradient)";
  }

  Problem
  parse_problem(const ProblemText &text, const Mesh &mesh)
  {
    refuse_keys_of_other_equations(text);
    Problem problem;
    problem.time          = text.time;
    problem.n_eigenvalues = text.n_eigenvalues;
    if (problem.is_transient())
      problem.set_time(0);
    const FieldReader reader{
      text,
      mesh,
      with_context("Problem/Constants",
                   [&] { return parse_constants(text.constants); }),
      problem.clock};
    const auto read_scalar = [&](const char                      *key,
                                 const std::string               &value,
                                 const std::vector<FieldPointer> &otherwise,
                                 const FieldReader::Scope         scope =
                                   FieldReader::Scope::coefficient) {
      return component(
        reader.read(
          key, parse_entries(key, value), one_expression(), scope, otherwise),
        0);
    };

    problem.equation = text.kind().read(reader);
    problem.reaction = read_scalar(
      "Problem/Reaction", text.reaction, {constant_field("zero", 0)});
    for (unsigned int c = 0; c < problem.equation->n_components; ++c)
      problem.components.push_back(read_component(reader, c));

    if (text.kind().is_vector)
      add_normal_conditions(reader, problem.components);
    if (reader.mesh.is_axisymmetric)
      add_axis_conditions(reader.mesh, problem.components);

    problem.velocity = read_velocity(reader);
    if (problem.n_eigenvalues > 0 || problem.is_transient())
      problem.density = read_scalar("Problem/Density", text.density, {});
    if (!problem.is_plain())
      problem.initial_value = read_scalar("Problem/Initial value",
                                          text.initial_value,
                                          {constant_field("zero", 0)},
                                          FieldReader::Scope::cell);

    if (problem.n_eigenvalues > 0 && !problem.is_plain())
      refuse("Problem/Eigenvalues cannot be combined with ",
             describe_transport(problem),
             ".");
    for (const ComponentData &data : problem.components)
      if (problem.n_eigenvalues > 0)
        check_homogeneous(text, data, mesh.dim);
    return problem;
  }
} // namespace HctVem
