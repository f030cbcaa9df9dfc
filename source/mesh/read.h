#pragma once

#include <filesystem>

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /// Read a file in one of the formats of formats.h. Its content tells which.
  RawMesh
  read_mesh_file(const std::filesystem::path &path);

  /// The same, from the file's bytes.
  RawMesh
  parse_mesh(std::string bytes);
} // namespace HctVem
