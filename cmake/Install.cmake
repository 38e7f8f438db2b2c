# The installed package: the library, its public headers, and the files behind find_package(KForm).

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/KForm)
install(TARGETS KForm EXPORT KFormTargets)
install(FILES src/KForm.hpp src/KForm_Diagnosis.hpp src/KForm_HybridSmoother.hpp src/KForm_Preconditioner.hpp
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/kform)
install(FILES src/base/KForm_Error.hpp src/base/KForm_Summary.hpp src/base/KForm_Types.hpp
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/kform/base)
if(TARGET kform_program)
  install(TARGETS kform_program)
endif()

install(EXPORT KFormTargets NAMESPACE KForm:: DESTINATION ${package_dir})
configure_package_config_file(cmake/KFormConfig.cmake.in KFormConfig.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(KFormConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/KFormConfig.cmake ${PROJECT_BINARY_DIR}/KFormConfigVersion.cmake
              cmake/Trilinos.cmake
        DESTINATION ${package_dir})
