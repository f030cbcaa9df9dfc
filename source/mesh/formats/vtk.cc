// "Simple Legacy Formats" in VTK's documentation.

#include <boost/endian/conversion.hpp>

#include <charconv>
#include <cstdint>

#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"
#include "mesh/formats/vtk_lattice.h"

namespace HctVem
{
  namespace
  {
    /// Names have %20 for a space, and so on.
    std::string
    decode_name(const std::string_view word)
    {
      std::string name;
      for (std::size_t i = 0; i < word.size(); ++i)
        if (unsigned int code = 0;
            word[i] == '%' && i + 2 < word.size() &&
            std::from_chars(&word[i + 1], &word[i + 1] + 2, code, 16).ptr ==
              &word[i + 1] + 2)
          {
            name += static_cast<char>(code);
            i += 2;
          }
        else
          name += word[i];
      return to_utf8(name);
    }

    class VtkReader
    {
    public:
      explicit VtkReader(const MeshFile &file)
        : file(file)
        , in(file.bytes)
      {
        in.swaps_bytes =
          boost::endian::order::native == boost::endian::order::little;
        in.line();
        in.line();
        is_binary = fold(in.word()) == "binary";
        in.word();
        kind = fold(in.word());
        if (kind != "unstructured_grid" && kind != "polydata" && !is_lattice())
          refuse("a VTK file must hold an UNSTRUCTURED_GRID, POLYDATA, "
                 "STRUCTURED_POINTS, a RECTILINEAR_GRID or a STRUCTURED_GRID.");
      }

      VtkGrid
      read()
      {
        for (auto word = in.word(); !word.empty(); word = in.word())
          {
            in.section = excerpt(word);
            if (fold(word) == "field" || target != &grid.fields)
              read_data_or_skip(word);
            else if (!read_section(fold(word)))
              refuse("the file ends early or is damaged: it has \"",
                     in.section,
                     "\" where a keyword should stand.");
          }
        if (kind == "polydata")
          reorder_cell_arrays();
        if (is_lattice())
          add_lattice();
        return std::move(grid);
      }

    private:
      using Array = VtkGrid::Array;

      bool
      is_lattice() const
      {
        return kind == "structured_points" || kind == "rectilinear_grid" ||
               kind == "structured_grid";
      }

      void
      add_lattice()
      {
        const Lattice lattice(geometry["dimensions"], file);
        if (kind == "structured_points")
          grid.points = lattice.points(geometry["origin"],
                                       geometry["spacing"],
                                       {0, 0, 0},
                                       geometry["direction"]);
        else if (kind == "rectilinear_grid")
          grid.points = lattice.points({{geometry["x_coordinates"],
                                         geometry["y_coordinates"],
                                         geometry["z_coordinates"]}});
        lattice.add_cells(grid);
      }

      bool
      read_geometry(const std::string &keyword)
      {
        const auto entry =
          geometry.find(keyword == "aspect_ratio" ? "spacing" : keyword);
        if (entry == geometry.end())
          return false;
        if (entry->second.empty())
          {
            const std::size_t n = in.count();
            entry->second       = read_array(n, in.word());
          }
        else
          for (double &value : entry->second)
            value = in.read<double>();
        return true;
      }

      /// POLYDATA's arrays run over vertices, lines, polygons and strips,
      /// whatever the order of these sections in the file.
      void
      reorder_cell_arrays()
      {
        std::vector<std::size_t> cells;
        for (const double type : {2, 4, 7, 6})
          for (std::size_t c = 0; c < grid.types.size(); ++c)
            if (grid.types[c] == type)
              cells.push_back(c);
        for (auto &[name, values] : grid.cell_arrays)
          if (cells.size() == grid.types.size() &&
              values.size() == cells.size())
            {
              const Array given = values;
              for (std::size_t i = 0; i < cells.size(); ++i)
                values[cells[i]] = given[i];
            }
      }

      /// An array that we cannot read must cost neither the mesh nor the arrays
      /// after it.
      void
      read_data_or_skip(const std::string_view word)
      {
        const Scanner start = in;
        last_name.clear();
        try
          {
            if (read_section(fold(word)))
              return;
            if (in.at_number()) // the rest of a FIELD
              return read_field_array(word);
          }
        catch (const Error &)
          {
            // Without these flags we would take the wrong cells.
            if (++n_failures > 100 || last_name == "vtkGhostType")
              throw;
          }
        in = start;
        do
          in.line();
        while (!in.rest.empty() && !starts_array(Scanner(Scanner(in).line())));
      }

      bool
      starts_array(Scanner line) const
      {
        const std::string first = fold(line.word().substr(0, 20));
        return first == "points" || first == "cell_data" ||
               first == "point_data" || first == "scalars" ||
               first == "color_scalars" || first == "field" ||
               (target != &grid.fields && line.word() == "1" &&
                line.word() == std::to_string(n_tuples) && !line.at_number());
      }

      bool
      read_section(const std::string &keyword)
      {
        static const std::map<std::string, double> polydata_types{
          {"vertices", 2},
          {"lines", 4},
          {"triangle_strips", 6},
          {"polygons", 7}};
        if (is_lattice() &&
            (keyword == "cells" || polydata_types.count(keyword) > 0))
          return false;
        if (keyword == "points")
          {
            const std::size_t n = in.count();
            grid.points         = read_array(3 * n, in.word());
          }
        else if (keyword == "cells")
          read_cells();
        else if (keyword == "cell_types")
          grid.types = read_array(in.count(), "int");
        else if (const auto type = polydata_types.find(keyword);
                 type != polydata_types.end())
          {
            read_cells();
            grid.types.resize(grid.ends.size(), type->second);
          }
        else if (keyword == "cell_data" || keyword == "point_data")
          {
            n_tuples = in.read<unsigned int>();
            target =
              keyword == "cell_data" ? &grid.cell_arrays : &grid.point_arrays;
          }
        else if (keyword == "field")
          read_field();
        else if (keyword == "color_scalars")
          read_colours();
        else
          return (is_lattice() && read_geometry(keyword)) ||
                 read_attribute(keyword);
        return true;
      }

      bool
      read_attribute(const std::string &keyword)
      {
        static const std::map<std::string, std::size_t> components{
          {"scalars", 1},
          {"global_ids", 1},
          {"pedigree_ids", 1},
          {"vectors", 3},
          {"normals", 3},
          {"tensors6", 6},
          {"tensors", 9},
          {"texture_coordinates", 0}};
        const auto known = components.find(keyword);
        if (known == components.end())
          return false;

        last_name = decode_name(in.word());
        std::size_t n =
          known->second > 0 ? known->second : in.read<std::uint8_t>();
        const std::string_view type = in.word();
        if (keyword == "scalars")
          {
            if (Scanner line(Scanner(in).line()); line.at_number())
              n = in.read<std::uint16_t>();
            if (fold(in.peek()) == "lookup_table")
              {
                in.word();
                in.word();
              }
          }
        (*target)[last_name] = read_array(n * n_tuples, type);
        return true;
      }

      /// VTK writes any scalars of bytes so. As text they are divided by 255.
      void
      read_colours()
      {
        last_name = decode_name(in.word());
        Array values =
          read_array(in.read<std::uint8_t>() * n_tuples, "unsigned_char");
        for (double &value : values)
          value = is_binary ? value : std::round(255 * value);
        (*target)[last_name] = std::move(values);
      }

      void
      read_field()
      {
        in.word();
        for (std::size_t n = in.count(); n > 0; --n)
          if (const std::string_view name = in.word(); name != "NULL_ARRAY")
            read_field_array(name);
      }

      void
      read_field_array(const std::string_view name)
      {
        last_name                = decode_name(name);
        const std::size_t width  = in.read<unsigned int>(),
                          length = in.read<unsigned int>();
        Array values             = read_array(width * length, in.word());
        if (target != &grid.fields || width == 2)
          (*target)[last_name] = std::move(values);
      }

      /// Up to version 4 each cell starts with its number of nodes. Version 5
      /// has two arrays.
      void
      read_cells()
      {
        const std::size_t n = in.count(), size = in.count();
        const auto before = static_cast<double>(grid.connectivity.size());
        if (fold(in.peek()) == "offsets")
          {
            in.word();
            const Array offsets = read_array(n, in.word());
            in.word();
            const Array nodes = read_array(size, in.word());
            for (std::size_t c = 1; c < n; ++c)
              grid.ends.push_back(before + offsets[c]);
            grid.connectivity.insert(
              grid.connectivity.end(), nodes.begin(), nodes.end());
            return;
          }

        const Array entries = read_array(size, "int");
        auto        at      = entries.begin();
        for (std::size_t c = 0; c < n; ++c)
          {
            if (at == entries.end() ||
                !(*at >= 0 && *at < static_cast<double>(entries.end() - at)))
              in.refuse_count();
            const auto end = at + 1 + static_cast<std::ptrdiff_t>(*at);
            grid.connectivity.insert(grid.connectivity.end(), at + 1, end);
            grid.ends.push_back(static_cast<double>(grid.connectivity.size()));
            at = end;
          }
        if (at != entries.end())
          in.refuse_excess();
      }

      Array
      read_array(const std::size_t n, const std::string_view type)
      {
        const NumberType *number = find_number_type(type);
        if (is_binary && number == nullptr)
          refuse(in.section,
                 " has binary data of the type \"",
                 excerpt(type),
                 "\". Save the file as text.");

        Array      values;
        const bool is_text = fold(type) == "string";
        if (is_binary || is_text)
          in.line();
        in.is_binary = is_binary;
        for (std::size_t i = 0; i < n; ++i)
          if (is_text && !in.rest.empty())
            in.line();
          else
            values.push_back(is_binary ? number->read(in) : in.read<double>());
        in.is_binary = false;

        // Metadata end with a blank line.
        if (fold(in.peek()) == "metadata")
          {
            in.word();
            in.line();
            while (!trim(in.line()).empty())
              continue;
          }
        return values;
      }

      const MeshFile &file;
      Scanner         in;
      bool            is_binary = false;
      std::string     kind;
      VtkGrid         grid;

      /// The sections that describe a Lattice, with their defaults.
      std::map<std::string, Array> geometry{
        {"dimensions", {0, 0, 0}},
        {"origin", {0, 0, 0}},
        {"spacing", {1, 1, 1}},
        {"direction", {1, 0, 0, 0, 1, 0, 0, 0, 1}},
        {"x_coordinates", {}},
        {"y_coordinates", {}},
        {"z_coordinates", {}}};

      /// Where arrays go at this point of the file, and how long they are.
      std::map<std::string, Array> *target   = &grid.fields;
      std::size_t                   n_tuples = 0;

      /// Of the array that is being read.
      std::string last_name;

      unsigned int n_failures = 0;
    };

    RawMesh
    read_vtk(const MeshFile &file)
    {
      return VtkReader(file).read().to_raw_mesh(file.options.group_array);
    }

    bool
    is_binary_vtk(const MeshFile &file)
    {
      if (!file.starts_with("# vtk"))
        return false;
      Scanner in(file.bytes);
      in.line();
      in.line();
      return fold(in.word()) == "binary";
    }

    Format::Match
    match_vtk(const MeshFile &file)
    {
      return match_if(file.starts_with("# vtk DataFile"), Format::surely);
    }

    const bool has_vtk =
      register_format({"VTK", match_vtk, read_vtk, is_binary_vtk, true});
  } // namespace
} // namespace HctVem
