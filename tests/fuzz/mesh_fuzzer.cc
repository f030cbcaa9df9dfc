// libFuzzer's entry point. The seeds choose the reader; see the script `run`.

#include <cstdint>

#include "fuzz/mesh_target.h"

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  try
    {
      HctVem::load_sample({reinterpret_cast<const char *>(data), size});
    }
  catch (const HctVem::Error &error)
    {
      if (!error.bad_input)
        throw;
    }
  return 0;
}
