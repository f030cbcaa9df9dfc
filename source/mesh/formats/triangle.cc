// "File formats" in the manuals of Shewchuk's Triangle and of Si's TetGen. Each
// record has a line.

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
    read_simplices(Scanner in, const unsigned int dim, RawMesh &raw)
    {
      const Scanner header = in.record();
      Scanner       counts = header;
      counts.word();
      const unsigned int n_nodes =
        counts.peek().empty() ? dim + 1 : counts.read<unsigned int>();
      if (corners_of_element(dim, n_nodes) != dim + 1 || n_nodes == 7)
        refuse("the file is damaged: a ",
               dim == 2 ? "triangle" : "tetrahedron",
               " cannot have ",
               n_nodes,
               " nodes.");

      // An attribute that is no whole number is not a region.
      bool has_regions = true;
      read_records(in, header, [&](const std::size_t tag, Scanner &record) {
        std::vector<std::size_t> nodes(n_nodes);
        for (std::size_t &node : nodes)
          node = record.read<std::size_t>();
        if (n_nodes == 6)
          nodes = reordered(nodes, {0, 1, 2, 5, 3, 4});

        const double attribute =
          record.peek().empty() ? 0.5 : record.read<double>();
        has_regions      = has_regions && is_int(attribute);
        const int region = has_regions ? static_cast<int>(attribute) : 0;
        if (dim == 3)
          return raw.add_volume(tag, nodes, 4, region);
        raw.take_edge_nodes(tag, nodes, 3, n_nodes / 3);
        raw.add(tag, nodes, region);
      });
      in.expect_no_number();
      if (!has_regions)
        for (RawMesh::Element &cell : dim == 2 ? raw.cells : raw.volumes)
          cell.group = RawMesh::no_group;
    }

    /// The order of a tetrahedron's mid-side nodes depends on TetGen's version.
    /// So each edge takes the one that is nearest to its middle.
    void
    sort_mid_side_nodes(RawMesh &raw)
    {
      const NodeIndex node(raw);
      for (const RawMesh::Element &cell : raw.volumes)
        for (unsigned int i = 4; i < cell.n_nodes; ++i)
          {
            const auto place = [&](const unsigned int c) {
              return raw.nodes[node(cell, c)].position;
            };
            const auto [a, b]     = raw.tetrahedron.edges[i - 4];
            const Position middle = 0.5 * (place(a) + place(b));
            for (unsigned int j = i + 1; j < cell.n_nodes; ++j)
              if (norm(place(j) - middle) < norm(place(i) - middle))
                std::swap(raw.corners[cell.first + i],
                          raw.corners[cell.first + j]);
          }
    }

    /// Edges or faces. The marker 0 is that of inner ones.
    void
    read_sides(Scanner            in,
               const unsigned int dim,
               const bool         has_mid_side_nodes,
               RawMesh           &raw)
    {
      const Scanner header = in.record();
      Scanner       counts = header;
      counts.word();
      if (dim == 3 && counts.word() == "0") // no markers
        return;
      read_records(in, header, [&](const std::size_t tag, Scanner &record) {
        std::vector<std::size_t> corners(dim);
        for (std::size_t &corner : corners)
          corner = record.read<std::size_t>();

        // Since version 1.5, TetGen lists a face's mid-side nodes before its
        // marker. Two cells may follow that.
        Scanner after = record;
        for (unsigned int i = 0; i < 3; ++i)
          after.word();
        if (has_mid_side_nodes && !after.peek().empty())
          record = after;
        if (const int marker = record.peek().empty() ? 0 : record.read<int>();
            marker != 0)
          raw.add(tag, corners, marker);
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
      const std::string node = text(".node", true), ele = text(".ele", true);

      RawMesh       raw;
      Scanner       in     = open_part(node, ".node");
      const Scanner header = in.record();
      Scanner       counts = header;
      counts.word();
      // Some programs give the nodes of triangles a z.
      Scanner cells = open_part(ele, ".ele").record();
      cells.word();
      const std::string_view n_nodes = cells.word();
      const unsigned int     dim =
        counts.word() == "3" && n_nodes != "3" && n_nodes != "6" ? 3 : 2;
      read_records(in, header, [&](const std::size_t tag, Scanner &record) {
        raw.nodes.push_back({tag,
                             {record.read<double>(),
                              record.read<double>(),
                              dim == 3 ? record.read<double>() : 0}});
      });
      in.expect_no_number();
      read_simplices(open_part(ele, ".ele"), dim, raw);
      const bool has_mid_side_nodes =
        raw.is_solid() && raw.volumes[0].n_nodes > 4;
      if (has_mid_side_nodes)
        sort_mid_side_nodes(raw);

      // A .poly file with vertices of its own is Triangle's input, not its
      // output.
      const char       *extension = dim == 2 ? ".edge" : ".face";
      const std::string sides     = text(extension, false),
                        poly      = dim == 2 ? text(".poly", false) : "";
      if (!sides.empty())
        read_sides(open_part(sides, extension), dim, has_mid_side_nodes, raw);
      else if (in = open_part(poly, ".poly"); in.record().word() == "0")
        read_sides(in, dim, false, raw);
      return raw;
    }

    Format::Match
    match_triangle(const MeshFile &file)
    {
      const std::filesystem::path extension = file.path.extension();
      return match_if(is_count(file.first_word()) &&
                      (extension == ".node" || extension == ".ele" ||
                       extension == ".poly" || extension == ".face"));
    }

    const bool has_triangle =
      register_format({"Triangle, TetGen", match_triangle, read_triangle});
  } // namespace
} // namespace HctVem
