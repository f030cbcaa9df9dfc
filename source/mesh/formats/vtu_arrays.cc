#include "mesh/formats/vtu_arrays.h"

#include <boost/endian/conversion.hpp>

#include <cstdint>

namespace HctVem
{
  namespace
  {
    /// The six bits of a base64 digit, or -1.
    int
    sextet(const char c)
    {
      if (c >= 'A' && c <= 'Z')
        return c - 'A';
      if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
      if (c >= '0' && c <= '9')
        return c - '0' + 52;
      return c == '+' ? 62 : c == '/' ? 63 : -1;
    }

    /// Raw bytes, or base64. Some programs encode a header and its data apart,
    /// so padding may stand anywhere.
    struct ByteSource
    {
      std::string
      take(const std::size_t n)
      {
        if (!is_base64)
          return std::string(in.take(n));
        std::string bytes;
        while (bytes.size() < n)
          {
            const char c = in.take(1)[0];
            if (const int digit = sextet(c); digit >= 0)
              {
                bits = bits << 6U | static_cast<unsigned int>(digit);
                n_bits += 6;
              }
            else if (c == '=')
              n_bits = 0;
            else if (static_cast<unsigned char>(c) > ' ')
              in.refuse_count();
            if (n_bits >= 8)
              bytes += static_cast<char>(bits >> (n_bits -= 8));
          }
        return bytes;
      }

      Scanner      in;
      bool         is_base64;
      unsigned int bits   = 0;
      unsigned int n_bits = 0;
    };
  } // namespace

  VtuArrays::VtuArrays(const XmlElement      &root,
                       const std::string_view appended,
                       const std::size_t      file_size)
    : root(root)
    , appended(appended.substr(std::min(appended.find('_'), appended.size())))
    , inflater(file_size)
    , allowance(4 * file_size)
  {
  }

  VtkGrid::Array
  VtuArrays::read(const XmlElement &array)
  {
    const std::string format  = array.attribute("format"),
                      section = "the array \"" +
                                excerpt(array.attribute("Name")) + "\"";
    VtkGrid::Array values;
    if (format != "binary" && format != "appended")
      {
        Scanner in(array.text);
        in.section = section;
        while (!in.peek().empty())
          values.push_back(in.read<double>());
        return values;
      }

    const NumberType *type = find_number_type(array.attribute("type"));
    if (type == nullptr)
      refuse(section, " does not hold numbers.");
    std::string bytes;
    if (format == "binary")
      bytes = unpack(array.text, true);
    else
      {
        // Offsets count from after the underscore.
        const std::string offset = array.attribute("offset");
        Scanner           in(appended);
        in.section = section;
        in.take(1 + Scanner(offset).read<std::size_t>());
        bytes = unpack(
          in.rest, root.child("AppendedData").attribute("encoding") != "raw");
      }

    Scanner in = binary(bytes);
    values.resize(bytes.size() / type->size);
    for (double &value : values)
      value = type->read(in);
    return values;
  }

  std::string
  VtuArrays::unpack(const std::string_view data, const bool is_base64)
  {
    ByteSource source{binary(data), is_base64};
    const bool is_wide = root.attribute("header_type") == "UInt64";
    const auto take    = [&](const std::size_t n) {
      if (n > allowance)
        source.in.refuse_count();
      allowance -= n;
      return source.take(n);
    };
    const auto count = [&]() -> std::size_t {
      const std::string bytes = take(is_wide ? 8 : 4);
      return is_wide ? binary(bytes).read<std::uint64_t>() :
                       binary(bytes).read<std::uint32_t>();
    };

    const std::string compressor = root.attribute("compressor");
    if (compressor.empty())
      return take(count());
    const bool is_lz4  = compressor == "vtkLZ4DataCompressor",
               is_lzma = compressor == "vtkLZMADataCompressor";
    if (compressor != "vtkZLibDataCompressor" && !is_lz4 && !is_lzma)
      refuse("the data are packed by ",
             excerpt(compressor),
             ". Save the file with zlib, LZ4 or LZMA, or without compression.");

    // The number of blocks, what each unpacks to, what the last does if that is
    // less, and each block's own size.
    const std::size_t        n_blocks = count(), full = count(), last = count();
    std::vector<std::size_t> sizes;
    while (sizes.size() < n_blocks)
      sizes.push_back(count());
    std::string bytes;
    for (std::size_t b = 0; b < n_blocks; ++b)
      if (const std::size_t size = b + 1 == n_blocks && last > 0 ? last : full;
          is_lz4)
        inflater.inflate_lz4(take(sizes[b]), size, bytes);
      else if (is_lzma)
        inflater.inflate_lzma(take(sizes[b]), size, bytes);
      else
        inflater.inflate(take(sizes[b]), bytes);
    return bytes;
  }

  Scanner
  VtuArrays::binary(const std::string_view bytes) const
  {
    using boost::endian::order;
    Scanner in(bytes);
    in.section     = "a binary array";
    in.is_binary   = true;
    in.swaps_bytes = (root.attribute("byte_order") == "BigEndian") !=
                     (order::native == order::big);
    return in;
  }
} // namespace HctVem
