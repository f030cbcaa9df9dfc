# Copy this folder to start a program of your own, and build it with
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=/where/hct-vem/is && cmake --build build
cmake_minimum_required(VERSION 3.21)
project(step_hct C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

find_package(hct_vem REQUIRED)

add_executable(step-hct step-hct.cc)
target_link_libraries(step-hct PRIVATE hct_vem::hct_vem)
