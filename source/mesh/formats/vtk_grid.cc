#include "mesh/formats/vtk_grid.h"

#include <cstdint>

#include "base/text.h"
#include "mesh/formats/formats.h"

namespace HctVem
{
  namespace
  {
    /// Any @p n consecutive nodes are an element. A strip repeats a node to
    /// turn or to jump, which gives none.
    void
    add_strip(const std::size_t               tag,
              const std::vector<std::size_t> &nodes,
              const std::size_t               n,
              const int                       group,
              RawMesh                        &raw)
    {
      for (std::size_t i = 0; i + n <= nodes.size(); ++i)
        if (const std::vector<std::size_t> corners(&nodes[i], &nodes[i] + n);
            std::set(corners.begin(), corners.end()).size() == n)
          raw.add(tag, corners, group);
    }

    /// See VtkGrid::face_streams.
    void
    add_polyhedron(const std::size_t               tag,
                   const std::vector<std::size_t> &stream,
                   const int                       group,
                   RawMesh                        &raw)
    {
      const auto require = [&](const bool holds) {
        if (!holds)
          refuse("the file is damaged: the faces of the polyhedron ",
                 tag,
                 " do not fit their counts.");
      };
      require(!stream.empty() && stream[0] < stream.size());
      raw.volumes.push_back({tag,
                             raw.sides.size(),
                             0,
                             group,
                             static_cast<unsigned int>(stream[0])});

      std::size_t at = 1;
      for (std::size_t f = 0; f < stream[0]; ++f, at += 1 + stream[at])
        {
          require(at < stream.size() && stream[at] < stream.size() - at);
          raw.sides.push_back(raw.faces.size());
          raw.faces.push_back(
            {tag, raw.corners.size(), static_cast<unsigned int>(stream[at])});
          raw.corners.insert(
            raw.corners.end(), &stream[at] + 1, &stream[at] + 1 + stream[at]);
        }
      require(at == stream.size());
    }

    void
    add_vtk_volume(const std::size_t         tag,
                   const std::size_t         type,
                   std::vector<std::size_t> &nodes,
                   const int                 group,
                   RawMesh                  &raw)
    {
      static const std::map<std::size_t, std::size_t> corners_by_type{
        // clang-format off
        {10, 4}, {24, 4}, {71, 4}, {14, 5}, {27, 5}, {37, 5}, {74, 5},
        {13, 6}, {26, 6}, {31, 6}, {32, 6}, {73, 6}, {15, 10}, {16, 12},
        {11, 8}, {12, 8}, {25, 8}, {29, 8}, {33, 8}, {72, 8}
        // clang-format on
      };
      const auto known = corners_by_type.find(type);
      if (known == corners_by_type.end())
        refuse_element_type(tag, std::to_string(type));
      if (nodes.size() < known->second ||
          (type < 20 && nodes.size() > known->second))
        refuse("the file is damaged: cell ",
               tag,
               " has ",
               nodes.size(),
               " nodes, which does not fit its type ",
               type,
               ".");
      for (std::size_t row = 2; row < 8 && type == 11;
           row += 4) // a voxel goes row by row
        std::swap(nodes[row], nodes[row + 1]);
      raw.add_volume(tag, nodes, known->second, group);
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
        add_strip(tag, nodes, 2, group, raw);
      else if (type == 6) // of triangles
        add_strip(tag, nodes, 3, group, raw);
      else if (type == 7)
        raw.add_cell(tag, nodes, group);
      else if (type == 42)
        add_polyhedron(tag, nodes, group, raw);
      else if (type > 2)
        add_vtk_volume(tag, type, nodes, group, raw);
    }

    /**
     * In CellEntityIds, -1 is both the mark for no group and the group 1 turned
     * round. Gmsh saves cells of no group only with SaveAll, and then all its
     * points too. A file with polygons is not Gmsh's.
     */
    bool
    marks_cells_without_group(const VtkGrid        &grid,
                              const VtkGrid::Array &ids,
                              Notes                &notes)
    {
      bool has_points = false;
      for (std::size_t c = 0; c < ids.size(); ++c)
        {
          if (grid.types[c] == 7 || grid.types[c] == 42 ||
              (grid.types[c] == 1 && ids[c] == -1))
            return true;
          has_points = has_points || grid.types[c] == 1;
        }

      if (std::find(ids.begin(), ids.end(), -1) != ids.end())
        notes.push_back(
          {"signed groups",
           concatenate("In CellEntityIds, -1 can mean the group 1 turned "
                       "round, or no group. It is taken as ",
                       has_points ? "no group" : "the group 1",
                       ". If that is wrong, give that group another number, or "
                       "save the mesh as an MSH file.")});
      return has_points;
    }

    /// Gmsh's @p tags may have a @p mark for no group.
    void
    to_physical_groups(std::vector<int> &tags, const int mark)
    {
      for (int &tag : tags)
        tag = tag == mark ? RawMesh::no_group : physical_group(tag);
    }

    std::vector<int>
    groups_of_cells(const VtkGrid     &grid,
                    const std::string &group_array,
                    Notes             &notes)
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

            std::copy(values.begin(), values.end(), groups.begin());
            if (name == "gmsh:physical")
              to_physical_groups(groups, 0);
            else if (name == "CellEntityIds")
              to_physical_groups(
                groups,
                marks_cells_without_group(grid, values, notes) ?
                  -1 :
                  RawMesh::no_group);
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

    /// The entries of a ghost array, with zeros where it has none.
    std::vector<unsigned char>
    ghost_flags(const std::map<std::string, VtkGrid::Array> &arrays,
                const std::string                           &name,
                const std::size_t                            n)
    {
      std::vector<unsigned char> flags(n);
      const auto                 array = arrays.find(name);
      if (array == arrays.end())
        return flags;
      if (array->second.empty() || array->second.size() > n)
        refuse(
          "the file is damaged: ", name, " cannot be read, or is too long.");
      for (std::size_t i = 0; i < array->second.size(); ++i)
        if (const double value = array->second[i]; is_int(value))
          flags[i] = static_cast<int>(value);
      return flags;
    }

    /// Tells the cells that VTK itself does not show.
    class Ghosts
    {
    public:
      explicit Ghosts(const VtkGrid &grid)
        : of_cells(
            ghost_flags(grid.cell_arrays, "vtkGhostType", grid.ends.size()))
        , old_levels(
            ghost_flags(grid.cell_arrays, "vtkGhostLevels", grid.ends.size()))
        , of_points(ghost_flags(
            grid.point_arrays, "vtkGhostType", grid.points.size() / 3))
      {
      }

      bool
      contain(const std::size_t               cell,
              const std::vector<std::size_t> &nodes) const
      {
        // The bits of vtkDataSetAttributes.h.
        constexpr int duplicate = 1, refined = 8, hidden = 32, hidden_point = 2;
        return (of_cells[cell] & (duplicate | refined | hidden)) != 0 ||
               old_levels[cell] > 0 ||
               std::any_of(
                 nodes.begin(), nodes.end(), [&](const std::size_t node) {
                   return node < of_points.size() &&
                          (of_points[node] & hidden_point) != 0;
                 });
      }

    private:
      const std::vector<unsigned char> of_cells;
      const std::vector<unsigned char> old_levels;
      const std::vector<unsigned char> of_points;
    };

    /// A negative number stays, to be refused later.
    void
    append_shifted(const VtkGrid::Array &values,
                   const std::size_t     shift,
                   VtkGrid::Array       &all)
    {
      for (const double value : values)
        all.push_back(value < 0 ? value : value + static_cast<double>(shift));
    }

    /// Count a face stream's points from the first of all pieces.
    void
    shift_points(VtkGrid::Array &stream, const std::size_t first_point)
    {
      for (std::size_t count = 1; count < stream.size();
           count += 1 + to_index(stream[count]))
        for (std::size_t i = count + 1;
             i < stream.size() && i <= count + to_index(stream[count]);
             ++i)
          stream[i] += stream[i] < 0 ? 0 : static_cast<double>(first_point);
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

  void
  VtkGrid::append(const VtkGrid &piece)
  {
    const std::size_t first_point = points.size() / 3, first_cell = ends.size();
    const auto        append_arrays =
      [](const auto &arrays, const std::size_t first, auto &all) {
        for (const auto &[name, values] : arrays)
          {
            // The pieces before may have had no ghosts.
            if (is_ghost_array(name))
              all[name].resize(first);
            append_shifted(values, 0, all[name]);
          }
      };
    append_arrays(piece.cell_arrays, first_cell, cell_arrays);
    append_arrays(piece.point_arrays, first_point, point_arrays);
    for (const auto &[cell, stream] : piece.face_streams)
      shift_points(face_streams[first_cell + cell] = stream, first_point);
    append_shifted(piece.points, 0, points);
    append_shifted(piece.types, 0, types);
    append_shifted(piece.ends, connectivity.size(), ends);
    append_shifted(piece.connectivity, first_point, connectivity);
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
      raw.nodes.push_back({i / 3, {points[i], points[i + 1], points[i + 2]}});

    const std::vector<int> groups =
      groups_of_cells(*this, group_array, raw.notes);
    const Ghosts             ghosts(*this);
    bool                     has_ghosts = false;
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
        const auto stream = face_streams.find(c);
        if (ghosts.contain(c,
                           types[c] == 42 && stream == face_streams.end() ?
                             std::vector<std::size_t>() :
                             nodes))
          {
            has_ghosts = true;
            continue;
          }
        if (stream != face_streams.end())
          {
            nodes.resize(stream->second.size());
            std::transform(stream->second.begin(),
                           stream->second.end(),
                           nodes.begin(),
                           to_index);
          }
        add_vtk_cell(c, to_index(types[c]), nodes, groups[c], raw);
      }
    if (has_ghosts && raw.cells.empty() && !raw.is_solid())
      refuse("vtkGhostType marks all cells as hidden or as duplicates.");

    for (const auto &[name, values] : cell_arrays)
      for (std::size_t c = 0; c < values.size() && values.size() == ends.size();
           ++c)
        raw.arrays[name].emplace_back(c, values[c]);

    for (const auto &[name, values] : fields)
      for (std::size_t i = 0; i + 1 < values.size(); i += 2)
        if (is_int(values[i]) && is_int(values[i + 1]) && values[i + 1] >= 0 &&
            values[i + 1] <= 3)
          raw.names[to_index(values[i + 1])].push_back(
            {static_cast<int>(values[i]), name});
    return raw;
  }
} // namespace HctVem
