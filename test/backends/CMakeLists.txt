# The kernels and their tests, on a Kokkos without the rest of Trilinos.
cmake_minimum_required(VERSION 3.21)
project(KFormKernels CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

if(KOKKOS_SOURCE)
  add_subdirectory(${KOKKOS_SOURCE} kokkos EXCLUDE_FROM_ALL)
else()
  find_package(Kokkos REQUIRED)
endif()
find_package(GTest 1.12 REQUIRED)

set(root ${CMAKE_CURRENT_SOURCE_DIR}/../..)
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS ${root}/src/*Kernels.cpp)
file(GLOB_RECURSE tests CONFIGURE_DEPENDS ${root}/test/*Kernels.cpp ${root}/test/*KernelsTest.cpp)
add_executable(kernel_tests ${kernels} ${tests} ${root}/test/support/KForm_Expectations.cpp
               ${root}/packages/io/KForm_HostMatrices.cpp)
set_source_files_properties(${kernels} PROPERTIES UNITY_GROUP kernels)
set_source_files_properties(${tests} PROPERTIES UNITY_GROUP tests)
set_target_properties(kernel_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(kernel_tests PRIVATE ${root}/src ${root}/packages ${root}/test)
target_compile_definitions(kernel_tests PRIVATE KFORM_EXTERNAL_DATA="" KFORM_WITHOUT_TPETRA)
target_link_libraries(kernel_tests PRIVATE Kokkos::kokkoscore GTest::gtest)
