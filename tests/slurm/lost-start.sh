#!/usr/bin/env bash
# Slurm starts a job on a batch host that is already lost, so that the job cannot even queue the next.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

submit mpirun --time 5 -- --hold
cluster silence n1
on_head scontrol release 1
is_requeued() { [[ $(on_head scontrol show job 1) == *' Restarts=1 '* ]]; }
wait_until is_requeued
on_head scontrol update NodeName=n1 State=DOWN Reason=lost
cluster boot n1
finishes
