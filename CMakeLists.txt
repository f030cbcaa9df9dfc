cmake_minimum_required(VERSION 3.21)
project(hct_vem VERSION 1.2.0 LANGUAGES C CXX
  DESCRIPTION "Stabilizer-free virtual elements on polygons and polyhedra, for deal.II")

option(HCT_VEM_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HCT_VEM_UNITY "Compile each folder as one unit" ON)
option(HCT_VEM_CHECKED "Also test the methods and the solver under the sanitizers" OFF)
option(HCT_VEM_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
# A Debug build uses deal.II's debug library, and any other its release one.
string(TOUPPER "${CMAKE_BUILD_TYPE}" HCT_VEM_FLAVOUR)
if(NOT HCT_VEM_FLAVOUR STREQUAL "DEBUG")
  set(HCT_VEM_FLAVOUR RELEASE)
endif()

include(GNUInstallDirs)
include(source/cmake/dependencies.cmake)
add_subdirectory(source)

if(PROJECT_IS_TOP_LEVEL)
  include(source/cmake/package.cmake)
  add_subdirectory(doc)
endif()

if(HCT_VEM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
