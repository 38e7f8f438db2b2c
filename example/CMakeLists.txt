# The examples spend their time in libraries, so their own code is not optimised.
function(kform_example path)
  get_filename_component(name ${path} NAME)
  add_executable(${name} ${path}.cpp)
  kform_configure(${name})
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

# Assembles the stiffness and the mass matrix apart, and sets the variable `name` to the examples' arguments.
function(kform_example_system name)
  kform_add_test(Example.${name}.K 1 $<TARGET_FILE:kform_program> assemble ${ARGN} --mass 0 --output ${name}-K)
  kform_add_test(Example.${name}.M 1 $<TARGET_FILE:kform_program> assemble ${ARGN} --stiffness 0 --output ${name}-M)
  set_tests_properties(Example.${name}.K Example.${name}.M PROPERTIES FIXTURES_SETUP ${name})
  set(${name} ${name}-K/A.mtx ${name}-M/A.mtx ${name}-K/D0.mtx ${name}-K/coords.mtx PARENT_SCOPE)
endfunction()

function(kform_run_example program system xml)
  foreach(ranks 1 3)
    set(name Example.${xml}.${system}.np${ranks})
    kform_add_test(${name} ${ranks} $<TARGET_FILE:${program}> ${${system}} ${CMAKE_CURRENT_SOURCE_DIR}/${xml}.xml)
    set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED ${system})
  endforeach()
endfunction()

kform_example(maxwell KForm::KForm)
kform_add_test(Example.assemble 1 $<TARGET_FILE:kform_program> assemble --mesh conductor:12 --mass air=0 --output system)
set_tests_properties(Example.assemble PROPERTIES FIXTURES_SETUP example_system)
foreach(ranks 1 3)
  kform_add_test(Example.maxwell.np${ranks} ${ranks} $<TARGET_FILE:maxwell> system ${CMAKE_CURRENT_SOURCE_DIR}/maxwell.xml)
  set_tests_properties(Example.maxwell.np${ranks} PROPERTIES FIXTURES_REQUIRED example_system)
endforeach()
# The first release's examples must build and run as they were. A source that changes here leaves a copy there, and
# its line in unchanged.sha256 goes.
set(release ${PROJECT_SOURCE_DIR}/test/release-1)
add_test(NAME Release1.unchanged COMMAND sha256sum --check ${release}/unchanged.sha256 WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
kform_example(${release}/released_maxwell KForm::KForm)
kform_add_test(Release1.maxwell 3 $<TARGET_FILE:released_maxwell> system ${release}/released_maxwell.xml)
set_tests_properties(Release1.maxwell PROPERTIES FIXTURES_REQUIRED example_system)

set(names chebyshev mixed nodal)
set(limits 13 10 26)
foreach(name limit IN ZIP_LISTS names limits)
  kform_add_test(Example.${name} 1 $<TARGET_FILE:kform_program> solve --mesh tet:10 --max-iterations ${limit}
                 --xml ${CMAKE_CURRENT_SOURCE_DIR}/${name}.xml)
endforeach()

kform_example_system(cavity --mesh hex:12)
kform_example_system(magnet --mesh tet:8 --dirichlet none)

kform_import_trilinos(KForm::TrilinosAnasazi missing Anasazi)
if(NOT missing)
  kform_example(resonances KForm::KForm KForm::TrilinosAnasazi)
  kform_run_example(resonances cavity resonances)
endif()

kform_import_trilinos(KForm::TrilinosTeko missing Teko)
if(TARGET KForm::Stratimikos AND NOT missing)
  kform_example(teko KForm::Stratimikos KForm::TrilinosTeko)
  kform_run_example(teko magnet teko)
endif()

if(TARGET KForm::Stratimikos)
  kform_example(stratimikos KForm::Stratimikos)
  set(systems magnet)
  if(KFORM_EXTERNAL_DATA)
    set(external S.mat M1.mat D0.mat coords.mat)
    list(TRANSFORM external PREPEND ${KFORM_EXTERNAL_DATA}/muelu-maxwell/)
    list(APPEND systems external)
  endif()
  foreach(system IN LISTS systems)
    kform_run_example(stratimikos ${system} stratimikos_refmaxwell)
    kform_run_example(stratimikos ${system} stratimikos_kform)
  endforeach()
endif()

# Debian's DOLFINx belongs to the system's own Python.
execute_process(COMMAND /usr/bin/python3 -c "import importlib.util as u; exit(not u.find_spec('dolfinx'))"
                RESULT_VARIABLE lacks_dolfinx)
foreach(degree 2 3)
  set(folder nedelec${degree})
  kform_add_test(Example.dolfinx${degree} 1 ${CMAKE_CURRENT_SOURCE_DIR}/export_dolfinx.py --degree ${degree} --cells 4
                 --output ${folder})
  set_tests_properties(Example.dolfinx${degree} PROPERTIES FIXTURES_SETUP ${folder} DISABLED ${lacks_dolfinx})
  foreach(ranks 1 3)
    set(name Example.${folder}.np${ranks})
    kform_add_test(${name} ${ranks} $<TARGET_FILE:kform_program> solve --matrix ${folder}/A.mtx --embedding ${folder}/E.mtx
                   --gradient ${folder}/D0.mtx --coordinates ${folder}/coords.mtx --max-iterations 6)
    set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED ${folder} DISABLED ${lacks_dolfinx})
  endforeach()
endforeach()
