find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature MPI TRILINOS METIS GMSH MUPARSER TBB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "hct-vem needs a deal.II with ${feature}, such as Debian's libdeal.ii-dev.")
  endif()
endforeach()
include(${CMAKE_CURRENT_LIST_DIR}/deal_ii.cmake)
hct_vem_import_deal_ii(${HCT_VEM_FLAVOUR})

find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
find_library(PARPACK_LIBRARY parpack REQUIRED)

# The settings for all of this project's own code.
add_library(hct_vem_settings INTERFACE)
target_include_directories(hct_vem_settings INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/source)
target_compile_options(hct_vem_settings INTERFACE
  -Wall -Wextra -Wpedantic $<$<BOOL:${HCT_VEM_WERROR}>:-Werror>
  $<$<CONFIG:,Release>:-O2>) # as deal.II itself is built
target_link_options(hct_vem_settings INTERFACE LINKER:--as-needed)
# An entry of a batch then fills one cache line.
target_compile_definitions(hct_vem_settings INTERFACE
  EIGEN_MAX_ALIGN_BYTES=64 BOOST_ALLOW_DEPRECATED_HEADERS)
target_link_libraries(hct_vem_settings INTERFACE Eigen3::Eigen hwy::hwy)
