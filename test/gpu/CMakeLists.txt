# The programs of the GPU check. Gmsh's and NetCDF's libraries would triple its archive, so they link a copy of the mesh
# package that has neither, and find Gmsh's meshes as files.
kform_sources(sources ${PROJECT_SOURCE_DIR}/packages/mesh)
list(FILTER sources EXCLUDE REGEX "KForm_Generated\\.cpp$")
add_library(kform_bare_mesh OBJECT ${sources} KForm_StoredMeshes.cpp)
kform_configure(kform_bare_mesh)
target_link_libraries(kform_bare_mesh PRIVATE kform_io)

add_executable(kform_gpu_tests)
foreach(tests kform_algorithm_tests kform_solver_tests kform_system_tests)
  target_sources(kform_gpu_tests PRIVATE $<TARGET_OBJECTS:${tests}>)
  get_target_property(libraries ${tests} LINK_LIBRARIES)
  target_link_libraries(kform_gpu_tests PRIVATE ${libraries})
  add_dependencies(kform_gpu_tests ${tests})
endforeach()

add_executable(kform_gpu_speed speed.cpp KForm_KernelTimes.cpp)
kform_test_target(kform_gpu_speed)
target_link_libraries(kform_gpu_speed PRIVATE kform_bench_trilinos)

foreach(program kform_gpu_tests kform_gpu_speed)
  target_link_libraries(${program} PRIVATE kform_bare_mesh)
  target_link_options(${program} PRIVATE LINKER:--as-needed)
endforeach()

add_executable(kform_store_meshes store_meshes.cpp)
kform_test_target(kform_store_meshes)
target_link_libraries(kform_store_meshes PRIVATE kform_mesh)

add_custom_target(kform_gpu_check COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/pack.sh ${PROJECT_BINARY_DIR} USES_TERMINAL
                  DEPENDS kform_kernel_tests kform_gpu_tests kform_gpu_speed kform_store_meshes)
