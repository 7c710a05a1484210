# The libraries that the product needs. cmake/packages.sh lists the Debian packages that hold them.

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(cxxopts 3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(EXPAT REQUIRED)
# Only its headers: the library is loaded when a file needs it.
find_package(LibArchive REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

set(hyperball_libraries
  OpenMP::OpenMP_CXX Threads::Threads hwy::hwy fmt::fmt ZLIB::ZLIB EXPAT::EXPAT PkgConfig::zstd PkgConfig::xxhash
  ${CMAKE_DL_LIBS})
