add_executable(maxwell maxwell.cpp)
kform_test_target(maxwell)
target_link_libraries(maxwell PRIVATE KForm::KForm)

kform_add_test(Example.assemble 1 $<TARGET_FILE:kform_program> assemble --mesh conductor:12 --mass air=0 --output system)
set_tests_properties(Example.assemble PROPERTIES FIXTURES_SETUP example_system)
foreach(ranks 1 3)
  kform_add_test(Example.maxwell.np${ranks} ${ranks} $<TARGET_FILE:maxwell> system ${CMAKE_CURRENT_SOURCE_DIR}/maxwell.xml)
  set_tests_properties(Example.maxwell.np${ranks} PROPERTIES FIXTURES_REQUIRED example_system)
endforeach()
kform_add_test(Example.chebyshev 1 $<TARGET_FILE:kform_program> solve --mesh tet:10 --max-iterations 30
               --xml ${CMAKE_CURRENT_SOURCE_DIR}/chebyshev.xml)
