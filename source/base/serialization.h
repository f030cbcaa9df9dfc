#pragma once

#include <deal.II/base/utilities.h>

#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

/// Objects as bytes, to pass between processes. Compression would cost more
/// than it saves.
namespace HctVem
{
  template <typename T>
  std::vector<char>
  to_bytes(const T &object)
  {
    return dealii::Utilities::pack(object, false);
  }

  template <typename T>
  T
  from_bytes(const std::vector<char> &bytes)
  {
    return dealii::Utilities::unpack<T>(bytes, false);
  }
} // namespace HctVem
