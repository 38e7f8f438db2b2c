tribits_package_define_dependencies(
  LIB_REQUIRED_PACKAGES MueLu Ifpack2 Belos Zoltan2Core Xpetra Tpetra Teuchos TrilinosSS
  LIB_OPTIONAL_PACKAGES Anasazi Stratimikos ThyraTpetraAdapters
  LIB_REQUIRED_TPLS MPI)
