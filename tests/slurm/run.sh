#!/usr/bin/env bash
# Runs the scenarios below that match PATTERN, or all, each on a private two-node Slurm of its own. It needs root.
# They mostly wait, so AT_ONCE of them run side by side. The files of a run that fails are kept.
#
#     tests/slurm/run.sh KSWEEP [PATTERN]
set -euo pipefail
((EUID == 0)) || { echo "This needs root, for its network namespaces." >&2 && exit 2; }

pmix="'srun --mpi=pmix'"
scenarios=(
    launcher.sh
    "crash.sh "{mpirun,"$pmix"}" "{n1,n2}" late"
    "time-limits.sh "{mpirun,"$pmix","mpirun earlier-job.sh.jinja"}
    "cancel.sh "{mpirun,"$pmix"}
    "crash.sh "{mpirun,"$pmix"}" "{n1,n2}" early"
    "preemption.sh "{mpirun,"$pmix"}
    lost-start.sh
    one-job-only.sh
    wrong-launcher.sh
    array.sh
    ways-to-start.sh
)

work=$(mktemp -d)
cp "$1" "$work/ksweep"
cp "$(dirname "$0")"/* "$work"
chmod 755 "$work"
cd "$work"
export PATH=$work:$PATH OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none

# A short case that both ranks share, and one for each of about 5 s on this machine.
campaign() {
    echo "studies: {shared: {nu: 1e-6, ranks: 2, t_end: 20*h}, own: {nu: 1e-5, ranks: 1, t_end: $1*nu, matrix: {seed: [1, 2]}}}" >a.yaml
}
campaign 300
TIMEFORMAT=%3U
seconds=$({ time ksweep run a.yaml --out trial --study own --ranks 1 &>/dev/null; } 2>&1)
campaign $((300 * 10000 / 10#${seconds//[.,]/}))
ksweep run a.yaml --out plain --ranks 1 &>/dev/null

# Runs the scenario $2 in the folder $1.
try() (
    export CLUSTER=$work/${work##*.}-$1
    trap '"$work/cluster.sh" "$CLUSTER" stop' EXIT
    install -d -o nobody "$1"
    cd "$1"
    local began=$SECONDS
    if { ../cluster.sh "$CLUSTER" start && bash -c "$work/$2"; } &>log; then
        echo "ok, in $((SECONDS - began)) s: $2"
    else
        echo "FAILED: $2; see $PWD and $CLUSTER" | tee -a ../failures
        tail -n 5 log
    fi
)

tried=0
for scenario in "${scenarios[@]}"; do
    [[ $scenario =~ ${2:-.} ]] || continue
    (($(jobs -pr | wc -l) < ${AT_ONCE:-8})) || wait -n || true
    try $tried "$scenario" &
    ((++tried))
done
wait
((tried > 0)) && [[ ! -e failures ]] || exit 1
rm -rf "$work"
