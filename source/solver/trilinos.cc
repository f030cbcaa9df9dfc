#include "solver/trilinos.h"

#include <Amesos_Mumps.h>
#include <Epetra_FECrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <numeric>
#include <optional>

namespace HctVem
{
  namespace
  {
    Epetra_Vector
    view(const Epetra_CrsMatrix &matrix, const double *entries)
    {
      return {View, matrix.RowMap(), const_cast<double *>(entries)};
    }

    /// Keeps Amesos from printing its own report of an error that we explain.
    class Silence
    {
    public:
      Silence()
        : saved(std::cerr.rdbuf(nullptr))
      {
      }

      Silence(const Silence &) = delete;
      Silence &
      operator=(const Silence &) = delete;

      ~Silence()
      {
        std::cerr.rdbuf(saved);
      }

    private:
      std::streambuf *saved;
    };

    struct Factorization
    {
      explicit Factorization(EpetraMatrix factored)
        : matrix(std::move(factored))
      {
        problem.SetOperator(matrix.get());
        solver.emplace(problem);
      }

      EpetraMatrix                matrix;
      Epetra_LinearProblem        problem;
      std::optional<Amesos_Mumps> solver;
    };
  } // namespace

  EpetraMatrix
  to_epetra(const SkeletonMatrix &matrix, const Constraints &constraints)
  {
    const auto        &partitioner    = *matrix.skeleton.partitioner;
    const unsigned int n_local        = matrix.skeleton.n_local();
    const auto         for_each_entry = [&](const auto &action) {
      matrix.for_each_entry(
        [&](const unsigned int i, const unsigned int j, const double value) {
          if (i == j)
            action(
              i, i, constraints.is_fixed(i) ? std::abs(value) + 1e-100 : value);
          else if (!constraints.is_fixed(i) && !constraints.is_fixed(j))
            {
              action(i, j, value);
              action(j, i, value);
            }
        });
    };

    std::vector<int> lengths(n_local + 1);
    for_each_entry(
      [&](const unsigned int i, unsigned int, double) { ++lengths[i]; });
    std::vector<std::size_t> starts(n_local + 1);
    std::inclusive_scan(lengths.begin(),
                        lengths.end(),
                        starts.begin(),
                        std::plus<>(),
                        std::size_t(0));

    std::vector<int>    columns(starts.back());
    std::vector<double> values(starts.back());
    for_each_entry(
      [&](const unsigned int i, const unsigned int j, const double value) {
        columns[--starts[i]] = static_cast<int>(partitioner.local_to_global(j));
        values[starts[i]]    = value;
      });

    const Epetra_Map map(static_cast<int>(partitioner.size()),
                         static_cast<int>(partitioner.locally_owned_size()),
                         0,
                         Epetra_MpiComm(partitioner.get_mpi_communicator()));
    auto             result =
      std::make_shared<Epetra_FECrsMatrix>(Copy, map, lengths.data());
    for (unsigned int i = 0; i < n_local; ++i)
      result->InsertGlobalValues(
        static_cast<int>(partitioner.local_to_global(i)),
        lengths[i],
        &values[starts[i]],
        &columns[starts[i]]);
    result->GlobalAssemble();
    return result;
  }

  Inverse
  make_multigrid(const EpetraMatrix &matrix, const bool smooth_finest)
  {
    Teuchos::ParameterList settings;
    ML_Epetra::SetDefaults("SA", settings);
    settings.set("ML output", 0);
    settings.set("max levels", 20);
    settings.set("aggregation: type", "Uncoupled");
    settings.set("smoother: type", "symmetric Gauss-Seidel");
    settings.set("smoother: sweeps", 1);
    settings.set("prec type", "MGW");
    if (!smooth_finest)
      settings.set("smoother: type (level 0)", "do-nothing");
    settings.set("coarse: max size", 1000);
    settings.set("initialize random seed", true);

    const auto cycle =
      std::make_shared<ML_Epetra::MultiLevelPreconditioner>(*matrix, settings);
    return [matrix, cycle](double *x, const double *b) {
      Epetra_Vector result = view(*matrix, x);
      cycle->ApplyInverse(view(*matrix, b), result);
    };
  }

  Inverse
  factorize(const EpetraMatrix &matrix, const Communicator &communicator)
  {
    const auto             factors = std::make_shared<Factorization>(matrix);
    Teuchos::ParameterList settings;
    settings.set("MaxProcs", -3); // all ranks, each with its own rows
    settings.sublist("mumps").set("ICNTL(14)",
                                  100); // room for pivoting, in percent
    factors->solver->SetParameters(settings);

    const auto check = [communicator](const int status) {
      communicator.together([&] {
        if (status != 0)
          fail("The direct solver failed: the matrix is singular, or the "
               "memory is used up.");
      });
    };

    const Silence silence;
    check(factors->solver->SymbolicFactorization());
    check(factors->solver->NumericFactorization());

    return [factors, check](double *x, const double *b) {
      Epetra_Vector left  = view(*factors->matrix, x),
                    right = view(*factors->matrix, b);
      factors->problem.SetLHS(&left);
      factors->problem.SetRHS(&right);
      check(factors->solver->Solve());
    };
  }
} // namespace HctVem
