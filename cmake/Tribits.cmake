# KForm as a package within Trilinos's own build: one library, without the program and the tests.

tribits_package(KForm)
include(${CMAKE_CURRENT_LIST_DIR}/Targets.cmake)

set(folders topology)
set(headers packages/topology/KForm_Hodge.hpp)
if(KForm_ENABLE_Stratimikos AND KForm_ENABLE_ThyraTpetraAdapters)
  list(APPEND folders stratimikos)
  list(APPEND headers packages/stratimikos/KForm_Stratimikos.hpp)
endif()
list(TRANSFORM folders PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/packages/)
kform_sources(sources src src/* src/*/* ${folders})

set(includes ${CMAKE_CURRENT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR}/packages ${folders})
if(COMMAND tribits_include_directories)
  tribits_include_directories(${includes})
else()
  include_directories(${includes})
endif()
tribits_add_library(kform HEADERS ${headers} SOURCES ${sources} ADDED_LIB_TARGET_NAME_OUT library)
kform_configure(${library})
if(KForm_ENABLE_Anasazi)
  target_compile_definitions(${library} PRIVATE KFORM_HAS_ANASAZI)
endif()
kform_install_headers(${${PROJECT_NAME}_INSTALL_INCLUDE_DIR})

tribits_package_postprocess()
