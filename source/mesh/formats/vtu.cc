// "XML File Formats" in VTK's documentation.

#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/vtu_arrays.h"

namespace HctVem
{
  namespace
  {
    /// Each piece counts its own points and corners from 0.
    void
    append(const VtkGrid::Array &values,
           const std::size_t     shift,
           VtkGrid::Array       &all)
    {
      for (const double value : values)
        all.push_back(value < 0 ? value : value + static_cast<double>(shift));
    }

    /// One that is not a readable scalar stays empty, and costs nothing else.
    void
    read_cell_array(const XmlElement &array,
                    VtuArrays        &arrays,
                    VtkGrid::Array   &values)
    {
      if (const std::string width = array.attribute("NumberOfComponents");
          width.empty() || width == "1")
        try
          {
            append(arrays.read(array), 0, values);
          }
        catch (const Error &)
          {
            values.clear();
          }
    }

    /// The entries of @p values from @p start up to @p end.
    VtkGrid::Array
    slice(const VtkGrid::Array &values, const double start, const double end)
    {
      if (to_index(start) > to_index(end) || to_index(end) > values.size())
        refuse("the file is damaged: the offsets of its polyhedra do not fit.");
      return {values.data() + to_index(start), values.data() + to_index(end)};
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

    /**
     * Up to VTK 9.3, `faces` has the face stream of each polyhedron, and
     * `faceoffsets` its end. Later files list the faces on their own, and each
     * cell's faces by their numbers.
     */
    void
    read_polyhedra(std::map<std::string, VtkGrid::Array> &lists,
                   const std::size_t                      first_cell,
                   const std::size_t                      first_point,
                   VtkGrid                               &grid)
    {
      const bool is_new = lists.count("polyhedron_offsets") > 0;
      const VtkGrid::Array &
        ends      = lists[is_new ? "polyhedron_offsets" : "faceoffsets"],
       &face_ends = lists["face_offsets"], &points = lists["face_connectivity"];
      double      start  = 0;
      std::size_t n_used = 0;
      for (std::size_t c = first_cell; c < grid.types.size(); ++c)
        if (grid.types[c] == 42)
          {
            const double end =
              c - first_cell < ends.size() ? ends[c - first_cell] : HUGE_VAL;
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

            shift_points(stream, first_point);
          }
    }

    void
    read_piece(const XmlElement &piece, VtuArrays &arrays, VtkGrid &grid)
    {
      const auto count = [&](const char *key) {
        const std::string text = piece.attribute(key);
        return Scanner(text).read<std::size_t>();
      };
      const std::size_t n_points = count("NumberOfPoints"),
                        n_cells  = count("NumberOfCells");
      if (n_cells == 0)
        return;

      const std::size_t first_point  = grid.points.size() / 3,
                        first_corner = grid.connectivity.size(),
                        first_cell   = grid.ends.size();
      const XmlElement &coordinates  = piece.child("Points").child("DataArray");
      const VtkGrid::Array points    = arrays.read(coordinates);
      const std::size_t    width =
        coordinates.attribute("NumberOfComponents") == "2" ? 2 : 3;
      for (std::size_t i = 0; i + width <= points.size(); i += width)
        grid.points.insert(
          grid.points.end(),
          {points[i], points[i + 1], width == 3 ? points[i + 2] : 0});

      std::map<std::string, VtkGrid::Array> lists;
      for (const XmlElement &array : piece.child("Cells").children)
        if (const std::string name = array.attribute("Name");
            name == "connectivity")
          append(arrays.read(array), first_point, grid.connectivity);
        else if (name == "offsets")
          append(arrays.read(array), first_corner, grid.ends);
        else if (name == "types")
          append(arrays.read(array), 0, grid.types);
        else if (name.rfind("face", 0) == 0 || name.rfind("polyhedron", 0) == 0)
          lists[name] = arrays.read(array);
      read_polyhedra(lists, first_cell, first_point, grid);
      if (points.size() / width != n_points ||
          grid.ends.size() - first_cell != n_cells)
        refuse("the file is damaged: a <Piece> has other numbers of points or "
               "cells than it says.");

      for (const XmlElement &data : piece.children)
        for (const XmlElement &array : data.children)
          if (const std::string name = array.attribute("Name");
              name == "vtkGhostType" || name == "vtkGhostLevels")
            {
              // The pieces before may have had none.
              const bool      of_cells = data.name == "CellData";
              VtkGrid::Array &flags =
                (of_cells ? grid.cell_arrays : grid.point_arrays)[name];
              flags.resize(of_cells ? first_cell : first_point);
              append(arrays.read(array), 0, flags);
            }
          else if (data.name == "CellData" && array.name == "DataArray")
            read_cell_array(array, arrays, grid.cell_arrays[name]);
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
          read_piece(piece, arrays, grid);
      return grid.to_raw_mesh(file.group_array);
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
