find_package(GTest REQUIRED CONFIG)
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

# Open MPI's search for networks would cost more than most tests. Tests share the
# cores, so a waiting rank must neither spin nor be tied to one.
set(environment
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
  OPENBLAS_NUM_THREADS=1 ASAN_OPTIONS=quarantine_size_mb=8)

function(add_test_program name label)
  add_executable(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${HCT_VEM_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE HCT_VEM_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  target_link_libraries(${name} PRIVATE hct_vem_settings GTest::gmock)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 900 ENVIRONMENT "${environment}")
endfunction()

# Runs the tests of `program` that are called Distributed* on three ranks.
function(add_distributed_test program)
  add_test(NAME distributed_${program}
    COMMAND mpirun -np 3 --oversubscribe $<TARGET_FILE:${program}> --gtest_brief=1
      --gtest_filter=*Distributed*)
  set_tests_properties(distributed_${program} PROPERTIES LABELS mpi TIMEOUT 600 ENVIRONMENT
    "${environment};OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
endfunction()

set(source ${PROJECT_SOURCE_DIR}/source)
set_source_files_properties(${source}/base/kernels.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB element_tests CONFIGURE_DEPENDS main.cc plugin/element/*.cc plugin/tools/*.cc)
add_test_program(element_tests element ${element_tests})
target_link_libraries(element_tests PRIVATE hct_vem_element_objects)
if(DEAL_II_WITH_MPI)
  add_distributed_test(element_tests)
endif()

# The element again, with the assertions of deal.II's debug library and of Eigen.
if(HCT_VEM_FLAVOUR STREQUAL "RELEASE" AND "DEBUG" IN_LIST DEAL_II_BUILD_TYPES)
  hct_vem_import_deal_ii(DEBUG)
  add_library(debug_element OBJECT ${HCT_VEM_ELEMENT_FILES} ${source}/base/kernels.cc)
  set_target_properties(debug_element PROPERTIES UNITY_BUILD ${HCT_VEM_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(debug_element PUBLIC -UNDEBUG)
  target_link_libraries(debug_element PUBLIC hct_vem_settings hct_vem::deal_ii_DEBUG)
  add_test_program(debug_element_tests element ${element_tests})
  target_link_libraries(debug_element_tests PRIVATE debug_element)
endif()

if(NOT HCT_VEM_WITH_SOLVER)
  return()
endif()

file(GLOB library_tests CONFIGURE_DEPENDS
  main.cc base/*.cc space/*.cc mesh/*.cc method/*.cc solver/*.cc study/equation_test.cc
  plugin/mesh/*.cc plugin/polygons/*.cc plugin/solver/*.cc)
add_test_program(library_tests solver ${library_tests})
target_link_libraries(library_tests PRIVATE hct_vem_objects)
add_distributed_test(library_tests)

# These run the program, or install it, as a user does.
function(add_python_test name label)
  add_test(NAME ${name}
    COMMAND Python3::Interpreter -B -m unittest ${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/program)
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 1500 ENVIRONMENT
    "${environment};HCT_VEM_BUILD=${PROJECT_BINARY_DIR};HCT_VEM_CMAKE=${CMAKE_COMMAND};HCT_VEM_BUILD_TYPE=${CMAKE_BUILD_TYPE}")
endfunction()

add_python_test(test_package package)
add_python_test(test_paper paper)
add_python_test(test_accuracy adaptivity)
add_python_test(test_adaptivity adaptivity)
add_python_test(test_command_line input)
add_python_test(test_conditions method)
add_python_test(test_convection method)
add_python_test(test_conventions input)
add_python_test(test_convergence method)
add_python_test(test_curves method)
add_python_test(test_eigenvalues method)
add_python_test(test_elasticity method)
add_python_test(test_elastic_supports method)
add_python_test(test_examples examples)
add_python_test(test_field.OneRank input)
add_python_test(test_field.ThreeRanks mpi)
add_python_test(test_formats input)
add_python_test(test_inputs input)
add_python_test(test_invariance method)
add_python_test(test_meshes input)
add_python_test(test_mpi mpi)
add_python_test(test_nonlinear method)
add_python_test(test_notes output)
add_python_test(test_output output)
add_python_test(test_polygons method)
add_python_test(test_problems method)
add_python_test(test_rotation method)
add_python_test(test_solid_formats input)
add_python_test(test_solid_meshes input)
add_python_test(test_solid_refinement adaptivity)
add_python_test(test_solids method)
add_python_test(test_solver solver)
add_python_test(test_step_hct examples)
add_python_test(test_subdivision mpi)
add_python_test(test_time method)
add_python_test(test_time_results output)
add_python_test(test_format_1 output)

# These compute independent values, and need a Python with SciPy.
execute_process(COMMAND ${Python3_EXECUTABLE} -c "import scipy" RESULT_VARIABLE lacks_scipy ERROR_QUIET)
function(add_reference_test name label script)
  add_test(NAME ${name}
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/reference/${script} ${ARGN})
  set_tests_properties(${name} PROPERTIES
    LABELS ${label} TIMEOUT 900 ENVIRONMENT "${environment}" DISABLED ${lacks_scipy})
endfunction()

add_reference_test(reference paper regenerate.py)
add_reference_test(gradients method gradients.py $<TARGET_FILE:hct-vem>)
add_reference_test(spectra method spectra.py $<TARGET_FILE:hct-vem>)

# A bare `./bootstrap test` leaves these out.
set_property(TEST test_package test_paper test_accuracy test_field.ThreeRanks spectra
  test_adaptivity test_convergence test_polygons test_solid_refinement test_solids test_step_hct
  APPEND PROPERTY LABELS long)
# Time steps need many messages, and beside another test each would wait for a core.
set_property(TEST test_field.ThreeRanks PROPERTY PROCESSORS 2)

if(HCT_VEM_CHECKED)
  # The parsers under the sanitizers.
  file(STRINGS fuzz/sources.txt parsers)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS fuzz/sources.txt)
  list(APPEND parsers
    base/kernels.cc base/keys.cc base/tensors.cc space/pieces.cc
    problem/entries.cc problem/expression.cc problem/field.cc problem/formula.cc
    problem/functions.cc problem/conditions.cc problem/diffusion.cc problem/elasticity.cc
    problem/normal_conditions.cc problem/problem.cc problem/problem_text.cc problem/time_options.cc
    output/options.cc study/settings.cc)
  list(TRANSFORM parsers PREPEND ${source}/)
  file(GLOB parsers CONFIGURE_DEPENDS ${parsers})
  add_test_program(damage_tests input problem/expression_test.cc study/damage_test.cc ${parsers})
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  set_target_properties(damage_tests PROPERTIES HCT_VEM_SANITIZED ON)
  target_compile_options(damage_tests PRIVATE ${sanitizers} -D_GLIBCXX_ASSERTIONS)
  target_link_options(damage_tests PRIVATE ${sanitizers} LINKER:--gc-sections)
  target_compile_options(damage_tests PRIVATE -ffunction-sections)
  target_link_libraries(damage_tests PRIVATE GTest::gtest_main hct_vem::deal_ii_${HCT_VEM_FLAVOUR}
    EXPAT::EXPAT ZLIB::ZLIB ${LZ4_LIBRARY} ${LZMA_LIBRARY})

  # The program again, with assertions and sanitizers from method/ to spectrum/.
  # These come first, so that their copies of inline functions are the ones linked.
  file(GLOB checked_files CONFIGURE_DEPENDS
    ${source}/method/*.cc ${source}/solver/*.cc ${source}/system/*.cc ${source}/spectrum/*.cc)
  add_executable(checked_program ${checked_files} ${source}/main.cc)
  target_compile_definitions(checked_program PRIVATE HCT_VEM_VERSION="${PROJECT_VERSION}")
  set_target_properties(checked_program PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 HCT_VEM_SANITIZED ON)
  target_compile_options(checked_program PRIVATE
    ${sanitizers} -UNDEBUG -D_GLIBCXX_ASSERTIONS
    # These are the slowest to compile, and a null pointer crashes without them.
    -fno-sanitize=null,alignment,vptr)
  target_link_options(checked_program PRIVATE ${sanitizers})
  get_target_property(solver_libraries hct_vem_program_objects LINK_LIBRARIES)
  target_link_libraries(checked_program PRIVATE
    "$<FILTER:$<TARGET_OBJECTS:hct_vem_program_objects>,EXCLUDE,objects.dir/.*(method|solver|system|spectrum)[_/]>"
    ${solver_libraries} Boost::program_options)
  add_python_test(test_checked solver)
  set_property(TEST test_checked APPEND PROPERTY ENVIRONMENT
    HCT_VEM_PROGRAM=$<TARGET_FILE:checked_program> ASAN_OPTIONS=detect_leaks=0)
else()
  add_test_program(expression_tests input problem/expression_test.cc)
  target_link_libraries(expression_tests PRIVATE GTest::gtest_main hct_vem_program_objects)
endif()

# test_package builds the examples, and fuzz/run the fuzzer. This only gives the
# linter their flags.
file(GLOB examples ${PROJECT_SOURCE_DIR}/doc/examples/*.cc)
add_library(examples OBJECT EXCLUDE_FROM_ALL ${examples} fuzz/mesh_fuzzer.cc)
target_include_directories(examples PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(examples PRIVATE hct_vem::hct_vem hct_vem_settings)

add_subdirectory(benchmarks)
