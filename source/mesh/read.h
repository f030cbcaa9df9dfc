#pragma once

#include <filesystem>

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /// Read a file in one of the formats of formats.h. Its content tells which,
  /// and for Simplex its name. Unless the result is a solid, it lies in the x-y
  /// plane, and its cells have three distinct corners or more.
  RawMesh
  read_mesh_file(const std::filesystem::path &path,
                 const std::string           &group_array = "");

  /// The same, from the file's bytes.
  RawMesh
  parse_mesh(std::string                  bytes,
             const std::string           &group_array = "",
             const std::filesystem::path &path        = {});
} // namespace HctVem
