#pragma once

#include <string>
#include <string_view>

namespace HctVem
{
  /// Unpacks the streams of one file, and bounds what they grow to together.
  class Inflater
  {
  public:
    explicit Inflater(std::size_t file_size);

    /// Append the content of a zlib or gzip @p stream to @p bytes. Return what
    /// follows the stream.
    std::string_view
    inflate(std::string_view stream, std::string &bytes);

    /// The same for a block of LZ4 or an xz stream, whose content has a known
    /// @p size.
    void
    inflate_lz4(std::string_view stream, std::size_t size, std::string &bytes);

    void
    inflate_lzma(std::string_view stream, std::size_t size, std::string &bytes);

    /// Raise the bound, for data that are known to shrink more than a mesh
    /// does.
    void
    allow(std::size_t size);

  private:
    /// Lengthen @p bytes, and return the start of the new ones.
    char *
    grow(std::string &bytes, std::size_t size);

    std::size_t limit;
    std::size_t used = 0;
  };

  /// The content of a gzip file. Other @p bytes stay as they are.
  std::string
  gunzip(std::string bytes);
} // namespace HctVem
