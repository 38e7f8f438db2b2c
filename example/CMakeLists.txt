# The examples spend their time in libraries, so their own code is not optimised.
function(kform_example name)
  add_executable(${name} ${name}.cpp)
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
execute_process(COMMAND /usr/bin/python3 -c "import importlib.util as u; exit(not u.find_spec('dolfinx') or not u.find_spec('gmsh'))"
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
    kform_add_test(${name}.pair ${ranks} $<TARGET_FILE:kform_program> solve --matrix ${folder}/A.mtx
                   --high-order-gradient ${folder}/G.mtx --interpolation ${folder}/Pi.mtx --max-iterations 6)
    set_tests_properties(${name} ${name}.pair PROPERTIES FIXTURES_REQUIRED ${folder} DISABLED ${lacks_dolfinx})
  endforeach()
endforeach()

function(kform_c_example name library)
  add_executable(${name} ${name}.c)
  kform_configure(${name})
  set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  target_link_libraries(${name} PRIVATE ${library})
endfunction()

kform_c_example(c_square KForm::C)
foreach(ranks 1 3)
  kform_add_test(Example.c.np${ranks} ${ranks} $<TARGET_FILE:c_square> 20)
endforeach()

if(TARGET KForm::Hypre)
  kform_c_example(hypre_cg KForm::Hypre)
endif()
if(TARGET KForm::Hypre AND KFORM_EXTERNAL_DATA)
  foreach(ranks 1 4)
    kform_add_test(Example.hypre.np${ranks} ${ranks} $<TARGET_FILE:hypre_cg> ${KFORM_EXTERNAL_DATA}/hypre-ams/mfem 4 11)
  endforeach()
endif()

if(TARGET kform_mfem)
  kform_example(mfem kform_mfem)
  kform_add_test(Example.mfem 3 $<TARGET_FILE:mfem> ${PROJECT_SOURCE_DIR}/test/mfem/cube.mesh 2)
  set_tests_properties(Example.mfem PROPERTIES PASS_REGULAR_EXPRESSION "KForm: 1?[0-9] iterations")
endif()

if(TARGET kform_python)
  kform_python_test(Example.scipy ${CMAKE_CURRENT_SOURCE_DIR}/scipy_complex.py --max-iterations 25)
endif()

if(TARGET kform_petsc AND NOT lacks_dolfinx)
  set(degrees 1 2)
  set(limits 28 18)
  foreach(ranks 1 2)
    foreach(degree limit IN ZIP_LISTS degrees limits)
      kform_petsc_test(Example.magnet${degree}.np${ranks} ${ranks} ${CMAKE_CURRENT_SOURCE_DIR}/dolfinx_magnet.py
                       --degree ${degree} --pc-type kform hypre --max-iterations ${limit} 1000)
    endforeach()
    kform_petsc_test(Example.newton.np${ranks} ${ranks} ${CMAKE_CURRENT_SOURCE_DIR}/dolfinx_newton.py --max-iterations 31)
  endforeach()
endif()

set(problems eddy-currents waveguide)
set(limits 35 29)
foreach(ranks 1 2)
  foreach(problem limit IN ZIP_LISTS problems limits)
    kform_complex_petsc_test(Example.${problem}.np${ranks} ${ranks} ${CMAKE_CURRENT_SOURCE_DIR}/dolfinx_complex.py
                             ${problem} -pc_type kform -ksp_max_it ${limit})
  endforeach()
endforeach()

include(${PROJECT_SOURCE_DIR}/test/Releases.cmake)
