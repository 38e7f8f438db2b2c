# For TriBITS, when this folder is an extra repository of Trilinos.
tribits_repository_define_packages(KForm . ST)
