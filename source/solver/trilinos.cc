#include "solver/trilinos.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Export.h>

#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Ifpack_AdditiveSchwarz.h>
#include <Ifpack_ILU.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <numeric>

namespace HctVem
{
  namespace
  {
    Epetra_Vector
    view(const Epetra_CrsMatrix &matrix, const double *entries)
    {
      return {View, matrix.RowMap(), const_cast<double *>(entries)};
    }

    /// Positive codes are only warnings.
    void
    check_epetra(const int code)
    {
      if (code < 0)
        fail(
          "Epetra could not build the matrix, and gives the code ", code, ".");
    }

    /// The sum over the ranks. Fixed and merged unknowns keep only a positive
    /// diagonal.
    std::shared_ptr<Epetra_CrsMatrix>
    to_epetra(const SkeletonMatrix            &matrix,
              const Constraints               &constraints,
              const std::vector<unsigned int> &stand_ins)
    {
      const auto        &partitioner = *matrix.skeleton.partitioner;
      const unsigned int n_local     = matrix.skeleton.n_local();
      const auto         stand_in    = [&](const unsigned int i) {
        return stand_ins.empty() ? i : stand_ins[i];
      };
      const auto for_each_entry = [&](const auto &action) {
        constraints.for_each_entry(
          matrix,
          [&](const unsigned int i, const unsigned int j, const double value) {
            if (i == j && stand_in(i) != i)
              action(i, i, std::abs(value) + 1e-100);

            action(stand_in(i), stand_in(j), value);
            if (i != j && matrix.is_symmetric)
              action(stand_in(j), stand_in(i), value);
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
          columns[--starts[i]] =
            static_cast<int>(partitioner.local_to_global(j));
          values[starts[i]] = value;
        });

      // A row needs room for what other ranks add to it.
      const unsigned int n_owned = partitioner.locally_owned_size();
      DistributedVector  sums    = matrix.skeleton.make_vector();
      std::copy_n(lengths.begin(), n_local, sums.begin());
      sums.compress(dealii::VectorOperation::add);
      std::vector<int> room(sums.begin(), sums.end());
      room.push_back(0); // Epetra wants an array even for no rows

      const Epetra_MpiComm   communicator(partitioner.get_mpi_communicator());
      const std::vector<int> foreign(partitioner.ghost_indices().begin(),
                                     partitioner.ghost_indices().end());
      const Epetra_Map owned(-1, static_cast<int>(n_owned), 0, communicator),
        ghosts(-1,
               static_cast<int>(foreign.size()),
               foreign.data(),
               0,
               communicator);
      auto result = std::make_shared<Epetra_CrsMatrix>(
        Copy, owned, room.data(), /* in one piece */ true);
      Epetra_CrsMatrix for_others(Copy, ghosts, &lengths[n_owned]);
      for (unsigned int i = 0; i < n_local; ++i)
        check_epetra((i < n_owned ? *result : for_others)
                       .InsertGlobalValues(
                         static_cast<int>(partitioner.local_to_global(i)),
                         lengths[i],
                         &values[starts[i]],
                         &columns[starts[i]]));
      check_epetra(for_others.FillComplete(owned, owned));
      check_epetra(
        result->Export(for_others, Epetra_Export(ghosts, owned), Add));
      check_epetra(result->FillComplete());
      return result;
    }

    /// Equation::null_space() at the rank's own vertices, [index][function].
    Eigen::MatrixXd
    null_space(const Skeleton &skeleton)
    {
      // About the middle, so that a rotation is no near-copy of a shift.
      const LocalMesh &mesh   = skeleton.topology.mesh;
      const Bounds     bounds = mesh.whole_bounds();
      const Position   middle = Segment{bounds.lower, bounds.upper}.at(0.5);

      Eigen::MatrixXd all(skeleton.n_local(),
                          skeleton.equation.null_space({}).cols());
      for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
        for (unsigned int c = 0; c < mesh.split(cell).n_corners; ++c)
          all.middleRows(skeleton.on_corner(cell, c), skeleton.n_components) =
            skeleton.equation.null_space(
              mesh.vertices[mesh.original(mesh.corner(cell, c))] - middle);
      return all.topRows(skeleton.partitioner->locally_owned_size());
    }
  } // namespace

  LinearMap
  make_multigrid(const SkeletonMatrix            &matrix,
                 const Constraints               &constraints,
                 const std::vector<unsigned int> &stand_ins)
  {
    const auto copy = to_epetra(matrix, constraints, stand_ins);

    Teuchos::ParameterList settings;
    ML_Epetra::SetDefaults("SA", settings);
    settings.set("ML output", 0);
    settings.set("max levels", 20);
    settings.set("aggregation: type", "Uncoupled");
    settings.set("smoother: type", "symmetric Gauss-Seidel");
    settings.set("smoother: sweeps", 1);
    settings.set("prec type", "MGW");
    // Our own sweeps cannot move merged unknowns jointly, so ML must.
    if (stand_ins.empty() && matrix.is_symmetric)
      settings.set("smoother: type (level 0)", "do-nothing");
    settings.set("coarse: max size", 1000);
    // A vertex of a solid has so many neighbours that they would make too large
    // an aggregate. With six rigid motions on each, large ones are better.
    if (matrix.skeleton.topology.mesh.dim == 3 &&
        matrix.skeleton.n_components == 1)
      settings.set("aggregation: threshold", 0.06);
    settings.set("initialize random seed", true);

    // Smoothing the aggregates by Jacobi's method diverges on convection.
    if (!matrix.is_symmetric)
      {
        settings.set("energy minimization: enable", true);
        settings.set("eigen-analysis: type", "Anorm");
        settings.set("aggregation: threshold", 0.02);
      }

    // ML's own choice is the constant.
    Eigen::MatrixXd functions;
    if (const int n = static_cast<int>(matrix.skeleton.n_components); n > 1)
      {
        functions = null_space(matrix.skeleton);
        settings.set("PDE equations", n);
        settings.set("null space: type", "pre-computed");
        settings.set("null space: dimension",
                     static_cast<int>(functions.cols()));
        settings.set("null space: vectors", functions.data());
      }

    const auto cycle =
      std::make_shared<ML_Epetra::MultiLevelPreconditioner>(*copy, settings);

    return [copy, cycle](double *x, const double *b) {
      Epetra_Vector result = view(*copy, x);
      cycle->ApplyInverse(view(*copy, b), result);
    };
  }

  LinearMap
  make_incomplete_factors(const SkeletonMatrix &matrix,
                          const Constraints    &constraints)
  {
    const auto             copy = to_epetra(matrix, constraints, {});
    Teuchos::ParameterList settings;
    settings.set("fact: level-of-fill", 1);
    settings.set("schwarz: reordering type", "rcm");
    const auto factors = std::make_shared<Ifpack_AdditiveSchwarz<Ifpack_ILU>>(
      copy.get(), /* overlap */ 1);
    check_epetra(factors->SetParameters(settings));
    check_epetra(factors->Compute());
    return [copy, factors](double *x, const double *b) {
      Epetra_Vector result = view(*copy, x);
      factors->ApplyInverse(view(*copy, b), result);
    };
  }
} // namespace HctVem
