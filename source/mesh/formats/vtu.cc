// "XML File Formats" in VTK's documentation.

#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/vtu_arrays.h"

namespace HctVem
{
  namespace
  {
    /// The entries of @p values from @p start up to @p end.
    VtkGrid::Array
    slice(const VtkGrid::Array &values, const double start, const double end)
    {
      if (to_index(start) > to_index(end) || to_index(end) > values.size())
        refuse("the file is damaged: the offsets of its polyhedra do not fit.");
      return {values.data() + to_index(start), values.data() + to_index(end)};
    }

    /**
     * Up to VTK 9.3, `faces` has the face stream of each polyhedron, and
     * `faceoffsets` its end. Later files list the faces on their own, and each
     * cell's faces by their numbers.
     */
    void
    read_polyhedra(std::map<std::string, VtkGrid::Array> &lists,

                   VtkGrid &grid)
    {
      const bool is_new = lists.count("polyhedron_offsets") > 0;
      const VtkGrid::Array &
        ends      = lists[is_new ? "polyhedron_offsets" : "faceoffsets"],
       &face_ends = lists["face_offsets"], &points = lists["face_connectivity"];
      double      start  = 0;
      std::size_t n_used = 0;
      for (std::size_t c = 0; c < grid.types.size(); ++c)
        if (grid.types[c] == 42)
          {
            const double    end    = c < ends.size() ? ends[c] : HUGE_VAL;
            VtkGrid::Array &stream = grid.face_streams[c];
            if (!is_new)
              stream = slice(lists["faces"], start, end);
            else
              {
                stream = {end - start};
                for (const double f :
                     slice(lists["polyhedron_to_faces"], start, end))
                  {
                    const VtkGrid::Array range = slice(face_ends,
                                                       std::max(f - 1, 0.),
                                                       f + 1),
                                         face  = slice(points,
                                                      f > 0 ? range.front() : 0,
                                                      range.back());
                    if ((n_used += face.size()) > 3 * points.size())
                      refuse("the file is damaged: its polyhedra use their "
                             "faces more than twice.");
                    stream.push_back(static_cast<double>(face.size()));
                    stream.insert(stream.end(), face.begin(), face.end());
                  }
              }
            start = end;
          }
    }

    std::size_t
    count_in(const XmlElement &piece, const std::string &key)
    {
      const std::string text = piece.attribute(key);
      return text.empty() ? 0 : Scanner(text).read<std::size_t>();
    }

    VtkGrid::Array
    read_points(const XmlElement &piece, VtuArrays &arrays)
    {
      const XmlElement    &array  = piece.child("Points").child("DataArray");
      const VtkGrid::Array values = arrays.read(array);
      const std::size_t    width =
        array.attribute("NumberOfComponents") == "2" ? 2 : 3;
      VtkGrid::Array points;
      for (std::size_t i = 0; i + width <= values.size(); i += width)
        points.insert(
          points.end(),
          {values[i], values[i + 1], width == 3 ? values[i + 2] : 0});
      return points;
    }

    /// The arrays that describe cells, by name.
    std::map<std::string, VtkGrid::Array>
    read_lists(const XmlElement &cells, VtuArrays &arrays)
    {
      std::map<std::string, VtkGrid::Array> lists;
      for (const XmlElement &array : cells.children)
        if (const std::string name = array.attribute("Name");
            name == "connectivity" || name == "offsets" || name == "types" ||
            name.rfind("face", 0) == 0 || name.rfind("polyhedron", 0) == 0)
          lists[name] = arrays.read(array);
      return lists;
    }

    void
    check_counts(const XmlElement &piece,
                 const VtkGrid    &grid,
                 const std::size_t n_cells)
    {
      if (grid.points.size() / 3 != count_in(piece, "NumberOfPoints") ||
          grid.ends.size() != n_cells)
        refuse("the file is damaged: a <Piece> has other numbers of points or "
               "cells than it says.");
    }

    VtkGrid
    read_unstructured(const XmlElement &piece, VtuArrays &arrays)
    {
      VtkGrid           grid;
      const std::size_t n_cells = count_in(piece, "NumberOfCells");
      if (n_cells == 0 && !piece.attribute("NumberOfCells").empty())
        return grid;

      grid.points       = read_points(piece, arrays);
      auto lists        = read_lists(piece.child("Cells"), arrays);
      grid.connectivity = std::move(lists["connectivity"]);
      grid.ends         = std::move(lists["offsets"]);
      grid.types        = std::move(lists["types"]);
      read_polyhedra(lists, grid);
      check_counts(piece, grid, n_cells);
      return grid;
    }

    /// One that is not a readable scalar stays empty, and costs nothing else.
    VtkGrid::Array
    read_cell_array(const XmlElement &array, VtuArrays &arrays)
    {
      try
        {
          const std::string width = array.attribute("NumberOfComponents");
          return width.empty() || width == "1" ? arrays.read(array) :
                                                 VtkGrid::Array();
        }
      catch (const Error &)
        {
          return {};
        }
    }

    void
    read_data(const XmlElement &piece, VtuArrays &arrays, VtkGrid &grid)
    {
      for (const XmlElement &data : piece.children)
        for (const XmlElement &array : data.children)
          if (const std::string name = array.attribute("Name");
              is_ghost_array(name))
            (data.name == "CellData" ? grid.cell_arrays :
                                       grid.point_arrays)[name] =
              arrays.read(array);
          else if (data.name == "CellData" && array.name == "DataArray")
            grid.cell_arrays[name] = read_cell_array(array, arrays);
    }

    RawMesh
    read_vtu(const MeshFile &file)
    {
      const std::string_view bytes = file.bytes;
      // Appended data are not XML.
      const std::size_t tag_end  = bytes.find('>', bytes.find("<AppendedData"));
      const bool        is_whole = tag_end == std::string::npos;
      const std::size_t length   = is_whole ? bytes.size() : tag_end + 1;
      const XmlElement  root =
        parse_xml(to_utf8(std::string(bytes.substr(0, length))), is_whole);
      if (root.attribute("type") != "UnstructuredGrid")
        refuse(
          "this VTK file holds \"",
          excerpt(root.attribute("type")),
          "\", not an UnstructuredGrid. In ParaView, apply Append Datasets "
          "and save a .vtu file.");

      VtuArrays arrays(root, bytes.substr(length), bytes.size());
      VtkGrid   grid;
      for (const XmlElement &piece : root.child("UnstructuredGrid").children)
        if (piece.name == "Piece")
          if (VtkGrid own = read_unstructured(piece, arrays); !own.ends.empty())
            {
              read_data(piece, arrays, own);
              grid.append(std::move(own));
            }
      return grid.to_raw_mesh(file.options.group_array);
    }

    bool
    has_appended_data(const MeshFile &file)
    {
      return file.bytes.find("<AppendedData") != std::string::npos;
    }

    Format::Match
    match_vtu(const MeshFile &file)
    {
      return match_if(file.bytes.substr(0, 10000).find("<VTKFile") !=
                      std::string::npos);
    }

    const bool has_vtu =
      register_format({"VTU", match_vtu, read_vtu, has_appended_data, true});
  } // namespace
} // namespace HctVem
