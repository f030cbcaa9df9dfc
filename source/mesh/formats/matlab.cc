// The variables of PolyMesher (Talischi et al., 2012), of mVEM, and of lymph
// (Antonietti et al., 2025).

#include "mesh/formats/formats.h"
#include "mesh/formats/mat_file.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    /// lymph's number for each of @p n elements, as a row or a column. It may
    /// be missing.
    std::vector<int>
    groups_in(const MatRows &rows, const std::size_t n, const char *name)
    {
      std::vector<int> groups;
      for (const std::vector<double> &row : rows)
        for (const double number : row)
          groups.push_back(is_int(number) ? static_cast<int>(number) :
                                            RawMesh::no_group);
      if (!groups.empty() && groups.size() != n)
        refuse(name, " has ", groups.size(), " entries for ", n, " elements.");
      groups.resize(n, RawMesh::no_group);
      return groups;
    }

    /// A matrix fills its short rows with 0 or NaN.
    std::vector<std::size_t>
    corners_in(std::vector<double> row)
    {
      while (!row.empty() && (row.back() == 0 || std::isnan(row.back())))
        row.pop_back();
      std::vector<std::size_t> corners(row.size());
      std::transform(row.begin(), row.end(), corners.begin(), to_index);
      return corners;
    }

    RawMesh
    read_matlab(const MeshFile &file)
    {
      auto           variables = read_mat_variables(file.bytes,
                                          {"node",
                                                     "elem",
                                                     "element",
                                                     "region.coord",
                                                     "region.connectivity",
                                                     "region.id",
                                                     "region.connectivity_bc",
                                                     "region.bc_tag"});
      const bool     is_lymph  = variables.count("node") == 0;
      const MatRows &nodes     = variables[is_lymph ? "region.coord" : "node"],
                    &cells     = variables[is_lymph ? "region.connectivity" :
                                           variables.count("elem") > 0 ? "elem" :
                                                                         "element"];
      if (nodes.empty() || cells.empty())
        refuse("a MATLAB file must hold the variables node and elem, Node and "
               "Element, or lymph's region.");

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

      for (const int group :
           groups_in(variables["region.id"], cells.size(), "region.id"))
        raw.add_cell(
          raw.cells.size() + 1, corners_in(cells[raw.cells.size()]), group);
      const MatRows &edges = variables["region.connectivity_bc"];
      for (const int group :
           groups_in(variables["region.bc_tag"], edges.size(), "region.bc_tag"))
        if (const auto ends = corners_in(edges[raw.lines.size()]);
            ends.size() == 2)
          raw.add(raw.lines.size() + 1, ends, group);
        else
          refuse("region.connectivity_bc must have two nodes in each row.");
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
