#include "spectrum/condition_number.h"

#include <Eigen/LU>

#include <numeric>

#include "solver/factorization.h"
#include "spectrum/davidson.h"

namespace HctVem
{
  namespace
  {
    /// The matrix of a cell with @p n interior unknowns: in the stated ones, or
    /// on the skeleton alone if it states none.
    Matrix
    stated_matrix(const Index                n,
                  const CellSystem          &system,
                  const std::vector<Matrix> &moments,
                  const Index                lane)
    {
      Matrix matrix(system.size, system.size);
      for (Index i = 0; i < system.size; ++i)
        for (Index j = 0; j <= i; ++j)
          matrix(i, j) = matrix(j, i) = system.entries(packed(i, j), lane);

      if (moments.empty())
        return matrix.bottomRightCorner(system.size - n, system.size - n);

      Matrix change = Matrix::Identity(system.size, system.size);
      if (n > 0)
        change.topLeftCorner(n, n) = moments[lane].inverse();
      return change.transpose() * matrix * change;
    }

    /// The rows of fixed unknowns are zero. One more such row keeps each rank
    /// from being empty.
    MatrixTerms
    assemble(const SkeletonSystem &system,
             const bool            with_interior,
             int                  &first_row)
    {
      const LocalMesh &mesh = system.mesh;
      const int        n_interior =
        with_interior ? static_cast<int>(system.n_interior) : 0;
      const int n_owned =
        static_cast<int>(system.skeleton.partitioner->locally_owned_size());

      // The skeleton's unknowns come first among each rank's rows.
      MatrixTerms terms{n_owned + 1 +
                          n_interior * static_cast<int>(mesh.cells.size()),
                        mesh.dim == 3};
      first_row = static_cast<int>(
        consecutive_range(terms.n_rows, mesh.communicator).nth_index_in_set(0));
      DistributedVector rows = system.skeleton.make_vector();
      std::iota(rows.begin(), rows.end(), first_row);
      rows.update_ghost_values();

      std::vector<unsigned int> indices;
      for (std::size_t batch = 0; batch < mesh.batches.size(); ++batch)
        {
          const CellBatch           cells = mesh.batch(batch);
          const std::vector<Matrix> moments =
            system.method.stated_moments(cells);
          CellSystem equations = system.cell_system(cells);
          condense(
            equations.entries, equations.size, system.n_interior - n_interior);

          for (Index lane = 0; lane < cells.n_filled; ++lane)
            {
              std::vector<int> kept(n_interior), global(n_interior);
              std::iota(kept.begin(), kept.end(), 0);
              std::iota(global.begin(),
                        global.end(),
                        first_row + n_owned + n_interior * cells.number(lane));
              system.skeleton.get_indices(cells.number(lane), indices);
              for (std::size_t i = 0; i < indices.size(); ++i)
                if (!system.constraints.is_fixed(indices[i]))
                  {
                    kept.push_back(n_interior + static_cast<int>(i));
                    global.push_back(
                      static_cast<int>(rows.local_element(indices[i])));
                  }

              const Matrix entries =
                stated_matrix(system.n_interior, equations, moments, lane);
              for (std::size_t i = 0; i < kept.size(); ++i)
                for (std::size_t j = 0; j < kept.size(); ++j)
                  if (global[j] <= global[i])
                    terms.add(global[i], global[j], entries(kept[i], kept[j]));
            }
        }
      return terms;
    }

    /// The product with a vector that all ranks hold whole.
    std::vector<double>
    multiply(const MatrixTerms         &terms,
             const std::vector<double> &x,
             const Communicator        &communicator)
    {
      std::vector<double> y(x.size());
      for (std::size_t t = 0; t < terms.values.size(); ++t)
        {
          const int i = terms.rows[t], j = terms.columns[t];
          y[i] += terms.values[t] * x[j];
          y[j] += i != j ? terms.values[t] * x[i] : 0;
        }
      return communicator.sum(y);
    }

    /// Of the mean eigenvalue. The identity block is scaled by it, so that the
    /// unit of K does not matter.
    double
    mean_diffusion(const LocalMesh &mesh, const Problem &problem)
    {
      const Rule            rule   = simplex_rule(mesh.dim, 4);
      const Matrix          points = barycentric(rule.points);
      const Eigen::ArrayXXd sums =
        mesh.evaluate(2, [&](const CellBatch &cells) {
          const Pieces     &pieces = cells.pieces();
          const TensorBatch k =
            problem.equation->diffusivity_at({cells, pieces, points});
          Batch result(2, n_lanes);
          result << pieces.integral(
            rule.weights, trace(in_full(k, mesh.dim)) / mesh.dim, points),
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
    int         first_row = 0;
    MatrixTerms terms     = assemble(system, with_interior, first_row);

    std::vector<double> diagonal(std::lround(communicator.sum(terms.n_rows)));
    for (std::size_t t = 0; t < terms.values.size(); ++t)
      diagonal[terms.rows[t]] +=
        terms.rows[t] == terms.columns[t] ? terms.values[t] : 0;
    diagonal = communicator.sum(diagonal);

    // The empty rows stand for the identity block, or else get a diagonal entry
    // of another row, which lies within the spectrum.
    const double filler =
      with_interior || system.n_interior == 0 ?
        Eigen::VectorXd::Map(diagonal.data(), diagonal.size())
          .lpNorm<Eigen::Infinity>() :
        mean_diffusion(system.mesh, system.problem);
    if (filler == 0)
      return std::nullopt;
    for (int row = first_row; row < first_row + terms.n_rows; ++row)
      if (diagonal[row] == 0)
        terms.add(row, row, filler);

    const auto spectral_radius =
      [&](const std::function<void(double *)> &apply) {
        const Pencil::Map identity = [](const Eigen::Ref<Columns> &) {};
        const Pencil pencil{[&](Eigen::Ref<Columns> x) { apply(x.data()); },
                            identity,
                            identity,
                            identity,
                            Eigen::VectorXd::Ones(terms.n_rows),
                            static_cast<Index>(diagonal.size()),
                            communicator};
        return std::abs(dominant_eigenpairs(pencil, 1, 1e-6, 1).values[0]);
      };
    const double        largest = spectral_radius([&](double *x) {
      std::vector<double> whole(diagonal.size());
      std::copy_n(x, terms.n_rows, &whole[first_row]);
      whole = multiply(terms, communicator.sum(whole), communicator);
      std::copy_n(&whole[first_row], terms.n_rows, x);
    });
    const Factorization factorization(terms, communicator);
    return largest *
           spectral_radius([&](double *x) { factorization.solve({x}); });
  }
} // namespace HctVem
