// The variables of PolyMesher (Talischi et al., 2012) and of mVEM.

#include "mesh/formats/formats.h"
#include "mesh/formats/mat_file.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    RawMesh
    read_matlab(const MeshFile &file)
    {
      auto variables =
        read_mat_variables(file.bytes, {"node", "elem", "element"});
      const MatRows &nodes = variables["node"];
      MatRows       &cells =
        variables[variables.count("elem") > 0 ? "elem" : "element"];
      if (nodes.empty() || cells.empty())
        refuse(
          "a MATLAB file must hold the variables node and elem, or Node and "
          "Element.");

      RawMesh raw;
      for (const std::vector<double> &row : nodes)
        {
          if (row.size() != 2 && row.size() != 3)
            refuse("node must have a row of two coordinates for each node, and "
                   "has rows of ",
                   row.size(),
                   ".");
          raw.nodes.push_back({raw.nodes.size() + 1,
                               {row[0], row[1], row.size() == 3 ? row[2] : 0}});
        }

      std::vector<std::size_t> corners;
      for (std::vector<double> &row : cells)
        {
          // A matrix fills its short rows with 0 or NaN.
          while (!row.empty() && (row.back() == 0 || std::isnan(row.back())))
            row.pop_back();
          corners.clear();
          for (const double corner : row)
            corners.push_back(to_index(corner));
          raw.add_cell(raw.cells.size() + 1, corners);
        }
      return raw;
    }

    bool
    is_mat_file(const MeshFile &file)
    {
      return file.starts_with("MATLAB ");
    }

    Format::Match
    match_matlab(const MeshFile &file)
    {
      return match_if(is_mat_file(file), Format::surely);
    }

    const bool has_matlab =
      register_format({"MATLAB", match_matlab, read_matlab, is_mat_file});
  } // namespace
} // namespace HctVem
