# For TriBITS. The library needs nothing beyond what Trilinos has.
tribits_repository_define_tpls()
