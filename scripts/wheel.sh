#!/usr/bin/env bash
# Leaves one wheel in target/wheels. `make wheel` and `make test` install the tools first.
#
#     scripts/wheel.sh portable    for any Linux with glibc 2.28 or later; it builds every crate anew
#     scripts/wheel.sh here        for this system's glibc; it shares the crates that `make` has built
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PWD/target/venv/bin:$PATH

case ${1:-} in
portable) options=(--zig --compatibility manylinux_2_28) ;;
here) options=(--compatibility linux) ;;
*) echo "usage: scripts/wheel.sh portable|here" >&2 && exit 2 ;;
esac

rm -rf target/wheels
# pyproject.toml takes this among the licence files.
trap 'rm -f LICENSE-THIRD-PARTY' EXIT
python -X utf8 scripts/notices.py >LICENSE-THIRD-PARTY
# The wheel builds its own HDF5, which a module's must not replace.
env -u HDF5_DIR maturin build --release "${options[@]}"
