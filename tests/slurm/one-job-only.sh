#!/usr/bin/env bash
# Where sbatch refuses to queue the next job, a job that fails goes back into the queue itself.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

real=$(command -v sbatch)
cat >sbatch <<SCRIPT
#!/bin/sh
[ -z "\$SLURM_JOB_ID" ] && exec $real "\$@"
SCRIPT
cat >launcher <<'SCRIPT'
#!/bin/sh
[ -n "$SLURM_RESTART_COUNT" ] && exec mpirun "$@"
SCRIPT
chmod +x sbatch launcher
PATH=$PWD:$PATH submit "$PWD/launcher" --time 5 --verbose
finishes
says 'could not start its ranks' cat "$out/slurm-1.out"
[[ ! -e $out/slurm-2.out ]] || fail "there was a second job"
