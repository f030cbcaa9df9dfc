#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace HctVem
{
  struct XmlElement
  {
    /// Empty if it is missing.
    std::string
    attribute(const std::string &key) const;

    /// The first with this name. A missing one is refused.
    const XmlElement &
    child(const std::string &wanted) const;

    std::string                        name;
    std::map<std::string, std::string> attributes;

    /// Without that of the children.
    std::string             text;
    std::vector<XmlElement> children;
  };

  /// The root of UTF-8 @p text. Unless it @p is_whole, elements may stay open.
  XmlElement
  parse_xml(std::string_view text, bool is_whole);
} // namespace HctVem
