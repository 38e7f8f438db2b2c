# The benchmark is a command of its own. No test depends on its times.
if(NOT TARGET KForm::Hypre)
  message(FATAL_ERROR "The benchmark needs hypre and KFORM_BUILD_HYPRE. Give both, or set KFORM_BUILD_BENCHMARK to OFF.")
endif()
find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

add_library(kform_bench_cases STATIC KForm_Cases.cpp)
target_link_libraries(kform_bench_cases PUBLIC kform_mesh nlohmann_json::nlohmann_json)
target_compile_definitions(kform_bench_cases PUBLIC KFORM_MPIEXEC="${MPIEXEC_EXECUTABLE}"
                           PRIVATE KFORM_SCRIPTS="${CMAKE_CURRENT_SOURCE_DIR}")

add_library(kform_bench_trilinos STATIC KForm_TrilinosContenders.cpp)
target_include_directories(kform_bench_trilinos PUBLIC . PRIVATE ..)
target_link_libraries(kform_bench_trilinos PUBLIC kform_bench_cases kform_driver)

add_executable(kform_bench_worker worker.cpp KForm_CContender.cpp KForm_Costs.cpp KForm_HypreContender.cpp KForm_Pieces.cpp
               KForm_PlainInput.cpp)
target_include_directories(kform_bench_worker PRIVATE ..)
target_link_libraries(kform_bench_worker PRIVATE kform_bench_trilinos KForm::Hypre)
if(TARGET kform_petsc)
  target_sources(kform_bench_worker PRIVATE KForm_PetscContender.cpp)
  target_link_libraries(kform_bench_worker PRIVATE PkgConfig::KFORM_PETSC)
  target_compile_definitions(kform_bench_worker PRIVATE KFORM_PETSC_LIBRARY="$<TARGET_FILE:kform_petsc>")
  add_dependencies(kform_bench_worker kform_petsc)
endif()

include(../support/Gudhi.cmake)
add_executable(kform_bench tool.cpp KForm_FileSpeed.cpp KForm_TopologyRace.cpp)
add_dependencies(kform_bench kform_bench_worker kform_program)
if(TARGET kform_python)
  add_dependencies(kform_bench kform_python)
endif()
target_link_libraries(kform_bench PRIVATE kform_bench_cases kform_networks kform_gudhi CLI11::CLI11)
target_compile_definitions(kform_bench PRIVATE KFORM_PROGRAM="$<TARGET_FILE:kform_program>" KFORM_EXTERNAL_DATA="${KFORM_EXTERNAL_DATA}")

foreach(target kform_bench_cases kform_bench_trilinos kform_bench_worker kform_bench)
  kform_configure(${target})
endforeach()
kform_compile_quickly(kform_bench_cases)
kform_compile_quickly(kform_bench)

if(KFORM_BUILD_TESTS AND TARGET kform_python AND TARGET kform_petsc)
  add_test(NAME Benchmark COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/bench.py lowest adapters
                                  --case tiny --rounds 1 --build ${PROJECT_BINARY_DIR})
  kform_uses_mpi(Benchmark)
  set_tests_properties(Benchmark PROPERTIES FAIL_REGULAR_EXPRESSION "fails")
  add_test(NAME Benchmark.figures COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/page.py --check)
endif()

# The direct solver that waves.py and jobs.py load.
find_library(KFORM_REAL_MUMPS_LIBRARY dmumps)
if(NOT KFORM_MUMPS_HEADERS OR NOT KFORM_MUMPS_LIBRARY OR NOT KFORM_REAL_MUMPS_LIBRARY)
  return()
endif()
add_library(kform_bench_mumps MODULE KForm_MumpsContender.cpp)
kform_configure(kform_bench_mumps)
target_include_directories(kform_bench_mumps SYSTEM PRIVATE ${KFORM_MUMPS_HEADERS})
target_link_libraries(kform_bench_mumps PRIVATE ${KFORM_MUMPS_LIBRARY} ${KFORM_REAL_MUMPS_LIBRARY} MPI::MPI_CXX)
set_target_properties(kform_bench_mumps PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Each whole job on a tiny mesh, where its solvers must agree. The tests share the cache of DOLFINx's forms.
if(KFORM_BUILD_TESTS AND TARGET kform_python AND TARGET kform_petsc)
  get_directory_property(lacks_dolfinx DIRECTORY ${PROJECT_SOURCE_DIR}/test DEFINITION lacks_dolfinx)
  foreach(job transient newton sweep survey modes)
    add_test(NAME Jobs.${job} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/jobs.py ${job} --rows 2500 --orderings AMD
                                      --build ${PROJECT_BINARY_DIR})
    kform_uses_mpi(Jobs.${job})
    set_tests_properties(Jobs.${job} PROPERTIES RESOURCE_LOCK forms DISABLED ${lacks_dolfinx})
  endforeach()
endif()
