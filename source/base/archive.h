#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/error.h"

/**
 * Objects as bytes, to pass between processes of this program. A type is
 * trivially copyable, a string, a vector, or has `serialize(archive)`.
 */
namespace HctVem
{
  template <bool reading>
  class Archive
  {
  public:
    using Bytes = std::conditional_t<reading, std::string_view, std::string>;

    Bytes bytes;

    template <typename... Objects>
    void
    operator()(Objects &...objects)
    {
      (transfer(objects), ...);
    }

  private:
    void
    copy(void *data, const std::size_t size)
    {
      if constexpr (reading)
        {
          if (size > bytes.size())
            fail("A message between processes is incomplete.");
          bytes.remove_prefix(bytes.copy(static_cast<char *>(data), size));
        }
      else
        bytes.append(static_cast<const char *>(data), size);
    }

    template <typename Sequence>
    void
    transfer_sequence(Sequence &sequence)
    {
      std::size_t size = sequence.size();
      transfer(size);
      sequence.resize(size);
      if constexpr (std::is_trivially_copyable_v<typename Sequence::value_type>)
        copy(sequence.data(), size * sizeof(typename Sequence::value_type));
      else
        for (auto &item : sequence)
          transfer(item);
    }

    void
    transfer(std::string &text)
    {
      transfer_sequence(text);
    }

    template <typename T>
    void
    transfer(std::vector<T> &items)
    {
      transfer_sequence(items);
    }

    template <typename T>
    void
    transfer(T &object)
    {
      if constexpr (std::is_trivially_copyable_v<T>)
        copy(&object, sizeof(T));
      else
        object.serialize(*this);
    }
  };

  template <typename T>
  std::string
  pack(T object)
  {
    Archive<false> archive;
    archive(object);
    return std::move(archive.bytes);
  }

  template <typename T>
  T
  unpack(const std::string_view bytes)
  {
    Archive<true> archive{bytes};
    T             object{};
    archive(object);
    return object;
  }
} // namespace HctVem
