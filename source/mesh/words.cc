#include "mesh/words.h"

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  std::size_t
  read_count(Words &words, const std::string &what)
  {
    const std::string word = words.next();
    if (word.empty())
      refuse("the file ends early, at ", what, ".");
    return with_context(what, [&] {
      return to_integer(to_utf8(word.substr(0, 40)), 0, 1L << 40);
    });
  }

  void
  check_count(const std::size_t  found,
              const std::size_t  announced,
              const std::string &what)
  {
    if (found != announced)
      refuse(found < announced ? "the file ends early or is damaged: " :
                                 "the file is damaged: ",
             what,
             " should have ",
             announced,
             " entries by its counts, but has ",
             found,
             ".");
  }

  std::size_t
  skip_numbers(Words &words)
  {
    for (std::size_t n = 0;; ++n)
      {
        Words             ahead = words;
        const std::string word  = ahead.next();
        if (word.empty() || word[0] == '#' ||
            std::isalpha(static_cast<unsigned char>(word[0])) != 0)
          return n;
        to_number(to_utf8(word.substr(0, 400)));
        words = ahead;
      }
  }

} // namespace HctVem
