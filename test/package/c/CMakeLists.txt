# Applications in C, on an installed KForm.
cmake_minimum_required(VERSION 3.21)
project(Application C)

find_package(KForm REQUIRED COMPONENTS C)
add_executable(c_square c_square.c)
target_link_libraries(c_square KForm::C)

if(TARGET KForm::Hypre)
  add_executable(hypre_cg hypre_cg.c)
  target_link_libraries(hypre_cg KForm::Hypre)
endif()
