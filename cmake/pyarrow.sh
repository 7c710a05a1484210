#!/bin/sh
# Puts the pyarrow wheel, which holds Apache Arrow's C++ library, into a build folder: sh cmake/pyarrow.sh build
#
# If it cannot, it says so and succeeds: all but Parquet and Feather works without.
set -u
folder=$1/arrow
! ls "$folder"/pyarrow/libparquet.so.2[5-7]00 >/dev/null 2>&1 || exit 0

echo "Fetching pyarrow into $folder, for Parquet and Feather"
rm -rf "$folder"
python3 -m pip install --quiet --disable-pip-version-check --no-compile --no-deps --only-binary :all: --retries 1 \
  --target "$folder" 'pyarrow>=25,<28' ||
  echo "That takes pip, Python 3.10 and a network. This build will not read Parquet or Feather." >&2
