#!/usr/bin/env bash
# Checks the format, style and types of every language here. `make lint` installs the tools first.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PWD/target/venv/bin:$PWD/tests/browser/node_modules/.bin:$PATH

# Runs the command that follows on the files that match the pattern $1, if there are any.
on_files() {
    local pattern=$1
    shift
    git ls-files -z --cached --others --exclude-standard -- "$pattern" | xargs -0 -r -t "$@"
}

on_files '*.sh' shellcheck .ci/run
on_files '*.py*' ruff check --config .ci/ruff.toml
on_files '*.py*' ruff format --check --config .ci/ruff.toml
mypy --strict --config-file .ci/mypy.ini benches python/ksweep tests/reference scripts/notices.py
on_files '*.c' "${CC:-cc}" -Wall -Wextra -Werror -fsyntax-only
on_files '*js' oxlint --deny-warnings --deny correctness --deny suspicious
tsc --project tests/browser/tsconfig.json

cargo fmt --check
# The release profile shares its build scripts and macros with `make test`.
cargo clippy --release --locked --all-targets -- -D warnings
cargo clippy --release --locked --no-default-features --features python -- -D warnings
cargo check --release --locked --no-default-features
