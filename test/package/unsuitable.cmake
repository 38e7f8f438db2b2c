# Gives KForm's search a Trilinos that is missing or lacks something, and checks what CMake says.
# Usage: cmake -DWORK=FOLDER -P unsuitable.cmake

set(search ${CMAKE_CURRENT_LIST_DIR}/../../cmake/KFormTrilinos.cmake)

# `config` is the text of TrilinosConfig.cmake. The further arguments are the packages beside it.
function(expect_refusal expected config)
  file(REMOVE_RECURSE ${WORK})
  file(WRITE ${WORK}/CMakeLists.txt "cmake_minimum_required(VERSION 3.21)\nproject(A NONE)\ninclude(${search})\n")
  if(config)
    file(WRITE ${WORK}/lib/cmake/Trilinos/TrilinosConfig.cmake "${config}\n")
  endif()
  foreach(package IN LISTS ARGN)
    file(WRITE ${WORK}/lib/cmake/${package}/${package}Config.cmake "set(${package}_TPL_LIBRARIES \${linked})\n")
  endforeach()
  file(WRITE ${WORK}/include/TpetraCore_config.h "#define HAVE_TPETRA_INST_FLOAT\n")
  execute_process(COMMAND ${CMAKE_COMMAND} -S ${WORK} -B ${WORK}/build -DCMAKE_PREFIX_PATH=${WORK}
                          -DCMAKE_FIND_ROOT_PATH=${WORK} -DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE said)
  string(REGEX REPLACE "[ \n]+" " " said "${said}")
  if(status EQUAL 0 OR NOT said MATCHES "${expected}")
    message(SEND_ERROR "Expected \"${expected}\", but CMake said: ${said}")
  endif()
endfunction()

set(all MueLu Ifpack2 Belos Zoltan2 Xpetra Tpetra TrilinosSS)
set(recent "set(Trilinos_VERSION 15.1)\nset(Trilinos_TPL_LIST MPI)")
expect_refusal("found none.*-DTrilinos_DIR=.*make build" "")
expect_refusal("version 12.18.*13.2 or later" "set(Trilinos_VERSION 12.18)" ${all})
expect_refusal("no MPI.*-DTPL_ENABLE_MPI=ON" "set(Trilinos_VERSION 15.1)" ${all})
expect_refusal("lacks MueLu, Zoltan2.*-DTrilinos_ENABLE_MueLu=ON -DTrilinos_ENABLE_Zoltan2=ON" "${recent}"
               Ifpack2 Belos Xpetra Tpetra TrilinosSS)
expect_refusal("libabsent.so, which is missing" "${recent}\nset(linked ${WORK}/libabsent.so)" ${all})
expect_refusal("no double precision" "${recent}\nset(Trilinos_INCLUDE_DIRS ${WORK}/include)" ${all})
