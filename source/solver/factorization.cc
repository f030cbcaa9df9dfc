#include "solver/factorization.h"

#include <dmumps_c.h>
#include <malloc.h>

#include <algorithm>
#include <numeric>

#include "base/memory_limit.h"
#include "solver/blas_buffer.h"

namespace HctVem
{
  namespace
  {
    /// Refuse unless @p bytes are free on all ranks together.
    void
    require_memory(const double bytes, const Communicator &communicator)
    {
      const double for_blas = missing_blas_buffer();
      if (bytes >= available_memory(communicator, for_blas))
        {
          malloc_trim(0); // the program keeps what it has freed
          if (bytes > available_memory(communicator, for_blas))
            throw Factorization::TooLarge(
              "The direct solver needs at least " +
                describe_shortage(bytes + for_blas,
                                  available_memory(communicator)) +
                ". Lower Mesh/Level or the degree. Solver/Type = iterative "
                "needs less, where it converges.",
              true,
              true);
        }
      map_blas_buffer();
    }

    /// MUMPS can tell what it needs only after the matrix has been copied for
    /// it, and for its analysis.
    MatrixTerms
    copy_if_it_fits(const SkeletonMatrix &matrix,
                    const Constraints    &constraints)
    {
      const Communicator &communicator =
        matrix.skeleton.topology.mesh.communicator;
      require_memory(
        8 * communicator.sum(static_cast<double>(matrix.memory_consumption())),
        communicator);

      const auto &partitioner = *matrix.skeleton.partitioner;
      MatrixTerms terms{static_cast<int>(partitioner.locally_owned_size()),
                        matrix.skeleton.topology.mesh.dim == 3,
                        matrix.is_symmetric};
      constraints.for_each_entry(
        matrix,
        [&](const unsigned int i, const unsigned int j, const double value) {
          terms.add(partitioner.local_to_global(i),
                    partitioner.local_to_global(j),
                    value);
        });
      return terms;
    }
  } // namespace

  struct Factorization::Mumps
  {
    enum Job
    {
      finish  = -2,
      start   = -1,
      analyse = 1,
      factor  = 2,
      solve   = 3
    };

    Mumps(const Communicator &communicator, const bool is_symmetric)
      : communicator(communicator)
    {
      data.comm_fortran = MPI_Comm_c2f(communicator.handle);
      data.par          = 1;                    // the root works too
      data.sym          = is_symmetric ? 2 : 0; // 2 may be indefinite
      run(start);
      control(1) = control(2) = control(3) = control(4) = 0; // print nothing
      control(13) = 1; // no ScaLAPACK, which does not count its pivots
      control(18) = 3; // each rank gives its own entries
    }

    Mumps(const Mumps &) = delete;
    Mumps &
    operator=(const Mumps &) = delete;

    ~Mumps()
    {
      // An exception may be this rank's alone, and the others would not join
      // in.
      if (communicator.size == 1 || std::uncaught_exceptions() == 0)
        run(finish);
    }

    /// ICNTL, numbered as in MUMPS's manual.
    MUMPS_INT &
    control(const int number)
    {
      return data.icntl[number - 1];
    }

    /// The status INFOG(1), which is negative on all ranks after an error.
    int
    run(const Job job)
    {
      data.job = job;
      dmumps_c(&data);
      return data.infog[0];
    }

    /// Whether a work array or a buffer for messages was too small.
    static bool
    lacks_room(const int status)
    {
      return status == -8 || status == -9 || status == -17 || status == -20;
    }

    void
    check(const int status) const
    {
      constexpr int singular = -10, out_of_memory = -13;
      if (status < 0)
        fail_on_all_ranks(
          "The direct solver failed: " +
          (status == singular ?
             "the matrix is singular." :
           status == out_of_memory ?
             "the memory is used up." :
             concatenate("MUMPS gives the status ", status, ".")));
    }

    const Communicator communicator;
    DMUMPS_STRUC_C     data{};

    /// Numbered from 1.
    MatrixTerms terms;

    /// Where each rank's entries are in `whole`, which only the root holds.
    std::vector<int>    counts;
    std::vector<int>    starts;
    std::vector<double> whole;
  };

  Factorization::Factorization(MatrixTerms         terms,
                               const Communicator &communicator,
                               const Purpose       purpose)
    : mumps(std::make_unique<Mumps>(communicator, terms.is_symmetric))
  {
    const int n_rows = terms.n_rows;
    mumps->counts.resize(communicator.size);
    mumps->starts.resize(communicator.size);
    MPI_Allgather(&n_rows,
                  1,
                  MPI_INT,
                  mumps->counts.data(),
                  1,
                  MPI_INT,
                  communicator.handle);
    std::exclusive_scan(
      mumps->counts.begin(), mumps->counts.end(), mumps->starts.begin(), 0);

    for (std::vector<int> *indices : {&terms.rows, &terms.columns})
      for (int &index : *indices)
        ++index;
    mumps->terms = std::move(terms);

    DMUMPS_STRUC_C &data = mumps->data;
    data.n               = mumps->starts.back() + mumps->counts.back();
    data.nnz_loc         = static_cast<MUMPS_INT8>(mumps->terms.values.size());
    data.irn_loc         = mumps->terms.rows.data();
    data.jcn_loc         = mumps->terms.columns.data();
    data.a_loc           = mumps->terms.values.data();

    // Nested dissection repays its own cost only on large matrices.
    constexpr int minimum_degree = 0, automatic = 7;
    mumps->control(7) = data.n < (mumps->terms.is_solid ? 10'000 : 500'000) ?
                          minimum_degree :
                          automatic;
    mumps->control(31) =
      purpose == Purpose::counting ? 1 : 0; // drop the factors

    // ICNTL(14) is the room for pivoting in percent. With it, the analysis
    // predicts the megabytes of all ranks in INFOG(17).
    int status = 0;
    for (int room = 20; room <= 5120; room *= 4)
      {
        mumps->control(14) = room;
        mumps->check(mumps->run(Mumps::analyse));
        require_memory(1e6 * data.infog[16], communicator);
        status = mumps->run(Mumps::factor);
        if (!Mumps::lacks_room(status))
          break;
      }
    mumps->check(status);
  }

  Factorization::Factorization(const SkeletonMatrix &matrix,
                               const Constraints    &constraints,
                               const Purpose         purpose)
    : Factorization(copy_if_it_fits(matrix, constraints),
                    matrix.skeleton.topology.mesh.communicator,
                    purpose)
  {
  }

  Factorization::~Factorization() = default;

  void
  Factorization::solve(const std::vector<double *> &vectors) const
  {
    const Communicator &communicator = mumps->communicator;
    const int *counts = mumps->counts.data(), *starts = mumps->starts.data();
    DMUMPS_STRUC_C   &data   = mumps->data;
    const std::size_t length = communicator.is_root() ? data.n : 0;
    mumps->whole.resize(length * vectors.size());
    data.rhs  = mumps->whole.data();
    data.nrhs = static_cast<MUMPS_INT>(vectors.size());
    data.lrhs = data.n;

    for (std::size_t v = 0; v < vectors.size(); ++v)
      MPI_Gatherv(vectors[v],
                  counts[communicator.rank],
                  MPI_DOUBLE,
                  data.rhs + v * length,
                  counts,
                  starts,
                  MPI_DOUBLE,
                  0,
                  communicator.handle);
    mumps->check(mumps->run(Mumps::solve));
    for (std::size_t v = 0; v < vectors.size(); ++v)
      MPI_Scatterv(data.rhs + v * length,
                   counts,
                   starts,
                   MPI_DOUBLE,
                   vectors[v],
                   counts[communicator.rank],
                   MPI_DOUBLE,
                   0,
                   communicator.handle);
  }

  std::size_t
  Factorization::n_negative_eigenvalues() const
  {
    return mumps->data.infog[11]; // INFOG(12)
  }
} // namespace HctVem
