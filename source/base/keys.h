#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/error.h"
#include "base/text.h"

namespace dealii::Patterns
{
  class PatternBase;
}

namespace HctVem
{
  /// A parameter: its name, type, default, documentation and meaning in one
  /// place.
  struct Key
  {
    std::string                                          path;
    std::shared_ptr<const dealii::Patterns::PatternBase> pattern;
    std::string                                          default_value;
    std::string                                          documentation;

    /// Check and store a value, however it is spelt. Return it as `pattern`
    /// wants it.
    std::function<std::string(const std::string &)> read;

    /// Whether the value is a file, relative to the parameter file.
    bool is_input_file = false;
  };

  /**
   * The parameters, in the order in which they are read. Each is bound to a
   * variable, whose present value is the default.
   */
  class Keys : public std::vector<Key>
  {
  public:
    using Text  = const std::string &;
    using Names = std::vector<std::string>;

    void
    add_integer(Text          path,
                unsigned int &target,
                unsigned int  lowest,
                unsigned int  highest,
                Text          documentation);

    /// `auto` stands for no value.
    void
    add_integer(Text                         path,
                std::optional<unsigned int> &target,
                unsigned int                 highest,
                Text                         documentation);

    /// With commas.
    void
    add_integers(Text                       path,
                 std::vector<unsigned int> &target,
                 unsigned int               lowest,
                 unsigned int               highest,
                 Text                       documentation);

    /// @p range says in words what @p is_valid checks.
    void
    add_number(Text    path,
               double &target,
               bool (*is_valid)(double),
               Text range,
               Text documentation);

    void
    add_flag(Text path, bool &target, Text documentation);

    /// Text that is understood later, once the mesh is known.
    void
    add_text(Text path, std::string &target, Text documentation);

    /// Text that @p parse understands.
    void
    add_parsed(Text                             path,
               Text                             default_value,
               Text                             documentation,
               const std::function<void(Text)> &parse);

    void
    add_input_file(Text                   path,
                   std::filesystem::path &target,
                   Text                   documentation);

    /// The values of @p target are numbered like the @p names.
    template <typename Choice>
    void
    add_choice(Text         path,
               Choice      &target,
               const Names &names,
               Text         documentation)
    {
      push_back({path,
                 selection(names, false),
                 names[static_cast<std::size_t>(target)],
                 documentation + " One of: " + join(names) + ".",
                 [&target, names](Text value) {
                   const std::size_t index = choose(value, names);
                   target                  = static_cast<Choice>(index);
                   return names[index];
                 }});
    }

    /// With commas.
    template <typename Choice>
    void
    add_choices(Text                 path,
                std::vector<Choice> &target,
                const Names         &names,
                Text                 documentation)
    {
      push_back({path,
                 selection(names, true),
                 names[static_cast<std::size_t>(target[0])],
                 documentation,
                 [&target, names](Text value) {
                   target.clear();
                   return read_list(value, [&](Text item) {
                     const std::size_t index = choose(item, names);
                     target.push_back(static_cast<Choice>(index));
                     return names[index];
                   });
                 }});
    }

    Names
    paths() const;

  private:
    static std::shared_ptr<const dealii::Patterns::PatternBase>
    selection(const Names &names, bool is_list);

    static std::size_t
    choose(Text value, const Names &names);

    /// Refuses repetitions and an empty list.
    static std::string
    read_list(Text value, const std::function<std::string(Text)> &read_item);
  };
} // namespace HctVem
