#!/bin/sh
# Builds a wheel that brings its libraries along: sh cmake/wheel.sh TOOLS OUTPUT [PIP'S FLAGS...]
#
# TOOLS is a Python environment, which is made if it is not there.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
[ -x "$1/bin/pip" ] || python3 -m venv "$1"
tools=$(cd "$1" && pwd)/bin
output=$2
shift 2
plain=$(mktemp -d)
trap 'rm -rf "$plain"' EXIT

"$tools/pip" install --quiet --disable-pip-version-check --no-compile \
  'pip>=23' auditwheel patchelf scikit-build-core nanobind 'pyarrow>=25,<28' 'wheel>=0.42'
"$tools/pip" wheel --quiet --disable-pip-version-check --no-deps --no-build-isolation --check-build-dependencies -w "$plain" "$@" "$root"
# Arrow's libraries are those of pyarrow, which the extra `parquet` installs.
PATH=$tools:$PATH auditwheel repair --exclude 'libarrow*' --exclude 'libparquet*' -z 0 -w "$plain/repaired" "$plain"/*.whl

# The copies go with their licences.
"$tools/wheel" unpack -d "$plain/open" "$plain"/repaired/*.whl >/dev/null
licences=$(echo "$plain"/open/*/*.dist-info)/licenses
for copy in "$plain"/open/*/hyperball.libs/*; do
  sh "$root/cmake/licence.sh" "$(basename "$copy" | sed -E 's/-[0-9a-f]{8}\././')" "$licences"
done
mkdir -p "$output"
"$tools/wheel" pack -d "$output" "$plain"/open/*
