include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hct_vem)
set(data_folder ${CMAKE_INSTALL_DATADIR}/hct-vem)

install(TARGETS hct_vem_element EXPORT hct_vemTargets)
if(HCT_VEM_WITH_SOLVER)
  install(TARGETS hct_vem EXPORT hct_vemTargets)
  install(TARGETS hct-vem step-hct)
  install(FILES source/step-hct.cc prm/step.prm prm/step_3d.prm
    DESTINATION ${data_folder}/step-hct)
  install(FILES source/cmake/step-hct.cmake DESTINATION ${data_folder}/step-hct RENAME CMakeLists.txt)
endif()
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY prm doc DESTINATION ${data_folder} PATTERN build EXCLUDE PATTERN output EXCLUDE)
install(FILES README.md DESTINATION ${data_folder})

install(EXPORT hct_vemTargets NAMESPACE hct_vem:: DESTINATION ${package_folder})
configure_package_config_file(source/cmake/hct_vemConfig.cmake.in hct_vemConfig.cmake
  INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(hct_vemConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/hct_vemConfig.cmake
  ${PROJECT_BINARY_DIR}/hct_vemConfigVersion.cmake
  source/cmake/deal_ii.cmake
  DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME hct-vem)
set(CPACK_PACKAGE_CONTACT "hct-vem maintainers")
set(CPACK_PACKAGE_DESCRIPTION
  "A finite element for deal.II, and a program that solves elliptic problems
on polygons at degrees 1 to 10, and on polyhedra at degrees 1 to 6.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds the libraries. The headers need deal.II's.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev (>= ${DEAL_II_VERSION}), openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0-pthread, gmsh")
include(CPack)
