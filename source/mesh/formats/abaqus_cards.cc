// "Input Syntax Rules" in the Abaqus manual. CalculiX follows them.

#include "mesh/formats/abaqus_cards.h"

#include "base/text.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    std::string_view
    without_margins(std::string_view text)
    {
      constexpr const char *blanks = " \t\f\v\x1A";
      text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
      return text.substr(0, text.find_last_not_of(blanks) + 1);
    }

    std::string
    to_key(const std::string_view word)
    {
      std::string key = fold(word);
      key.erase(std::remove(key.begin(), key.end(), ' '), key.end());
      return key;
    }

    /// A keyword line that ends in a comma may go on in the next line of @p in.
    Card
    parse_keyword_line(std::string line, Scanner &in)
    {
      while (line.back() == ',')
        {
          const std::string_view next = without_margins(Scanner(in).line());
          if (next.empty() || next[0] == '*' ||
              (next.find('=') == std::string::npos &&
               to_key(next) != "generate"))
            break;
          line += without_margins(in.line());
        }

      Card card;
      for (const std::string &part : split(line.substr(1), ','))
        if (const std::size_t sign = part.find('='); card.keyword.empty())
          card.keyword = to_key(part);
        else
          card.options[to_key(part.substr(0, sign))] =
            sign == std::string::npos ? "" : unquote(part.substr(sign + 1));
      return card;
    }
  } // namespace

  Deck::Deck(const MeshFile &file)
    : file(file)
  {
    read(file.bytes, file.path, 0);
  }

  bool
  Deck::read(const std::string_view       text,
             const std::filesystem::path &path,
             const unsigned int           depth)
  {
    for (Scanner in(text); !in.rest.empty();)
      {
        const std::string_view line = without_margins(in.line());
        if (line.empty() || line.substr(0, 2) == "**")
          continue;
        if (line[0] != '*')
          {
            if (!cards.empty())
              cards.back().lines.push_back(line);
            continue;
          }

        // The lines of an included file go on with the card before it.
        const Card card = parse_keyword_line(std::string(line), in);
        if (card.keyword == "step")
          return false;
        if (card.keyword != "include")
          cards.push_back(card);
        const bool has_file =
          card.has("input") &&
          (card.keyword == "include" || card.keyword == "node" ||
           card.keyword == "element" || card.keyword == "nset" ||
           card.keyword == "elset");
        if (has_file && !include(card.option("input"), path, depth + 1))
          return false;
      }
    return true;
  }

  bool
  Deck::include(std::string                  name,
                const std::filesystem::path &from,
                const unsigned int           depth)
  {
    if (depth > 10 || ++n_includes > 1000)
      refuse(excerpt(name),
             " is included more than 10 deep, or is past the limit of 1000 "
             "includes.");

    // Abaqus looks where it was started, and other programs beside the
    // including file.
    std::replace(name.begin(), name.end(), '\\', '/');
    for (const std::filesystem::path &path :
         {file.path.parent_path() / name, from.parent_path() / name})
      {
        if (texts.count(path) == 0)
          if (auto text = file.find(path))
            texts[path] = decode_text(std::move(*text));
        if (texts.count(path) > 0)
          return read(texts[path], path, depth);
      }
    refuse_missing_file(file.path.parent_path() / name);
  }

  boost::container::small_vector<std::string_view, 16>
  fields_of(std::string_view line)
  {
    decltype(fields_of(line)) fields;
    while (!line.empty())
      {
        const std::size_t length = std::min(line.find(','), line.size());
        fields.push_back(without_margins(line.substr(0, length)));
        line.remove_prefix(std::min(length + 1, line.size()));
      }
    while (!fields.empty() && fields.back().empty())
      fields.pop_back();
    return fields;
  }
} // namespace HctVem
