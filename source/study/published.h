#pragma once

#include <filesystem>
#include <map>

#include "output/results.h"

namespace HctVem
{
  /// The rows of one published table. They are only ever printed beside
  /// results.
  class PublishedTable
  {
  public:
    PublishedTable() = default;

    PublishedTable(const std::filesystem::path &file, unsigned int table);

    /// Fill in the published values for the record's method, degree and level,
    /// if there are any.
    void
    annotate(Record &record) const;

  private:
    /// The L2 error, H1 error and condition number, by the text of name().
    std::map<std::string, std::array<std::optional<double>, 3>> rows;
  };
} // namespace HctVem
