# Each target first installs what it needs and this machine lacks.

.PHONY: run build test lint

run: build
	target/release/ksweep run campaigns/quick.yaml

build:
	@scripts/setup.sh build
	cargo build --release --locked

test:
	@scripts/setup.sh test
	cargo test --release --locked

lint:
	@scripts/setup.sh lint
	scripts/lint.sh
