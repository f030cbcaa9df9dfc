#include "solver/lanczos.h"

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziEpetraAdapter.hpp>
#include <Epetra_MpiComm.h>

#include <random>

namespace HctVem
{
  namespace
  {
    Eigen::Map<Columns, 0, Eigen::OuterStride<>>
    columns_of(const Epetra_MultiVector &vectors)
    {
      if (!vectors.ConstantStride())
        fail("Anasazi has passed vectors that do not form a matrix.");
      return {vectors[0],
              vectors.MyLength(),
              vectors.NumVectors(),
              {vectors.Stride()}};
    }
  } // namespace
} // namespace HctVem

/// Rows past those of the matrix are zero.
template <>
class Anasazi::
  OperatorTraits<double, Epetra_MultiVector, HctVem::SymmetricOperator>
{
public:
  static void
  Apply(const HctVem::SymmetricOperator &matrix,
        const Epetra_MultiVector        &x,
        Epetra_MultiVector              &y)
  {
    auto image = HctVem::columns_of(y);
    matrix.vmult(image.topRows(matrix.n_rows),
                 HctVem::columns_of(x).topRows(matrix.n_rows));
    image.bottomRows(image.rows() - matrix.n_rows).setZero();
  }
};

namespace HctVem
{
  namespace
  {
    Index
    block_size(const Index n)
    {
      return std::min<Index>(n, n < 40 ? 4 : 8);
    }

    Index
    n_blocks(const Index n)
    {
      return std::max<Index>(2 * n + 20, 40) / block_size(n);
    }

    /// One run of the method, in the orthogonal complement of the @p known
    /// vectors.
    Eigenpairs
    run_lanczos(const SymmetricOperator &matrix,
                const Index              n,
                const double             tolerance,
                const Columns           &known,
                std::mt19937            &random)
    {
      // Zero rows leave room for the basis, however small the matrix is.
      const Index      n_spare = n_lanczos_vectors(n) + known.cols();
      const Epetra_Map map(-1,
                           static_cast<int>(matrix.n_rows + n_spare),
                           0,
                           Epetra_MpiComm(matrix.communicator.handle));
      const auto       to_epetra = [&](const Columns &columns) {
        auto vectors = Teuchos::rcp(
          new Epetra_MultiVector(map, static_cast<int>(columns.cols())));
        columns_of(*vectors).topRows(columns.rows()) = columns;
        return vectors;
      };

      std::uniform_real_distribution<double> uniform(-1, 1);
      const Columns                          start = Columns::NullaryExpr(
        map.NumMyElements(), block_size(n), [&] { return uniform(random); });

      using Problem = Anasazi::
        BasicEigenproblem<double, Epetra_MultiVector, SymmetricOperator>;
      const auto problem = Teuchos::rcp(
        new Problem(Teuchos::rcpFromRef(matrix), to_epetra(start)));
      problem->setHermitian(true);
      problem->setNEV(static_cast<int>(n));
      if (known.cols() > 0)
        problem->setAuxVecs(to_epetra(known));
      problem->setProblem();

      Teuchos::ParameterList settings;
      settings.set("Which", "LM");
      settings.set("Convergence Tolerance", tolerance);
      settings.set("Block Size", static_cast<int>(block_size(n)));
      settings.set("Num Blocks", static_cast<int>(n_blocks(n)));
      settings.set("Dynamic Extra NEV", true);
      settings.set("Extra NEV Blocks", static_cast<int>(8 / block_size(n)));
      settings.set("Step Size", static_cast<int>(1 + n / 20));
      settings.set("Maximum Restarts", 2000);
      settings.set("Orthogonalization", "SVQB");
      if (Anasazi::BlockKrylovSchurSolMgr<double,
                                          Epetra_MultiVector,
                                          SymmetricOperator>(problem, settings)
            .solve() != Anasazi::Converged)
        throw Error(
          "Lanczos's method has not found the eigenvalues.", false, true);

      const auto &solution = problem->getSolution();
      Eigenpairs  pairs{
        Eigen::VectorXd(n),
        columns_of(*solution.Evecs).topLeftCorner(matrix.n_rows, n)};
      for (Index i = 0; i < n; ++i)
        pairs.values[i] = solution.Evals[i].realpart;
      return pairs;
    }

    /// Whether @p size of the sorted @p values lie within a relative @p width.
    bool
    has_cluster(const Eigen::ArrayXd &values,
                const Index           size,
                const double          width)
    {
      const Index n = values.size() - size + 1;
      return ((values.head(n) - values.tail(n)).abs() <=
              width * values.tail(n).abs())
        .any();
    }

    /// The @p n dominant ones of both.
    Eigenpairs
    merge(const Eigenpairs &a, const Eigenpairs &b, const Index n)
    {
      Eigenpairs merged{Eigen::VectorXd(n), Columns(a.vectors.rows(), n)};
      for (Index i = 0, j = 0; i + j < n;)
        {
          const bool takes_a = j == b.values.size() ||
                               (i < a.values.size() &&
                                std::abs(a.values[i]) >= std::abs(b.values[j]));
          merged.values[i + j] = takes_a ? a.values[i] : b.values[j];
          merged.vectors.col(i + j) =
            takes_a ? a.vectors.col(i) : b.vectors.col(j);
          ++(takes_a ? i : j);
        }
      return merged;
    }
  } // namespace

  Index
  n_lanczos_vectors(const Index n)
  {
    return (n_blocks(n) + 6) * block_size(n) + 3 * n;
  }

  Eigenpairs
  dominant_eigenpairs(const SymmetricOperator &matrix,
                      const Index              n,
                      const double             tolerance)
  {
    std::mt19937 random(1 + matrix.communicator.rank);
    Eigenpairs   found = run_lanczos(matrix, n, tolerance, {}, random);

    // A Krylov space holds only as many copies of a value as a block has
    // vectors. If a value comes that often, search the rest of the space until
    // it has nothing larger than the last value, whose own copies do not
    // matter.
    const auto n_more = static_cast<Index>(
      std::min<double>(matrix.rank - n, std::max<Index>(4, n / 4)));
    const bool may_lack_copies =
      n > block_size(n) &&
      has_cluster(found.values, block_size(n), 100 * tolerance);
    while (may_lack_copies && n_more > 0)
      {
        const Eigenpairs more =
          run_lanczos(matrix, n_more, tolerance, found.vectors, random);
        if (std::abs(more.values[0]) <=
            (1 + 1e-12) * std::abs(found.values[n - 1]))
          break;
        found = merge(found, more, n);
      }
    return found;
  }
} // namespace HctVem
