#include "mesh/formats/vtk_grid.h"

#include <cstdint>

#include "base/text.h"
#include "mesh/formats/formats.h"

namespace HctVem
{
  namespace
  {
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
          // A triangle of order 2 may have a node in its centre.
          const unsigned int n_corners = known->second,
                             order     = order_of_element(n_corners,
                                                      n_corners == 3 &&
                                                          nodes.size() == 7 ?
                                                            6 :
                                                            nodes.size());
          if (order == 0 || (type < 10 && order > 1))
            refuse("the file is damaged: cell ",
                   tag,
                   " has ",
                   nodes.size(),
                   " nodes, which does not fit its type ",
                   type,
                   ".");
          for (std::size_t e = 2; e < 4 && type == 70;
               ++e) // these edges run along the axes
            std::reverse(nodes.data() + 4 + e * (order - 1),
                         nodes.data() + 4 + (e + 1) * (order - 1));
          raw.take_edge_nodes(tag, nodes, n_corners, order);
          if (type == 8) // a pixel goes row by row
            std::swap(nodes[2], nodes[3]);
          raw.add(tag, nodes, group);
        }
      else if (type == 1 || type == 2) // one point, or several
        for (const std::size_t node : nodes)
          raw.add(tag, {node}, group);
      else if (type == 4) // a chain of lines
        for (std::size_t i = 1; i < nodes.size(); ++i)
          raw.add(tag, {nodes[i - 1], nodes[i]}, group);
      else if (type == 6) // a strip of triangles
        for (std::size_t i = 2; i < nodes.size(); ++i)
          raw.add(tag, {nodes[i - 2], nodes[i - 1], nodes[i]}, group);
      else if (type == 7)
        raw.add_cell(tag, nodes, group);
      else if (type > 2)
        refuse_volume_element(tag);
    }

    std::vector<int>
    groups_of_cells(const VtkGrid &grid, const std::string &group_array)
    {
      std::vector<int> groups(grid.types.size(), RawMesh::no_group);
      for (const std::string &name :
           group_array.empty() ?
             std::vector<std::string>{"CellEntityIds", "gmsh:physical"} :
             std::vector{group_array})
        if (const auto array = grid.cell_arrays.find(name);
            array != grid.cell_arrays.end())
          {
            const VtkGrid::Array &values = array->second;
            if (values.size() != groups.size() ||
                !std::all_of(values.begin(), values.end(), is_int))
              {
                if (group_array.empty())
                  continue;
                refuse("Mesh/Group array: ",
                       name,
                       " must hold one whole number for each cell.");
              }

            // Gmsh's two arrays have a mark for a cell in no group.
            const int mark = name == "gmsh:physical" ? 0 :
                             name == "CellEntityIds" ? -1 :
                                                       RawMesh::no_group;
            for (std::size_t c = 0; c < groups.size(); ++c)
              if (values[c] != mark)
                groups[c] = static_cast<int>(values[c]);
            return groups;
          }

      if (!group_array.empty())
        {
          std::vector<std::string> names;
          for (const auto &array : grid.cell_arrays)
            names.push_back(excerpt(array.first));
          refuse("Mesh/Group array: the file has no readable cell array \"",
                 group_array,
                 "\". It has ",
                 names.empty() ? "none" : join(names),
                 ".");
        }
      return groups;
    }

    template <typename Number>
    constexpr NumberType number_type{
      sizeof(Number),
      [](Scanner &in) { return static_cast<double>(in.read<Number>()); }};
  } // namespace

  const NumberType *
  find_number_type(const std::string_view name)
  {
    static const std::map<std::string, NumberType> types{
      {"int8", number_type<std::int8_t>},
      {"uint8", number_type<std::uint8_t>},
      {"int16", number_type<std::int16_t>},
      {"uint16", number_type<std::uint16_t>},
      {"int32", number_type<std::int32_t>},
      {"uint32", number_type<std::uint32_t>},
      {"int64", number_type<std::int64_t>},
      {"uint64", number_type<std::uint64_t>},
      {"float32", number_type<float>},
      {"float64", number_type<double>}};
    static const std::map<std::string, std::string> legacy_names{
      {"char", "int8"},
      {"signed_char", "int8"},
      {"unsigned_char", "uint8"},
      {"short", "int16"},
      {"unsigned_short", "uint16"},
      {"int", "int32"},
      {"vtkidtype", "int32"},
      {"unsigned_int", "uint32"},
      {"long", "int64"},
      {"unsigned_long", "uint64"},
      {"float", "float32"},
      {"double", "float64"}};

    std::string key = fold(name.substr(0, 20));
    if (key.rfind("vtktype", 0) == 0)
      key.erase(0, 7);
    if (const auto legacy = legacy_names.find(key);
        legacy != legacy_names.end())
      key = legacy->second;
    const auto type = types.find(key);
    return type != types.end() ? &type->second : nullptr;
  }

  RawMesh
  VtkGrid::to_raw_mesh(const std::string &group_array) const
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

    const std::vector<int>   groups = groups_of_cells(*this, group_array);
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

    for (const auto &[name, values] : cell_arrays)
      for (std::size_t c = 0; c < values.size() && values.size() == ends.size();
           ++c)
        raw.arrays[name].emplace_back(c, values[c]);

    for (const auto &[name, values] : fields)
      for (std::size_t i = 0; i + 1 < values.size(); i += 2)
        if (is_int(values[i]) && is_int(values[i + 1]) && values[i + 1] >= 0 &&
            values[i + 1] < 3)
          raw.names[to_index(values[i + 1])].push_back(
            {static_cast<int>(values[i]), name});
    return raw;
  }
} // namespace HctVem
