# deal.II 9.4 has no target that carries its headers and flags. This makes
# hct_vem::deal_ii_DEBUG or hct_vem::deal_ii_RELEASE one, both for this build
# and for the installed package.
cmake_policy(VERSION 3.21)
function(hct_vem_import_deal_ii flavour)
  set(target hct_vem::deal_ii_${flavour})
  if(TARGET ${target})
    return()
  endif()
  if(NOT flavour IN_LIST DEAL_II_BUILD_TYPES)
    message(FATAL_ERROR "hct-vem needs deal.II's ${flavour} library, which is not installed.")
  endif()
  if(NOT TARGET ${DEAL_II_TARGET_${flavour}})
    include(${DEAL_II_TARGET_CONFIG})
  endif()

  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(${target} INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${flavour}})
  target_compile_features(${target} INTERFACE cxx_std_17)
  # As deal.II's own macro does. GNU ld needs 40 s for its libraries, gold 2 s.
  if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=gold")
    target_link_options(${target} INTERFACE -fuse-ld=gold)
  endif()
  target_link_libraries(${target} INTERFACE ${DEAL_II_TARGET_${flavour}})
endfunction()
