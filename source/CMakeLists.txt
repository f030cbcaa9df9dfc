# Each folder uses only those above it.
set(base_files
  communicator.cc kernels.cc sandbox.cc text.cc threads.cc)
set(element_files
  affine_batch.cc cell_adapter.cc fe_hct_virtual.cc interpolate.cc
  local_space.cc piecewise_basis.cc polynomials.cc quadrature.cc rules.cc
  shape_cache.cc unknowns.cc)
set(mesh_files
  check.cc formats.cc generate.cc gmsh_reader.cc local_mesh.cc locate.cc
  mesh.cc msh_format.cc partition.cc raw_mesh.cc read.cc refine.cc words.cc)
set(problem_files
  entries.cc expression.cc field.cc formula.cc problem.cc problem_text.cc)
set(method_files
  harmonic.cc hct.cc integration.cc method.cc projected.cc projector.cc
  stabilized.cc)
set(solver_files
  boundary.cc coarse_space.cc floating.cc linear_solver.cc preconditioner.cc
  skeleton.cc skeleton_matrix.cc skeleton_system.cc smoother.cc spectrum.cc
  topology.cc trilinos.cc)
set(analysis_files
  errors.cc estimator.cc fluxes.cc values.cc)
set(output_files
  encoding.cc folder.cc mesh_file.cc patches.cc pictures.cc plot.cc report.cc
  results.cc tables.cc vtu.cc)
set(study_files
  keys.cc parameters.cc program.cc published.cc settings.cc size_limits.cc
  solve.cc step.cc study.cc)

# The headers of deal.II and Eigen cost far more than our code, so each folder
# is compiled as one unit.
foreach(folder base element mesh problem method solver analysis output study)
  list(TRANSFORM ${folder}_files PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/)
  set_source_files_properties(${${folder}_files} PROPERTIES UNITY_GROUP ${folder})
  list(APPEND all_files ${${folder}_files})
endforeach()
set_source_files_properties(base/kernels.cc PROPERTIES UNITY_GROUP "")
set(HCT_VEM_ELEMENT_FILES ${element_files} PARENT_SCOPE)

add_library(hct_vem_objects OBJECT ${all_files})
set_target_properties(hct_vem_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  VISIBILITY_INLINES_HIDDEN ON
  UNITY_BUILD ${HCT_VEM_UNITY}
  UNITY_BUILD_MODE GROUP)
target_compile_options(hct_vem_objects PRIVATE -fno-semantic-interposition)
target_link_libraries(hct_vem_objects PUBLIC
  hct_vem_settings hct_vem::deal_ii_${HCT_VEM_FLAVOUR}
  nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB
  ${PARPACK_LIBRARY} ${CMAKE_DL_LIBS})

add_library(hct_vem SHARED)
add_library(hct_vem::hct_vem ALIAS hct_vem)
set_target_properties(hct_vem PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(hct_vem INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_definitions(hct_vem INTERFACE
  HCT_VEM_DEBUG=$<STREQUAL:${HCT_VEM_FLAVOUR},DEBUG>)
target_link_libraries(hct_vem
  PRIVATE $<BUILD_INTERFACE:hct_vem_objects>
  PUBLIC hct_vem::deal_ii_${HCT_VEM_FLAVOUR})
target_link_options(hct_vem PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/cmake/symbols.map)

add_executable(hct-vem main.cc)
set_target_properties(hct-vem PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(hct-vem PRIVATE HCT_VEM_VERSION="${PROJECT_VERSION}")
target_link_libraries(hct-vem PRIVATE hct_vem_objects Boost::program_options)
