#!/bin/sh
# Makes the Python environment of the tests, unless it is up to date: sh cmake/test_tools.sh FOLDER
set -eu
requirements=$(dirname "$0")/../tests/requirements.txt
! cmp -s "$requirements" "$1/requirements.txt" || exit 0

# Some installations of the CUDA toolkit lack the tools that read machine code.
readers=
if command -v nvcc >/dev/null || [ -x /usr/local/cuda/bin/nvcc ]; then readers="nvidia-cuda-cuobjdump nvidia-cuda-nvdisasm"; fi
echo "Installing the tests' Python packages into $1"
python3 -m venv "$1"
# shellcheck disable=SC2086
"$1/bin/pip" install --quiet --disable-pip-version-check --no-compile --requirement "$requirements" $readers
# This one asks for Python 3.12, and runs on older ones too.
"$1/bin/pip" install --quiet --disable-pip-version-check --no-compile --no-deps --ignore-requires-python --upgrade \
  --target "$1/newest" 'networkx==3.7.*'
cp "$requirements" "$1"
