#!/bin/sh
# Makes sure that the packages for some purposes are there: sh cmake/packages.sh build test
#
# On Debian and Ubuntu it installs those that are missing, and says so. Elsewhere it installs nothing, and names
# the programs and headers that it cannot find.
set -eu

# Each entry is PACKAGE:EVIDENCE, where the evidence is a program or a header.
entries() {
  case "$1" in
    build) echo g++:c++ cmake:cmake make:make pkg-config:pkg-config libhwy-dev:hwy/highway.h \
      libcxxopts-dev:cxxopts.hpp libfmt-dev:fmt/core.h nlohmann-json3-dev:nlohmann/json.hpp zlib1g-dev:zlib.h \
      libzstd-dev:zstd.h libexpat1-dev:expat.h libxxhash-dev:xxhash.h libarchive-dev:archive.h ;;
    test) echo catch2:catch2 libeigen3-dev:eigen3/Eigen/Core python3-dev:python3 python3-venv:python3 \
      groff-base:groff ;;
    mpi) echo libopenmpi-dev:mpicxx openmpi-bin:mpirun ;;
    bench) echo libbenchmark-dev:benchmark/benchmark.h python3:python3 python3-venv:python3 ;;
    packaging) echo ccache:ccache ninja-build:ninja git:git python3-dev:python3 python3-venv:python3 \
      dpkg-dev:dpkg-shlibdeps file:file ;;
    arm) echo g++-aarch64-linux-gnu:aarch64-linux-gnu-g++ qemu-user:qemu-aarch64 ;;
    browser) echo chromium-headless-shell:chromium fonts-dejavu-core:fc-list ;;
    lint) echo clang-format:clang-format clang-tidy-22:clang-tidy-22 clang-22:clang++-22 libclang-rt-22-dev:clang++-22 \
      libomp-22-dev:omp.h ninja-build:ninja ccache:ccache python3-dev:python3 python3-venv:python3 ;;
    *) echo "unknown purpose: $1" >&2; exit 2 ;;
  esac
}

present() {
  if [ -n "$debian" ]; then
    dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed'
    return
  fi
  case "$2" in
    catch2) present "$1" catch2/catch.hpp || present "$1" catch2/catch_all.hpp ;;
    *.h | *.hpp | eigen3/*) echo "#include <$2>" | "${CXX:-c++}" -std=c++20 -E -x c++ - >/dev/null 2>&1 ;;
    *) command -v "$2" >/dev/null ;;
  esac
}

debian=$(command -v apt-get || true)
missing=
for purpose in "$@"; do
  list=$(entries "$purpose")
  for entry in $list; do
    present "${entry%%:*}" "${entry#*:}" || missing="$missing ${entry%%:*}"
  done
done
[ -n "$missing" ] || exit 0

if [ -z "$debian" ]; then
  echo "Missing, by their Debian names:$missing" >&2
  echo "Install your system's packages for them, or run cmake yourself if they are in another place." >&2
  exit 1
fi
as_root=
if [ "$(id -u)" != 0 ]; then
  as_root=$(command -v sudo) || { echo "Missing packages. As root, run: apt-get install$missing" >&2; exit 1; }
fi
echo "Installing missing packages:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
