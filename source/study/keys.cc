#include "study/keys.h"

#include "base/error.h"
#include "base/text.h"
#include "element/unknowns.h"
#include "problem/expression.h"

namespace HctVem
{
  namespace
  {
    using Text  = const std::string &;
    using Names = std::vector<std::string>;

    template <typename Result>
    Result
    choose(Text value, const Names &names)
    {
      for (std::size_t i = 0; i < names.size(); ++i)
        if (fold(unquote(value)) == fold(names[i]))
          return static_cast<Result>(i);
      refuse("\"", value, "\" is not one of: ", join(names), ".");
    }

    /// The values of @p target are numbered like the @p names.
    template <typename Choice>
    Key
    choice(Text path, Choice &target, const Names &names, Text documentation)
    {
      return {path,
              names[0],
              documentation + " One of: " + join(names) + ".",
              [&target, names](Text value) {
                target = choose<Choice>(value, names);
              }};
    }

    Key
    integer(Text          path,
            unsigned int &target,
            Text          default_value,
            const long    lowest,
            const long    highest,
            Text          documentation)
    {
      return {path, default_value, documentation, [=, &target](Text value) {
                target = to_integer(value, lowest, highest);
              }};
    }

    /// @p range says in words what @p is_valid checks.
    Key
    real(Text    path,
         double &target,
         Text    default_value,
         bool (*is_valid)(double),
         Text range,
         Text documentation)
    {
      return {path, default_value, documentation, [=, &target](Text value) {
                target = to_number(value);
                if (!is_valid(target))
                  refuse(value, " is out of range: it must be ", range, ".");
              }};
    }

    Key
    text(Text path, std::string &target, Text default_value, Text documentation)
    {
      return {
        path,
        default_value,
        documentation,
        [&target, default_value](Text value) {
          target =
            value.find(':') == std::string::npos ? unquote(value) : value;
          if (target.empty() && !default_value.empty())
            refuse("the value is missing. The default is ", default_value, ".");
        }};
    }

    Key
    input_file(Text path, std::filesystem::path &target, Text documentation)
    {
      return {path,
              "",
              documentation,
              [&target](Text value) { target = value; },
              true};
    }

    template <typename Item, typename Read>
    std::vector<Item>
    read_list(Text value, const Read &read)
    {
      std::vector<Item> items;
      for (Text piece : split(value, ','))
        {
          items.push_back(read(piece));
          if (std::count(items.begin(), items.end(), items.back()) > 1)
            refuse(piece, " is listed twice.");
        }
      if (items.empty())
        refuse("the list is empty.");
      return items;
    }

    std::vector<Position>
    read_probes(Text value, const Constants &constants)
    {
      std::vector<Position> probes;
      for (Text piece : split(value, ';'))
        if (const Names coordinates = split(piece, ',');
            coordinates.size() == 2)
          probes.push_back({parse_value(coordinates[0], constants),
                            parse_value(coordinates[1], constants)});
        else if (!coordinates.empty())
          refuse("\"",
                 piece,
                 "\" is not a point x, y. Separate points with ; and use no "
                 "decimal comma.");
      return probes;
    }

    std::vector<Key>
    mesh_keys(Parameters &p)
    {
      return {choice("Mesh/Geometry",
                     p.geometry,
                     {"irregular square", "uniform square", "L-shape", "file"},
                     "The squares are the unit square with the groups left, "
                     "right, bottom and top. The L-shape is (-1,1)^2 "
                     "without the quadrant x > 0, y < 0; its two inner sides "
                     "are the group notch."),
              input_file("Mesh/File",
                         p.mesh_file,
                         "For Geometry = file: a Gmsh, legacy VTK, Medit or "
                         "FreeFEM mesh, relative to the parameter file."),
              integer("Mesh/Level",
                      p.level,
                      "1",
                      1,
                      100,
                      "A built-in mesh has 2^(Level-1) tiles to a unit length. "
                      "A file's mesh is refined uniformly Level-1 times.")};
    }

    std::vector<Key>
    discretization_keys(Parameters &p)
    {
      return {
        {"Discretization/Method",
         "hct",
         "hct, stabilized or harmonic. A list with commas runs each.",
         [&](Text value) {
           p.methods = read_list<MethodKind>(value, [](Text name) {
             return choose<MethodKind>(
               name, {method_names.begin(), method_names.end()});
           });
         }},
        {"Discretization/Degree",
         "2",
         "From 1 to 10. A list with commas runs each.",
         [&](Text value) {
           p.degrees = read_list<unsigned int>(value, [](Text degree) {
             return to_integer(degree, 1, max_degree);
           });
         }},
        choice("Discretization/Edge nodes",
               p.method.equidistant_nodes,
               {"Gauss-Lobatto", "equidistant"},
               "For hct; the other methods' nodes are always equidistant."),
        choice("Discretization/Load",
               p.method.interpolated_load,
               {"quadrature", "interpolated"},
               "Whether f is integrated, or replaced by its Lagrange "
               "interpolant of the same degree on each triangle."),
        choice("Discretization/Load projection",
               p.method.energy_load,
               {"L2", "energy"},
               "For stabilized and harmonic: the projection of v that f is "
               "tested with. From degree 3, energy costs order."),
        choice("Discretization/Stabilized/Moment scaling",
               p.method.moment_scaling,
               {scaling_names.begin(), scaling_names.end()},
               "How the interior moments are scaled."),
        real(
          "Discretization/Stabilized/Exponent",
          p.method.exponent,
          "0",
          [](double x) { return std::abs(x) <= 4; },
          "from -4 to 4",
          "The stabilizer is multiplied by H^Exponent."),
        {"Discretization/Harmonic/Extra degrees",
         "auto",
         "With n, the harmonic polynomials of degree k+1 to k+n are added. "
         "auto takes the fewest that leave only constants in the kernel of "
         "every cell.",
         [&](Text value) {
           if (fold(value) != "auto")
             p.method.extra_degrees = to_integer(value, 0, max_extra_degrees);
         }}};
    }

    std::vector<Key>
    problem_keys(ProblemText &p)
    {
      return {
        {"Problem/Constants",
         "",
         "Names for the expressions, as in a = 1, b = 2*a.",
         [&](Text value) { parse_constants(p.constants = value); }},
        text("Problem/Diffusion",
             p.diffusion,
             "1",
             "K in -div(K grad u) + c u = f: a scalar, or kxx; kxy; kyy. One "
             "expression in x and y, or entries by region, as in steel: 50 | "
             "all: 0.2."),
        text("Problem/Reaction",
             p.reaction,
             "0",
             "c, likewise. It is zero in a region without an entry."),
        text("Problem/Source",
             p.source,
             "0",
             "f, likewise. It is zero in a region without an entry."),
        text("Problem/Exact solution",
             p.exact_solution,
             "",
             "If given, errors are reported."),
        text("Problem/Exact gradient",
             p.exact_gradient,
             "",
             "ux; uy. Without it, the exact solution is differentiated "
             "numerically."),
        text("Boundary conditions/Dirichlet",
             p.dirichlet,
             "",
             "u = g, as in left, right: 0 | top: sin(pi*x). Expressions may "
             "also use the outward normal nx, ny. With no condition at "
             "all, u is the exact solution or 0 on the whole boundary. "
             "Otherwise an edge with no condition has zero flux."),
        text("Boundary conditions/Neumann",
             p.neumann,
             "",
             "group: g for K grad u . n = g."),
        text("Boundary conditions/Robin",
             p.robin,
             "",
             "group: alpha; g for K grad u . n + alpha u = g.")};
    }

    std::vector<Key>
    refinement_keys(Parameters &p)
    {
      return {choice("Refinement/Strategy",
                     p.is_adaptive,
                     {"uniform", "adaptive"},
                     "Adaptive refinement is for the method hct."),
              integer("Refinement/Cycles",
                      p.cycles,
                      "1",
                      1,
                      100000,
                      "The most solves. Uniform cycles go up a level each."),
              real(
                "Refinement/Bulk fraction",
                p.bulk_fraction,
                "0.5",
                [](double x) { return x > 0 && x <= 1; },
                "above 0 and at most 1",
                "Adaptive: the share of the squared estimate that is marked."),
              real(
                "Refinement/Tolerance",
                p.estimate_tolerance,
                "0",
                [](double x) { return x >= 0; },
                "at least 0",
                "Adaptive: stop at this estimate."),
              real(
                "Refinement/Maximum unknowns",
                p.max_unknowns,
                "2000000",
                [](double x) { return x >= 1; },
                "at least 1",
                "Adaptive: stop after the first solve past this size.")};
    }

    std::vector<Key>
    solver_keys(Parameters &p)
    {
      return {choice("Solver/Type",
                     p.solver.type,
                     {"auto", "iterative", "direct"},
                     "auto solves small systems directly, and also those on "
                     "which CG stalls."),
              real(
                "Solver/Tolerance",
                p.solver.tolerance,
                "1e-12",
                [](double x) { return x >= 1e-20 && x < 1; },
                "from 1e-20 to below 1",
                "The relative residual at which CG stops."),
              integer("Solver/Threads",
                      p.threads,
                      "0",
                      0,
                      1024,
                      "For each rank. 0 takes the rank's share of the cores.")};
    }

    std::vector<Key>
    output_keys(Parameters &p)
    {
      return {{"Output/Directory",
               "output",
               "Relative to the working directory. --output overrides it.",
               [&](Text value) {
                 p.directory = unquote(value);
                 if (p.directory.empty())
                   refuse("the folder's name is empty.");
               }},
              choice("Output/Solution",
                     p.omits_solution,
                     {"vtu", "none"},
                     "Whether to write solution files."),
              {"Output/Probes",
               "",
               "Points at which u is reported: x, y; x, y.",
               [&](Text value) {
                 p.probes = read_probes(unquote(value),
                                        parse_constants(p.problem.constants));
               }},
              {"Output/Condition number",
               "false",
               "Whether to compute the matrix's spectral condition number: "
               "true or false.",
               [&](Text value) {
                 p.wants_condition_number =
                   choose<unsigned int>(value, {"false", "true", "no", "yes"}) %
                     2 ==
                   1;
               }},
              input_file("Output/Published values",
                         p.published_file,
                         "A file like prm/paper/published.csv, whose values "
                         "are printed beside the computed ones."),
              integer("Output/Published table",
                      p.published_table,
                      "0",
                      0,
                      1000,
                      "The table in that file to compare with.")};
    }
  } // namespace

  std::vector<Key>
  declare_keys(Parameters &parameters)
  {
    std::vector<Key> keys;
    for (const auto &section : {mesh_keys(parameters),
                                discretization_keys(parameters),
                                problem_keys(parameters.problem),
                                refinement_keys(parameters),
                                solver_keys(parameters),
                                output_keys(parameters)})
      keys.insert(keys.end(), section.begin(), section.end());
    return keys;
  }

  std::vector<std::string>
  paths_of(const std::vector<Key> &keys)
  {
    std::vector<std::string> paths;
    paths.reserve(keys.size());
    for (const Key &key : keys)
      paths.push_back(key.path);
    return paths;
  }
} // namespace HctVem
