add_executable(maxwell maxwell.cpp)
kform_test_target(maxwell)
target_link_libraries(maxwell PRIVATE KForm::KForm)

kform_add_test(Example.assemble 1 $<TARGET_FILE:kform_program> assemble --mesh conductor:12 --mass air=0 --output system)
set_tests_properties(Example.assemble PROPERTIES FIXTURES_SETUP example_system)
foreach(ranks 1 3)
  kform_add_test(Example.maxwell.np${ranks} ${ranks} $<TARGET_FILE:maxwell> system ${CMAKE_CURRENT_SOURCE_DIR}/maxwell.xml)
  set_tests_properties(Example.maxwell.np${ranks} PROPERTIES FIXTURES_REQUIRED example_system)
endforeach()
foreach(name chebyshev nodal)
  kform_add_test(Example.${name} 1 $<TARGET_FILE:kform_program> solve --mesh tet:10 --max-iterations 30
                 --xml ${CMAKE_CURRENT_SOURCE_DIR}/${name}.xml)
endforeach()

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
                   --gradient ${folder}/D0.mtx --coordinates ${folder}/coords.mtx --max-iterations 40)
    set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED ${folder} DISABLED ${lacks_dolfinx})
  endforeach()
endforeach()
