#pragma once

#include <map>
#include <vector>

#include "base/geometry.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  /// One of OpenFOAM's files, as text or binary: a header, and then lists.
  class FoamFile
  {
  public:
    /// Negative ones wrap around.
    using Labels = std::vector<std::size_t>;

    /// What one file of a mesh tells about the next.
    struct Shared
    {
      /// In bytes, for a header that does not say.
      std::size_t label_size = 4;

      /// The longest that a list of equal entries can be.
      std::size_t longest = 0;
    };

    /// A patch or a zone.
    struct Entry
    {
      std::string name;

      /// The first word of each value.
      std::map<std::string, std::string> words{};
      Labels                             members{};
    };

    /// Read the header. @p name is for messages.
    FoamFile(std::string content, const std::string &name, Shared &shared);

    FoamFile(const FoamFile &) = delete;

    std::vector<Position>
    points();

    /// A file's only list.
    Labels
    labels();

    /// Where each face starts, with the end of the last, and the points of all.
    std::pair<Labels, Labels>
    faces();

    std::vector<Entry>
    entries();

  private:
    /// A word, a quoted text, a bracket or a semicolon. At the end it is empty.
    std::string_view
    token();

    std::string_view
    peek();

    void
    expect(std::string_view wanted);

    template <typename Number>
    Number
    number(std::string_view text) const;

    /// The list `n (a b ...)` or `n {a}`. A binary file has entries of a fixed
    /// @p size as bytes.
    template <typename Read>
    auto
    list(std::size_t size, const Read &read);

    Labels
    label_list();

    /// The bytes of each of the @p n numbers of an entry, in a binary file with
    /// one list.
    std::size_t
    number_size(std::size_t n);

    /// The keys and values up to the closing brace.
    void
    read_dictionary(Entry &entry);

    const std::string bytes;
    Scanner           in;
    Shared           &shared;
    Entry             header;
    bool              is_binary = false;
  };
} // namespace HctVem
