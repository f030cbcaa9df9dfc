#pragma once

#include <string>
#include <string_view>

namespace HctVem
{
  /// Unpacks the zlib streams of one file, and bounds what they grow to
  /// together.
  class Inflater
  {
  public:
    explicit Inflater(std::size_t file_size);

    /// Append the content of @p stream to @p bytes.
    void
    inflate(std::string_view stream, std::string &bytes);

  private:
    const std::size_t limit;
    std::size_t       used = 0;
  };
} // namespace HctVem
