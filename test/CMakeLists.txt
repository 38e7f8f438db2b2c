find_package(GTest 1.12 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(rapidcheck REQUIRED)
if(NOT GMSH_LIBRARY OR NOT NETCDF_LIBRARY)
  message(FATAL_ERROR "The tests need the libraries of Gmsh and NetCDF. Install them, or set KFORM_BUILD_TESTS to OFF.")
endif()

set(KFORM_TEST_SECONDS 300 CACHE STRING "How long one test may take")

# Lets Open MPI 4 and 6 run as root and on more ranks than cores, and seeds the property tests. All ranks share
# a machine, and a start that looks for no network takes half the time.
set(KFORM_TEST_ENVIRONMENT OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_ess_singleton_isolated=1
    PRTE_MCA_mapby=:oversubscribe RC_PARAMS=seed=1 CACHE INTERNAL "")

# Gives a test that environment and the time limit. It gets its own folder for Open MPI's sessions, since a job that ends
# removes the common one under a job that starts.
function(kform_uses_mpi name)
  set_tests_properties(${name} PROPERTIES TIMEOUT ${KFORM_TEST_SECONDS}
                       ENVIRONMENT "${KFORM_TEST_ENVIRONMENT};OMPI_MCA_orte_tmpdir_base=${PROJECT_BINARY_DIR}/sessions/${name}")
endfunction()

# Adds a test that runs a command on so many ranks.
function(kform_add_test name ranks)
  add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${ARGN})
  kform_uses_mpi(${name})
  set_tests_properties(${name} PROPERTIES PROCESSORS ${ranks})
endfunction()

# Adds a test that runs a script with the Python module, as its users do: without a launcher.
function(kform_python_test name)
  add_test(NAME ${name} COMMAND ${Python3_EXECUTABLE} -B ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python" TIMEOUT ${KFORM_TEST_SECONDS})
endfunction()

# The same with petsc4py and the PC type. Debian's petsc4py belongs to the system's own Python. The tests share the
# cache of DOLFINx's forms, so they take turns.
function(kform_petsc_test name ranks)
  kform_add_test(${name} ${ranks} /usr/bin/python3 -B ${ARGN})
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT "PETSC_OPTIONS=-dll_append $<TARGET_FILE:kform_petsc>")
  set_tests_properties(${name} PROPERTIES RESOURCE_LOCK forms)
endfunction()

# The same on the complex PETSc, whose folder has Debian's petsc4py and DOLFINx for it. Without them, the test is disabled.
function(kform_complex_petsc_test name ranks)
  kform_add_test(${name} ${ranks} /usr/bin/python3 -B ${ARGN})
  if(TARGET kform_petsc_complex)
    get_target_property(folder kform_petsc_complex KFORM_PETSC_DIR)
  endif()
  if(NOT TARGET kform_petsc_complex OR NOT EXISTS ${folder}/lib/python3/dist-packages/dolfinx)
    set_tests_properties(${name} PROPERTIES DISABLED ON)
    return()
  endif()
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT PETSC_DIR=${folder}
               "PETSC_OPTIONS=-dll_append $<TARGET_FILE:kform_petsc_complex>")
  set_tests_properties(${name} PROPERTIES RESOURCE_LOCK forms)
endfunction()

function(kform_test_target target)
  kform_configure(${target})
  kform_compile_quickly(${target})
endfunction()

# Builds the tests in FOLDERS, and adds each suite once for each of RANKS, or without a launcher. KERNELS takes the tests
# that need Kokkos alone, in place of the others. ALSO_ON_DEVICE repeats each suite with the device's kernels.
function(kform_test_program target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "KERNELS;ALSO_ON_DEVICE" "" "FOLDERS;LIBRARIES;RANKS")
  kform_sources(sources ${arg_FOLDERS})
  list(FILTER sources INCLUDE REGEX "Test\\.cpp$")
  if(arg_KERNELS)
    list(FILTER sources INCLUDE REGEX "KernelsTest\\.cpp$")
    list(APPEND sources support/mainOfKernels.cpp)
  else()
    list(FILTER sources EXCLUDE REGEX "KernelsTest\\.cpp$")
  endif()
  add_executable(${target} ${sources})
  kform_test_target(${target})
  target_link_libraries(${target} PRIVATE kform_test_support ${arg_LIBRARIES})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  set(suites "")
  foreach(source IN LISTS sources)
    file(STRINGS ${source} lines REGEX "^TEST(_F)?\\(")
    string(REGEX MATCHALL "TEST(_F)?\\([A-Za-z0-9]+" found "${lines}")
    list(TRANSFORM found REPLACE ".*\\(" "")
    list(APPEND suites ${found})
  endforeach()
  list(REMOVE_DUPLICATES suites)
  foreach(suite IN LISTS suites)
    set(names "")
    foreach(ranks IN LISTS arg_RANKS)
      kform_add_test(${suite}.np${ranks} ${ranks} $<TARGET_FILE:${target}> --gtest_filter=${suite}.*)
      list(APPEND names ${suite}.np${ranks})
      if(arg_ALSO_ON_DEVICE)
        kform_add_test(${suite}.device.np${ranks} ${ranks} $<TARGET_FILE:${target}> --gtest_filter=${suite}.* --kernels=device)
        list(APPEND names ${suite}.device.np${ranks})
      endif()
    endforeach()
    if(NOT arg_RANKS)
      add_test(NAME ${suite} COMMAND ${target} --gtest_filter=${suite}.*)
      kform_uses_mpi(${suite})
      set(names ${suite})
    endif()
    if(suite MATCHES "^External")
      set_tests_properties(${names} PROPERTIES SKIP_REGULAR_EXPRESSION "KFORM_EXTERNAL_DATA is not set")
    endif()
  endforeach()
endfunction()

add_library(kform_test_support STATIC support/KForm_Expectations.cpp)
kform_test_target(kform_test_support)
target_include_directories(kform_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(kform_test_support PRIVATE KFORM_EXTERNAL_DATA="${KFORM_EXTERNAL_DATA}")
target_link_libraries(kform_test_support PUBLIC kform_io GTest::gtest)

include(support/Gudhi.cmake)

add_test(NAME MergeIterations COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/merge_iterations_test.sh)

kform_test_program(kform_kernel_tests KERNELS FOLDERS linalg aggregation smoothing)
add_test(NAME Kernels.device COMMAND kform_kernel_tests --kernels=device)
add_test(NAME Kernels.portable COMMAND kform_kernel_tests)
set_tests_properties(Kernels.portable PROPERTIES ENVIRONMENT KFORM_VECTORS=portable)

kform_test_program(kform_serial_tests FOLDERS base io mesh homology networks cli manual
                   LIBRARIES kform_pictures kform_gudhi rapidcheck nlohmann_json::nlohmann_json GTest::gtest_main)
add_dependencies(kform_serial_tests kform_program)
target_compile_definitions(kform_serial_tests PRIVATE KFORM_PROGRAM="$<TARGET_FILE:kform_program>"
                           KFORM_MPIEXEC="${MPIEXEC_EXECUTABLE}" KFORM_SOURCE="${PROJECT_SOURCE_DIR}")

add_library(kform_ranks_support OBJECT support/KForm_Audit.cpp support/KForm_Iterations.cpp support/KForm_OnRanks.cpp
            support/KForm_TensorElements.cpp support/mainOnRanks.cpp)
target_compile_definitions(kform_ranks_support PRIVATE KFORM_ITERATIONS="${CMAKE_CURRENT_SOURCE_DIR}/support/iterations.txt")
kform_test_target(kform_ranks_support)
target_link_libraries(kform_ranks_support PUBLIC kform_test_support kform_driver kform_mesh)

kform_test_program(kform_algorithm_tests ALSO_ON_DEVICE FOLDERS linalg precision cochain aggregation smoothing input methods
                   LIBRARIES kform_ranks_support RANKS 1 3)
if(TARGET KForm::Stratimikos)
  set(stratimikos stratimikos)
endif()
kform_test_program(kform_solver_tests ALSO_ON_DEVICE FOLDERS muelu solvers driver topology ${stratimikos}
                   LIBRARIES kform_ranks_support kform_topology $<TARGET_NAME_IF_EXISTS:kform_stratimikos>
                             kform_networks kform_gudhi RANKS 1 3)

target_compile_definitions(kform_solver_tests PRIVATE KFORM_SOURCE="${PROJECT_SOURCE_DIR}")

if(KFORM_SANITIZED_TESTS)
  include(Sanitized.cmake)
endif()

kform_add_test(PlainHierarchy.np4 4 $<TARGET_FILE:kform_solver_tests> --gtest_filter=PlainHierarchy.TheLevels*)
kform_add_test(Methods.device.np2 2 $<TARGET_FILE:kform_solver_tests> --gtest_filter=Methods.EachTakesMass* --kernels=device)

if(TARGET KForm::Hypre)
  set(hypre hypre)
endif()
kform_test_program(kform_system_tests FOLDERS systems devices c ${hypre}
                   LIBRARIES kform_ranks_support KForm::C $<TARGET_NAME_IF_EXISTS:kform_hypre> RANKS 1 3)
kform_add_test(Ranks.np8 8 $<TARGET_FILE:kform_system_tests> --gtest_filter=Ranks.*)

kform_test_program(kform_mode_tests ALSO_ON_DEVICE FOLDERS modes LIBRARIES kform_ranks_support KForm::C RANKS 1 3)

if(TARGET KForm::Hypre)
  add_subdirectory(mfem)
endif()

add_executable(kform_endings c/endings.cpp)
kform_test_target(kform_endings)
target_include_directories(kform_endings PRIVATE .)
target_link_libraries(kform_endings PRIVATE KForm::C KForm::Trilinos)
foreach(steps IN ITEMS "create destroy" "create" "create pool" "hold" "create end-mpi refuse destroy" "create end-kokkos refuse destroy"
                       "start-kokkos hold use-at-exit" "start-mpi start-kokkos hold create end-kokkos end-mpi destroy"
                       "start-kokkos start-mpi create destroy create end-mpi end-kokkos")
  string(REPLACE " " "." name "${steps}")
  separate_arguments(steps)
  kform_add_test(Endings.${name} 3 $<TARGET_FILE:kform_endings> ${steps})
endforeach()
kform_add_test(Endings.rounds 1 $<TARGET_FILE:kform_endings> rounds)

# Programs in which KForm is a guest. A fault in them is mostly a hang. Only a serial Kokkos must work after a fork.
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_LIBRARIES KForm::Trilinos)
check_cxx_source_compiles([[
#include <Kokkos_Macros.hpp>
#if defined(KOKKOS_ENABLE_OPENMP) || defined(KOKKOS_ENABLE_THREADS) || defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP)
int main() {}
#endif
]] KFORM_KOKKOS_IS_PARALLEL)
unset(CMAKE_REQUIRED_LIBRARIES)
set(is_serial $<NOT:$<BOOL:${KFORM_KOKKOS_IS_PARALLEL}>>)
add_executable(kform_hosts c/hosts.cpp)
kform_test_target(kform_hosts)
find_package(Threads REQUIRED)
target_include_directories(kform_hosts PRIVATE .)
target_compile_definitions(kform_hosts PRIVATE KFORM_IS_SERIAL=${is_serial})
target_link_libraries(kform_hosts PRIVATE KForm::C Threads::Threads)
foreach(host crossed-threads late-ranks busy-rank fork-beside-thread exit-beside-thread silence)
  foreach(ranks 1 3)
    kform_add_test(Hosts.${host}.np${ranks} ${ranks} $<TARGET_FILE:kform_hosts> ${host})
    set_tests_properties(Hosts.${host}.np${ranks} PROPERTIES TIMEOUT 60)
  endforeach()
endforeach()

# Runs a host of the Python module on so many ranks, or with 0 without a launcher.
function(kform_python_host host ranks)
  if(ranks)
    kform_add_test(Hosts.python.${host} ${ranks} ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/python/hosts.py ${host})
  else()
    kform_python_test(Hosts.python.${host} ${CMAKE_CURRENT_SOURCE_DIR}/python/hosts.py ${host})
  endif()
  set_property(TEST Hosts.python.${host} APPEND PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python
                                                                     KFORM_IS_SERIAL=${is_serial})
  set_tests_properties(Hosts.python.${host} PROPERTIES TIMEOUT 60)
endfunction()

add_library(kform_papers STATIC papers/KForm_PublishedTables.cpp papers/KForm_NetworkTables.cpp
            papers/KForm_IterationTables.cpp papers/KForm_Measurement.cpp papers/KForm_Anisotropy.cpp)
target_include_directories(kform_papers PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(kform_papers PUBLIC kform_driver kform_mesh kform_networks)
add_executable(kform_tables papers/tables.cpp)
target_link_libraries(kform_tables PRIVATE kform_papers)
kform_test_target(kform_papers)
kform_test_target(kform_tables)
kform_test_program(kform_paper_tests FOLDERS papers LIBRARIES kform_ranks_support kform_papers RANKS 1)

add_test(NAME Package.unsuitable COMMAND ${CMAKE_COMMAND} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/unsuitable
                                         -P ${CMAKE_CURRENT_SOURCE_DIR}/package/unsuitable.cmake)
# An application would need the sanitizers' flags as well.
if(KFORM_INSTALL AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  add_test(NAME Package.moved COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/run.sh ${PROJECT_BINARY_DIR} moved)
  kform_uses_mpi(Package.moved)
endif()

# Debian's DOLFINx belongs to the system's own Python.
execute_process(COMMAND /usr/bin/python3 -c "import importlib.util as u; exit(not u.find_spec('dolfinx') or not u.find_spec('gmsh'))"
                RESULT_VARIABLE lacks_dolfinx)
add_test(NAME Devices.magnets COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/devices/magnets.py $<TARGET_FILE:kform_program>
                                      --count 3 --max-iterations 49 19 12)
kform_uses_mpi(Devices.magnets)
add_test(NAME Writers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/writers/writers.py $<TARGET_FILE:kform_program> ${MPIEXEC_EXECUTABLE})
kform_uses_mpi(Writers)
set_property(TEST Writers APPEND PROPERTY ENVIRONMENT PYTHONDONTWRITEBYTECODE=1)
set_tests_properties(Devices.magnets Writers PROPERTIES DISABLED ${lacks_dolfinx})

if(TARGET kform_python)
  foreach(name solver mistakes topology process modes)
    kform_python_test(Python.${name} ${CMAKE_CURRENT_SOURCE_DIR}/python/test_${name}.py)
  endforeach()
  foreach(host fork_beside_thread fork_under_signal exit_beside_betti_numbers exit_beside_solve decimal_comma)
    kform_python_host(${host} 0)
  endforeach()
  kform_python_host(workers 1)
  kform_python_host(one_rank 3)
  kform_python_host(beside_mpi4py 2)
  kform_python_host(before_mpi4py_starts 2)
  execute_process(COMMAND ${Python3_EXECUTABLE} -c "import mpi4py" RESULT_VARIABLE lacks_mpi4py OUTPUT_QUIET ERROR_QUIET)

  kform_python_test(Sweep.judge ${CMAKE_CURRENT_SOURCE_DIR}/sweep/test_judge.py)
  # Each of the single seeds hides an error from the residual in a way of its own.
  kform_python_test(Sweep.np1 ${CMAKE_CURRENT_SOURCE_DIR}/sweep/sweep.py 0:100
                    292 337 455 694 742 743 757 983 1011 1682 1937 1986 2040 2624)
  kform_python_test(Sweep.np3 ${CMAKE_CURRENT_SOURCE_DIR}/sweep/sweep.py 0:10 --ranks 3 --mpiexec ${MPIEXEC_EXECUTABLE})
  kform_uses_mpi(Sweep.np3)
  set_property(TEST Sweep.np3 APPEND PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  set_tests_properties(Sweep.np3 PROPERTIES PROCESSORS 3)
  set_tests_properties(Hosts.python.beside_mpi4py Hosts.python.before_mpi4py_starts Sweep.np3 PROPERTIES DISABLED ${lacks_mpi4py})
endif()
if(TARGET kform_petsc AND NOT lacks_dolfinx)
  foreach(ranks 1 3)
    kform_petsc_test(Petsc.np${ranks} ${ranks} ${CMAKE_CURRENT_SOURCE_DIR}/python/test_petsc.py)
    kform_petsc_test(Petsc.real.np${ranks} ${ranks} ${CMAKE_CURRENT_SOURCE_DIR}/petsc/test_scalars.py Waves)
  endforeach()
endif()
foreach(ranks 1 3)
  kform_complex_petsc_test(Petsc.complex.np${ranks} ${ranks} ${CMAKE_CURRENT_SOURCE_DIR}/petsc/test_scalars.py)
endforeach()

# A process that fails in PetscInitialize ends its job, so these start their own, without a launcher.
function(kform_other_scalars_test name right wrong)
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/petsc/other_scalars.py
           $<TARGET_FILE:${wrong}> $<TARGET_FILE_NAME:${right}>)
  kform_uses_mpi(${name})
  get_target_property(folder ${right} KFORM_PETSC_DIR)
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT PETSC_DIR=${folder})
  if(NOT EXISTS ${folder}/lib/python3/dist-packages/petsc4py)
    set_tests_properties(${name} PROPERTIES DISABLED ON)
  endif()
endfunction()
if(TARGET kform_petsc AND TARGET kform_petsc_complex)
  kform_other_scalars_test(Petsc.real.refuses_complex kform_petsc kform_petsc_complex)
  kform_other_scalars_test(Petsc.complex.refuses_real kform_petsc_complex kform_petsc)
endif()
