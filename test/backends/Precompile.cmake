# Included by Trilinos's own project. Most of its files spend most of their time on the same few headers.
function(kform_precompile)
  set(tpetra "$<$<COMPILE_LANGUAGE:CXX>:<Tpetra_CrsMatrix.hpp$<ANGLE-R>>")
  set(xpetra "$<$<COMPILE_LANGUAGE:CXX>:<Xpetra_CrsMatrixWrap.hpp$<ANGLE-R>>")
  target_precompile_headers(ifpack2 PRIVATE ${tpetra})
  target_precompile_headers(muelu PRIVATE ${tpetra} ${xpetra} <MueLu_Level.hpp> <MueLu_Monitor.hpp> <MueLu_Utilities.hpp>)
endfunction()
cmake_language(DEFER CALL kform_precompile)
