// MathWorks, "MAT-File Format", Level 5.
//
// matio believes every count, and unpacks without a bound. Checking a file for
// it takes as much code as reading the file.

#include "mesh/formats/mat_file.h"

#include <boost/endian/conversion.hpp>

#include <cstdint>

#include "base/text.h"
#include "mesh/formats/inflate.h"
#include "mesh/formats/vtk_grid.h"

namespace HctVem
{
  namespace
  {
    /// The types of data elements, and the classes of arrays.
    constexpr std::uint32_t mat_matrix = 14, mat_compressed = 15;
    constexpr std::uint32_t mat_cell = 1, mat_struct = 2, mat_double = 6,
                            mat_uint64 = 15;

    struct DataElement
    {
      std::uint32_t type;
      Scanner       content;
    };

    DataElement
    take_element(Scanner &in)
    {
      // Up to four bytes of data fit into the tag.
      const auto        first    = in.read<std::uint32_t>();
      const bool        is_small = first > 0xFFFF;
      const std::size_t size =
        is_small ? first >> 16U : in.read<std::uint32_t>();
      DataElement element{first & 0xFFFFU, in};
      element.content.rest = in.take(size);
      if (is_small && size > 4)
        in.refuse_count();
      if (element.type != mat_compressed)
        in.take(
          std::min(is_small ? 4 - size : (8 - size % 8) % 8, in.rest.size()));
      return element;
    }

    /// A variable, a field or the entry of a cell array. It starts with its
    /// flags, its dimensions and its name.
    class MatArray
    {
    public:
      explicit MatArray(const DataElement &element)
        : in(element.content)
      {
        if (element.type != mat_matrix || in.rest.empty())
          return;
        flags        = take_element(in).content.read<std::uint32_t>();
        Scanner size = take_element(in).content;
        name         = fold(excerpt(take_element(in).content.rest));
        if (size.rest.size() != 8)
          flags = 0;
        else
          {
            n_rows    = size.read<std::uint32_t>();
            n_entries = n_rows * size.read<std::uint32_t>();
          }
      }

      /// Call @p action with each field of a single struct. Other arrays have
      /// none.
      template <typename Action>
      void
      for_each_field(const Action &action)
      {
        if (kind() != mat_struct || n_entries != 1)
          return;
        const auto length = take_element(in).content.read<std::uint32_t>();
        for (Scanner names = take_element(in).content;
             !names.rest.empty() && length > 0;)
          {
            const std::string_view key = names.take(length);
            MatArray               field(take_element(in));
            field.name =
              name + "." + fold(excerpt(key.substr(0, key.find('\0'))));
            action(field);
          }
      }

      MatRows
      rows()
      {
        require(n_entries <= in.rest.size());
        MatRows result(kind() == mat_cell ? n_entries :
                                            std::min(n_rows, n_entries));
        if (kind() == mat_cell)
          for (std::vector<double> &row : result)
            {
              MatArray entry(take_element(in));
              entry.name = name;
              if (!entry.in.rest.empty())
                row = entry.numbers();
            }
        else
          {
            std::size_t i = 0;
            for (const double number : numbers())
              result[i++ % n_rows].push_back(number);
          }
        return result;
      }

      std::string name;

    private:
      std::uint32_t
      kind() const
      {
        return flags & 0xFFU;
      }

      void
      require(const bool holds) const
      {
        if (!holds)
          refuse("the variable ",
                 name,
                 " is damaged, or is neither a real matrix nor a cell array of "
                 "them.");
      }

      /// Column by column. They may be stored with a smaller type than the
      /// array has.
      std::vector<double>
      numbers()
      {
        static const std::array<const char *, 14> types{{"",
                                                         "int8",
                                                         "uint8",
                                                         "int16",
                                                         "uint16",
                                                         "int32",
                                                         "uint32",
                                                         "float",
                                                         "",
                                                         "double",
                                                         "",
                                                         "",
                                                         "int64",
                                                         "uint64"}};
        constexpr std::uint32_t                   is_complex = 0x800;
        require(kind() >= mat_double && kind() <= mat_uint64 &&
                (flags & is_complex) == 0);
        DataElement       data = take_element(in);
        const NumberType *type = data.type < types.size() ?
                                   find_number_type(types[data.type]) :
                                   nullptr;
        require(type != nullptr &&
                data.content.rest.size() / type->size == n_entries);
        std::vector<double> values(n_entries);
        for (double &value : values)
          value = type->read(data.content);
        return values;
      }

      Scanner       in;
      std::uint32_t flags     = 0;
      std::size_t   n_rows    = 0;
      std::size_t   n_entries = 0;
    };
  } // namespace

  std::map<std::string, MatRows>
  read_mat_variables(const std::string_view          bytes,
                     const std::vector<std::string> &names)
  {
    Scanner in(bytes);
    in.section   = "a MATLAB variable";
    in.is_binary = true;

    // The header ends with the version and two letters, as 16-bit numbers.
    using namespace std::string_view_literals;
    using boost::endian::order;
    const std::string_view mark = in.take(128).substr(124);
    if (mark != "\0\1IM"sv && mark != "\1\0MI"sv)
      refuse("this is not a MAT-file of version 5 to 7. In MATLAB, use save "
             "with -v7.");
    in.swaps_bytes = (mark[2] == 'M') != (order::native == order::big);

    std::map<std::string, MatRows> variables;
    const auto                     keep = [&](MatArray &array) {
      if (std::count(names.begin(), names.end(), array.name) > 0)
        variables[array.name] = array.rows();
    };
    for (Inflater inflater(bytes.size()); !in.rest.empty();)
      {
        DataElement element = take_element(in);
        std::string unpacked;
        if (element.type == mat_compressed)
          {
            inflater.inflate(element.content.rest, unpacked);
            element.content.rest = unpacked;
            element              = take_element(element.content);
          }
        MatArray variable(element);
        keep(variable);
        if (std::any_of(
              names.begin(), names.end(), [&](const std::string &name) {
                return name.rfind(variable.name + ".", 0) == 0;
              }))
          variable.for_each_field(keep);
      }
    return variables;
  }
} // namespace HctVem
