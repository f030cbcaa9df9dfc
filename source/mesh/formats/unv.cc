// The I-DEAS universal file, as Salome and Gmsh write it: the datasets 2411
// (nodes), 2412 (elements) and those of groups. Each dataset stands between two
// lines with -1.

#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"
#include "mesh/formats/sets.h"

namespace HctVem
{
  namespace
  {
    bool
    is_delimiter(Scanner line)
    {
      return line.word() == "-1" && line.word().empty();
    }

    /// The lines up to the next delimiter, which is taken too.
    std::string_view
    take_dataset(Scanner &in, const std::string_view number)
    {
      for (const std::string_view start = in.rest; !in.rest.empty();)
        if (const std::string_view line = in.line();
            is_delimiter(Scanner(line)))
          return start.substr(0, line.data() - start.data());
      refuse("the file ends early: the dataset ",
             excerpt(number),
             " is never closed.");
    }

    void
    read_unv_nodes(Scanner in, RawMesh &raw)
    {
      while (!in.peek().empty())
        {
          const auto tag    = in.record().read<std::size_t>();
          Scanner    record = in.record();
          raw.nodes.push_back({tag,
                               {record.read<double>(),
                                record.read<double>(),
                                record.read<double>()}});
        }
    }

    /**
     * The places of the corners and then of the mid-side nodes, as VTK orders
     * them. A parabolic element goes round its bottom, corner and mid-side node
     * in turn. The upward edges follow, and then the top or the tip.
     */
    std::vector<unsigned int>
    parabolic_order(const unsigned int dimension, const unsigned int n_corners)
    {
      const bool                has_top = dimension == 3 && n_corners >= 6;
      const unsigned int        n       = dimension < 3 ? n_corners :
                                          has_top       ? n_corners / 2 :
                                                          n_corners - 1;
      std::vector<unsigned int> places;
      const auto                add = [&](const unsigned int first,
                           const unsigned int count,
                           const unsigned int step) {
        for (unsigned int i = 0; i < count; ++i)
          places.push_back(first + i * step);
      };
      add(0, n, 2);
      add(3 * n, n_corners - n, 2);
      add(1, dimension == 1 ? 1 : n, 2);
      add(3 * n + 1, has_top ? n : 0, 2);
      add(2 * n, dimension == 3 ? n : 0, 1);
      return places;
    }

    /// By the element's descriptor. It is 0 for springs, masses and the like.
    unsigned int
    dimension_of(const int type)
    {
      if ((type >= 101 && type <= 119) || type == 312)
        return 3;
      if (type >= 41 && type <= 96)
        return 2;
      return type == 11 || (type >= 21 && type <= 25) ? 1 : 0;
    }

    void
    add_unv_element(const std::size_t        tag,
                    const int                type,
                    std::vector<std::size_t> nodes,
                    RawMesh                 &raw)
    {
      const unsigned int dimension = dimension_of(type);
      const bool is_cubic_triangle = type % 10 == 3 && nodes.size() == 9;
      const unsigned int n_corners =
        is_cubic_triangle ? 0 : corners_of_element(dimension, nodes.size());
      if (n_corners == 0)
        refuse_element_type(
          tag, concatenate(type, " with ", nodes.size(), " nodes"));
      const unsigned int order = nodes.size() > n_corners ? 2 : 1;
      if (order == 2)
        nodes = reordered(nodes, parabolic_order(dimension, n_corners));

      if (dimension == 3)
        return raw.add_volume(tag, nodes, n_corners, RawMesh::no_group);
      raw.take_edge_nodes(tag, nodes, n_corners, order);
      raw.add(tag, nodes);
    }

    void
    read_unv_elements(Scanner                             in,
                      std::map<std::string, std::size_t> &skipped,
                      RawMesh                            &raw)
    {
      while (!in.peek().empty())
        {
          Scanner    record = in.record();
          const auto tag    = record.read<std::size_t>();
          const int  type   = record.read<int>();
          for (unsigned int property = 0; property < 3; ++property)
            record.word();
          std::vector<std::size_t> nodes(record.read<unsigned char>());
          if (type < 40) // the orientation and sections of a beam or pipe
            in.record();
          for (std::size_t &node : nodes)
            node = in.read<std::size_t>();
          if (!Scanner(in.line()).word().empty())
            in.refuse_excess();

          if (dimension_of(type) > 0)
            add_unv_element(tag, type, std::move(nodes), raw);
          else
            ++skipped[std::to_string(type)];
        }
    }

    /// The tags of the nodes and of the elements, by the group's name.
    using UnvGroups = std::map<std::string, std::array<NamedSets::Tags, 2>>;

    /// An entry has a kind and a tag, and further numbers up to its @p width.
    void
    read_unv_groups(Scanner in, const unsigned int width, UnvGroups &groups)
    {
      constexpr int node = 7, element = 8;
      while (!in.peek().empty())
        {
          Scanner           record = in.record();
          const std::string number(record.word());
          for (unsigned int set = 0; set < 6; ++set)
            record.word();
          const auto        n    = record.read<std::size_t>();
          const std::string name = trim(in.line());
          auto             &tags = groups[name.empty() ? number : name];
          for (std::size_t i = 0; i < n; ++i)
            {
              const int  kind = in.read<int>();
              const auto tag  = in.read<std::size_t>();
              for (unsigned int more = 2; more < width; ++more)
                in.read<int>();
              if (kind == node || kind == element)
                tags[kind - node].push_back(tag);
            }
        }
    }

    RawMesh
    read_unv(const MeshFile &file)
    {
      static const std::map<std::string_view, unsigned int> group_widths{
        {"2417", 2},
        {"2429", 2},
        {"2430", 2},
        {"2432", 2},
        {"2435", 4},
        {"2452", 4},
        {"2467", 4},
        {"2477", 4}};
      RawMesh                            raw;
      UnvGroups                          groups;
      std::map<std::string, std::size_t> skipped;
      for (Scanner in(file.bytes); !in.peek().empty();)
        {
          if (!is_delimiter(in.record()))
            refuse("the file ends early or is damaged: it has text outside its "
                   "datasets.");
          const std::string_view number = in.record().word();
          Scanner                dataset(take_dataset(in, number));
          dataset.section = "the dataset " + excerpt(number);
          if (number == "2411" || number == "781")
            read_unv_nodes(dataset, raw);
          else if (number == "2412")
            read_unv_elements(dataset, skipped, raw);
          else if (group_widths.count(number) > 0)
            read_unv_groups(dataset, group_widths.at(number), groups);
        }
      note_skipped_elements(skipped, raw);
      if (!raw.is_solid() && raw.cells.empty())
        refuse("the file has no dataset 2412 with cells.");

      NamedSets sets(raw);
      for (const auto &[name, tags] : groups)
        sets.add_elements(name, tags[1]);
      for (const auto &[name, tags] : groups)
        sets.add_nodes(name, tags[0]);
      return raw;
    }

    Format::Match
    match_unv(const MeshFile &file)
    {
      return match_if(file.first_word() == "-1");
    }

    const bool has_unv = register_format({"UNV", match_unv, read_unv});
  } // namespace
} // namespace HctVem
