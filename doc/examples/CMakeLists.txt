# A project of its own, built against an installed hct-vem:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=/where/it/is && cmake --build build
cmake_minimum_required(VERSION 3.21)
project(hct_vem_examples CXX)

find_package(hct_vem REQUIRED)

foreach(example poisson elasticity eigenvalues fast_solver)
  add_executable(${example} ${example}.cc)
  target_link_libraries(${example} PRIVATE hct_vem::hct_vem)
endforeach()
