#pragma once

#include <string>
#include <vector>

/// Data and text for XML and HTML.
namespace HctVem
{
  /// @p text with no character that markup would act on.
  std::string
  escape_markup(const std::string &text);

  /// A PNG image with a palette of up to 256 RGB colours, as a data URL.
  std::string
  to_png_url(const std::vector<unsigned char> &pixels,
             unsigned int                      width,
             const std::vector<unsigned char> &palette);
} // namespace HctVem
