# The Debian package that `cpack` makes, for a build on Debian's Trilinos.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME kform)
set(CPACK_PACKAGE_CONTACT "The KForm developers" CACHE STRING "The Debian package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION "Preconditioners for curl-curl, grad-div and Hodge Laplacian systems in Trilinos,
with their headers, the program kform, and the interfaces for C, PETSc, hypre and Python.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)

# dpkg-shlibdeps finds what the program needs. These are what an application needs to build.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
file(STRINGS cmake/trilinos-packages.txt packages REGEX "^[a-z]")
list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, libhypre-dev, python3-scipy")

include(CPack)
