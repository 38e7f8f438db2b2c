# An application of its own, which finds the installed KForm.
cmake_minimum_required(VERSION 3.21)
project(Application C CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

find_package(KForm REQUIRED)
add_executable(maxwell ../../example/maxwell.cpp)
target_link_libraries(maxwell KForm::KForm)
