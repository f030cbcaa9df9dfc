#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <hct_vem/solver/precondition_hct.h>

#include <Epetra_Vector.h>
#include <ml_epetra_utils.h>

#include "plugin/solver/elimination.h"
#include "plugin/solver/gauss_seidel.h"
#include "plugin/solver/linear_functions.h"

namespace HctVem
{
  using dealii::AffineConstraints;
  using dealii::DoFHandler;

  namespace
  {
    /// P^T A P
    CrsMatrix
    galerkin_product(const Epetra_CrsMatrix &a, const Epetra_CrsMatrix &p)
    {
      Epetra_CrsMatrix *product = nullptr;
      ML_Epetra::ML_Epetra_PtAP(a, p, product);
      return CrsMatrix(product);
    }

    /// D + E S^-1 E^T, with one cycle of multigrid for the inverse of S.
    class Cycle : public Epetra_Operator
    {
    public:
      template <int dim>
      Cycle(const Epetra_CrsMatrix          &matrix,
            const DoFHandler<dim>           &dof_handler,
            const AffineConstraints<double> &constraints)
        : map(matrix.RowMap())
        , elimination(matrix, dof_handler, constraints)
        , schur_complement(galerkin_product(matrix, *elimination.extension))
        , smoother(*schur_complement)
      {
        LinearFunctions linear(elimination, dof_handler, constraints);
        if (linear.prolongation->DomainMap().NumGlobalElements() == 0)
          return;
        prolongation  = std::move(linear.prolongation);
        coarse_matrix = galerkin_product(*schur_complement, *prolongation);

        dealii::TrilinosWrappers::PreconditionAMG::AdditionalData settings;
        settings.higher_order_elements = true; // for uncoupled aggregates
        settings.w_cycle               = true;
        settings.smoother_type         = "symmetric Gauss-Seidel";
        settings.smoother_sweeps       = 1;
        if (linear.constant_modes.size() > 1)
          settings.constant_modes = linear.constant_modes;
        multigrid.initialize(*coarse_matrix, settings);
      }

      int
      ApplyInverse(const Epetra_MultiVector &b,
                   Epetra_MultiVector       &result) const override
      {
        for (int v = 0; v < b.NumVectors(); ++v)
          {
            Epetra_Vector load(elimination.extension->DomainMap()), x(load),
              work(load), inside(map);
            const auto residual = [&]() -> const Epetra_Vector & {
              schur_complement->Multiply(false, x, work);
              work.Update(1, load, -1);
              return work;
            };

            elimination.extension->Multiply(true, *b(v), load);
            smoother.add_sweeps(x, load);
            if (prolongation)
              {
                Epetra_Vector coarse_load(prolongation->DomainMap()),
                  correction(coarse_load);
                prolongation->Multiply(true, residual(), coarse_load);
                multigrid.trilinos_operator().ApplyInverse(coarse_load,
                                                           correction);
                prolongation->Multiply(false, correction, work);
                x.Update(1, work, 1);
              }
            smoother.add_sweeps(x, residual());

            // The result may share its memory with b.
            elimination.inverse.Multiply(false, *b(v), inside);
            elimination.extension->Multiply(false, x, *result(v));
            result(v)->Update(1, inside, 1);
          }
        return 0;
      }

      // The rest is what Epetra asks of any operator.
      int
      Apply(const Epetra_MultiVector &, Epetra_MultiVector &) const override
      {
        return -1;
      }

      int
      SetUseTranspose(bool) override
      {
        return 0; // it is symmetric
      }

      bool
      UseTranspose() const override
      {
        return false;
      }

      bool
      HasNormInf() const override
      {
        return false;
      }

      double
      NormInf() const override
      {
        return 0;
      }

      const char *
      Label() const override
      {
        return "PreconditionHCT";
      }

      const Epetra_Comm &
      Comm() const override
      {
        return map.Comm();
      }

      const Epetra_Map &
      OperatorDomainMap() const override
      {
        return map;
      }

      const Epetra_Map &
      OperatorRangeMap() const override
      {
        return map;
      }

    private:
      const Epetra_Map  map;
      const Elimination elimination;
      const CrsMatrix   schur_complement;
      const GaussSeidel smoother;

      /// Null if no vertex is free.
      CrsMatrix                                 prolongation;
      CrsMatrix                                 coarse_matrix;
      dealii::TrilinosWrappers::PreconditionAMG multigrid;
    };
  } // namespace

  template <int dim>
  void
  PreconditionHCT::initialize(
    const dealii::TrilinosWrappers::SparseMatrix &matrix,
    const DoFHandler<dim>                        &dof_handler,
    const AffineConstraints<double>              &constraints)
  {
    Communicator(communicator_of(dof_handler)).together([&] {
      if (matrix.m() != dof_handler.n_dofs() || matrix.n() != matrix.m() ||
          matrix.locally_owned_range_indices() !=
            dof_handler.locally_owned_dofs())
        refuse("PreconditionHCT needs a square matrix with the rows of "
               "dof_handler.locally_owned_dofs().");
      if (!matrix.trilinos_matrix().RowMap().GlobalIndicesInt())
        refuse("PreconditionHCT needs a deal.II with indices of 32 bits, as ML "
               "does.");
    });
    preconditioner = Teuchos::rcp(
      new Cycle(matrix.trilinos_matrix(), dof_handler, constraints));
  }

  template void
  PreconditionHCT::initialize(const dealii::TrilinosWrappers::SparseMatrix &,
                              const DoFHandler<2> &,
                              const AffineConstraints<double> &);
  template void
  PreconditionHCT::initialize(const dealii::TrilinosWrappers::SparseMatrix &,
                              const DoFHandler<3> &,
                              const AffineConstraints<double> &);
} // namespace HctVem
