#include "study/settings.h"

#include <boost/algorithm/string/replace.hpp>

#include <sstream>
#include <utility>

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  namespace
  {
    /// The name that @p typed spells, in any letter case.
    std::string
    find_name(const std::string              &typed,
              const std::vector<std::string> &names,
              const char                     *kind)
    {
      std::vector<std::string> steps = split(typed, '/');
      const std::string        path  = join(steps, "/");
      for (const std::string &name : names)
        if (fold(name) == fold(path))
          return name;

      std::string suggestion = nearest(path.substr(0, 100), names);
      for (const std::string &name : names)
        if (!steps.empty() &&
            fold(split(name, '/').back()) == fold(steps.back()))
          suggestion = name; // the right word in the wrong section
      refuse("there is no ",
             kind,
             " \"",
             path.substr(0, 100),
             "\". The nearest is \"",
             suggestion,
             "\".");
    }

    /// Up to the first # that no backslash escapes, with ordinary spaces.
    std::string
    without_comment(std::string line)
    {
      for (std::size_t at = line.find('#'); at != std::string::npos;
           at             = line.find('#', at))
        if (at > 0 && line[at - 1] == '\\')
          line.erase(at - 1, 1);
        else
          line.resize(at);
      boost::replace_all(line, "\u00A0", " ");
      return trim(line);
    }

    class Reader
    {
    public:
      explicit Reader(const std::vector<std::string> &keys)
        : keys(keys)
      {
        for (const std::string &key : keys)
          if (const std::string name = key.substr(0, key.rfind('/'));
              sections.empty() || sections.back() != name)
            sections.push_back(name);
      }

      void
      read(const std::filesystem::path &file)
      {
        std::istringstream lines(with_context(file.string(), [&] {
          if (++n_files > 32)
            refuse("more than 32 files are included. Does one include itself?");
          return decode_text(read_file(file, 1U << 20U));
        }));

        const std::string outer = section;
        std::string       statement, line;
        for (unsigned int number = 1, first = 1; std::getline(lines, line);
             ++number)
          {
            statement += without_comment(line);
            if (!statement.empty() && statement.back() == '\\' &&
                lines.peek() != EOF)
              {
                statement.pop_back();
                continue;
              }
            const std::string origin = concatenate(
              file.string(), ", line ", std::exchange(first, number + 1));
            if (const auto included =
                  with_context(origin,
                               [&] {
                                 return execute(std::exchange(statement, ""),
                                                origin,
                                                file.parent_path());
                               });
                !included.empty())
              read(file.parent_path() / included);
          }
        if (section != outer)
          refuse(file.string(),
                 ": the file ends early: subsection ",
                 section,
                 " has no end.");
      }

      std::vector<Setting> settings;

    private:
      /// Return the file to include, if any.
      std::string
      execute(const std::string           &statement,
              const std::string           &origin,
              const std::filesystem::path &folder)
      {
        if (statement.find('\0') != std::string::npos)
          refuse("this is not a text file.");
        const std::size_t blank =
          std::min(statement.find_first_of(" \t"), statement.size());
        const std::string word   = fold(statement.substr(0, blank)),
                          rest   = trim(statement.substr(blank));
        const std::string prefix = section.empty() ? "" : section + "/";

        if (word == "subsection")
          section = find_name(prefix + rest, sections, "subsection");
        else if (word == "end" && rest.empty() && !section.empty())
          section.resize(
            section.find('/') == std::string::npos ? 0 : section.rfind('/'));
        else if (const std::size_t equals = rest.find('=');
                 word == "set" && equals != std::string::npos)
          settings.push_back(
            {find_name(prefix + rest.substr(0, equals), keys, "key"),
             trim(rest.substr(equals + 1)),
             origin,
             folder});
        else if (word == "include" && !unquote(rest).empty())
          return unquote(rest);
        else if (!statement.empty())
          refuse("cannot read \"",
                 to_utf8(statement.substr(0, 60)),
                 "\". A line is `set Key = value`, `subsection Name`, or the "
                 "`end` of a subsection.");
        return "";
      }

      const std::vector<std::string> &keys;
      std::vector<std::string>        sections;
      std::string                     section;
      unsigned int                    n_files = 0;
    };
  } // namespace

  std::vector<Setting>
  read_settings(const std::filesystem::path    &file,
                const std::vector<std::string> &keys)
  {
    Reader reader(keys);
    reader.read(file);
    return reader.settings;
  }

  Setting
  parse_override(const std::string              &text,
                 const std::filesystem::path    &folder,
                 const std::vector<std::string> &keys)
  {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      refuse("--set ", text, ": write --set \"Section/Key=value\".");
    const std::string key = with_context("--set", [&] {
      return find_name(to_utf8(text.substr(0, equals)), keys, "key");
    });
    return {key,
            trim(boost::replace_all_copy(
              to_utf8(text.substr(equals + 1)), "\n", " ")),
            "--set",
            folder};
  }
} // namespace HctVem
