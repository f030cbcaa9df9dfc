#include "output/encoding.h"

#include <boost/beast/core/detail/base64.hpp>

#include <png.h>
#include <zlib.h>

#include <cstdint>

#include "base/error.h"
#include "base/threads.h"

namespace HctVem
{
  std::string
  to_base64(const void *data, const std::size_t size)
  {
    namespace base64 = boost::beast::detail::base64;
    std::string text(base64::encoded_size(size), '=');
    base64::encode(text.data(), data, size);
    return text;
  }

  std::string
  escape_markup(const std::string &text)
  {
    std::string escaped;
    for (const char c : text)
      if (c == '&' || c == '<' || c == '>' || c == '"' || c == '\'')
        escaped += concatenate("&#", int(c), ';');
      else
        escaped += c >= 0 && c < ' ' && c != '\n' ? ' ' : c;
    return escaped;
  }

  std::string
  to_vtk_array(const void *data, const std::size_t size)
  {
    constexpr std::size_t    block_size = 1U << 20U;
    std::vector<std::string> blocks((size + block_size - 1) / block_size);
    parallel_for(blocks.size(), [&](const std::size_t b) {
      const std::size_t length = std::min(block_size, size - b * block_size);
      uLongf            packed_length = compressBound(length);
      blocks[b].resize(packed_length);
      if (compress2(reinterpret_cast<Bytef *>(blocks[b].data()),
                    &packed_length,
                    static_cast<const Bytef *>(data) + b * block_size,
                    length,
                    Z_BEST_SPEED) != Z_OK)
        fail("zlib could not compress the solution.");
      blocks[b].resize(packed_length);
    });

    std::vector<std::uint64_t> header{
      blocks.size(), block_size, size % block_size};
    std::string body;
    for (const std::string &block : blocks)
      {
        header.push_back(block.size());
        body += block;
      }
    return to_base64(header.data(), header.size() * sizeof header[0]) +
           to_base64(body.data(), body.size());
  }

  std::string
  to_png_url(const std::vector<unsigned char> &pixels,
             const unsigned int                width,
             const std::vector<unsigned char> &palette)
  {
    png_image image{};
    image.version          = PNG_IMAGE_VERSION;
    image.format           = PNG_FORMAT_RGB_COLORMAP;
    image.width            = width;
    image.height           = pixels.size() / width;
    image.colormap_entries = palette.size() / 3;

    png_alloc_size_t           size = 2 * pixels.size() + 4096;
    std::vector<unsigned char> bytes(size);
    if (png_image_write_to_memory(
          &image, bytes.data(), &size, 0, pixels.data(), 0, palette.data()) ==
        0)
      fail("libpng could not write a picture: ", image.message);
    return "data:image/png;base64," + to_base64(bytes.data(), size);
  }
} // namespace HctVem
