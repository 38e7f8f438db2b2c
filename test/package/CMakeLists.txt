# An application of its own. It fetches KForm if KFORM_GIT names a repository, and otherwise finds an installed one.
cmake_minimum_required(VERSION 3.21)
project(Application CXX)

if(KFORM_GIT)
  include(FetchContent)
  FetchContent_Declare(KForm GIT_REPOSITORY ${KFORM_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(KForm)
else()
  # What the application asks of Trilinos itself must not limit what KForm gets.
  find_package(Trilinos REQUIRED COMPONENTS Teuchos)
  find_package(KForm REQUIRED)
endif()

add_executable(application maxwell.cpp)
target_link_libraries(application KForm::KForm)
