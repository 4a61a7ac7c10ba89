#!/usr/bin/env bash
# A launcher fails once, and then hangs until the time limit. The third job finishes.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

cat >launcher <<'SCRIPT'
#!/bin/sh
case $SLURM_JOB_ID in
1) exit 1 ;;
2) exec sleep 1000 ;;
*) exec mpirun "$@" ;;
esac
SCRIPT
chmod +x launcher
submit "$PWD/launcher" --time 1
finishes
[[ $(endings) == 'FAILED TIMEOUT COMPLETED'* ]] || fail "the jobs ended as $(endings)"
