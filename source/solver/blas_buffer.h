#pragma once

/// OpenBLAS maps a buffer on its first call, and waits for ever if it cannot.
/// So code that needs BLAS checks that there is room, and then makes that call.
namespace HctVem
{
  /// The bytes that are still to be mapped.
  double
  missing_blas_buffer();

  void
  map_blas_buffer();
} // namespace HctVem
