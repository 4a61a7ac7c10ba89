# Each target first installs what it needs and this machine lacks.

.PHONY: run build wheel install-wheel test test-simd test-python test-kills test-verdicts test-errors test-slurm test-hosts lint bench reference

# A module may only put h5cc on the path.
FOUND_HDF5 := $(shell scripts/setup.sh hdf5-dir 2>/dev/null)
ifneq ($(FOUND_HDF5),)
export HDF5_DIR := $(FOUND_HDF5)
endif

run: build
	target/release/ksweep run campaigns/quick.yaml

build:
	@scripts/setup.sh build
	cargo build --release --locked

wheel:
	@scripts/setup.sh wheel
	scripts/wheel.sh portable

# Into target/venv, for the tests and the benchmark. `WHEEL=portable` takes the one that users get.
WHEEL ?= here
install-wheel:
	@scripts/setup.sh test
	@[ $(WHEEL) = here ] || scripts/setup.sh wheel
	scripts/wheel.sh $(WHEEL)
	target/venv/bin/python -m pip install --quiet --force-reinstall --no-deps target/wheels/*.whl

test: test-python
	cargo test --release --locked
	$(MAKE) test-simd

# The solver and its recorded bits on the narrower SIMD paths. The other tests take the widest.
test-simd:
	set -e; for path in avx2 portable; do export KSWEEP_SIMD=$$path; \
		cargo test --release --locked --lib --test cli -- solver:: bits::; \
		target/venv/bin/python -m pytest --quiet python/tests/test_bits.py; \
	done

test-python: install-wheel
	target/venv/bin/python -m pytest --quiet

lint:
	@scripts/setup.sh lint
	scripts/lint.sh

test-kills:
	@scripts/setup.sh build
	cargo test --release --locked --test cli -- --ignored --nocapture kills

test-verdicts:
	@scripts/setup.sh build
	cargo test --release --locked --test cli -- --ignored --nocapture sweep::

test-errors:
	@scripts/setup.sh build
	cargo test --release --locked --test cli -- --ignored --nocapture coverage

# Needs root, for its network namespaces.
test-hosts:
	@scripts/setup.sh hosts
	cargo test --release --locked --test cli -- --ignored --nocapture --test-threads 1 hosts::

# Needs root too.
test-slurm: build
	@scripts/setup.sh slurm
	tests/slurm/run.sh target/release/ksweep $(ONLY)

bench: build install-wheel
	@scripts/setup.sh bench
	OMP_NUM_THREADS=1 target/venv/bin/python benches/compare.py $(ONLY)

# Keeps the tables and figures of the paper's campaign. It resumes results/paper, so remove that
# first if the solver has changed.
reference: build
	target/release/ksweep run campaigns/paper.yaml
	rm -rf results/reference
	mkdir -p results/reference/tables
	cp results/paper/tables/*.csv results/reference/tables
	cp -r results/paper/figures results/reference
