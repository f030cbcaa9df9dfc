#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace HctVem
{
  /// The arguments, written one after another.
  template <typename... Arguments>
  std::string
  concatenate(const Arguments &...arguments)
  {
    std::ostringstream out;
    out.precision(10);
    (out << ... << arguments);
    return out.str();
  }

  /// A failure with a message for the user.
  class Error : public std::runtime_error
  {
  public:
    Error(const std::string &message,
          const bool         bad_input,
          const bool         on_all_ranks = false)
      : std::runtime_error(message)
      , bad_input(bad_input)
      , on_all_ranks(on_all_ranks)
    {
    }

    /// Whether the user's input is the cause.
    bool bad_input;

    /// Whether every rank has thrown this, so that they can end together.
    bool on_all_ranks;
  };

  inline Error
  out_of_memory()
  {
    return {"The memory is used up. Take a smaller mesh or degree.", false};
  }

  /// Stop because of the user's input.
  template <typename... Arguments>
  [[noreturn]] void
  refuse(const Arguments &...arguments)
  {
    throw Error(concatenate(arguments...), true);
  }

  /// Stop for any other reason.
  template <typename... Arguments>
  [[noreturn]] void
  fail(const Arguments &...arguments)
  {
    throw Error(concatenate(arguments...), false);
  }

  /// The same, where all ranks come to that together.
  template <typename... Arguments>
  [[noreturn]] void
  fail_on_all_ranks(const Arguments &...arguments)
  {
    throw Error(concatenate(arguments...), false, true);
  }

  /// Call @p action, and put @p context before the message of its Error.
  template <typename Action>
  auto
  with_context(const std::string &context, const Action &action)
  {
    try
      {
        return action();
      }
    catch (const Error &error)
      {
        throw Error(
          context + ": " + error.what(), error.bad_input, error.on_all_ranks);
      }
  }
} // namespace HctVem
