# The element and its tools need these alone.
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
include(${CMAKE_CURRENT_LIST_DIR}/deal_ii.cmake)
hct_vem_import_deal_ii(${HCT_VEM_FLAVOUR})
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "hct-vem needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
endif()
find_package(hwy REQUIRED)

# The solver and the programs need more. `missing` lists what is not there.
set(missing)
foreach(feature MPI TRILINOS METIS MUPARSER SUNDIALS TBB)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing "deal.II with ${feature}")
  endif()
endforeach()
if(DEAL_II_WITH_TRILINOS AND DEAL_II_VERSION VERSION_GREATER_EQUAL 9.8 AND
   NOT DEAL_II_TRILINOS_WITH_ML)
  list(APPEND missing "Trilinos with Epetra and ML")
endif()

# From deal.II 9.5, only its target knows where its dependencies' headers are.
get_target_property(header_folders ${DEAL_II_TARGET_${HCT_VEM_FLAVOUR}} INTERFACE_INCLUDE_DIRECTORIES)
list(APPEND header_folders ${DEAL_II_INCLUDE_DIRS})

# Formula runs muParser's bytecode, which may change in any version.
find_file(MUPARSER_HEADER muParserDef.h HINTS ${header_folders})
if(MUPARSER_HEADER)
  file(STRINGS ${MUPARSER_HEADER} known_muparser REGEX "ParserVersion =.*\"2\\.3\\.[345] ")
endif()
if(NOT known_muparser)
  list(APPEND missing "muParser 2.3.3 to 2.3.5")
endif()

find_package(Boost 1.74 QUIET CONFIG COMPONENTS program_options)
find_package(nlohmann_json 3.9 QUIET)
find_package(EXPAT QUIET)
find_package(PNG QUIET)
find_package(ZLIB QUIET)
foreach(package Boost nlohmann_json EXPAT PNG ZLIB)
  if(NOT ${package}_FOUND)
    list(APPEND missing ${package})
  endif()
endforeach()
foreach(library dmumps lz4 lzma)
  string(TOUPPER ${library}_LIBRARY variable)
  find_library(${variable} ${library})
  if(NOT ${variable})
    list(APPEND missing lib${library})
  endif()
endforeach()

find_library(VORO_LIBRARY voro++)
if(NOT VORO_LIBRARY)
  list(APPEND missing Voro++)
endif()

if(missing)
  set(HCT_VEM_WITH_SOLVER OFF)
  list(JOIN missing ", " HCT_VEM_MISSING)
  message(WARNING
    "Only hct_vem::element is built. The solver, the preconditioner, the mesh reader and "
    "the programs are left out, since they need: ${HCT_VEM_MISSING}.")
else()
  set(HCT_VEM_WITH_SOLVER ON)
endif()

# The options for all of this project's own code.
add_library(hct_vem_options INTERFACE)
target_compile_options(hct_vem_options INTERFACE
  -Wall -Wextra -Wpedantic $<$<BOOL:${HCT_VEM_WERROR}>:-Werror>
  # GCC sees these in Boost's small vectors, on paths that their sizes rule out.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-stringop-overread>
  # As deal.II itself is built. Sanitized code would take minutes to optimize.
  $<$<CONFIG:,Release>:$<IF:$<BOOL:$<TARGET_PROPERTY:HCT_VEM_SANITIZED>>,-O0,-O2>>)
target_link_options(hct_vem_options INTERFACE LINKER:--as-needed)

# What code needs besides, if it includes the private headers.
add_library(hct_vem_settings INTERFACE)
target_include_directories(hct_vem_settings INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/source)
# An entry of a batch then fills one cache line.
target_compile_definitions(hct_vem_settings INTERFACE
  EIGEN_MAX_ALIGN_BYTES=64 BOOST_ALLOW_DEPRECATED_HEADERS)
target_link_libraries(hct_vem_settings INTERFACE hct_vem_options Eigen3::Eigen hwy::hwy)
