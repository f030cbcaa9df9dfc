# Programs as an earlier release had them. They must work unchanged.
cmake_minimum_required(VERSION 3.21)
project(released_programs C CXX)

find_package(hct_vem REQUIRED)

foreach(program eigenvalues elasticity step-hct)
  add_executable(${program} ${program}.cc)
  target_link_libraries(${program} PRIVATE hct_vem::hct_vem)
endforeach()
