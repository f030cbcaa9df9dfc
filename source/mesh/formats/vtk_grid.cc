#include "mesh/formats/vtk_grid.h"

#include "base/error.h"
#include "mesh/formats/formats.h"

namespace HctVem
{
  namespace
  {
    bool
    is_int(const double value)
    {
      return value == std::floor(value) && std::abs(value) <= INT_MAX;
    }

    std::size_t
    to_index(const double value)
    {
      if (!is_int(value) || value < 0)
        refuse("the file is damaged: its cells have the entry ", value, ".");
      return static_cast<std::size_t>(value);
    }

    /// The numbers are those of vtkCellType.h. The corners are the first nodes.
    void
    add_vtk_cell(const std::size_t        tag,
                 const std::size_t        type,
                 std::vector<std::size_t> nodes,
                 const int                group,
                 RawMesh                 &raw)
    {
      static const std::map<std::size_t, std::size_t> corners_by_type{
        // clang-format off
        {3, 2}, {21, 2}, {35, 2}, {68, 2},
        {5, 3}, {22, 3}, {34, 3}, {69, 3},
        {8, 4}, {9, 4}, {23, 4}, {28, 4}, {70, 4}
        // clang-format on
      };
      const auto known = corners_by_type.find(type);
      if (known != corners_by_type.end())
        {
          if (nodes.size() < known->second ||
              (type < 10 && nodes.size() > known->second))
            refuse("the file is damaged: cell ",
                   tag,
                   " has ",
                   nodes.size(),
                   " nodes, which does not fit its type ",
                   type,
                   ".");
          raw.has_curved_elements |= nodes.size() > known->second;
          nodes.resize(known->second);
          if (type == 8) // a pixel goes row by row
            std::swap(nodes[2], nodes[3]);
          raw.add(tag, nodes, group);
        }
      else if (type == 4) // a chain of lines
        for (std::size_t i = 1; i < nodes.size(); ++i)
          raw.add(tag, {nodes[i - 1], nodes[i]}, group);
      else if (type == 6) // a strip of triangles
        for (std::size_t i = 2; i < nodes.size(); ++i)
          raw.add(tag, {nodes[i - 2], nodes[i - 1], nodes[i]}, group);
      else if (type == 7 && nodes.size() < 3)
        refuse("cell ", tag, " has fewer than three corners.");
      else if (type == 7)
        raw.add(tag, nodes, group);
      else if (type > 2)
        refuse_volume_element(tag);
    }

    std::vector<int>
    groups_of_cells(const VtkGrid &grid)
    {
      // Each array has its own mark for a cell in no group.
      std::vector<int> groups(grid.types.size(), RawMesh::no_group);
      for (const auto &[name, mark] :
           {std::pair("gmsh:physical", 0), std::pair("CellEntityIds", -1)})
        if (const auto array = grid.cell_arrays.find(name);
            array != grid.cell_arrays.end())
          {
            const VtkGrid::Array &values = array->second;
            if (values.size() != groups.size() ||
                !std::all_of(values.begin(), values.end(), is_int))
              refuse(
                "the array ", name, " must hold a whole number for each cell.");
            for (std::size_t c = 0; c < groups.size(); ++c)
              groups[c] = values[c] == mark ? RawMesh::no_group :
                                              static_cast<int>(values[c]);
          }
      return groups;
    }
  } // namespace

  RawMesh
  VtkGrid::to_raw_mesh() const
  {
    if (types.size() != ends.size())
      refuse("the file ends early or is damaged: it has ",
             ends.size(),
             " cells, and ",
             types.size(),
             " CELL_TYPES.");

    RawMesh raw;
    for (std::size_t i = 0; i + 2 < points.size(); i += 3)
      raw.nodes.push_back({i / 3, {points[i], points[i + 1]}, points[i + 2]});

    const std::vector<int>   groups = groups_of_cells(*this);
    std::vector<std::size_t> nodes;
    std::size_t              at = 0;
    for (std::size_t c = 0; c < ends.size(); ++c)
      {
        const std::size_t end = to_index(ends[c]);
        if (end < at || end > connectivity.size() ||
            (c + 1 == ends.size() && end < connectivity.size()))
          refuse(
            "the file is damaged: the offset of cell ", c, " does not fit.");
        for (nodes.clear(); at < end; ++at)
          nodes.push_back(to_index(connectivity[at]));
        add_vtk_cell(c, to_index(types[c]), nodes, groups[c], raw);
      }

    for (const auto &[name, values] : fields)
      for (std::size_t i = 0; i + 1 < values.size() && values.size() < 5;
           i += 2)
        if (is_int(values[i]) && (values[i + 1] == 1 || values[i + 1] == 2))
          (values[i + 1] == 1 ? raw.boundary_names : raw.region_names)
            .push_back({static_cast<int>(values[i]), name});
    return raw;
  }
} // namespace HctVem
