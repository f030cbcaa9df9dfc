#include "output/options.h"

#include "problem/expression.h"

namespace HctVem
{
  std::vector<Position>
  parse_probes(const std::string &text,
               const std::string &constants,
               const unsigned int dim)
  {
    std::vector<Position> probes;
    for (const std::string &piece : split(text, ';'))
      if (const auto point =
            parse_point(piece, parse_constants(constants), dim))
        probes.push_back(*point);
      else if (!piece.empty())
        refuse("\"",
               piece,
               "\" is not a point x, y",
               dim == 3 ? ", z, with the three coordinates that a solid has" :
                          "",
               ". Separate points with ; and use no decimal comma.");
    return probes;
  }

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
    keys.add_choice(
      "Output/Solution",
      solution,
      {"vtu", "none", "pieces"},
      "Whether to write solution files. With pieces, that of a solid has the "
      "polynomials inside its cells, and is far larger.");
    keys.add_parsed("Output/Probes",
                    "",
                    "Points at which u is reported: x, y; x, y. In a solid "
                    "each has three coordinates.",
                    [&](const std::string &value) {
                      parse_probes(probes = unquote(value), constants, 0);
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
