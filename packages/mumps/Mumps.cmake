# Gives the library MUMPS as its direct solver for waves, if that is found. It must use the MPI of Trilinos.
find_path(KFORM_MUMPS_HEADERS zmumps_c.h)
find_library(KFORM_MUMPS_LIBRARY zmumps)
if(NOT KFORM_MUMPS_HEADERS OR NOT KFORM_MUMPS_LIBRARY)
  message(STATUS "KForm: MUMPS is not found, so waves get no direct solver")
  return()
endif()

include(CheckCXXSourceCompiles)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_INCLUDES ${KFORM_MUMPS_HEADERS})
set(CMAKE_REQUIRED_LIBRARIES ${KFORM_MUMPS_LIBRARY})
check_cxx_source_compiles("#include <zmumps_c.h>
                           int main() { static_assert(sizeof(MUMPS_INT) == sizeof(int), \"\"); zmumps_c(nullptr); }"
                          KFORM_MUMPS_LINKS)
cmake_pop_check_state()
if(NOT KFORM_MUMPS_LINKS)
  message(STATUS "KForm: MUMPS is static or has indices of 64 bits, so waves get no direct solver")
  return()
endif()

target_sources(kform_algorithms PRIVATE ${CMAKE_CURRENT_LIST_DIR}/KForm_Mumps.cpp)
target_include_directories(kform_algorithms SYSTEM PRIVATE ${KFORM_MUMPS_HEADERS})
target_compile_definitions(kform_algorithms PRIVATE KFORM_HAS_FACTORS)
target_link_libraries(KForm PRIVATE ${KFORM_MUMPS_LIBRARY})
