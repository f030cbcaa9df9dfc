#include "mesh/formats/formats.h"

#include "base/text.h"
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
    return with_context(excerpt(other.filename().string()),
                        [&] { return options.source(other); });
  }

  std::string
  MeshFile::open(const std::filesystem::path &other) const
  {
    std::optional<std::string> content = find(other);
    if (!content)
      refuse("the mesh needs the file ",
             to_utf8(other.string().substr(0, 400)),
             ", which is missing.");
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

  void
  refuse_element_type(const std::size_t tag, const std::size_t type)
  {
    refuse(
      "element ",
      tag,
      " has the type ",
      type,
      ", which hct-vem does not read. Save the mesh with elements of order 1.");
  }

  void
  refuse_volume_elements()
  {
    refuse("the mesh has volume elements, which are read only from the formats "
           "of Gmsh and VTK. Convert it: meshio convert FILE FILE.vtu");
  }
} // namespace HctVem
