# Short commands for Debian, over the presets in CMakePresets.json. They install the packages that are missing.
# With a Trilinos of your own, call CMake directly: it never installs anything.

# Each compiler takes up to 3 GB.
JOBS ?= $(shell awk -v cores=$$(nproc) '/MemTotal/ { n = int($$2 / 3e6); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
# The sources, compilers and builds of other packages, which take hours to make again.
CACHE ?= $(HOME)/.cache/kform
export KFORM_CACHE = $(abspath $(CACHE))
BUILD = cmake --build --preset default --parallel $(JOBS)
test_preset = cmake --preset $(1) $(CMAKE_ARGS) && cmake --build --preset $(1) --parallel $(JOBS) && \
              ctest --preset $(1) --parallel $(JOBS)

# Lets Open MPI start in a container, where the user is root.
export OMPI_ALLOW_RUN_AS_ROOT = 1
export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM = 1

.PHONY: build run adapters test iterations magnets sweep sanitize backends threads modern cuda gpu-check gpu-rehearsal packaging deb bench figures waves jobs tables docs lint format adapter-packages examples configure clean

build: configure
	$(BUILD) --target kform_program

run: build
	build/bin/kform solve --mesh plate:30 --vtu build/plate.vtu

adapters: adapter-packages configure
	$(BUILD) --target kform_c kform_hypre kform_petsc_plugins kform_python

test: examples
	@cmake/install-packages.sh build
	$(call test_preset,default)

iterations: examples configure
	$(BUILD)
	test/support/iterations.sh --parallel $(JOBS)

magnets: examples build
	test/devices/magnets.py build/bin/kform $(ARGS)

sweep: adapter-packages configure
	$(BUILD) --target kform_python
	PYTHONPATH=build/python test/sweep/sweep.py --jobs $(JOBS) $(ARGS)

sanitize: examples
	@cmake/install-packages.sh build
	$(call test_preset,sanitize)

backends:
	@cmake/install-packages.sh build
	test/backends/kernels.sh $(CACHE)/trilinos openmp $(JOBS)
	test/backends/kernels.sh $(CACHE)/trilinos cuda $(JOBS)

threads: examples
	@cmake/install-packages.sh build
	test/backends/trilinos.sh $(CACHE)/trilinos openmp $(JOBS)
	$(call test_preset,threads)
	OMP_NUM_THREADS=2 OMP_PROC_BIND=false build-threads/bin/kform solve --mesh plate:30 --vtu build-threads/plate.vtu

cuda: adapter-packages
	@cmake/install-packages.sh build
	test/backends/trilinos.sh $(CACHE)/trilinos cuda $(JOBS)
	cmake --preset cuda $(CMAKE_ARGS)
	cmake --build --preset cuda --parallel $(JOBS)

gpu-check: cuda
	@cmake/install-packages.sh gpu
	cmake --build --preset cuda --parallel $(JOBS) --target kform_gpu_check
	test/gpu/rehearse.sh build-cuda/kform-gpu-check.tar.xz cuda

gpu-rehearsal: adapter-packages
	@cmake/install-packages.sh build && cmake/install-packages.sh gpu
	test/backends/trilinos.sh $(CACHE)/trilinos openmp $(JOBS)
	cmake --preset threads $(CMAKE_ARGS)
	cmake --build --preset threads --parallel $(JOBS) --target kform_gpu_check
	test/gpu/rehearse.sh build-threads/kform-gpu-check.tar.xz openmp

# With SUITE=experimental, Trilinos comes from there.
modern:
	test/backends/modern.sh $(CACHE)/modern$(SUITE:%=-%) $(or $(SUITE),unstable) $(JOBS)

deb: adapters
	$(BUILD) --target kform_program kform_stratimikos
	cd build && cpack

packaging: examples deb
	for way in moved debian fetched pip; do OMPI_MCA_rmaps_base_oversubscribe=1 test/package/run.sh build $$way || exit; done
	test/package/tribits.sh $(CACHE)/trilinos

bench: examples configure
	$(BUILD) --target kform_bench
	test/performance/bench.py $(ARGS)

figures:
	@cmake/install-packages.sh docs
	test/performance/page.py

waves: examples configure
	$(BUILD) --target kform_python kform_bench_mumps
	test/performance/waves.py $(or $(ARGS),race)

jobs: examples configure
	$(BUILD) --target kform_python kform_petsc kform_bench_mumps
	test/performance/jobs.py $(ARGS)

tables: configure
	$(BUILD) --target kform_tables
	build/bin/kform_tables $(ARGS)

docs: configure
	@cmake/install-packages.sh docs
	$(BUILD) --target kform_serial_tests
	KFORM_UPDATE_MANUAL=1 build/bin/kform_serial_tests --gtest_filter=Reference.*
	doxygen doc/Doxyfile

lint: adapter-packages configure
	@cmake/install-packages.sh lint
	JOBS=$(JOBS) cmake/lint.sh

format:
	@cmake/install-packages.sh lint
	git ls-files '*.cpp' '*.hpp' '*.c' '*.h' ':!test/release-*' | xargs clang-format -i

adapter-packages:
	@cmake/install-packages.sh adapters

examples: adapter-packages
	@cmake/install-packages.sh examples
	@cmake/install-packages.sh complex

configure:
	@cmake/install-packages.sh build
	cmake --preset default $(CMAKE_ARGS)

clean:
	rm -rf build build-sanitize build-threads build-cuda build-kernels build-modern build-modern-*
