# The releases' examples must build and run as they were. This is a part of example/CMakeLists.txt, whose programs and
# systems it uses.
#
# A release's unchanged.sha256 has a line for each of its examples. Those that are still in example/ are tested there.
# Before one of them changes, copy it to the release's folder example/, put that path into its line, and test it here.

set(release1 ${CMAKE_CURRENT_LIST_DIR}/release-1)
set(release2 ${CMAKE_CURRENT_LIST_DIR}/release-2)
foreach(n 1 2)
  add_test(NAME Release${n}.unchanged COMMAND sha256sum --check ${release${n}}/unchanged.sha256
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

# These sources cannot be changed to please clang-tidy, so they stay out of its list.
function(kform_released_example name source library)
  add_executable(${name} ${source})
  kform_configure(${name})
  set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF EXPORT_COMPILE_COMMANDS OFF)
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
  target_link_libraries(${name} PRIVATE ${library})
endfunction()

# The second release's C headers, with today's library. A target's own folders are searched before its libraries'.
function(kform_on_released_headers name source library)
  kform_released_example(${name} ${source} ${library})
  target_include_directories(${name} BEFORE PRIVATE ${release2}/include)
endfunction()

kform_released_example(release1_maxwell ${release1}/example/maxwell.cpp KForm::KForm)
kform_add_test(Release1.maxwell 3 $<TARGET_FILE:release1_maxwell> system ${release1}/example/maxwell.xml)
set_tests_properties(Release1.maxwell PROPERTIES FIXTURES_REQUIRED example_system)

set(programs stratimikos teko)
set(settings stratimikos_kform.xml teko.xml)
foreach(program xml IN ZIP_LISTS programs settings)
  if(TARGET ${program})
    kform_add_test(Release1.${program} 1 $<TARGET_FILE:${program}> ${magnet} ${release1}/example/${xml})
    set_tests_properties(Release1.${program} PROPERTIES FIXTURES_REQUIRED magnet)
  endif()
endforeach()

kform_on_released_headers(release2_c_square c_square.c KForm::C)
kform_add_test(Release2.c 3 $<TARGET_FILE:release2_c_square> 20)

if(TARGET KForm::Hypre)
  kform_on_released_headers(release2_hypre_cg ${release2}/example/hypre_cg.c KForm::Hypre)
endif()
if(TARGET KForm::Hypre AND KFORM_EXTERNAL_DATA)
  kform_add_test(Release2.hypre 4 $<TARGET_FILE:release2_hypre_cg> ${KFORM_EXTERNAL_DATA}/hypre-ams/mfem 4 11)
endif()

if(TARGET kform_mfem)
  kform_on_released_headers(release2_mfem ${release2}/example/mfem.cpp kform_mfem)
  kform_add_test(Release2.mfem 3 $<TARGET_FILE:release2_mfem> ${PROJECT_SOURCE_DIR}/test/mfem/cube.mesh 2)
  set_tests_properties(Release2.mfem PROPERTIES PASS_REGULAR_EXPRESSION "KForm: 1?[0-9] iterations")
endif()

if(TARGET kform_python)
  kform_python_test(Release2.scipy ${release2}/example/scipy_complex.py --max-iterations 25)
endif()

# The released scripts are written for DOLFINx 0.5, and use names that later versions lack.
execute_process(COMMAND /usr/bin/python3 -c "import importlib.metadata as m; print(m.version('fenics-dolfinx'))"
                OUTPUT_VARIABLE dolfinx_version ERROR_QUIET)
if(lacks_dolfinx OR NOT dolfinx_version MATCHES "^0\\.5\\.")
  message(STATUS "DOLFINx 0.5 was not found, so the releases' scripts for it will not be tested.")
  return()
endif()

foreach(n 1 2)
  set(folder release${n}-nedelec)
  kform_add_test(Release${n}.dolfinx 1 ${release${n}}/example/export_dolfinx.py --degree 2 --cells 4 --output ${folder})
  # Example.dolfinx2 compiles the same forms into DOLFINx's cache.
  set_tests_properties(Release${n}.dolfinx PROPERTIES FIXTURES_SETUP ${folder} DEPENDS Example.dolfinx2 RESOURCE_LOCK forms)
  kform_add_test(Release${n}.nedelec 1 $<TARGET_FILE:kform_program> solve --matrix ${folder}/A.mtx --embedding ${folder}/E.mtx
                 --gradient ${folder}/D0.mtx --coordinates ${folder}/coords.mtx --max-iterations 6)
  set_tests_properties(Release${n}.nedelec PROPERTIES FIXTURES_REQUIRED ${folder})
endforeach()

# Newton's method runs the magnet's code for degree 1.
if(TARGET kform_petsc)
  kform_petsc_test(Release2.magnet 2 ${release2}/example/dolfinx_magnet.py --degree 2 --max-iterations 18)
  kform_petsc_test(Release2.newton 1 ${release2}/example/dolfinx_newton.py --max-iterations 31)
endif()
