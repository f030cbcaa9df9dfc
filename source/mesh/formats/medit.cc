// Frey, "MEDIT: an interactive mesh visualization software", INRIA RT-0253.

#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    /// The dimension, and the numbers of corners and of nodes.
    const std::map<std::string, std::array<unsigned int, 3>> medit_elements{
      {"edges", {1, 2, 2}},
      {"edgesp2", {1, 2, 3}},
      {"edgesp3", {1, 2, 4}},
      {"edgesp4", {1, 2, 5}},
      {"triangles", {2, 3, 3}},
      {"trianglesp2", {2, 3, 6}},
      {"trianglesp3", {2, 3, 10}},
      {"trianglesp4", {2, 3, 15}},
      {"quadrangles", {2, 4, 4}},
      {"quadrilaterals", {2, 4, 4}},
      {"quadrilateralsq2", {2, 4, 9}},
      {"quadrilateralsq3", {2, 4, 16}},
      {"quadrilateralsq4", {2, 4, 25}},
      {"tetrahedra", {3, 4, 4}},
      {"tetrahedrap2", {3, 4, 10}},
      {"prisms", {3, 6, 6}},
      {"pentahedra", {3, 6, 6}},
      {"pyramids", {3, 5, 5}},
      {"hexahedra", {3, 8, 8}},
      {"hexahedraq2", {3, 8, 27}}};

    void
    read_vertices(Scanner &in, const int dimension, RawMesh &raw)
    {
      for (std::size_t n = in.count(); n > 0; --n)
        {
          raw.nodes.push_back({raw.nodes.size() + 1,
                               {in.read<double>(),
                                in.read<double>(),
                                dimension == 3 ? in.read<double>() : 0}});
          in.read<double>();
        }
    }

    /// Older Gmsh lists elements of any order under the plain keywords, one to
    /// a line.
    std::size_t
    count_nodes(const Scanner    &in,
                const std::size_t n_elements,
                const std::size_t usual)
    {
      const auto count_numbers = [](Scanner part) {
        std::size_t n = 0;
        for (; part.at_number(); part.word())
          ++n;
        return n;
      };
      const std::size_t width = count_numbers(Scanner(in).record());
      return width > usual + 1 && count_numbers(in) == n_elements * width ?
               width - 1 :
               usual;
    }

    void
    read_elements(Scanner                           &in,
                  const std::array<unsigned int, 3> &type,
                  RawMesh                           &raw)
    {
      const auto [dimension, n_corners, usual_nodes] = type;
      const std::size_t n_elements                   = in.count(),
                        n_nodes = count_nodes(in, n_elements, usual_nodes);
      std::vector<std::size_t> nodes;
      for (std::size_t n = n_elements; n > 0; --n)
        {
          const unsigned int order = order_of_element(n_corners, n_nodes);
          if (dimension < 3 ? order == 0 :
                              n_nodes > usual_nodes && n_nodes < 2 * n_corners)
            in.refuse_excess();
          nodes.resize(n_nodes);
          for (std::size_t &node : nodes)
            node = in.read<std::size_t>();
          if (dimension == 3)
            {
              raw.add_volume(
                raw.volumes.size() + 1, nodes, n_corners, in.read<int>());
              continue;
            }
          const std::size_t tag =
            (n_corners == 2 ? raw.lines : raw.cells).size() + 1;
          raw.take_edge_nodes(tag, nodes, n_corners, order);
          raw.add(tag, nodes, in.read<int>());
        }
    }

    RawMesh
    read_medit(const MeshFile &file)
    {
      RawMesh raw;
      Scanner in(file.bytes, '#');
      int     dimension = 3;
      for (auto word = in.word(); !word.empty(); word = in.word())
        {
          const std::string keyword = fold(word);
          in.section                = excerpt(word);
          if (keyword == "end")
            return raw;
          if (keyword == "dimension")
            dimension = in.read<int>();
          else if (keyword == "vertices")
            read_vertices(in, dimension, raw);
          else if (const auto type = medit_elements.find(keyword);
                   type != medit_elements.end())
            read_elements(in, type->second, raw);
          else if (keyword.rfind("polygon", 0) == 0 ||
                   keyword.rfind("polyhedr", 0) == 0)
            refuse(
              "Medit's ", in.section, " are not read. Save as VTK or OFF.");
          else if (keyword == "identifier" || keyword == "geometry")
            {
              in.word(); // a text in quotes
              in.line();
            }
          else
            while (in.at_number())
              in.word();
          in.expect_no_number();
          if (dimension != 2 && dimension != 3)
            refuse("Dimension is ", dimension, ", and must be 2 or 3.");
        }

      // Some programs leave out End.
      if (file.bytes.find_last_of(" \t\n") + 1 != file.bytes.size())
        refuse("the file ends early: it has no End, and stops inside a line.");
      return raw;
    }

    Format::Match
    match_medit(const MeshFile &file)
    {
      return match_if(fold(file.first_word()) == "meshversionformatted");
    }

    const bool has_medit = register_format({"Medit", match_medit, read_medit});
  } // namespace
} // namespace HctVem
