#include "mesh/formats/inflate.h"

#define ZLIB_CONST
#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include <climits>
#include <memory>

#include "mesh/formats/formats.h"

namespace HctVem
{
  namespace
  {
    [[noreturn]] void
    refuse_stream()
    {
      refuse("the file ends early or is damaged: its compressed data "
             "cannot be unpacked.");
    }

    bool
    is_gzip(const std::string_view bytes)
    {
      return bytes.substr(0, 2) == "\x1F\x8B";
    }
  } // namespace

  // Regular meshes shrink to about a tenth, and zlib's best is a thousandth.
  Inflater::Inflater(const std::size_t file_size)
    : limit(std::min((std::size_t(4) << 20U) + 100 * file_size, max_file_size))
  {
  }

  void
  Inflater::allow(const std::size_t size)
  {
    limit = std::min(limit + size, max_file_size);
  }

  char *
  Inflater::grow(std::string &bytes, const std::size_t size)
  {
    if (size > limit - used)
      refuse("the compressed data grow past the limit of ",
             limit,
             " bytes for a file of this size. Save it without compression.");
    used += size;
    bytes.resize(bytes.size() + size);
    return bytes.data() + bytes.size() - size;
  }

  std::string_view
  Inflater::inflate(const std::string_view stream, std::string &bytes)
  {
    z_stream state{};
    if (inflateInit2(&state, MAX_WBITS + (is_gzip(stream) ? 16 : 0)) != Z_OK)
      throw out_of_memory();
    const std::unique_ptr<z_stream, int (*)(z_stream *)> closer(&state,
                                                                inflateEnd);
    state.next_in = reinterpret_cast<const Bytef *>(stream.data());
    state.avail_in =
      static_cast<uInt>(std::min<std::size_t>(stream.size(), UINT_MAX));

    std::array<Bytef, 1U << 14U> buffer;
    for (int status = Z_OK; status != Z_STREAM_END;)
      {
        state.next_out  = buffer.data();
        state.avail_out = buffer.size();
        status          = ::inflate(&state, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END)
          refuse_stream();
        const std::size_t size = buffer.size() - state.avail_out;
        std::copy_n(buffer.begin(), size, grow(bytes, size));
      }
    return stream.substr(state.total_in);
  }

  void
  Inflater::inflate_lz4(const std::string_view stream,
                        const std::size_t      size,
                        std::string           &bytes)
  {
    char *const target = grow(bytes, size);
    if (std::max(size, stream.size()) > INT_MAX ||
        LZ4_decompress_safe(stream.data(),
                            target,
                            static_cast<int>(stream.size()),
                            static_cast<int>(size)) != static_cast<int>(size))
      refuse_stream();
  }

  void
  Inflater::inflate_lzma(const std::string_view stream,
                         const std::size_t      size,
                         std::string           &bytes)
  {
    // The highest level of xz needs 65 MiB.
    std::uint64_t memory = 128U << 20U;
    std::size_t   n_read = 0, n_written = 0;
    if (lzma_stream_buffer_decode(
          &memory,
          0,
          nullptr,
          reinterpret_cast<const std::uint8_t *>(stream.data()),
          &n_read,
          stream.size(),
          reinterpret_cast<std::uint8_t *>(grow(bytes, size)),
          &n_written,
          size) != LZMA_OK ||
        n_written != size)
      refuse_stream();
  }

  std::string
  gunzip(std::string bytes)
  {
    if (!is_gzip(bytes))
      return bytes;
    Inflater    inflater(bytes.size());
    std::string content;
    for (std::string_view rest = bytes; is_gzip(rest);)
      rest = inflater.inflate(rest, content);
    return content;
  }
} // namespace HctVem
