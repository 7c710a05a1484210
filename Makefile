# The short way in. Each target installs the packages that it lacks and then calls CMake, which installs nothing.
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
CMAKE_FLAGS ?=
CTEST_FLAGS ?=
REPORT ?= .
VENV ?= $(CURDIR)/build/venv
MAKEFLAGS += --no-print-directory
BUILD = cmake --build build --parallel $(JOBS)

.PHONY: all demo mpi test wheel bench gpu-check standalone clean

all:
	@sh cmake/packages.sh build
	@sh cmake/pyarrow.sh build
	@test -x build/hyperball -a -e build/modules -a -z "$(CMAKE_FLAGS)" || cmake --preset release -DHYPERBALL_TESTS=OFF $(CMAKE_FLAGS)
	@$(BUILD) --target hyperball_command

demo: all
	build/hyperball centrality examples/harbour.tsv -m harmonic,closeness,pagerank,betweenness --top 5

mpi:
	@sh cmake/packages.sh build mpi
	@sh cmake/pyarrow.sh build
	@cmake --preset release -DHYPERBALL_TESTS=OFF -DHYPERBALL_MPI=ON $(CMAKE_FLAGS)
	@$(BUILD) --target hyperball_command hyperball_mpi

test:
	@sh cmake/packages.sh build test mpi
	@sh cmake/pyarrow.sh build
	@sh cmake/test_tools.sh $(VENV)
	@cmake --preset release -DHYPERBALL_TESTS=ON -DHYPERBALL_PYTHON=ON -DPython_EXECUTABLE=$(VENV)/bin/python $(CMAKE_FLAGS)
	@$(BUILD)
	ctest --preset release --parallel $(JOBS) $(CTEST_FLAGS)
	@build/hyperball devices | sed -n 's/^cpu.*, /The kernels were tested on: /p'

wheel:
	@sh cmake/packages.sh build packaging
	@sh cmake/wheel.sh build/wheel-tools dist

bench:
	@sh cmake/packages.sh build bench
	@sh cmake/pyarrow.sh build
	@cmake --preset release -DHYPERBALL_TESTS=OFF -DHYPERBALL_BENCH=ON $(CMAKE_FLAGS)
	@$(BUILD)
	bench/run

gpu-check: all
	@if build/hyperball devices | grep -q '^cuda:'; then $(BUILD) --target cuda_kernels || true; fi
	bench/gpu_check build/hyperball build/bench/cuda_kernels "$(REPORT)/gpu-check.txt"

standalone: all
	@if grep -q 'yardsticks.cu.o' build/compile_commands.json; then $(BUILD) --target cuda_kernels; fi
	@sh cmake/standalone.sh build build/standalone

clean:
	rm -rf build build-*
