#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace HctVem
{
  /// The rows of a real matrix, or the entries of a cell array of vectors.
  using MatRows = std::vector<std::vector<double>>;

  /// The variables of a MAT-file that have one of the @p names, in any letter
  /// case. The field of a struct is named like `mesh.nodes`. The keys are in
  /// lower case.
  std::map<std::string, MatRows>
  read_mat_variables(std::string_view                bytes,
                     const std::vector<std::string> &names);
} // namespace HctVem
