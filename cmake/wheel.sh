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

# The copies go with their licences. auditwheel has listed the system's packages that they came from.
"$tools/wheel" unpack -d "$plain/open" "$plain"/repaired/*.whl >/dev/null
info=$(echo "$plain"/open/*/*.dist-info)
packages=$(grep -Eos '"pkg:(deb|rpm|apk)/[^@]*' "$info"/sboms/*.json | sed 's|.*/||' | sort -u)
[ -n "$packages" ] || echo "No package is known for the copied libraries, so their licences are not in the wheel." >&2
for package in $packages; do
  notice=/usr/share/doc/$package/copyright
  # Debian's notices refer to the common licences and do not repeat them.
  for file in "$notice" /usr/share/licenses/"$package"/* $(grep -os '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$notice"); do
    [ ! -f "$file" ] || install -D -m 644 -t "$info/licenses/$package" "$file"
  done
  [ -d "$info/licenses/$package" ] || echo "The licence of $package was not found, so it is not in the wheel." >&2
done
mkdir -p "$output"
"$tools/wheel" pack -d "$output" "$plain"/open/*
