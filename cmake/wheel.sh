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
  'pip>=23' auditwheel patchelf scikit-build-core nanobind 'pyarrow==27.*' 'wheel>=0.42'
"$tools/pip" wheel --quiet --disable-pip-version-check --no-deps --no-build-isolation --check-build-dependencies -w "$plain" "$@" "$root"
# Arrow's libraries are those of pyarrow, which the extra `parquet` installs.
PATH=$tools:$PATH auditwheel repair --exclude 'libarrow*' --exclude 'libparquet*' -z 0 -w "$plain/repaired" "$plain"/*.whl

# The copies go with their licences, from the Debian packages that hold the originals.
"$tools/wheel" unpack -d "$plain/open" "$plain"/repaired/*.whl >/dev/null
licences=$(echo "$plain"/open/*/*.dist-info)/licenses
for copy in "$plain"/open/*/hyperball.libs/*; do
  name=$(basename "$copy" | sed -E 's/-[0-9a-f]{8}\././')
  package=$(dpkg-query -S "*/$(c++ -print-multiarch)/$name" 2>/dev/null | sed 's/[:,].*//; q')
  notice=/usr/share/doc/$package/copyright
  if [ ! -f "$notice" ]; then
    echo "No Debian package has the licence of $name. Add it to the wheel before you pass that on." >&2
    continue
  fi
  # These notices refer to the common licences and do not repeat them.
  for file in "$notice" $(grep -o '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$notice"); do
    [ ! -f "$file" ] || install -D -m 644 -t "$licences/${name%%.so*}" "$file"
  done
done
mkdir -p "$output"
"$tools/wheel" pack -d "$output" "$plain"/open/*
