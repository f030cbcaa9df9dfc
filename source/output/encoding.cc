#include "output/encoding.h"

#include <boost/beast/core/detail/base64.hpp>

#include <png.h>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    std::string
    to_base64(const void *data, const std::size_t size)
    {
      namespace base64 = boost::beast::detail::base64;
      std::string text(base64::encoded_size(size), '=');
      base64::encode(text.data(), data, size);
      return text;
    }
  } // namespace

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
