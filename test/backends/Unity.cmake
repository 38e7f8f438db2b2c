# Included by Trilinos's own project. Its files that instantiate templates spend most of their time on the same headers,
# so they are compiled in batches. A batch takes up to 5 GB.
function(kform_batch size)
  # These have names of their own that clash with those of other files.
  set(clashing "Tpetra_Details_printOnce")
  foreach(target IN LISTS ARGN)
    if(NOT TARGET ${target})
      continue()
    endif()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${size})
    get_target_property(folder ${target} SOURCE_DIR)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "(^|/)(${clashing})\\.cpp$")
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${folder})
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endforeach()
  endforeach()
endfunction()
cmake_language(DEFER CALL kform_batch 40 kokkoskernels tpetra xpetra xpetra-sup ifpack2 muelu muelu-adapters muelu-interface
               amesos2 belos belostpetra belosxpetra zoltan2 teuchoscomm teuchosnumerics kokkostsqr tpetrainout tpetraext)
