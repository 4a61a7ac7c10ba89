#!/usr/bin/env bash
# With the launcher $1, and the template $2 if there is one, a campaign goes on through two time limits.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

# Intel MPI's mpirun is a script like this one, which passes on no signal.
printf '#!/bin/sh\n%s "$@"\nexit $?\n' "$1" >launcher
chmod +x launcher
submit "$PWD/launcher" --time 1 ${2:+--template "$here/$2"}
is_told_to_stop() { [[ $(find "$out/jobs" -name "*$1.stop") ]]; }
for job in 1 2; do
    freeze $job
    says "Slurm job $job is running" status
    wait_until is_told_to_stop $job
    thaw
done
finishes
[[ $(endings) == 'COMPLETED COMPLETED COMPLETED'* ]] || fail "the jobs ended as $(endings)"
