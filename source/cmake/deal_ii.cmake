# Makes hct_vem::deal_ii_DEBUG or hct_vem::deal_ii_RELEASE: a target with
# deal.II's library, headers and flags, both for this build and for the installed
# package. deal.II 9.4 has no such target, and the later ones need a linker that
# may be missing.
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
  target_link_libraries(${target} INTERFACE ${DEAL_II_TARGET_${flavour}})

  # Flags such as -march=native change deal.II's classes, so all code needs them.
  # Warnings, optimization, hardening and debug symbols are left to the user.
  separate_arguments(flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${flavour}}")
  if(flags MATCHES "-std=[a-z]+\\+\\+(2[0-9])")
    target_compile_features(${target} INTERFACE cxx_std_${CMAKE_MATCH_1})
  endif()
  list(FILTER flags EXCLUDE REGEX
    "^-(W|O|g|pedantic|std=|D_FORTIFY|f(file-prefix|unroll|stack-|cf-protection))")
  list(JOIN flags " " flags)
  target_compile_options(${target} INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:SHELL:${flags}>")

  # GNU ld needs 40 s for deal.II's libraries, and the linker that it names 2 s.
  if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=([a-z]+)")
    set(linker ${CMAKE_MATCH_1})
    find_program(HCT_VEM_LINKER ld.${linker})
    if(HCT_VEM_LINKER)
      target_link_options(${target} INTERFACE -fuse-ld=${linker})
    endif()
  endif()
endfunction()
