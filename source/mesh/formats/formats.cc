#include "mesh/formats/formats.h"

#include "base/text.h"
#include "mesh/formats/inflate.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  std::optional<std::string>
  read_if_present(const std::filesystem::path &path)
  {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored))
      return std::nullopt;
    return read_file(path, max_file_size);
  }

  std::optional<std::string>
  MeshFile::find(const std::filesystem::path &other) const
  {
    return with_context(excerpt(other.filename().string()), [&] {
      std::optional<std::string> content = options.source(other);
      if (!content)
        content = options.source(other.string() + ".gz");
      return content ? std::optional(gunzip(std::move(*content))) : content;
    });
  }

  std::string
  MeshFile::open(const std::filesystem::path &other) const
  {
    std::optional<std::string> content = find(other);
    if (!content)
      refuse_missing_file(other);
    return std::move(*content);
  }

  void
  MeshFile::check_size(const double n_cells) const
  {
    if (n_cells > static_cast<double>(options.most_cells))
      refuse("the file describes ",
             n_cells,
             " cells, and there is room for ",
             options.most_cells,
             ".");
  }

  std::string_view
  MeshFile::first_word() const
  {
    return Scanner(bytes, '#').word().substr(0, 40);
  }

  unsigned int
  order_of_element(const unsigned int n_corners, const std::size_t n_nodes)
  {
    for (unsigned int p = 1; p <= Curve::max_order; ++p)
      if (n_nodes == (n_corners == 2 ? p + 1 :
                      n_corners == 3 ? (p + 1) * (p + 2) / 2 :
                                       (p + 1) * (p + 1)))
        return p;
    return n_corners > 2 && n_nodes % n_corners == 0 &&
               n_nodes / n_corners <= Curve::max_order ?
             n_nodes / n_corners :
             0;
  }

  unsigned int
  corners_of_element(const unsigned int dimension, const std::size_t n_nodes)
  {
    static const std::array<std::map<std::size_t, unsigned int>, 4> by_nodes{{
      // clang-format off
      {},
      {{2, 2}, {3, 2}},
      {{3, 3}, {6, 3}, {7, 3}, {4, 4}, {8, 4}, {9, 4}},
      {{4, 4}, {10, 4}, {5, 5}, {13, 5}, {6, 6}, {15, 6}, {8, 8}, {20, 8}}
      // clang-format on
    }};
    const auto entry = by_nodes[dimension].find(n_nodes);
    return entry != by_nodes[dimension].end() ? entry->second : 0;
  }

  std::vector<std::size_t>
  reordered(const std::vector<std::size_t>  &nodes,
            const std::vector<unsigned int> &places)
  {
    std::vector<std::size_t> result;
    result.reserve(places.size());
    for (const unsigned int place : places)
      result.push_back(nodes[place]);
    return result;
  }

  void
  refuse_element_type(const std::size_t tag, const std::string &type)
  {
    refuse(
      "element ",
      tag,
      " has the type ",
      type,
      ", which hct-vem does not read. Save the mesh with elements of order 1.");
  }

  void
  refuse_missing_file(const std::filesystem::path &path)
  {
    refuse("the mesh needs the file ",
           to_utf8(path.string().substr(0, 400)),
           ", which is missing.");
  }
} // namespace HctVem
