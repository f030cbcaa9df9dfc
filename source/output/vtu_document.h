#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace HctVem
{
  /// A VTU file with raw appended data, and its description for a .pvtu file.
  /// Doubles hardly compress, and zlib would take longer than the disk.
  class VtuDocument
  {
  public:
    VtuDocument(std::size_t n_points, std::size_t n_cells);

    void
    open(const std::string &element, const std::string &attributes = "");

    void
    close();

    /// Add an array to the open element. The caller fills it in.
    template <typename Number>
    std::vector<Number> &
    add(const std::string &name,
        const std::size_t  size,
        const int          n_components = 1)
    {
      return add(name, std::vector<Number>(size * n_components), n_components);
    }

    template <typename Number>
    std::vector<Number> &
    add(const std::string  &name,
        std::vector<Number> entries,
        int                 n_components = 1);

    /// The file, in parts that last as long as this object.
    std::vector<std::string_view>
    parts() const;

    /// The .pvtu file for pieces like this one. Empty names are skipped.
    std::string
    describe(const std::vector<std::string> &piece_files) const;

  private:
    struct Array
    {
      std::uint64_t         n_bytes;
      const void           *data;
      std::shared_ptr<void> owner;
    };

    std::string      xml;
    std::string      description;
    std::string      open_element;
    std::list<Array> arrays;
    std::uint64_t    offset = 0;
  };
} // namespace HctVem
