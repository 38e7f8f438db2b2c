add_library(KForm)
kform_configure(KForm)
kform_publish(KForm KForm ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(KForm PUBLIC KForm::Trilinos)

file(GLOB_RECURSE remaining CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)

# Compiles those of the remaining sources that match a pattern as one unit.
function(kform_unit name pattern)
  set(sources ${remaining})
  list(FILTER sources INCLUDE REGEX "${pattern}")
  list(REMOVE_ITEM remaining ${sources})
  set(remaining ${remaining} PARENT_SCOPE)
  add_library(kform_${name} OBJECT EXCLUDE_FROM_ALL ${sources})
  kform_configure(kform_${name})
  target_include_directories(kform_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(kform_${name} PUBLIC KForm::Trilinos)
  target_sources(KForm PRIVATE $<TARGET_OBJECTS:kform_${name}>)
endfunction()

# Each unit needs other headers: Kokkos's alone, MueLu's, Belos's, or Tpetra's and Ifpack2's.
kform_unit(kernels "Kernels\\.cpp$")
kform_unit(muelu "^muelu/|Factories\\.cpp$")
kform_compile_quickly(kform_muelu)
kform_unit(solvers "^solvers/|^preconditioners/|Belos")
kform_unit(algorithms ".")
