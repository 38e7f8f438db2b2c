# Included by Trilinos's own project. Its files that instantiate templates spend most of their time on the same headers,
# so they are compiled in batches. A batch takes up to 5 GB.
function(kform_batch size)
  foreach(target IN LISTS ARGN)
    if(TARGET ${target})
      set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${size})
    endif()
  endforeach()
endfunction()
cmake_language(DEFER CALL kform_batch 40 kokkoskernels tpetra xpetra xpetra-sup ifpack2 muelu muelu-adapters muelu-interface
               amesos2 belos belostpetra belosxpetra zoltan2 teuchoscomm teuchosnumerics kokkostsqr tpetrainout tpetraext)
