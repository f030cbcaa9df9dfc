#include "mesh/formats/inflate.h"

#define ZLIB_CONST
#include <zlib.h>

#include <climits>
#include <memory>

#include "mesh/formats/formats.h"

namespace HctVem
{
  // Regular meshes shrink to about a tenth, and zlib's best is a thousandth.
  Inflater::Inflater(const std::size_t file_size)
    : limit(std::min((std::size_t(4) << 20U) + 100 * file_size, max_file_size))
  {
  }

  void
  Inflater::inflate(const std::string_view stream, std::string &bytes)
  {
    z_stream state{};
    if (inflateInit(&state) != Z_OK)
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
          refuse("the file ends early or is damaged: its compressed data "
                 "cannot be unpacked.");
        const std::size_t size = buffer.size() - state.avail_out;
        used += size;
        if (used > limit)
          refuse(
            "the compressed data grow past the limit of ",
            limit,
            " bytes for a file of this size. Save it without compression.");
        bytes.append(reinterpret_cast<const char *>(buffer.data()), size);
      }
  }
} // namespace HctVem
