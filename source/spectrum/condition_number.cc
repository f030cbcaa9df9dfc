#include "spectrum/condition_number.h"

#include <Eigen/LU>
#include <Epetra_FECrsMatrix.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <numeric>

#include "solver/factorization.h"
#include "spectrum/lanczos.h"

namespace HctVem
{
  namespace
  {
    /// A cell's matrix in the stated unknowns, or on the skeleton alone if it
    /// states none.
    Matrix
    stated_matrix(const Method              &method,
                  const CellSystem          &system,
                  const std::vector<Matrix> &moments,
                  const Index                lane)
    {
      Matrix matrix(system.size, system.size);
      for (Index i = 0; i < system.size; ++i)
        for (Index j = 0; j <= i; ++j)
          matrix(i, j) = matrix(j, i) = system.entries(packed(i, j), lane);

      const Index n = method.unknowns.n_interior();
      if (moments.empty())
        return matrix.bottomRightCorner(system.size - n, system.size - n);

      Matrix change = Matrix::Identity(system.size, system.size);
      if (n > 0)
        change.topLeftCorner(n, n) = moments[lane].inverse();
      return change.transpose() * matrix * change;
    }

    /// The rows of fixed unknowns are zero. One more such row keeps each rank
    /// from being empty.
    std::shared_ptr<Epetra_FECrsMatrix>
    assemble(const SkeletonSystem &system, const bool with_interior)
    {
      const LocalMesh &mesh        = system.mesh;
      const auto      &partitioner = *system.skeleton.partitioner;
      const int        n_interior =
        with_interior ? static_cast<int>(system.method.unknowns.n_interior()) :
                               0;

      const int n_others = 1 + n_interior * static_cast<int>(mesh.cells.size());
      const int n_owned  = static_cast<int>(partitioner.locally_owned_size());
      const Epetra_Map map(
        -1, n_owned + n_others, 0, Epetra_MpiComm(mesh.communicator.handle));
      const int first_other = map.MinMyGID() + n_owned;

      // The skeleton's unknowns come first among each rank's rows.
      DistributedVector rows = system.skeleton.make_vector();
      std::iota(rows.begin(), rows.end(), map.MinMyGID());
      rows.update_ghost_values();

      auto matrix = std::make_shared<Epetra_FECrsMatrix>(Copy, map, 0);
      for (int row = map.MinMyGID(); row <= map.MaxMyGID(); ++row)
        matrix->InsertGlobalValues(
          row, 1, std::array<double, 1>().data(), &row);

      std::vector<unsigned int> indices;
      for (std::size_t batch = 0; batch < mesh.batches.size(); ++batch)
        {
          const CellBatch           cells = mesh.batch(batch);
          const std::vector<Matrix> moments =
            system.method.stated_moments(cells);
          CellSystem equations = system.cell_system(cells);
          condense(equations.entries,
                   equations.size,
                   system.method.unknowns.n_interior() - n_interior);

          for (Index lane = 0; lane < cells.n_filled; ++lane)
            {
              std::vector<int> kept(n_interior), global(n_interior);
              std::iota(kept.begin(), kept.end(), 0);
              std::iota(global.begin(),
                        global.end(),
                        first_other + n_interior * cells.number(lane));
              system.skeleton.get_indices(cells.number(lane), indices);
              for (std::size_t i = 0; i < indices.size(); ++i)
                if (!system.constraints.is_fixed(indices[i]))
                  {
                    kept.push_back(n_interior + static_cast<int>(i));
                    global.push_back(
                      static_cast<int>(rows.local_element(indices[i])));
                  }
              const Matrix entries = stated_matrix(
                system.method, equations, moments, lane)(kept, kept);
              if (!kept.empty())
                matrix->InsertGlobalValues(static_cast<int>(global.size()),
                                           global.data(),
                                           entries.data());
            }
        }
      matrix->GlobalAssemble();
      return matrix;
    }

    /// Of half the trace. The identity block is scaled by it, so that the unit
    /// of K does not matter.
    double
    mean_diffusion(const LocalMesh &mesh, const Problem &problem)
    {
      const Rule            rule   = triangle_rule(4);
      const Matrix          points = barycentric(rule.points);
      const Eigen::ArrayXXd sums =
        mesh.evaluate(2, [&](const CellBatch &cells) {
          const Pieces      pieces = cells.pieces();
          const TensorBatch k =
            problem.diffusion_values({cells, pieces, points});
          Batch result(2, n_lanes);
          result << pieces.integral(rule.weights, (k[0] + k[2]) / 2, points),
            pieces.integral(
              rule.weights, Batch::Ones(k[0].rows(), n_lanes), points);
          return result;
        });
      return mesh.communicator.sum(sums.row(0).sum()) /
             mesh.communicator.sum(sums.row(1).sum());
    }
  } // namespace

  std::optional<double>
  condition_number(const SkeletonSystem &system)
  {
    const Communicator &communicator  = system.mesh.communicator;
    const bool          with_interior = communicator.any(
      !system.mesh.batches.empty() &&
      !system.method.stated_moments(system.mesh.batch(0)).empty());
    const auto matrix = assemble(system, with_interior);

    // The empty rows stand for the identity block, or else get a diagonal entry
    // of another row, which lies within the spectrum.
    Epetra_Vector diagonal(matrix->RowMap());
    matrix->ExtractDiagonalCopy(diagonal);
    double filler = 0;
    if (with_interior || system.method.unknowns.n_interior() == 0)
      diagonal.NormInf(&filler);
    else
      filler = mean_diffusion(system.mesh, system.problem);
    if (filler == 0)
      return std::nullopt;
    std::replace(
      diagonal.Values(), diagonal.Values() + diagonal.MyLength(), 0., filler);
    matrix->ReplaceDiagonalValues(diagonal);

    const auto spectral_radius = [&](const LinearMap &apply) {
      const auto vmult = [&](Eigen::Ref<Columns> y, const ColumnsView &x) {
        for (Index c = 0; c < x.cols(); ++c)
          apply(y.col(c).data(), x.col(c).data());
      };
      return std::abs(dominant_eigenpairs(
                        {vmult, diagonal.MyLength(), communicator}, 1, 1e-6, 1)
                        .values[0]);
    };
    const double largest = spectral_radius([&](double *y, const double *x) {
      Epetra_Vector result(View, matrix->RowMap(), y);
      matrix->Apply(
        Epetra_Vector(View, matrix->RowMap(), const_cast<double *>(x)), result);
    });
    const Factorization factorization(*matrix, communicator);
    return largest * spectral_radius([&](double *y, const double *x) {
             std::copy_n(x, diagonal.MyLength(), y);
             factorization.solve({y});
           });
  }
} // namespace HctVem
