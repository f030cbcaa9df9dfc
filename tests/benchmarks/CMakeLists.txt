# What benchmark.py runs. It is not built by default, and ctest does not run it.
add_custom_target(benchmarks DEPENDS hct-vem)
foreach(name kernels phases preconditioner simplex_p)
  add_executable(${name} EXCLUDE_FROM_ALL ${name}.cc)
  target_link_libraries(${name} PRIVATE hct_vem_objects GTest::gmock)
  target_include_directories(${name} PRIVATE ..)
  add_dependencies(benchmarks ${name})
endforeach()

# phases counts the work of the dense kernels.
foreach(kernel 5applyEPKdlllS2_Pd 11add_productERKNS_10LaneMatrixES3_bPd 8condenseEPdll)
  target_link_options(phases PRIVATE LINKER:--wrap=_ZN6HctVem7Kernels${kernel})
endforeach()

# Debian has MFEM from version 13.
find_library(MFEM_LIBRARY mfem)
find_library(HYPRE_LIBRARY HYPRE)
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre)
find_package(MPI QUIET COMPONENTS CXX)
if(MFEM_LIBRARY AND HYPRE_LIBRARY AND HYPRE_INCLUDE_DIR AND MPI_CXX_FOUND)
  add_executable(mfem_peer EXCLUDE_FROM_ALL mfem_peer.cc)
  target_include_directories(mfem_peer SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
  target_link_libraries(mfem_peer PRIVATE
    hct_vem_options MPI::MPI_CXX ${MFEM_LIBRARY} ${HYPRE_LIBRARY})
  add_dependencies(benchmarks mfem_peer)
endif()
