function(kform_package name)
  kform_sources(sources ${name})
  add_library(kform_${name} STATIC ${sources})
  kform_configure(kform_${name})
  target_include_directories(kform_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(kform_${name} PUBLIC ${ARGN})
endfunction()

kform_package(io KForm::KForm)

kform_package(mesh kform_io)
find_path(GMSH_INCLUDE_DIR gmsh.h)
find_library(GMSH_LIBRARY gmsh)
if(GMSH_INCLUDE_DIR AND GMSH_LIBRARY)
  target_include_directories(kform_mesh SYSTEM PUBLIC ${GMSH_INCLUDE_DIR})
  target_link_libraries(kform_mesh PUBLIC ${GMSH_LIBRARY})
  target_compile_definitions(kform_mesh PUBLIC KFORM_HAS_GMSH)
else()
  message(STATUS "Gmsh's library was not found, so kform will have no built-in unstructured meshes.")
endif()

kform_package(driver kform_io)
# Zoltan2's headers take as long to compile as all the rest, and nothing in this file needs to be fast.
set_source_files_properties(driver/KForm_Partition.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-O1>)

kform_package(topology kform_driver)
kform_compile_quickly(kform_topology)
add_library(KForm::Topology ALIAS kform_topology)

kform_package(networks kform_io)
find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)
target_include_directories(kform_networks SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})

kform_package(pictures kform_mesh kform_networks)

find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
kform_sources(sources cli)
add_executable(kform_program ${sources})
kform_configure(kform_program)
kform_compile_quickly(kform_program)
set_target_properties(kform_program PROPERTIES OUTPUT_NAME kform)
target_compile_definitions(kform_program PRIVATE KFORM_VERSION="${PROJECT_VERSION}")
target_link_libraries(kform_program PRIVATE kform_topology kform_pictures CLI11::CLI11 nlohmann_json::nlohmann_json)
