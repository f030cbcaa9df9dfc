#include "output/vtu_document.h"

#include <iomanip>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    std::string
    vtk_heading(const std::string &type)
    {
      return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type +
             R"(" version="1.0" byte_order="LittleEndian" header_type="UInt64">)" +
             "\n<" + type + ">\n";
    }
  } // namespace

  VtuDocument::VtuDocument(const std::size_t n_points,
                           const std::size_t n_cells)
    : xml(concatenate(vtk_heading("UnstructuredGrid"),
                      "<Piece NumberOfPoints=\"",
                      n_points,
                      "\" NumberOfCells=\"",
                      n_cells,
                      "\">\n"))
  {
  }

  void
  VtuDocument::open(const std::string &element, const std::string &attributes)
  {
    open_element = element;
    xml += "<" + element + attributes + ">\n";
    if (element != "Cells")
      description += "<P" + element + attributes + ">\n";
  }

  void
  VtuDocument::close()
  {
    xml += "</" + open_element + ">\n";
    if (open_element != "Cells")
      description += "</P" + open_element + ">\n";
  }

  template <typename Number>
  std::vector<Number> &
  VtuDocument::add(const std::string  &name,
                   std::vector<Number> entries,
                   const int           n_components)
  {
    const char       *type = sizeof(Number) == 8 ? "Float64" :
                             sizeof(Number) == 4 ? "Int32" :
                                                   "UInt8";
    const std::string attributes =
      concatenate("type=",
                  std::quoted(type),
                  " Name=",
                  std::quoted(name),
                  n_components > 1 ?
                    concatenate(" NumberOfComponents=\"", n_components, '"') :
                    "");
    xml += concatenate("<DataArray ",
                       attributes,
                       R"( format="appended" offset=")",
                       offset,
                       "\"/>\n");
    if (open_element != "Cells")
      description += "<PDataArray " + attributes + "/>\n";

    const auto values =
      std::make_shared<std::vector<Number>>(std::move(entries));
    arrays.push_back({values->size() * sizeof(Number), values->data(), values});
    offset += sizeof(Array::n_bytes) + arrays.back().n_bytes;
    return *values;
  }

  template std::vector<double> &
  VtuDocument::add(const std::string &, std::vector<double>, int);
  template std::vector<std::int32_t> &
  VtuDocument::add(const std::string &, std::vector<std::int32_t>, int);
  template std::vector<std::uint8_t> &
  VtuDocument::add(const std::string &, std::vector<std::uint8_t>, int);

  std::vector<std::string_view>
  VtuDocument::parts() const
  {
    std::vector<std::string_view> parts{
      xml, "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_"};
    for (const Array &array : arrays)
      {
        parts.emplace_back(reinterpret_cast<const char *>(&array.n_bytes),
                           sizeof array.n_bytes);
        parts.emplace_back(static_cast<const char *>(array.data),
                           array.n_bytes);
      }
    parts.emplace_back("\n</AppendedData>\n</VTKFile>\n");
    return parts;
  }

  std::string
  VtuDocument::describe(const std::vector<std::string> &piece_files) const
  {
    std::string text = vtk_heading("PUnstructuredGrid") + description;
    for (const std::string &name : piece_files)
      if (!name.empty())
        text += "<Piece Source=\"" + name + "\"/>\n";
    return text + "</PUnstructuredGrid>\n</VTKFile>\n";
  }
} // namespace HctVem
