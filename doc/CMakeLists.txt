if(HCT_VEM_WITH_SOLVER)
  add_custom_target(parameter-reference
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:hct-vem>
      -DPAGE=${CMAKE_CURRENT_SOURCE_DIR}/parameters.md
      -P ${PROJECT_SOURCE_DIR}/source/cmake/update_reference.cmake
    COMMENT "Writing the parameter reference")
endif()

find_package(Doxygen QUIET)
if(DOXYGEN_FOUND)
  set(DOXYGEN_PROJECT_NAME hct-vem)
  set(DOXYGEN_HAVE_DOT NO)
  set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
  set(DOXYGEN_QUIET YES)
  set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_USE_MATHJAX YES)
  set(DOXYGEN_WARN_AS_ERROR YES)
  doxygen_add_docs(doxygen ${PROJECT_SOURCE_DIR}/include
    COMMENT "Writing the C++ reference to doc/html")
endif()
