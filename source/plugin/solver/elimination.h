#pragma once

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/lac/affine_constraints.h>

#include <Eigen/Cholesky>
#include <Epetra_Import.h>
#include <Epetra_IntVector.h>

#include "base/batch.h"
#include "base/communicator.h"
#include "plugin/element/versions.h"
#include "plugin/solver/epetra_tools.h"

namespace HctVem
{
  /**
   * With I the unknowns inside cells and B the others, the inverse of A is
   * D + E S^-1 E^T. Here D is the inverse of A_II, E = [-D A_IB; 1] extends
   * values into the cells, and S = E^T A E. Constrained unknowns count among I.
   */
  class Elimination
  {
  public:
    template <int dim>
    Elimination(const Epetra_CrsMatrix                  &a,
                const dealii::DoFHandler<dim>           &dof_handler,
                const dealii::AffineConstraints<double> &constraints)
      : inverse(Copy, a.RowMap(), 0)
      , extension(std::make_unique<Epetra_CrsMatrix>(Copy, a.RowMap(), 0))
      , numbers(a.RowMap())
      , column_numbers(a.ColMap())
    {
      const auto blocks = find_blocks(a, dof_handler, constraints);
      for (const std::vector<int> &rows : blocks)
        for (const int row : rows)
          numbers[a.LRID(row)] = eliminated;
      const auto n_kept =
        std::count(numbers.Values(), numbers.Values() + numbers.MyLength(), 0);
      const Epetra_Map kept(-1, static_cast<int>(n_kept), 0, a.Comm());
      for (int row = 0, next = kept.MinMyGID(); row < a.NumMyRows(); ++row)
        if (numbers[row] != eliminated)
          {
            numbers[row] = next++;
            insert_row(*extension, a.GRID(row), {{numbers[row], 1.}});
          }
      column_numbers.Import(
        numbers, Epetra_Import(a.ColMap(), a.RowMap()), Insert);

      Communicator(communicator_of(dof_handler)).together([&] {
        for (const std::vector<int> &rows : blocks)
          add_block(a, rows);
      });
      inverse.FillComplete();
      extension->FillComplete(kept, a.RowMap());
    }

    Epetra_CrsMatrix inverse;
    CrsMatrix        extension;

    /// Each unknown's number in B.
    Epetra_IntVector     numbers;
    static constexpr int eliminated = -1;

  private:
    /// The rows of the diagonal blocks of A_II.
    template <int dim>
    static std::vector<std::vector<int>>
    find_blocks(const Epetra_CrsMatrix                  &a,
                const dealii::DoFHandler<dim>           &dof_handler,
                const dealii::AffineConstraints<double> &constraints)
    {
      std::vector<std::vector<int>> blocks;
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned() &&
            cell->get_fe().template n_dofs_per_object<dim>() > 0)
          {
            blocks.emplace_back();
            for (unsigned int i = 0;
                 i < cell->get_fe().template n_dofs_per_object<dim>();
                 ++i)
              if (const auto index =
                    cell->dof_index(i, cell->active_fe_index());
                  !constraints.is_constrained(index))
                blocks.back().push_back(static_cast<int>(index));
          }
      for (int row = 0; row < a.NumMyRows(); ++row)
        if (constraints.is_constrained(a.GRID(row)))
          blocks.push_back({a.GRID(row)});
      return blocks;
    }

    void
    add_block(const Epetra_CrsMatrix &a, const std::vector<int> &rows)
    {
      const auto                     n     = static_cast<Index>(rows.size());
      Matrix                         block = Matrix::Zero(n, n);
      std::map<int, Eigen::VectorXd> couplings;
      for (Index i = 0; i < n; ++i)
        for_each_in_row(
          a, a.LRID(rows[i]), [&](const int column, const double value) {
            if (column_numbers[column] == eliminated)
              {
                if (const Index j =
                      std::find(rows.begin(), rows.end(), a.GCID(column)) -
                      rows.begin();
                    j < n)
                  block(i, j) = value;
              }
            else if (value != 0)
              couplings
                .try_emplace(column_numbers[column], Eigen::VectorXd::Zero(n))
                .first->second[i] = value;
          });

      const Eigen::LLT<Matrix> factors(block);
      if (factors.info() != Eigen::Success)
        refuse("PreconditionHCT needs a positive definite matrix, and this one "
               "is not, in row ",
               rows[0],
               ".");
      const Matrix d = factors.solve(Matrix::Identity(n, n));

      std::vector<int> columns;
      Matrix           e(n, couplings.size());
      for (const auto &[column, coupling] : couplings)
        {
          e.col(static_cast<Index>(columns.size())).noalias() = -d * coupling;
          columns.push_back(column);
        }
      for (Index i = 0; i < n; ++i)
        {
          inverse.InsertGlobalValues(
            rows[i], static_cast<int>(n), d.data() + i * n, rows.data());
          extension->InsertGlobalValues(rows[i],
                                        static_cast<int>(e.cols()),
                                        e.data() + i * e.cols(),
                                        columns.data());
        }
    }

    /// The same numbers, by local column of A.
    Epetra_IntVector column_numbers;
  };
} // namespace HctVem
