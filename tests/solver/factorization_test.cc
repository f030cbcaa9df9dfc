// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include "solver/factorization.h"

#include <dlfcn.h>
#include <dmumps_c.h>

namespace
{
  /// MUMPS seems to end with this status while it has less than this room.
  int pretended_status = 0;
  int needed_room      = 0;
} // namespace

/// Stands between our code and MUMPS, since no small matrix runs out of room.
extern "C" void
dmumps_c(DMUMPS_STRUC_C *dmumps_par)
{
  if (dmumps_par->job == 2 && dmumps_par->icntl[13] < needed_room)
    dmumps_par->infog[0] = pretended_status;
  else
    reinterpret_cast<decltype(&dmumps_c)>(dlsym(RTLD_NEXT, "dmumps_c"))(
      dmumps_par);
}

namespace HctVem
{
  class DistributedFactorization : public testing::Test
  {
  protected:
    /// The matrix of second differences, minus the identity. Its eigenvalues
    /// are 1 - 2 cos(i pi / 31), and ten of them are negative.
    DistributedFactorization()
    {
      const int first = 30 * world.rank / world.size;
      matrix.n_rows   = 30 * (world.rank + 1) / world.size - first;
      for (int row = first; row < first + matrix.n_rows; ++row)
        for (int column = std::max(row - 1, 0); column <= row; ++column)
          matrix.add(row, column, column == row ? 1 : -1);
    }

    void
    TearDown() override
    {
      needed_room = 0;
    }

    const Communicator world{MPI_COMM_WORLD};
    MatrixTerms        matrix;
  };

  TEST_F(DistributedFactorization, CountsNegativeEigenvalues)
  {
    for (const auto purpose :
         {Factorization::Purpose::solving, Factorization::Purpose::counting})
      EXPECT_EQ(Factorization(matrix, world, purpose).n_negative_eigenvalues(),
                10);
  }

  TEST_F(DistributedFactorization, TriesAgainWithMoreRoom)
  {
    for (const int status : {-8, -9, -17, -20})
      {
        pretended_status = status;
        needed_room      = 300;
        EXPECT_EQ(Factorization(matrix, world).n_negative_eigenvalues(), 10);
        needed_room = 10000;
        EXPECT_THAT([&] { return Factorization(matrix, world); },
                    testing::ThrowsMessage<Error>(
                      testing::HasSubstr(std::to_string(status))));
      }
  }

  /// If the root waited for the others to free their factors too, it would
  /// never reach the sum, and the test would hang.
  TEST_F(DistributedFactorization, LetsOneRankLeaveWithAnError)
  {
    double n_met = 0;
    try
      {
        const Factorization factors(matrix, world);
        if (!world.is_root())
          n_met = world.sum(1);
        fail("stop");
      }
    catch (const Error &)
      {
        if (world.is_root())
          n_met = world.sum(1);
      }
    EXPECT_EQ(n_met, world.size);
  }
} // namespace HctVem
