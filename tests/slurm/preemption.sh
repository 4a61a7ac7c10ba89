#!/usr/bin/env bash
# A job that is preempted with a grace time stays one job, which one scancel ends.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

echo 'studies: {a: {nu: 1e-4, t_end: 1e8*nu}}' >a.yaml
has() { compgen -G "$1"; }
is_pending() { [[ $(squeue -h -n a -o %T) == PENDING ]]; }

# The ranks of srun get SIGTERM, and checkpoint. Under mpirun its daemon gets it, and kills them.
for launcher in 'srun --mpi=pmix' mpirun; do
    rm -rf out
    ksweep submit a.yaml --out out --tasks 2 --time 60 --launcher "$launcher"
    job=$(squeue -h -n a -o %i)
    wait_until has 'out/cases/*/progress.json'
    sbatch --quiet --partition urgent --ntasks 2 --output /dev/null --wrap 'sleep 1'
    wait_until is_pending
    cat out/slurm-*.out
    [[ $(squeue -h -n a -o %i) == "$job" ]] || fail "job $job has become $(squeue -h -n a -o %i)"
    [[ $launcher == mpirun ]] || has 'out/cases/*/checkpoint.bin' || fail "the grace time was not used for a checkpoint"
    scancel "$job"
    wait_until queue_is_empty
done

ksweep submit a.yaml --out cancelled --tasks 2 --time 60 --launcher 'srun --mpi=pmix'
wait_until has 'cancelled/cases/*/progress.json'
scancel -n a
wait_until queue_is_empty
logs=(cancelled/slurm-*.out)
((${#logs[@]} == 1)) || fail "a cancelled job was followed by another"
echo "A preempted job stayed one job, and scancel ended the chain."
