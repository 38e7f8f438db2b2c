# The layers are compiled apart, because each needs heavier headers than the one below it.
function(kform_layer name)
  kform_sources(sources ${ARGN})
  add_library(kform_${name} OBJECT ${sources})
  kform_configure(kform_${name})
  target_include_directories(kform_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(kform_${name} PUBLIC KForm::Trilinos)
  target_sources(KForm PRIVATE $<TARGET_OBJECTS:kform_${name}>)
endfunction()

add_library(KForm)
add_library(KForm::KForm ALIAS KForm)
kform_configure(KForm)
set_target_properties(KForm PROPERTIES OUTPUT_NAME kform)
target_include_directories(KForm PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                                        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/kform>)
target_link_libraries(KForm PUBLIC KForm::Trilinos)

kform_layer(muelu muelu)
kform_compile_quickly(kform_muelu)
kform_layer(kernels kernels)
kform_layer(solvers solvers)
kform_layer(algorithms base distributed complex aggregation transfer smoothing .)
