#include <cstdint>
#include <cstring>
#include <map>
#include <set>

#include "base/error.h"
#include "base/text.h"
#include "mesh/formats.h"
#include "mesh/words.h"

namespace HctVem
{
  namespace
  {
    /// Gmsh would read "0,5" as 0.
    void
    check_numbers(const std::string &section, const std::string_view body)
    {
      Words words(body);
      with_context(section, [&] { return skip_numbers(words); });
      if (const std::string word = words.next(); !word.empty())
        refuse(section,
               " holds \"",
               to_utf8(word.substr(0, 40)),
               "\", which is not a finite number.");
    }

    /// Skip up to @p n lines that are not blank, and count them.
    std::size_t
    skip_lines(Words &words, const std::size_t n = SIZE_MAX)
    {
      std::size_t count = 0;
      for (words.skip_line(); count < n && !words.next().empty();
           words.skip_line())
        ++count;
      return count;
    }

    /// Version 2 has a line for each node or element. Version 4 has blocks of
    /// such lines.
    void
    check_lines(const std::string     &section,
                const std::string_view body,
                const bool             has_blocks)
    {
      Words             words(body);
      const std::size_t n_blocks = has_blocks ? read_count(words, section) : 0;
      const std::size_t n_items  = read_count(words, section);

      std::size_t found = 0;
      for (std::size_t block = 0; block < n_blocks; ++block)
        {
          words.skip_line();
          for (unsigned int i = 0; i < 3; ++i)
            words.next();
          const std::size_t n = read_count(words, section);
          found += skip_lines(words, n);
          skip_lines(words, section == "$Nodes" ? n : 0); // their coordinates
        }
      const std::size_t rest = skip_lines(words);
      check_count(has_blocks ? found : rest, n_items, section);
      check_count(found + rest, n_items, section);
    }

    template <typename Number>
    Number
    take(std::string_view &bytes)
    {
      Number number{};
      if (bytes.size() < sizeof number)
        refuse("the file ends early or is damaged: the counts in $Elements do "
               "not fit.");
      std::memcpy(&number, bytes.data(), sizeof number);
      bytes.remove_prefix(sizeof number);
      return number;
    }

    /// Walk through the blocks of elements, as far as their types are those of
    /// plane meshes.
    void
    check_binary_elements(const std::string_view body, const bool is_version_4)
    {
      static const std::map<int, std::size_t> nodes_by_type{{15, 1},
                                                            {1, 2},
                                                            {8, 3},
                                                            {26, 4},
                                                            {27, 5},
                                                            {28, 6},
                                                            {2, 3},
                                                            {9, 6},
                                                            {21, 10},
                                                            {23, 15},
                                                            {25, 21}};
      Words                                   words(body);
      std::size_t                             n_elements =
                    is_version_4 ? 0 : read_count(words, "$Elements"),
                  n_blocks = 0, found = 0;
      std::string_view &bytes = words.rest;
      take<char>(bytes);
      if (is_version_4)
        {
          const auto header = take<std::array<std::uint64_t, 4>>(bytes);
          n_blocks          = header[0];
          n_elements        = header[1];
        }

      for (std::size_t block = 0;
           is_version_4 ? block < n_blocks : found < n_elements;
           ++block)
        {
          const auto        header = take<std::array<std::uint32_t, 3>>(bytes);
          const std::size_t n =
            is_version_4 ? take<std::uint64_t>(bytes) : header[1];
          const auto nodes =
            nodes_by_type.find(static_cast<int>(header[is_version_4 ? 2 : 0]));
          if (nodes == nodes_by_type.end())
            return;
          const std::size_t size = is_version_4 ?
                                     8 * (1 + nodes->second) :
                                     4 * (1 + nodes->second + header[2]);
          check_count(
            std::min(bytes.size() / size, n), n, "a block of $Elements");
          bytes.remove_prefix(n * size);
          found += n;
        }
      check_count(found, n_elements, "$Elements");
      if (!words.next().empty())
        refuse("the file is damaged: $Elements has more entries than its "
               "counts say.");
    }
  } // namespace

  GmshInput
  prepare_msh(const std::string &bytes)
  {
    static const std::set<std::string> wanted{"MeshFormat",
                                              "PhysicalNames",
                                              "Entities",
                                              "PartitionedEntities",
                                              "Nodes",
                                              "ParametricNodes",
                                              "Elements"};
    std::string                        kept, version;
    bool                               is_text = true;
    std::set<std::string>              seen;
    kept.reserve(bytes.size());

    Words words(bytes);
    for (std::string word = words.next(); !word.empty(); word = words.next())
      {
        if (word[0] != '$')
          continue;
        const std::string      name = word.substr(1), end = "$End" + name;
        const std::string_view body =
          words.rest.substr(0, words.rest.find(end));
        if (body.size() == words.rest.size())
          refuse("the file ends early: ",
                 to_utf8(word.substr(0, 40)),
                 " is never closed. Save the mesh again.");
        words.rest.remove_prefix(body.size() + end.size());
        if (wanted.count(name) == 0)
          continue;

        if (seen.empty() != (name == "MeshFormat") || !seen.insert(name).second)
          refuse("the section ", word, " is out of place or repeated.");
        if (name == "MeshFormat")
          {
            Words format(body);
            version = format.next();
            is_text = format.next() == "0";
            if (version != "2" && version != "2.0" && version != "2.1" &&
                version != "2.2" && version != "4.1")
              refuse("MSH version \"",
                     to_utf8(version.substr(0, 40)),
                     "\" is not supported. Save as version 2.2 or 4.1.");
          }
        if (is_text && (name == "Nodes" || name == "Elements"))
          {
            check_numbers(word, body);
            check_lines(word, body, version == "4.1");
          }
        else if (name == "Elements")
          check_binary_elements(body, version == "4.1");
        kept.append(word).append(body).append(end).append("\n");
      }

    if (seen.count("Elements") == 0)
      refuse("the file ends early: it has no $Elements. Mesh the model before "
             "saving it.");
    return {std::move(kept),
            ".msh",
            version == "4.1" ? GmshInput::Groups::by_entity :
                               GmshInput::Groups::by_physical_tag};
  }

} // namespace HctVem
