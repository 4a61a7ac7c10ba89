#!/usr/bin/env bash
# With the launcher $1, a preempted job leaves one job in the queue, which finishes the campaign.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

submit "$1" --time 60
freeze 1
on_head sbatch --quiet --partition urgent --nodes 2 --exclusive --output /dev/null --wrap 'until [ -e free ]; do sleep 1; done'
is_preempted() { [[ $(on_head scontrol show job 1) == *' PreemptTime='[0-9]* ]]; }
wait_until is_preempted
thaw
is_replaced() { [[ $(on_head squeue -h -j 3 -o %T) == RUNNING ]]; }
wait_until is_replaced
[[ $(jobs_in PENDING,RUNNING) == 2 ]] || fail "the chain has the jobs $(jobs_in PENDING,RUNNING)"
says 'This job was preempted' cat "$out/slurm-1.out"
touch free
finishes
