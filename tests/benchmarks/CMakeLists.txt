# What benchmark.py runs. It is not built by default, and ctest does not run it.
add_custom_target(benchmarks DEPENDS hct-vem)
foreach(name kernels preconditioner simplex_p)
  add_executable(${name} EXCLUDE_FROM_ALL ${name}.cc)
  target_link_libraries(${name} PRIVATE hct_vem_objects GTest::gmock)
  target_include_directories(${name} PRIVATE ..)
  add_dependencies(benchmarks ${name})
endforeach()
