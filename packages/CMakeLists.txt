function(kform_package name type)
  kform_sources(sources ${name})
  add_library(kform_${name} ${type} ${sources})
  kform_configure(kform_${name})
  target_include_directories(kform_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
  target_link_libraries(kform_${name} PUBLIC ${ARGN})
endfunction()

function(kform_public_package name)
  string(TOLOWER ${name} folder)
  kform_package(${folder} "" KForm::KForm ${ARGN})
  kform_compile_quickly(kform_${folder})
  kform_publish(kform_${folder} ${name} ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
endfunction()

# Gives the mesh package a library, and the definition KFORM_HAS_NAME, if there is one.
function(kform_mesh_option name header library consequence)
  find_path(${name}_INCLUDE_DIR ${header})
  find_library(${name}_LIBRARY ${library})
  if(NOT ${name}_INCLUDE_DIR OR NOT ${name}_LIBRARY)
    message(STATUS "The library ${library} was not found, so kform will ${consequence}.")
    return()
  endif()
  target_include_directories(kform_mesh SYSTEM PUBLIC ${${name}_INCLUDE_DIR})
  target_link_libraries(kform_mesh PUBLIC ${${name}_LIBRARY})
  target_compile_definitions(kform_mesh PUBLIC KFORM_HAS_${name})
endfunction()

kform_public_package(Topology)
if(TARGET KForm::TrilinosStratimikos)
  kform_public_package(Stratimikos KForm::TrilinosStratimikos)
else()
  message(STATUS "Trilinos lacks ${KFORM_LACKS_FOR_STRATIMIKOS}, so there will be no KForm::Stratimikos.")
endif()

include(Adapters.cmake)

if(NOT KFORM_BUILD_PROGRAM AND NOT KFORM_BUILD_TESTS AND NOT KFORM_BUILD_BENCHMARK)
  return()
endif()

find_package(ZLIB REQUIRED)
kform_package(io STATIC KForm::KForm ZLIB::ZLIB)

kform_package(mesh STATIC kform_io)
kform_mesh_option(GMSH gmsh.h gmsh "have no built-in unstructured meshes")
kform_mesh_option(NETCDF netcdf_mem.h netcdf "not read Exodus II meshes")

kform_package(driver STATIC kform_io)
# Zoltan2's headers take as long to compile as all the rest, and nothing in this file needs to be fast.
set_source_files_properties(driver/KForm_Partition.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-O1>)

kform_package(homology STATIC kform_io)
find_path(BOOST_INCLUDE_DIR boost/multiprecision/cpp_int.hpp REQUIRED)
target_include_directories(kform_homology SYSTEM PRIVATE ${BOOST_INCLUDE_DIR})

kform_package(networks STATIC kform_homology)
find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)
target_include_directories(kform_networks SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})

kform_package(pictures STATIC kform_mesh kform_networks)

find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
kform_sources(sources cli)
add_executable(kform_program ${sources} c/KForm_Launcher.cpp)
kform_configure(kform_program)
kform_compile_quickly(kform_program)
set_target_properties(kform_program PROPERTIES OUTPUT_NAME kform)
target_compile_definitions(kform_program PRIVATE KFORM_VERSION="${PROJECT_VERSION}")
target_link_libraries(kform_program PRIVATE kform_topology kform_driver kform_pictures CLI11::CLI11 nlohmann_json::nlohmann_json)
