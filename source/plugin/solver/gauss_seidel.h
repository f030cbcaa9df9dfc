#pragma once

#include <algorithm>
#include <cmath>

#include "plugin/solver/epetra_tools.h"

namespace HctVem
{
  /// Gauss-Seidel on each rank's own rows.
  class GaussSeidel
  {
  public:
    explicit GaussSeidel(const Epetra_CrsMatrix &matrix)
      : matrix(matrix)
      , solution(matrix.NumMyCols())
    {
      for (int row = 0; row < matrix.NumMyRows(); ++row)
        {
          // Half of each coupling to another rank goes to the diagonal, which
          // makes the sweeps converge on any number of ranks.
          const int own      = matrix.LCID(matrix.GRID(row));
          double    diagonal = 0;
          for_each_in_row(
            matrix, row, [&](const int column, const double value) {
              if (column == own)
                diagonal += value;
              else if (!matrix.MyGRID(matrix.GCID(column)))
                diagonal += std::abs(value) / 2;
            });

          rows.push_back({row, own, 1 / diagonal});
        }
    }

    /// Sweep forwards and backwards from zero for @p residual, and add the
    /// result to @p x.
    void
    add_sweeps(Epetra_Vector &x, const Epetra_Vector &residual) const
    {
      std::fill(solution.begin(), solution.end(), 0);
      const auto relax = [&](const Row &row) {
        double rest = residual[row.number];
        for_each_in_row(
          matrix, row.number, [&](const int column, const double value) {
            rest -= value * solution[column];
          });
        solution[row.own_column] += row.inverse_diagonal * rest;
      };
      std::for_each(rows.begin(), rows.end(), relax);
      std::for_each(rows.rbegin(), rows.rend(), relax);
      for (const Row &row : rows)
        x[row.number] += solution[row.own_column];
    }

  private:
    struct Row
    {
      int    number;
      int    own_column;
      double inverse_diagonal;
    };

    const Epetra_CrsMatrix     &matrix;
    std::vector<Row>            rows;
    mutable std::vector<double> solution;
  };

} // namespace HctVem
