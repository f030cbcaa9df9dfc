#include "mesh/formats/xml.h"

#include <expat.h>

#include <memory>

#include "base/error.h"

// The newest Expat prefers functions with 64-bit results, which older ones
// lack.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace HctVem
{
  namespace
  {
    /// What Expat's handlers work on.
    struct XmlTree
    {
      static void
      start(void *data, const char *name, const char **attributes)
      {
        XmlTree    &tree    = *static_cast<XmlTree *>(data);
        XmlElement &element = tree.open.back()->children.emplace_back();
        element.name        = name;
        for (; *attributes != nullptr; attributes += 2)
          element.attributes[attributes[0]] = attributes[1];
        tree.open.push_back(&element);
        if (tree.open.size() > 50) // destruction is recursive
          XML_StopParser(tree.parser, XML_FALSE);
      }

      static void
      end(void *data, const char *)
      {
        static_cast<XmlTree *>(data)->open.pop_back();
      }

      static void
      text(void *data, const char *text, const int length)
      {
        static_cast<XmlTree *>(data)->open.back()->text.append(text, length);
      }

      /// Its entities could grow without bound.
      static void
      document_type(void *data, const char *, const char *, const char *, int)
      {
        XML_StopParser(static_cast<XmlTree *>(data)->parser, XML_FALSE);
      }

      XML_Parser                parser;
      std::vector<XmlElement *> open;
    };
  } // namespace

  std::string
  XmlElement::attribute(const std::string &key) const
  {
    const auto entry = attributes.find(key);
    return entry != attributes.end() ? entry->second : "";
  }

  const XmlElement &
  XmlElement::child(const std::string &wanted) const
  {
    for (const XmlElement &element : children)
      if (element.name == wanted)
        return element;
    refuse("the file is damaged: <", name, "> has no <", wanted, ">.");
  }

  XmlElement
  parse_xml(std::string_view text, const bool is_whole)
  {
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(
      XML_ParserCreate("UTF-8"), XML_ParserFree);
    if (!parser)
      throw out_of_memory();
    XmlElement document;
    XmlTree    tree{parser.get(), {&document}};
    XML_SetUserData(tree.parser, &tree);
    XML_SetElementHandler(tree.parser, XmlTree::start, XmlTree::end);
    XML_SetCharacterDataHandler(tree.parser, XmlTree::text);
    XML_SetStartDoctypeDeclHandler(tree.parser, XmlTree::document_type);

    while (!text.empty())
      {
        const std::string_view part = text.substr(0, 1U << 26U);
        text.remove_prefix(part.size());
        if (XML_Parse(tree.parser,
                      part.data(),
                      static_cast<int>(part.size()),
                      is_whole && text.empty()) != XML_STATUS_OK)
          {
            const XML_Error error = XML_GetErrorCode(tree.parser);
            refuse("the file ends early or is damaged: line ",
                   XML_GetCurrentLineNumber(tree.parser),
                   " of its XML gives \"",
                   error == XML_ERROR_ABORTED ?
                     "a DOCTYPE, or too deep a nesting" :
                     XML_ErrorString(error),
                   "\".");
          }
      }
    if (document.children.empty())
      refuse("the file is damaged: its XML has no element.");
    return std::move(document.children[0]);
  }
} // namespace HctVem

#pragma GCC diagnostic pop
