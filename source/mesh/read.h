#pragma once

#include <filesystem>

#include "mesh/formats/formats.h"

namespace HctVem
{
  /// Read a file in one of the formats of formats.h. Its content tells which,
  /// and for Triangle its name. Unless the result is a solid, it lies in the
  /// x-y plane, and its cells have three distinct corners or more.
  RawMesh
  read_mesh_file(const std::filesystem::path &path,
                 const ReadOptions           &options = {});

  /// The same, from the file's bytes.
  RawMesh
  parse_mesh(std::string                  bytes,
             const std::filesystem::path &path    = {},
             const ReadOptions           &options = {});
} // namespace HctVem
