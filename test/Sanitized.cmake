# A few of the solvers' tests under the address and undefined-behaviour sanitizers. Only the library is compiled
# again, and without optimisation, so this costs a fraction of `make sanitize`.
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)

# The sanitized objects come first, so the linker takes nothing from the plain library.
add_executable(kform_sanitized_tests)
foreach(unit kernels muelu solvers algorithms)
  get_target_property(sources kform_${unit} SOURCES)
  list(FILTER sources EXCLUDE REGEX "packages/mumps")  # These tests solve no wave directly.
  list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/src/)
  add_library(kform_sanitized_${unit} OBJECT ${sources})
  kform_configure(kform_sanitized_${unit})
  set_target_properties(kform_sanitized_${unit} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  target_include_directories(kform_sanitized_${unit} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_compile_options(kform_sanitized_${unit} PRIVATE ${sanitizers} -O0)
  target_link_libraries(kform_sanitized_${unit} PRIVATE KForm::Trilinos)
  target_sources(kform_sanitized_tests PRIVATE $<TARGET_OBJECTS:kform_sanitized_${unit}>)
endforeach()
target_sources(kform_sanitized_tests PRIVATE $<TARGET_OBJECTS:kform_solver_tests>)
get_target_property(libraries kform_solver_tests LINK_LIBRARIES)
target_link_libraries(kform_sanitized_tests PRIVATE ${libraries})
target_link_options(kform_sanitized_tests PRIVATE ${sanitizers})

# These repeat other tests, so `make iterations` must not count their solves.
function(kform_sanitized_test name ranks)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "TESTS;OPTIONS")
  list(JOIN arg_TESTS ":" filter)
  kform_add_test(Sanitized.${name} ${ranks} env -u KFORM_LOG_ITERATIONS ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1
                 $<TARGET_FILE:kform_sanitized_tests> --gtest_filter=${filter} ${arg_OPTIONS})
endfunction()

kform_sanitized_test(np1 1 TESTS Methods.EachIsSymmetric* HighOrder.TheCycleIs* Solver.RecomputesAnd* Solver.RefusesARight*
                                 ComplexSystems.GiveTheField* PlainBelos.KFormsCgSolvesRightSides*)
kform_sanitized_test(device.np1 1 TESTS Preconditioner.AppliesToMany* HighOrder.TheCycleIs* OPTIONS --kernels=device)
kform_sanitized_test(np3 3 TESTS Preconditioner.AppliesToMany* Solver.RecomputesAnd* PlainHierarchy.ASecondSetUpFollows*)
