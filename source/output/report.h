#pragma once

#include "output/pictures.h"
#include "output/results.h"

namespace HctVem
{
  /// A self-contained page. @p parameters is their text, and @p pictures are of
  /// the last record.
  std::string
  to_html(const Results                 &results,
          const std::string             &parameters,
          const std::optional<Pictures> &pictures);
} // namespace HctVem
