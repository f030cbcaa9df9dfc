#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string_view>

#include "mesh/raw_mesh.h"

/// What the readers of mesh files share. Each has a file of its own, and
/// registers itself.
namespace HctVem
{
  /// It also holds for what compressed data grow to.
  constexpr std::size_t max_file_size = std::size_t(8) << 30U;

  /// The bytes of a file, or nothing if there is none.
  std::optional<std::string>
  read_if_present(const std::filesystem::path &path);

  struct ReadOptions
  {
    /// Empty for the usual ones.
    std::string group_array;

    /// A few bytes can describe a vast grid, or place a part many times.
    std::size_t most_cells = max_cells;

    /// Gives the further files of a mesh that has several.
    std::function<std::optional<std::string>(const std::filesystem::path &)>
      source = read_if_present;
  };

  /// A file that is to be read as a mesh.
  struct MeshFile
  {
    /// The first word outside comments that start with #.
    std::string_view
    first_word() const;

    /// The bytes of a further file, or nothing if there is none. It may be
    /// packed, with .gz after its name.
    std::optional<std::string>
    find(const std::filesystem::path &other) const;

    /// The same for a file that must be there.
    std::string
    open(const std::filesystem::path &other) const;

    /// Refuse more than ReadOptions::most_cells.
    void
    check_size(double n_cells) const;

    bool
    starts_with(const std::string_view start) const
    {
      return bytes.substr(0, start.size()) == start;
    }

    /// Text has passed decode_text().
    std::string_view      bytes;
    std::filesystem::path path;
    const ReadOptions    &options;

    /// A folder has no bytes.
    bool is_folder = false;
  };

  /// What a reader tells register_format().
  struct Format
  {
    /// How sure a reader is that a file is its own. The surest one reads it.
    enum Match
    {
      no,
      perhaps,
      probably,
      surely
    };

    const char *name;
    Match (*match)(const MeshFile &);
    RawMesh (*read)(const MeshFile &);

    /// Whether these are bytes of this format that decode_text() could damage.
    bool (*is_binary)(const MeshFile &) = nullptr;

    bool has_arrays = false;
  };

  inline std::vector<Format> &
  formats()
  {
    static std::vector<Format> all;
    return all;
  }

  inline bool
  register_format(const Format &format)
  {
    formats().push_back(format);
    return true;
  }

  inline Format::Match
  match_if(const bool holds, const Format::Match certainty = Format::probably)
  {
    return holds ? certainty : Format::no;
  }

  inline bool
  is_count(const std::string_view word)
  {
    return !word.empty() &&
           word.find_first_not_of("0123456789") == std::string::npos;
  }

  /// The order of a line, triangle or quadrilateral with so many nodes, with
  /// inner ones if that fits. It is 0 if none does.
  unsigned int
  order_of_element(unsigned int n_corners, std::size_t n_nodes);

  /// Of a line, face or volume of the first or second order. It is 0 if none
  /// has so many nodes.
  unsigned int
  corners_of_element(unsigned int dimension, std::size_t n_nodes);

  /// The @p nodes at the @p places.
  std::vector<std::size_t>
  reordered(const std::vector<std::size_t>  &nodes,
            const std::vector<unsigned int> &places);

  /// The sign of Gmsh's physical tag only says how an element is turned.
  inline int
  physical_group(const int tag)
  {
    return std::abs(std::max(tag, -INT_MAX));
  }

  [[noreturn]] void
  refuse_element_type(std::size_t tag, const std::string &type);

  [[noreturn]] void
  refuse_missing_file(const std::filesystem::path &path);
} // namespace HctVem
