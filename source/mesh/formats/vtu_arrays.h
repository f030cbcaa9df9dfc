#pragma once

#include "mesh/formats/inflate.h"
#include "mesh/formats/vtk_grid.h"
#include "mesh/formats/xml.h"

namespace HctVem
{
  /// Decodes the <DataArray>s of one VTU file.
  class VtuArrays
  {
  public:
    /// @p appended is what follows the tag <AppendedData>.
    VtuArrays(const XmlElement &root,
              std::string_view  appended,
              std::size_t       file_size);

    VtkGrid::Array
    read(const XmlElement &array);

    /// A grid's few materials shrink to almost nothing.
    void
    expect_cells(const std::size_t n)
    {
      inflater.allow(256 * n);
    }

  private:
    /// The numbers' bytes. @p data start with a header that counts them.
    std::string
    unpack(std::string_view data, bool is_base64);

    Scanner
    binary(std::string_view bytes) const;

    const XmlElement      &root;
    const std::string_view appended;
    Inflater               inflater;

    /// How many bytes may still be taken. Arrays can point to the same ones.
    std::size_t allowance;
  };
} // namespace HctVem
