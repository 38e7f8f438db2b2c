# Finds Trilinos and MPI, and offers them as KForm::Trilinos. The installed package includes this file too.

if(TARGET KForm::Trilinos)
  return()
endif()

set(kform_trilinos_packages MueLu Ifpack2 Belos Zoltan2 Xpetra Tpetra Teuchos Kokkos)
find_package(Trilinos QUIET COMPONENTS ${kform_trilinos_packages})
if(NOT Trilinos_FOUND OR Trilinos_VERSION VERSION_LESS 13.2)
  list(JOIN kform_trilinos_packages ", " kform_needed)
  message(FATAL_ERROR
          "KForm needs Trilinos 13.2 or later with ${kform_needed}, and found none. "
          "Name yours with -DTrilinos_DIR=<prefix>/lib/cmake/Trilinos, or on Debian run `make build`, "
          "which installs it.")
endif()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

add_library(KForm::Trilinos INTERFACE IMPORTED GLOBAL)
if(TARGET Trilinos::all_selected_libs)
  target_link_libraries(KForm::Trilinos INTERFACE Trilinos::all_selected_libs)
else()
  target_include_directories(KForm::Trilinos INTERFACE ${Trilinos_INCLUDE_DIRS} ${Trilinos_TPL_INCLUDE_DIRS})
  target_link_libraries(KForm::Trilinos INTERFACE ${Trilinos_LIBRARIES})
endif()
target_link_libraries(KForm::Trilinos INTERFACE MPI::MPI_CXX)
