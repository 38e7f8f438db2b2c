# The benchmark is a command of its own, never a test, and nothing else links hypre.
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre REQUIRED)
find_library(HYPRE_LIBRARY HYPRE REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

add_library(kform_bench_cases STATIC KForm_Cases.cpp)
target_link_libraries(kform_bench_cases PUBLIC kform_mesh nlohmann_json::nlohmann_json)
target_compile_definitions(kform_bench_cases PUBLIC KFORM_MPIEXEC="${MPIEXEC_EXECUTABLE}"
                           PRIVATE KFORM_EXPORTER="${CMAKE_CURRENT_SOURCE_DIR}/export_high_order.py")

add_executable(kform_bench_worker worker.cpp KForm_Costs.cpp KForm_HypreContender.cpp KForm_Pieces.cpp KForm_TrilinosContenders.cpp)
target_include_directories(kform_bench_worker PRIVATE ..)
target_include_directories(kform_bench_worker SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
target_link_libraries(kform_bench_worker PRIVATE kform_bench_cases kform_driver ${HYPRE_LIBRARY})

include(../support/Gudhi.cmake)
add_executable(kform_bench bench.cpp KForm_FileSpeed.cpp KForm_TopologyRace.cpp)
add_dependencies(kform_bench kform_bench_worker kform_program)
target_link_libraries(kform_bench PRIVATE kform_bench_cases kform_networks kform_gudhi CLI11::CLI11)
target_compile_definitions(kform_bench PRIVATE KFORM_WORKER="$<TARGET_FILE:kform_bench_worker>"
                           KFORM_PROGRAM="$<TARGET_FILE:kform_program>" KFORM_EXTERNAL_DATA="${KFORM_EXTERNAL_DATA}")

foreach(target kform_bench_cases kform_bench_worker kform_bench)
  kform_configure(${target})
endforeach()
kform_compile_quickly(kform_bench_cases)
kform_compile_quickly(kform_bench)
