#include "output/options.h"

#include "problem/expression.h"

namespace HctVem
{
  namespace
  {
    std::vector<Position>
    read_probes(const std::string &value, const Constants &constants)
    {
      std::vector<Position> probes;
      for (const std::string &piece : split(value, ';'))
        if (const auto coordinates = split(piece, ','); coordinates.size() == 2)
          probes.push_back({parse_value(coordinates[0], constants),
                            parse_value(coordinates[1], constants)});
        else if (!coordinates.empty())
          refuse("\"",
                 piece,
                 "\" is not a point x, y. Separate points with ; and use no "
                 "decimal comma.");
      return probes;
    }
  } // namespace

  void
  OutputOptions::declare(Keys &keys, const std::string &constants)
  {
    keys.add_parsed("Output/Directory",
                    directory,
                    "Relative to the working directory. --output overrides it.",
                    [&](const std::string &value) {
                      directory = unquote(value);
                      if (directory.empty())
                        refuse("the folder's name is empty.");
                    });
    keys.add_choice("Output/Solution",
                    omits_solution,
                    {"vtu", "none"},
                    "Whether to write solution files.");
    keys.add_parsed("Output/Probes",
                    "",
                    "Points at which u is reported: x, y; x, y.",
                    [&](const std::string &value) {
                      probes =
                        read_probes(unquote(value), parse_constants(constants));
                    });
    keys.add_flag("Output/Condition number",
                  wants_condition_number,
                  "Whether to compute the matrix's spectral condition number: "
                  "true or false.");
    keys.add_input_file("Output/Published values",
                        published_file,
                        "A file like prm/paper/published.csv, whose values are "
                        "printed beside the computed ones.");
    keys.add_integer("Output/Published table",
                     published_table,
                     0,
                     1000,
                     "The table in that file to compare with.");
  }
} // namespace HctVem
