// MathWorks, "MAT-File Format", Level 5.
//
// matio decodes the variables. It believes every count, and unpacks without a
// bound, so it sees only those that we need, unpacked and with checked sizes.

#include "mesh/formats/mat_file.h"

#include <boost/endian/conversion.hpp>

#include <matio.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <memory>

#include "base/text.h"
#include "mesh/formats/inflate.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    constexpr std::size_t mat_header_size = 128;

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
      if (element.type != MAT_T_COMPRESSED)
        in.take(
          std::min(is_small ? 4 - size : (8 - size % 8) % 8, in.rest.size()));
      return element;
    }

    /// The start of every variable: its flags, its dimensions and its name.
    struct MatrixHead
    {
      explicit MatrixHead(Scanner &in)
        : flags(take_element(in))
        , dimensions(take_element(in))
        , name(take_element(in))
      {
      }

      DataElement flags;
      DataElement dimensions;
      DataElement name;
    };

    /// Whether this is a real matrix, or a cell array of them, with as many
    /// entries as it says.
    bool
    is_sound(Scanner in, const bool is_entry)
    {
      if (is_entry && in.rest.empty())
        return true;
      MatrixHead head(in);
      if (head.flags.type != MAT_T_UINT32 ||
          head.flags.content.rest.size() != 8 ||
          head.dimensions.type != MAT_T_INT32 ||
          head.dimensions.content.rest.size() != 8 ||
          head.name.type != MAT_T_INT8 ||
          (is_entry && !head.name.content.rest.empty()))
        return false;
      const auto        flags  = head.flags.content.read<std::uint32_t>();
      const std::size_t n_rows = head.dimensions.content.read<std::uint32_t>(),
                        n      = n_rows *
                            head.dimensions.content.read<std::uint32_t>();
      if (n > in.rest.size() || (n == 0 && !is_entry) ||
          (flags & MAT_F_COMPLEX) != 0)
        return false;

      const std::uint32_t kind = flags & 0xFFU;
      if (kind == MAT_C_CELL && !is_entry)
        {
          for (std::size_t i = 0; i < n; ++i)
            if (const DataElement entry = take_element(in);
                entry.type != MAT_T_MATRIX ||
                entry.content.rest.size() % 8 != 0 ||
                !is_sound(entry.content, true))
              return false;
          return true;
        }
      const DataElement numbers = take_element(in);
      const std::size_t size =
        numbers.type <= MAT_T_UINT64 ?
          Mat_SizeOf(static_cast<matio_types>(numbers.type)) :
          0;
      return kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64 && size > 0 &&
             numbers.content.rest.size() == n * size;
    }

    /// The file without compression, and with the wanted variables alone.
    std::string
    screened(const std::string_view          bytes,
             const std::vector<std::string> &names)
    {
      Scanner in(bytes);
      in.section   = "a MATLAB variable";
      in.is_binary = true;

      // The header ends with the version and two letters, as 16-bit numbers.
      using namespace std::string_view_literals;
      using boost::endian::order;
      std::string            result(in.take(mat_header_size));
      const std::string_view mark = bytes.substr(mat_header_size - 4, 4);
      if (mark != "\0\1IM"sv && mark != "\1\0MI"sv)
        refuse("this is not a MAT-file of version 5 to 7. In MATLAB, use save "
               "with -v7.");
      in.swaps_bytes = (mark[2] == 'M') != (order::native == order::big);

      Inflater inflater(bytes.size());
      while (!in.rest.empty())
        {
          Scanner     variable = in;
          std::string unpacked;
          if (const DataElement element = take_element(in);
              element.type == MAT_T_COMPRESSED)
            {
              inflater.inflate(element.content.rest, unpacked);
              variable.rest = unpacked;
            }
          const std::string_view start  = variable.rest;
          const DataElement      matrix = take_element(variable);
          if (matrix.type != MAT_T_MATRIX || matrix.content.rest.empty())
            continue;

          Scanner           content = matrix.content;
          const std::string name =
            excerpt(MatrixHead(content).name.content.rest);
          if (std::count(names.begin(), names.end(), fold(name)) == 0)
            continue;
          if (matrix.content.rest.size() % 8 != 0 ||
              !is_sound(matrix.content, false))
            refuse("the variable ",
                   name,
                   " is damaged, or is neither a real matrix nor a cell array "
                   "of them.");
          result += start.substr(0, start.size() - variable.rest.size());
        }
      return result;
    }

    template <typename Number>
    double
    entry_as(const matvar_t &matrix, const std::size_t i)
    {
      return static_cast<double>(static_cast<const Number *>(matrix.data)[i]);
    }

    /// Column by column.
    std::vector<double>
    entries_of(const matvar_t *matrix)
    {
      // In the order of matio_classes.
      static const std::array readers{entry_as<double>,
                                      entry_as<float>,
                                      entry_as<std::int8_t>,
                                      entry_as<std::uint8_t>,
                                      entry_as<std::int16_t>,
                                      entry_as<std::uint16_t>,
                                      entry_as<std::int32_t>,
                                      entry_as<std::uint32_t>,
                                      entry_as<std::int64_t>,
                                      entry_as<std::uint64_t>};
      if (matrix == nullptr || matrix->data == nullptr ||
          matrix->class_type < MAT_C_DOUBLE)
        return {};
      std::vector<double> entries(matrix->dims[0] * matrix->dims[1]);
      for (std::size_t i = 0; i < entries.size(); ++i)
        entries[i] = readers.at(matrix->class_type - MAT_C_DOUBLE)(*matrix, i);
      return entries;
    }

    MatRows
    rows_of(matvar_t *variable)
    {
      MatRows rows(variable->dims[0]);
      if (variable->class_type == MAT_C_CELL)
        {
          rows.resize(variable->dims[0] * variable->dims[1]);
          for (std::size_t i = 0; i < rows.size(); ++i)
            rows[i] = entries_of(Mat_VarGetCell(variable, static_cast<int>(i)));
          return rows;
        }
      std::size_t i = 0;
      for (const double entry : entries_of(variable))
        rows[i++ % rows.size()].push_back(entry);
      return rows;
    }
  } // namespace

  std::map<std::string, MatRows>
  read_mat_variables(const std::string_view          bytes,
                     const std::vector<std::string> &names)
  {
    // matio reads only files, so this one lives in memory.
    const std::string content = screened(bytes, names);
    const std::unique_ptr<FILE, int (*)(FILE *)> copy(
      fdopen(memfd_create("mesh", MFD_CLOEXEC), "w"), std::fclose);
    if (!copy ||
        std::fwrite(content.data(), 1, content.size(), copy.get()) !=
          content.size() ||
        std::fflush(copy.get()) != 0)
      fail("cannot hand the file to matio: ", std::strerror(errno), ".");
    const std::unique_ptr<mat_t, int (*)(mat_t *)> file(
      Mat_Open(concatenate("/proc/self/fd/", fileno(copy.get())).c_str(),
               MAT_ACC_RDONLY),
      Mat_Close);
    if (!file)
      refuse("the file is damaged: matio cannot open it.");

    std::map<std::string, MatRows> variables;
    using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t *)>;
    while (const Variable variable{Mat_VarReadNext(file.get()), Mat_VarFree})
      if (variable->name != nullptr && variable->rank == 2)
        variables[fold(variable->name)] = rows_of(variable.get());
    return variables;
  }
} // namespace HctVem
