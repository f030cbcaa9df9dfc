// "File formats" in the manual of Shewchuk's Triangle. Each record has a line.

#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    /// Call @p read for each record that the header's first number announces.
    template <typename Read>
    void
    read_records(Scanner &in, Scanner header, const Read &read)
    {
      for (auto n = header.read<std::size_t>(); n > 0; --n)
        {
          Scanner record = in.record();
          read(record.read<std::size_t>(), record);
        }
    }

    Scanner
    open_part(const std::string_view text, const std::string &extension)
    {
      Scanner in(text, '#');
      in.section = "the " + extension + " file";
      return in;
    }

    void
    read_triangles(Scanner in, RawMesh &raw)
    {
      const Scanner header = in.record();
      Scanner       counts = header;
      counts.word();
      const unsigned int n_nodes =
        counts.peek().empty() ? 3 : counts.read<unsigned int>();
      if (n_nodes == 4 || n_nodes == 10) // TetGen's
        refuse_volume_elements();
      if (n_nodes != 3 && n_nodes != 6)
        refuse(
          "the file is damaged: a triangle cannot have ", n_nodes, " nodes.");

      // An attribute that is no whole number is not a region.
      bool has_regions = true;
      read_records(in, header, [&](const std::size_t tag, Scanner &record) {
        std::vector<std::size_t> nodes(n_nodes);
        for (std::size_t &node : nodes)
          node = record.read<std::size_t>();
        if (n_nodes == 6) // each midpoint is opposite its corner
          std::rotate(nodes.begin() + 3, nodes.begin() + 5, nodes.end());
        raw.take_edge_nodes(tag, nodes, 3, n_nodes / 3);
        const double attribute =
          record.peek().empty() ? 0.5 : record.read<double>();
        has_regions = has_regions && is_int(attribute);
        raw.add(tag, nodes, has_regions ? static_cast<int>(attribute) : 0);
      });
      in.expect_no_number();
      if (!has_regions)
        for (RawMesh::Element &cell : raw.cells)
          cell.group = RawMesh::no_group;
    }

    /// The marker 0 is that of inner edges.
    void
    read_edges(Scanner in, RawMesh &raw)
    {
      read_records(
        in, in.record(), [&](const std::size_t tag, Scanner &record) {
          const std::array<std::size_t, 2> ends{
            {record.read<std::size_t>(), record.read<std::size_t>()}};
          if (const int marker = record.peek().empty() ? 0 : record.read<int>();
              marker != 0)
            raw.add(tag, ends, marker);
        });
    }

    /// The files differ from the given one in their extension.
    RawMesh
    read_triangle(const MeshFile &file)
    {
      const auto text = [&](const char *extension, const bool is_needed) {
        const auto path =
          std::filesystem::path(file.path).replace_extension(extension);
        return decode_text(is_needed ? file.open(path) :
                                       file.find(path).value_or(""));
      };
      const std::string node = text(".node", true), ele = text(".ele", true),
                        edge = text(".edge", false),
                        poly = text(".poly", false);

      RawMesh raw;
      Scanner in = open_part(node, ".node");
      read_records(
        in, in.record(), [&](const std::size_t tag, Scanner &record) {
          raw.nodes.push_back(
            {tag, {record.read<double>(), record.read<double>()}});
        });
      in.expect_no_number();
      read_triangles(open_part(ele, ".ele"), raw);

      // A .poly file with vertices of its own is Triangle's input, not its
      // output.
      if (!edge.empty())
        read_edges(open_part(edge, ".edge"), raw);
      else if (in = open_part(poly, ".poly"); in.record().word() == "0")
        read_edges(in, raw);
      return raw;
    }

    Format::Match
    match_triangle(const MeshFile &file)
    {
      const std::filesystem::path extension = file.path.extension();
      return match_if(
        is_count(file.first_word()) &&
        (extension == ".node" || extension == ".ele" || extension == ".poly"));
    }

    const bool has_triangle =
      register_format({"Triangle", match_triangle, read_triangle});
  } // namespace
} // namespace HctVem
