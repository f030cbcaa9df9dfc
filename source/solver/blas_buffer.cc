#include "solver/blas_buffer.h"

#include <Teuchos_BLAS.hpp>

#include <atomic>

namespace HctVem
{
  namespace
  {
    std::atomic<bool> blas_has_buffer = false;
  }

  double
  missing_blas_buffer()
  {
    return blas_has_buffer ? 0 : 140e6;
  }

  void
  map_blas_buffer()
  {
    if (double one = 1; !blas_has_buffer.exchange(true))
      Teuchos::BLAS<int, double>().TRSM(Teuchos::LEFT_SIDE,
                                        Teuchos::LOWER_TRI,
                                        Teuchos::NO_TRANS,
                                        Teuchos::UNIT_DIAG,
                                        1,
                                        1,
                                        1.,
                                        &one,
                                        1,
                                        &one,
                                        1);
  }
} // namespace HctVem
