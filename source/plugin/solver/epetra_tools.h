#pragma once

#include <Epetra_CrsMatrix.h>

#include <map>
#include <memory>
#include <vector>

namespace HctVem
{
  using CrsMatrix = std::unique_ptr<Epetra_CrsMatrix>;

  /// A sparse row, by global column.
  using SparseRow = std::map<int, double>;

  inline void
  insert_row(Epetra_CrsMatrix &matrix, const int row, const SparseRow &entries)
  {
    std::vector<int>    columns;
    std::vector<double> values;
    for (const auto &[column, value] : entries)
      {
        columns.push_back(column);
        values.push_back(value);
      }
    matrix.InsertGlobalValues(
      row, static_cast<int>(columns.size()), values.data(), columns.data());
  }

  /// Call @p action(local column, value) for the entries of a local row.
  template <typename Action>
  void
  for_each_in_row(const Epetra_CrsMatrix &matrix,
                  const int               row,
                  const Action           &action)
  {
    int     length  = 0;
    double *values  = nullptr;
    int    *columns = nullptr;
    matrix.ExtractMyRowView(row, length, values, columns);
    for (int i = 0; i < length; ++i)
      action(columns[i], values[i]);
  }

} // namespace HctVem
