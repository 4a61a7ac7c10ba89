#!/usr/bin/env bash
# Each task of an array begins a chain of its own, which the cancel of another task leaves alone.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

echo 'studies: {a: {nu: 1e-4, t_end: 1e8*nu}}' >a.yaml
# The tasks only wait, in place of a run.
printf '#!/bin/sh\nexec sleep 1000\n' >launcher
chmod +x launcher
on_head ksweep submit a.yaml --out "$out" --nodes 1 --tasks 2 --launcher "$PWD/launcher" -- --arr=1-2
has_jobs() { [[ $(jobs_in "$1" | wc -l) == "$2" ]]; }
wait_until has_jobs PENDING 2
wait_until has "$out/jobs/1/chain/1_2.outcome"

# The last task has the number of the whole array.
on_head scancel 1_1
wait_until has_jobs PENDING,RUNNING,COMPLETING 2
says 'afterany:1_2' on_head squeue -h -t PENDING -o %E
says 'Slurm job 1_2 is running' status
on_head scancel 1_2
wait_until queue_is_empty
