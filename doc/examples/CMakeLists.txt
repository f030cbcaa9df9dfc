# A project of its own, built against an installed hct-vem:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=/where/it/is && cmake --build build
cmake_minimum_required(VERSION 3.21)
project(hct_vem_examples C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

find_package(hct_vem REQUIRED)

foreach(example poisson stokes hp_l_shape heat minimal_surface)
  add_executable(${example} ${example}.cc)
  target_link_libraries(${example} PRIVATE hct_vem::element)
endforeach()

# These need a deal.II with Trilinos and MPI.
if(TARGET hct_vem::hct_vem)
  foreach(example fast_solver polygon_elasticity)
    add_executable(${example} ${example}.cc)
    target_link_libraries(${example} PRIVATE hct_vem::hct_vem)
  endforeach()
endif()
