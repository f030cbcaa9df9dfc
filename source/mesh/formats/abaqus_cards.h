#pragma once

#include "mesh/formats/formats.h"

namespace HctVem
{
  /// A keyword line of an Abaqus file, with its data.
  struct Card
  {
    bool
    has(const std::string &key) const
    {
      return options.count(key) > 0;
    }

    /// Empty if it is missing.
    std::string
    option(const std::string &key) const
    {
      return has(key) ? options.at(key) : "";
    }

    /// It and the keys are in lower case, without blanks.
    std::string                        keyword;
    std::map<std::string, std::string> options;
    std::vector<std::string_view>      lines;
  };

  /// The cards before the first step, with those of included files in their
  /// places.
  class Deck
  {
  public:
    explicit Deck(const MeshFile &file);

    std::vector<Card> cards;

  private:
    /// Return false at the first step.
    bool
    read(std::string_view             text,
         const std::filesystem::path &path,
         unsigned int                 depth);

    bool
    include(std::string                  name,
            const std::filesystem::path &from,
            unsigned int                 depth);

    const MeshFile &file;
    std::size_t     n_includes = 0;

    /// The cards point into these.
    std::map<std::filesystem::path, std::string> texts;
  };

  /// The trimmed parts between a line's commas, without empty ones at the end.
  boost::container::small_vector<std::string_view, 16>
  fields_of(std::string_view line);
} // namespace HctVem
