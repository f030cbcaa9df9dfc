#include "study/runtime.h"

#include <deal.II/base/mpi.h>

#include <dlfcn.h>
#include <malloc.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>

namespace HctVem
{
  namespace
  {
    /// By mpirun or a batch system. Starting MPI may set these variables too.
    const bool is_launched = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr ||
                             std::getenv("PMIX_RANK") != nullptr ||
                             std::getenv("PMI_RANK") != nullptr;

#if OMPI_MAJOR_VERSION >= 5
    /// Point TMPDIR to a new folder, which goes with the result.
    std::shared_ptr<void>
    use_private_temporary_folder()
    {
      std::error_code error;
      std::string     path =
        std::filesystem::temp_directory_path(error) / "hct-vem-XXXXXX";
      if (error || mkdtemp(path.data()) == nullptr)
        return nullptr;
      setenv("TMPDIR", path.c_str(), 1);
      return {nullptr, [path](void *) {
                std::error_code ignored;
                std::filesystem::remove_all(path, ignored);
              }};
    }
#endif
  } // namespace

  bool
  Runtime::has_terminal()
  {
    const char *type = std::getenv("TERM");
    return !is_launched && isatty(STDOUT_FILENO) != 0 && type != nullptr &&
           std::string_view(type) != "dumb";
  }

  Runtime::Runtime(char *program_name)
  {
    // A closed pipe or a quota then gives an error, and does not end the run on
    // the spot.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);

    // Without a launcher, Open MPI needs no daemon and no search for networks.
    if (!is_launched)
      {
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", "self", 0);

        // Such processes all have the same job number, and would remove each
        // other's session folder.
        setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
#if OMPI_MAJOR_VERSION >= 5 // which insists on that folder
        setenv("PMIX_MCA_gds", "hash", 0);
        session_folder = use_private_temporary_folder();
#endif
      }

    // OpenBLAS's own threads would compete with ours and with the other ranks.
    if (void *set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
      reinterpret_cast<void (*)(int)>(set_threads)(1);

    // Each phase reuses the memory of the one before, with no new page faults.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);

    // PETSc, which deal.II starts, must not take our options for its own.
    static std::array<char *, 2> arguments{{program_name, nullptr}};
    int                          count = 1;
    char                       **list  = arguments.data();
    session = std::make_shared<dealii::Utilities::MPI::MPI_InitFinalize>(
      count, list, 1);
  }
} // namespace HctVem
