// The sections "MSH file format" and "Legacy formats" of Gmsh's manual.

#include <cstdint>
#include <set>

#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    struct ElementType
    {
      unsigned int n_corners;
      unsigned int n_nodes;
      bool         is_volume = false;
    };

    /// Points, lines, triangles, quadrilaterals and volumes, by Gmsh's numbers.
    /// The corners are the first nodes.
    const std::map<int, ElementType> element_types{
      // clang-format off
      {15, {1, 1}},
      {1, {2, 2}}, {8, {2, 3}}, {26, {2, 4}}, {27, {2, 5}}, {28, {2, 6}},
      {62, {2, 7}}, {63, {2, 8}}, {64, {2, 9}}, {65, {2, 10}}, {66, {2, 11}},
      {2, {3, 3}}, {9, {3, 6}}, {21, {3, 10}}, {23, {3, 15}}, {25, {3, 21}},
      {42, {3, 28}}, {43, {3, 36}}, {44, {3, 45}}, {45, {3, 55}}, {46, {3, 66}},
      {20, {3, 9}}, {22, {3, 12}}, {24, {3, 15}}, {52, {3, 18}}, {53, {3, 21}},
      {54, {3, 24}}, {55, {3, 27}}, {56, {3, 30}},
      {3, {4, 4}}, {10, {4, 9}}, {36, {4, 16}}, {37, {4, 25}}, {38, {4, 36}},
      {47, {4, 49}}, {48, {4, 64}}, {49, {4, 81}}, {50, {4, 100}}, {51, {4, 121}},
      {16, {4, 8}}, {39, {4, 12}}, {40, {4, 16}}, {41, {4, 20}}, {57, {4, 24}},
      {58, {4, 28}}, {59, {4, 32}}, {60, {4, 36}}, {61, {4, 40}},
      {4, {4, 4, true}}, {11, {4, 10, true}}, {29, {4, 20, true}},
      {30, {4, 35, true}}, {31, {4, 56, true}}, {71, {4, 84, true}},
      {72, {4, 120, true}}, {73, {4, 165, true}}, {74, {4, 220, true}},
      {75, {4, 286, true}}, {137, {4, 16, true}}, {32, {4, 22, true}},
      {33, {4, 28, true}},
      {7, {5, 5, true}}, {14, {5, 14, true}}, {118, {5, 30, true}},
      {119, {5, 55, true}}, {120, {5, 91, true}}, {121, {5, 140, true}},
      {122, {5, 204, true}}, {123, {5, 285, true}}, {124, {5, 385, true}},
      {19, {5, 13, true}}, {125, {5, 21, true}},
      {6, {6, 6, true}}, {13, {6, 18, true}}, {90, {6, 40, true}},
      {91, {6, 75, true}}, {106, {6, 126, true}}, {107, {6, 196, true}},
      {108, {6, 288, true}}, {109, {6, 405, true}}, {110, {6, 550, true}},
      {18, {6, 15, true}}, {111, {6, 24, true}},
      {5, {8, 8, true}}, {12, {8, 27, true}}, {92, {8, 64, true}},
      {93, {8, 125, true}}, {94, {8, 216, true}}, {95, {8, 343, true}},
      {96, {8, 512, true}}, {97, {8, 729, true}}, {98, {8, 1000, true}},
      {17, {8, 20, true}}, {99, {8, 32, true}}
      // clang-format on
    };

    class GmshReader
    {
    public:
      explicit GmshReader(const std::string_view bytes)
        : file(bytes)
      {
        raw.tetrahedron = {{{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}},
                           {{{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}}};
      }

      RawMesh
      read()
      {
        for (auto word = file.word(); !word.empty(); word = file.word())
          if (word[0] == '$')
            {
              const std::string name(word.substr(1)), end = "$End" + name;
              const std::size_t length = file.rest.find(end);
              if (length == std::string::npos)
                refuse("the file ends early: ",
                       excerpt(word),
                       " is never closed. Save the mesh again.");
              in         = Scanner(file.take(length));
              in.section = excerpt(word);
              in.line();
              file.take(end.size());
              read_section(name);
            }
        if (seen.count("Elements") == 0)
          refuse("the file ends early: it has no $Elements. Mesh the model "
                 "before saving it.");
        return std::move(raw);
      }

    private:
      void
      read_section(const std::string &name)
      {
        if (name == "ElementData")
          try
            {
              return read_element_data();
            }
          catch (const Error &)
            {
              return; // the missing values are refused where they are used
            }
        if (name == "Periodic")
          return read_periodic();
        const bool has_nodes = name == "Nodes" || name == "ParametricNodes",
                   has_entities =
                     name == "Entities" || name == "PartitionedEntities";
        if (!has_nodes && !has_entities && name != "MeshFormat" &&
            name != "PhysicalNames" && name != "Elements")
          return;

        // Any section may come again, but elements need their entities first.
        const bool is_new = seen.insert(name).second;
        if (seen.count("MeshFormat") == 0 ||
            (has_entities && is_new && seen.count("Elements") > 0))
          refuse("the section ", in.section, " is out of place.");

        if (name == "MeshFormat")
          return read_format();
        if (name == "PhysicalNames")
          return read_names();
        if (has_entities && !is_version_4)
          return;

        // Version 2 has its count as text, even in a binary file.
        std::size_t n = 0;
        if (!is_version_4)
          {
            n = in.count();
            in.line();
          }
        in.is_binary   = is_binary;
        in.swaps_bytes = swaps_bytes;
        if (has_entities)
          read_entities(name == "PartitionedEntities");
        else if (is_version_4)
          read_blocks(has_nodes);
        else if (has_nodes)
          read_nodes_2(n, name == "ParametricNodes");
        else
          read_elements_2(n);
        if (!in.word().empty())
          in.refuse_excess();
      }

      void
      read_format()
      {
        const std::string_view version = in.word();
        is_version_4                   = version == "4.1";
        if (!is_version_4 && version != "2" && version != "2.0" &&
            version != "2.1" && version != "2.2")
          refuse("MSH version \"",
                 excerpt(version),
                 "\" is not supported. Save as version 2.2 or 4.1.");
        is_binary = in.read<int>() != 0;
        if (!is_binary)
          return;
        if (in.read<int>() != 8)
          refuse(
            "this binary file has not the usual data size of 8. Save it as "
            "text.");
        in.line();
        in.is_binary = true;
        swaps_bytes  = in.read<std::int32_t>() != 1;
      }

      void
      read_names()
      {
        for (std::size_t n = in.count(); n > 0; --n)
          {
            const int   dimension = in.read<int>(), number = in.read<int>();
            std::string name = trim(to_utf8(std::string(in.line())));
            if (name[0] == '"')
              name = trim(name.substr(1, name.find('"', 1) - 1));

            // As in Gmsh, a name stays with the first group that has it.
            if (dimension >= 0 && dimension <= 3 &&
                taken_names.emplace(dimension, name).second)
              raw.names[dimension].push_back({physical_group(number), name});
          }
        in.expect_no_number();
      }

      template <typename Number>
      void
      skip(const std::size_t n)
      {
        for (std::size_t i = 0; i < n; ++i)
          in.read<Number>();
      }

      void
      read_entities(const bool are_partitioned)
      {
        if (are_partitioned)
          {
            in.read<std::size_t>();
            skip<int>(2 * in.count()); // the ghost entities
          }
        const std::array<std::size_t, 4> counts{
          {in.count(), in.count(), in.count(), in.count()}};
        for (int dimension = 0; dimension < 4; ++dimension)
          for (std::size_t i = 0; i < counts[dimension]; ++i)
            read_entity(dimension, are_partitioned);
      }

      void
      read_entity(const int dimension, const bool is_partitioned)
      {
        const int tag              = in.read<int>();
        int       parent_dimension = dimension;
        if (is_partitioned)
          {
            parent_dimension = in.read<int>();
            in.read<int>();
            skip<int>(in.count());
          }
        skip<double>(dimension == 0 ? 3 : 6);

        std::set<int> groups;
        for (std::size_t n = in.count(); n > 0; --n)
          groups.insert(physical_group(in.read<int>()));
        if (groups.size() > 1000)
          refuse("entity ", tag, " is in more than 1000 physical groups.");
        if (dimension > 0)
          skip<int>(in.count());

        // A seam between partitions carries the groups of the surface.
        if (parent_dimension == dimension)
          entity_groups[{dimension, tag}].assign(groups.begin(), groups.end());
      }

      void
      read_position(RawMesh::Node &node)
      {
        node.position = {
          in.read<double>(), in.read<double>(), in.read<double>()};
      }

      void
      read_nodes_2(const std::size_t n, const bool are_parametric)
      {
        for (std::size_t i = 0; i < n; ++i)
          {
            raw.nodes.emplace_back().tag = read_tag();
            read_position(raw.nodes.back());
            if (are_parametric)
              {
                const auto dimension = in.read<unsigned int>();
                in.read<int>();
                skip<double>(dimension < 3 ? dimension : 0);
              }
          }
      }

      void
      read_elements_2(std::size_t n)
      {
        std::vector<int> groups;
        while (n > 0)
          {
            // In a binary file, a block of elements shares its type.
            std::size_t       tag    = is_binary ? 0 : read_tag();
            const int         type   = in.read<int>();
            const std::size_t size   = is_binary ? in.count<unsigned int>() : 1,
                              n_tags = in.count<unsigned int>();
            if (size > n)
              in.refuse_excess();
            for (std::size_t e = 0; e < size; ++e, --n)
              {
                tag = is_binary ? read_tag() : tag;
                groups.assign(1,
                              n_tags > 0 ? physical_group(in.read<int>()) : 0);
                groups.resize(groups[0] == 0 ? 0 : 1);
                skip<int>(n_tags > 0 ? n_tags - 1 : 0);
                read_element(tag, type, groups);
              }
          }
      }

      /// The nodes or elements of version 4.
      void
      read_blocks(const bool of_nodes)
      {
        const std::size_t n_blocks = in.count(), announced = in.count();
        skip<std::size_t>(2);
        std::size_t found = 0;
        for (std::size_t block = 0; block < n_blocks; ++block)
          {
            const int dimension = in.read<int>(), entity = in.read<int>(),
                      kind      = in.read<int>();
            const std::size_t n = in.count();
            found += n;
            if (of_nodes)
              read_nodes_4(n, kind != 0 ? std::clamp(dimension, 0, 3) : 0);
            else
              {
                const auto &groups = entity_groups[{dimension, entity}];
                for (std::size_t e = 0; e < n; ++e)
                  read_element(read_tag(), kind, groups);
              }
          }
        if (found != announced)
          refuse("the file is damaged: ",
                 in.section,
                 " should have ",
                 announced,
                 " entries by its counts, but has ",
                 found,
                 ".");
      }

      void
      read_nodes_4(const std::size_t n, const std::size_t n_parameters)
      {
        const std::size_t first = raw.nodes.size();
        for (std::size_t i = 0; i < n; ++i)
          raw.nodes.emplace_back().tag = read_tag();
        for (std::size_t i = 0; i < n; ++i)
          {
            read_position(raw.nodes[first + i]);
            skip<double>(n_parameters);
          }
      }

      /// Lists of strings, reals and integers come first, as text. The integers
      /// are the time step and the numbers of components and entries. Only the
      /// first step of a scalar is taken.
      void
      read_element_data()
      {
        std::string name;
        for (std::size_t i = 0, n = in.count(); i < n; ++i)
          if (const std::string text(in.record().rest); i == 0)
            name = unquote(to_utf8(text));
        skip<double>(in.count());
        std::vector<int> integers(in.count());
        for (int &integer : integers)
          integer = in.read<int>();
        in.line();
        if (integers.size() < 3 || integers[1] != 1 ||
            first_steps.try_emplace(name, integers[0]).first->second !=
              integers[0])
          return;

        in.is_binary   = is_binary;
        in.swaps_bytes = swaps_bytes;
        for (int i = 0; i < integers[2]; ++i)
          {
            const std::size_t tag = in.read<std::uint32_t>();
            raw.arrays[name].emplace_back(tag, in.read<double>());
          }
      }

      /// Each link has a dimension, two entities, an affine map and pairs of
      /// nodes. Version 2 has it as text, and the map is optional.
      void
      read_periodic()
      {
        in.is_binary   = is_binary && is_version_4;
        in.swaps_bytes = swaps_bytes;
        for (std::size_t links = in.count(); links > 0; --links)
          {
            const int dimension = in.read<int>();
            skip<int>(2);
            if (is_version_4)
              skip<double>(in.count());
            else if (in.peek() == "Affine")
              in.record();

            std::array<std::vector<std::size_t>, 2> curves;
            for (std::size_t n = in.count(); n > 0; --n)
              for (std::vector<std::size_t> &curve : curves)
                curve.push_back(in.read<std::size_t>());
            if (dimension == 1 || dimension == 2)
              for (auto &nodes_of_one : curves)
                raw.periodic_nodes[dimension - 1].push_back(
                  std::move(nodes_of_one));
          }
      }

      std::size_t
      read_tag()
      {
        return is_binary && !is_version_4 ? in.read<std::uint32_t>() :
                                            in.read<std::size_t>();
      }

      void
      read_element(const std::size_t       tag,
                   const int               type,
                   const std::vector<int> &groups)
      {
        const auto known = element_types.find(type);
        if (known == element_types.end() && (type < 1 || type > 140))
          refuse(
            "the file is damaged: element ", tag, " has the type ", type, ".");
        if (known == element_types.end())
          refuse_element_type(tag, std::to_string(type));

        const auto [n_corners, n_nodes, is_volume] = known->second;
        nodes.resize(n_nodes);
        for (std::size_t &node : nodes)
          node = read_tag();
        // These have no inner nodes, but as many nodes as a type that has.
        const bool is_hollow =
          type == 24 || type == 53 || type == 40 || type == 60;
        if (n_nodes > n_corners && !is_volume)
          raw.take_edge_nodes(tag,
                              nodes,
                              n_corners,
                              is_hollow ? n_nodes / n_corners :
                                          order_of_element(n_corners, n_nodes));
        for (std::size_t g = 0; g == 0 || g < groups.size(); ++g)
          if (const int group = groups.empty() ? RawMesh::no_group : groups[g];
              is_volume)
            raw.add_volume(tag, nodes, n_corners, group);
          else
            raw.add(tag, nodes, group);
      }

      Scanner file;

      /// The current section.
      Scanner in{""};

      bool is_version_4 = false;
      bool is_binary    = false;
      bool swaps_bytes  = false;

      std::set<std::string> seen;

      /// With their dimensions.
      std::set<std::pair<int, std::string>> taken_names;

      /// Of each array.
      std::map<std::string, int> first_steps;

      /// By dimension and tag.
      std::map<std::pair<int, int>, std::vector<int>> entity_groups;

      std::vector<std::size_t> nodes;
      RawMesh                  raw;
    };

    RawMesh
    read_gmsh(const MeshFile &file)
    {
      return GmshReader(file.bytes).read();
    }

    bool
    is_binary_gmsh(const MeshFile &file)
    {
      Scanner in(file.bytes);
      return in.word() == "$MeshFormat" && !in.word().empty() &&
             in.word() == "1";
    }

    Format::Match
    match_gmsh(const MeshFile &file)
    {
      return match_if(file.first_word() == "$MeshFormat" ||
                      file.first_word() == "$Comments");
    }

    const bool has_gmsh =
      register_format({"Gmsh", match_gmsh, read_gmsh, is_binary_gmsh});
  } // namespace
} // namespace HctVem
