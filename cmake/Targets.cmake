# Gives a target of this project its warnings and its unity build.
# Trilinos's headers take most of the time to compile, so a target's sources are compiled together.
function(kform_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD_BATCH_SIZE 0)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic $<$<BOOL:${KFORM_WARNINGS_AS_ERRORS}>:-Werror>)
    # Trilinos 16's own headers include Epetra's, each of which has a #warning that Epetra is deprecated.
    target_compile_options(${target} PRIVATE $<$<TARGET_EXISTS:Epetra::all_libs>:-Wno-cpp>)
  endif()
endfunction()

# Offers a library to applications as KForm::NAME, with its public headers in `folder`. Unless it is to be
# installed, it is only built if something links it.
function(kform_publish target name folder)
  add_library(KForm::${name} ALIAS ${target})
  string(TOLOWER ${target} file)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} OUTPUT_NAME ${file} VERSION ${PROJECT_VERSION}
                        EXCLUDE_FROM_ALL $<NOT:$<BOOL:${KFORM_INSTALL}>>)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${folder}>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/kform>)
endfunction()

# For code that only glues: most of its compile time would go into optimising Trilinos's templates.
function(kform_compile_quickly target)
  target_compile_options(${target} PRIVATE $<$<AND:$<CXX_COMPILER_ID:GNU,Clang>,$<NOT:$<CONFIG:Debug>>>:-O1>)
endfunction()

# Lists the sources in folders. Every .cpp file in one belongs to its target.
function(kform_sources result)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

set(KFORM_PUBLIC_HEADERS KForm.hpp KForm_Belos.hpp KForm_Diagnosis.hpp KForm_HybridSmoother.hpp KForm_MueLu.hpp
    KForm_Modes.hpp KForm_Preconditioner.hpp KForm_Projection.hpp KForm_Solver.hpp
    base/KForm_Error.hpp base/KForm_Summary.hpp base/KForm_Types.hpp)

# Installs the library's public headers into `folder`, keeping the subfolders.
function(kform_install_headers folder)
  foreach(header IN LISTS KFORM_PUBLIC_HEADERS)
    get_filename_component(subfolder ${header} DIRECTORY)
    install(FILES ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../src/${header} DESTINATION ${folder}/${subfolder})
  endforeach()
endfunction()
