#include "base/keys.h"

#include <deal.II/base/patterns.h>

namespace HctVem
{
  namespace Patterns = dealii::Patterns;

  void
  Keys::add_integer(Text               path,
                    unsigned int      &target,
                    const unsigned int lowest,
                    const unsigned int highest,
                    Text               documentation)
  {
    push_back({path,
               std::make_shared<Patterns::Integer>(lowest, highest),
               std::to_string(target),
               documentation,
               [=, &target](Text value) {
                 return std::to_string(target =
                                         to_integer(value, lowest, highest));
               }});
  }

  void
  Keys::add_integer(Text                         path,
                    std::optional<unsigned int> &target,
                    const unsigned int           highest,
                    Text                         documentation)
  {
    Names names{"auto"};
    for (unsigned int n = 0; n <= highest; ++n)
      names.push_back(std::to_string(n));
    push_back({path,
               selection(names, false),
               target ? std::to_string(*target) : "auto",
               documentation,
               [=, &target](Text value) {
                 target.reset();
                 return fold(value) == "auto" ?
                          "auto" :
                          std::to_string(
                            target.emplace(to_integer(value, 0, highest)));
               }});
  }

  void
  Keys::add_integers(Text                       path,
                     std::vector<unsigned int> &target,
                     const unsigned int         lowest,
                     const unsigned int         highest,
                     Text                       documentation)
  {
    push_back(
      {path,
       std::make_shared<Patterns::List>(Patterns::Integer(lowest, highest), 1),
       std::to_string(target[0]),
       documentation,
       [=, &target](Text value) {
         target.clear();
         return read_list(value, [&](Text item) {
           return std::to_string(
             target.emplace_back(to_integer(item, lowest, highest)));
         });
       }});
  }

  void
  Keys::add_number(Text    path,
                   double &target,
                   bool (*is_valid)(double),
                   Text range,
                   Text documentation)
  {
    push_back({path,
               std::make_shared<Patterns::Double>(),
               concatenate(target),
               documentation,
               [=, &target](Text value) {
                 target = to_number(value);
                 if (!is_valid(target))
                   refuse(value, " is out of range: it must be ", range, ".");
                 return value;
               }});
  }

  void
  Keys::add_flag(Text path, bool &target, Text documentation)
  {
    push_back(
      {path,
       std::make_shared<Patterns::Bool>(),
       target ? "true" : "false",
       documentation,
       [&target](Text value) {
         target = choose(value, {"false", "true", "no", "yes"}) % 2 == 1;
         return target ? "true" : "false";
       }});
  }

  void
  Keys::add_text(Text path, std::string &target, Text documentation)
  {
    add_parsed(
      path,
      target,
      documentation,
      [&target, default_value = target](Text value) {
        target = value.find(':') == std::string::npos ? unquote(value) : value;
        if (target.empty() && !default_value.empty())
          refuse("the value is missing. The default is ", default_value, ".");
      });
  }

  void
  Keys::add_parsed(Text                             path,
                   Text                             default_value,
                   Text                             documentation,
                   const std::function<void(Text)> &parse)
  {
    push_back({path,
               std::make_shared<Patterns::Anything>(),
               default_value,
               documentation,
               [parse](Text value) {
                 parse(value);
                 return value;
               }});
  }

  void
  Keys::add_input_file(Text                   path,
                       std::filesystem::path &target,
                       Text                   documentation)
  {
    push_back({path,
               std::make_shared<Patterns::FileName>(),
               "",
               documentation,
               [&target](Text value) {
                 target = value;
                 return value;
               },
               true});
  }

  Keys::Names
  Keys::paths() const
  {
    Names result;
    for (const Key &key : *this)
      result.push_back(key.path);
    return result;
  }

  std::shared_ptr<const Patterns::PatternBase>
  Keys::selection(const Names &names, const bool is_list)
  {
    const Patterns::Selection one(join(names, "|"));
    return is_list ? Patterns::List(one, 1).clone() : one.clone();
  }

  std::size_t
  Keys::choose(Text value, const Names &names)
  {
    for (std::size_t i = 0; i < names.size(); ++i)
      if (fold(unquote(value)) == fold(names[i]))
        return i;
    refuse("\"", value, "\" is not one of: ", join(names), ".");
  }

  std::string
  Keys::read_list(Text value, const std::function<std::string(Text)> &read_item)
  {
    Names items;
    for (Text piece : split(value, ','))
      {
        items.push_back(read_item(piece));
        if (std::count(items.begin(), items.end(), items.back()) > 1)
          refuse(piece, " is listed twice.");
      }
    if (items.empty())
      refuse("the list is empty.");
    return join(items);
  }
} // namespace HctVem
