# GUDHI, which the tests and the benchmark share.
include_guard(GLOBAL)

find_path(GUDHI_INCLUDE_DIR gudhi/Simplex_tree.h REQUIRED)
add_library(kform_gudhi STATIC ${CMAKE_CURRENT_LIST_DIR}/KForm_Gudhi.cpp)
kform_configure(kform_gudhi)
target_include_directories(kform_gudhi PUBLIC ${CMAKE_CURRENT_LIST_DIR}/..)
target_include_directories(kform_gudhi SYSTEM PRIVATE ${GUDHI_INCLUDE_DIR})
