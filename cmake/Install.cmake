# The installed package, which may be moved: the libraries, their public headers, the program with its manual page,
# and the files behind find_package(KForm).

include(CMakePackageConfigHelpers)

set(header_dir ${CMAKE_INSTALL_INCLUDEDIR}/kform)
set(libraries KForm kform_topology)
kform_install_headers(${header_dir})
install(FILES packages/topology/KForm_Hodge.hpp DESTINATION ${header_dir})
if(TARGET kform_stratimikos)
  list(APPEND libraries kform_stratimikos)
  install(FILES packages/stratimikos/KForm_Stratimikos.hpp DESTINATION ${header_dir})
endif()
install(TARGETS ${libraries} EXPORT KFormTargets)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/kform RENAME copyright)

set(programs "")
if(TARGET kform_program)
  set(programs kform_program)
  install(TARGETS kform_program)
  install(FILES doc/kform.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
set_target_properties(${libraries} ${programs} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(BUILD_SHARED_LIBS)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_property(TARGET ${libraries} ${programs} APPEND PROPERTY INSTALL_RPATH "$ORIGIN;$ORIGIN/${to_libraries}")
endif()
# CMake leaves the folders within the project out of the link path, even that of an installed Trilinos.
get_filename_component(trilinos_libraries "${Trilinos_DIR}/../.." ABSOLUTE)
foreach(tree CMAKE_SOURCE_DIR CMAKE_BINARY_DIR)
  cmake_path(IS_PREFIX ${tree} "${trilinos_libraries}" is_within)
  if(is_within)
    set_property(TARGET ${libraries} ${programs} APPEND PROPERTY INSTALL_RPATH "${trilinos_libraries}")
  endif()
endforeach()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/KForm)
install(EXPORT KFormTargets NAMESPACE KForm:: DESTINATION ${package_dir})
configure_package_config_file(cmake/KFormConfig.cmake.in KFormConfig.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(KFormConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/KFormConfig.cmake ${PROJECT_BINARY_DIR}/KFormConfigVersion.cmake
              cmake/KFormTrilinos.cmake
        DESTINATION ${package_dir})
