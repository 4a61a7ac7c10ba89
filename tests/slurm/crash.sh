#!/usr/bin/env bash
# With the launcher $1, node $2 is lost, early in a job or late ($3). n1 runs the script and rank 0.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

node=$2
submit "$1" --time 1
freeze 1
if [[ $3 == early ]]; then
    cluster crash "$node"
    thaw
    sleep 6
else
    is_nearly_over() { [[ $(on_head squeue -h -j 1 -o %L) != @(1:*|0:[2-5]*) ]]; }
    wait_until is_nearly_over
    cluster silence "$node"
    thaw
    wait_until has_ended 1
    [[ $(endings) == TIMEOUT ]] || fail "the job ended as $(endings)"
fi
# Slurm itself would do this after five minutes.
on_head scontrol update NodeName="$node" State=DOWN Reason=lost
says 'Slurm job 2 is queued' status
cluster boot "$node"
finishes
