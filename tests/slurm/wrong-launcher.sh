#!/usr/bin/env bash
# Plain srun cannot start this MPI. The chain gives up, with advice that works.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

submit srun --time 5
wait_until queue_is_empty
[[ $(endings) == 'FAILED FAILED FAILED FAILED CANCELLED' ]] || fail "the jobs ended as $(endings)"
says 'Name another --launcher' cat "$out/slurm-4.out"
says 'Name another --launcher' status
follow_advice
finishes
