# Sets `variable` to the sources of the given folders. The headers of deal.II and
# Eigen cost far more than our code, so each folder is compiled as one unit. Folders
# that are joined by + share one, and a subfolder named later gets its own.
function(collect_folders variable)
  set(all)
  foreach(unit ${ARGN})
    string(REPLACE + "/*.cc;" patterns ${unit}/*.cc)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${patterns})
    string(MAKE_C_IDENTIFIER ${unit} name)
    set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${name})
    list(APPEND all ${files})
  endforeach()
  list(REMOVE_DUPLICATES all)
  set(${variable} ${all} PARENT_SCOPE)
endfunction()

function(add_objects name)
  add_library(${name} OBJECT ${ARGN})
  set_target_properties(${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    VISIBILITY_INLINES_HIDDEN ON
    UNITY_BUILD ${HCT_VEM_UNITY}
    UNITY_BUILD_MODE GROUP)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  target_link_libraries(${name} PUBLIC hct_vem_settings hct_vem::deal_ii_${HCT_VEM_FLAVOUR})
  target_sources(${name} INTERFACE $<TARGET_OBJECTS:${name}>)
endfunction()

# The shared library `name`, which users link as hct_vem::`public_name`.
function(add_public_library name public_name objects)
  add_library(${name} SHARED)
  add_library(hct_vem::${public_name} ALIAS ${name})
  set_target_properties(${name} PROPERTIES
    EXPORT_NAME ${public_name}
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  target_include_directories(${name} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_definitions(${name} INTERFACE
    HCT_VEM_DEBUG=$<STREQUAL:${HCT_VEM_FLAVOUR},DEBUG>)
  target_link_libraries(${name}
    PRIVATE $<BUILD_INTERFACE:${objects}>
    PUBLIC hct_vem::deal_ii_${HCT_VEM_FLAVOUR})
  target_link_options(${name} PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/cmake/symbols.map)
endfunction()

set(kernels ${CMAKE_CURRENT_SOURCE_DIR}/base/kernels.cc)
set(tensors ${CMAKE_CURRENT_SOURCE_DIR}/base/tensors.cc)
collect_folders(space_files space)
list(APPEND space_files ${tensors})
add_objects(hct_vem_space_objects ${space_files} ${kernels})

collect_folders(element_files plugin/element+plugin/tools)
add_objects(hct_vem_element_objects ${element_files})
target_link_libraries(hct_vem_element_objects PUBLIC hct_vem_space_objects)
add_public_library(hct_vem_element element hct_vem_element_objects)
set(HCT_VEM_ELEMENT_FILES ${space_files} ${element_files} PARENT_SCOPE)

if(NOT HCT_VEM_WITH_SOLVER)
  return()
endif()

# All that the program needs. It does without the plugin.
collect_folders(program_files
  base+problem mesh mesh/formats method solver system+spectrum postprocess output analysis+study)
list(REMOVE_ITEM program_files ${kernels} ${tensors})
set_source_files_properties(${tensors} PROPERTIES UNITY_GROUP space)
set_source_files_properties(${kernels} PROPERTIES UNITY_GROUP "")
add_objects(hct_vem_program_objects ${program_files})
target_link_libraries(hct_vem_program_objects PUBLIC
  hct_vem_space_objects nlohmann_json::nlohmann_json EXPAT::EXPAT PNG::PNG ZLIB::ZLIB
  ${LZ4_LIBRARY} ${LZMA_LIBRARY} ${DMUMPS_LIBRARY} ${VORO_LIBRARY} ${CMAKE_DL_LIBS})

collect_folders(plugin_files plugin/mesh+plugin/polygons+plugin/solver)
add_objects(hct_vem_objects ${plugin_files})
target_link_libraries(hct_vem_objects PUBLIC hct_vem_element_objects hct_vem_program_objects)
add_public_library(hct_vem hct_vem hct_vem_objects)

add_executable(hct-vem main.cc)
set_target_properties(hct-vem PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(hct-vem PRIVATE HCT_VEM_VERSION="${PROJECT_VERSION}")
target_link_libraries(hct-vem PRIVATE hct_vem_program_objects Boost::program_options)

# It sees only what a user's program sees.
add_executable(step-hct step-hct.cc)
set_target_properties(step-hct PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
target_link_libraries(step-hct PRIVATE hct_vem::hct_vem hct_vem_options)

add_custom_target(programs DEPENDS hct-vem step-hct)
