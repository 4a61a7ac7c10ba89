#!/usr/bin/env bash
# Installs what this machine lacks for one job. Every job but wheel includes build, and lint includes test.
#
#     scripts/setup.sh build|wheel|test|lint|bench|slurm|hosts
#
# It looks for the tools themselves, not for packages, so that a cluster's modules count.
# `scripts/setup.sh hdf5-dir` prints the HDF5_DIR that the build needs, if it needs one.
set -euo pipefail
cd "$(dirname "$0")/.."

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

# Whether the compiler $1 finds the header $2.
has_header() { "$1" -E -x c - <<<"#include <$2>" &>/dev/null; }

# The next two look where the crates hdf5-metno-sys and mpi-sys do, and in their order.
has_hdf5() {
    if [[ -n ${HDF5_DIR:-} ]]; then
        is_hdf5_dir "$HDF5_DIR" ||
            fail "HDF5_DIR is $HDF5_DIR. It must be an absolute path, with include/H5pubconf.h and lib/libhdf5.so in it."
        return
    fi
    local flag
    for flag in $(PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 pkg-config --cflags-only-I hdf5 2>/dev/null) \
        /usr/include/hdf5/serial /usr/include; do
        compgen -G "${flag#-I}/H5pubconf*.h" >/dev/null && return
    done
    return 1
}

has_mpi() {
    if [[ -n ${MPI_PKG_CONFIG:-} ]]; then
        pkg-config --exists "$MPI_PKG_CONFIG" || fail "MPI_PKG_CONFIG is $MPI_PKG_CONFIG, which pkg-config does not find."
    elif [[ -n ${CRAY_MPICH_DIR:-} ]] && pkg-config --exists "$CRAY_MPICH_DIR/lib/pkgconfig/mpich.pc"; then
        return
    elif has "${MPICC:-mpicc}"; then
        has_header "${MPICC:-mpicc}" mpi.h
    else
        pkg-config --exists mpich || pkg-config --exists ompi
    fi
}

is_hdf5_dir() { [[ $1 == /* && -e $1/include/H5pubconf.h ]] && compgen -G "$1/lib/libhdf5.*" >/dev/null; }

# The HDF5 of a module or an environment that only puts h5cc on the path, which the crate does not ask.
hdf5_of_h5cc() {
    local wrapper prefix
    wrapper=$(command -v h5cc) && prefix=$(dirname "$(dirname "$(realpath "$wrapper")")") &&
        is_hdf5_dir "$prefix" && echo "$prefix"
}

has_libclang() {
    local dir
    for dir in "${LIBCLANG_PATH:-}" "$(llvm-config --libdir 2>/dev/null)" /usr/lib/llvm-*/lib \
        /usr/lib{,64} /usr/local/lib "$(xcode-select -p 2>/dev/null)"{,/Toolchains/*}/usr/lib; do
        [[ -e $dir/libclang.so || -e $dir/libclang.dylib ]] && return
    done
    return 1
}

has_browser() { [[ -n ${CHROMIUM:-} ]] || has chromium || has chromium-browser || has google-chrome; }

has_ip() { PATH=$PATH:/usr/sbin has ip; }

has_venv() { python3 -c 'import ensurepip, venv' 2>/dev/null; }

# Notes the Debian package $1, which gives $2, unless the command that follows succeeds.
want() {
    local package=$1 what=$2
    shift 2
    "$@" || { packages+=("$package") && lacking+=("  - $what"); }
}

find_missing() {
    packages=() lacking=()
    want build-essential 'a C compiler' has_header "${CC:-cc}" stdio.h
    want make 'make' has make
    if [[ $job == wheel ]]; then
        want python3-venv 'Python 3 with venv' has_venv
        return
    fi
    want pkg-config 'pkg-config' has pkg-config
    want libopenmpi-dev 'MPI with its headers (or set MPICC)' has_mpi
    # A Cray has only srun.
    [[ $job == build ]] || want openmpi-bin 'mpirun' has mpirun
    want libclang-dev 'libclang (or set LIBCLANG_PATH)' has_libclang
    want libhdf5-dev 'HDF5 with its headers (or set HDF5_DIR)' has_hdf5
    if [[ $job == hosts || $job == slurm || $job == bench ]]; then
        want iproute2 'ip, for network namespaces' has_ip
    fi
    if [[ $job == slurm ]]; then
        want slurmctld 'the Slurm controller' has /usr/sbin/slurmctld
        want slurmd 'the Slurm node daemon' has /usr/sbin/slurmd
        want slurm-client 'sbatch and squeue' has sbatch
        want munge 'MUNGE' has /usr/sbin/mungekey
    elif [[ $job == bench ]]; then
        want libfftw3-dev 'FFTW 3 with its headers' has_header "${CC:-cc}" fftw3.h
        want libfftw3-mpi-dev 'FFTW 3 for MPI, which Dedalus needs' has_header "${MPICC:-mpicc}" fftw3-mpi.h
        want python3-venv 'Python 3 with venv' has_venv
        want python3-dev "Python's headers" has python3-config
    fi
    [[ $job == test || $job == lint ]] || return 0
    want strace 'strace' has strace
    want bsdutils 'script, from util-linux' has script
    want chromium 'Chromium (or set CHROMIUM)' has_browser
    want netcdf-bin 'ncdump, of netCDF' has ncdump
    want nodejs 'Node.js 18 or later' has node
    want npm 'npm' has npm
    want python3-venv 'Python 3 with venv' has_venv
    [[ $job != test ]] || return 0
    want shellcheck 'ShellCheck' has shellcheck
    want libfftw3-dev 'FFTW 3 with its headers' has_header "${CC:-cc}" fftw3.h
}

install_system_packages() {
    find_missing
    ((${#packages[@]})) || return 0
    has apt-get || fail "This machine has no apt. Install these, or load their modules, and try again:" \
        "${lacking[@]}" "On Debian they are: ${packages[*]}"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
    if ((EUID != 0)); then
        has sudo || fail "Packages are missing, and there is no sudo. As root, run:" \
            "  apt-get install ${packages[*]}"
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing ${packages[*]}"
    # One broken source makes the update fail, though the lists that matter may have arrived.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${packages[@]}" ||
        fail "apt failed. Install these, or load their modules, and try again:" "${lacking[@]}"
}

check_rust() {
    local wanted found
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    found=$(cargo --version 2>/dev/null | cut -d' ' -f2) ||
        fail "ksweep needs Rust $wanted or later, and there is no working cargo on PATH." \
            "Install it from https://rustup.rs, open a new shell, and try again."
    printf '%s\n' "$wanted" "$found" | sort -C -t. -k1,1n -k2,2n ||
        fail "ksweep needs Rust $wanted or later, and this cargo is $found." \
            "Run 'rustup update stable', or install Rust from https://rustup.rs."
}

install_rust_linters() {
    { cargo fmt --version && cargo clippy --version; } &>/dev/null || rustup component add rustfmt clippy ||
        fail "Install rustfmt and clippy for this Rust toolchain, and try again."
}

# Each installer keeps a copy of the list that it installed, and does nothing while that matches.
install_node_packages() {
    local lock=tests/browser/package-lock.json installed=tests/browser/node_modules/.installed
    cmp -s "$lock" "$installed" && return
    (cd tests/browser && npm ci --ignore-scripts)
    cp "$lock" "$installed"
}

install_python_packages() {
    local list=scripts/requirements-$1.txt installed=target/venv/installed-$1.txt
    target/venv/bin/python -c 'import pip' 2>/dev/null || python3 -m venv --clear target/venv
    cmp -s "$list" "$installed" && return
    target/venv/bin/python -m pip install --quiet --requirement "$list"
    cp "$list" "$installed"
}

job=${1:-}
if [[ $job == hdf5-dir ]]; then
    has_hdf5 || hdf5_of_h5cc
    exit
fi
[[ $job =~ ^(build|wheel|test|lint|bench|slurm|hosts)$ ]] || fail "usage: scripts/setup.sh build|wheel|test|lint|bench|slurm|hosts"

check_rust
if [[ $job != wheel ]] && ! has_hdf5 && prefix=$(hdf5_of_h5cc); then
    fail "The build does not ask h5cc where HDF5 is. Tell it, as make does, and try again:" "  export HDF5_DIR=$prefix"
fi
install_system_packages
if [[ $job == bench ]]; then
    CC=mpicc install_python_packages bench
elif [[ $job == wheel ]]; then
    install_python_packages wheel
    install_python_packages zig
elif [[ $job == test || $job == lint ]]; then
    install_node_packages
    install_python_packages wheel
    install_python_packages test
fi
if [[ $job == lint ]]; then
    install_rust_linters
    install_python_packages lint
fi
