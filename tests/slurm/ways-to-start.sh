#!/usr/bin/env bash
# Each usual way to start ksweep under Slurm gives it the CPUs that it was given, as one job.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"
((EUID != 0)) || exec "$here/cluster.sh" "$CLUSTER" run "$0"

echo 'studies: {a: {nu: 1e-4, t_end: 20*nu, matrix: {seed: [1, 2, 3, 4]}}}' >a.yaml
# The command $1 in a shell of two tasks, on a terminal.
in_shell() { script --quiet --return --command "srun -n 2 --pty bash -c '$1; exit'" /dev/null; }

says 'on 2 ranks' srun -n 1 -c 2 ksweep run a.yaml --out cores
says 'on 2 ranks' srun -n 1 -c 2 --mpi=pmi2 ksweep run a.yaml --out pmi2
says 'on 1 rank' srun -n 1 -c 1 ksweep run a.yaml --out core
says 'on 2 ranks' srun -n 2 --mpi=pmix ksweep run a.yaml --out pmix
says 'on 2 ranks' salloc -N 2 -n 2 mpirun ksweep run a.yaml --out mpirun

# Only the first task has the terminal.
first='((SLURM_PROCID)) ||'
says 'on 2 ranks' in_shell "$first ksweep run a.yaml --out shell"
says 'on 2 ranks' in_shell "$first srun --overlap -n 2 --mpi=pmix ksweep run a.yaml --out nested"
says Submitted in_shell "$first sbatch -c 2 -o batch.log --wrap \"ksweep run a.yaml --out batch\""
says Submitted in_shell "$first ksweep submit a.yaml --out submitted --tasks 2"
says Submitted sbatch -c 1 -o one.log --wrap 'ksweep run a.yaml --out one'
wait_until queue_is_empty
says 'on 2 ranks' cat batch.log
says 'on 1 rank' cat one.log
says 'on 2 ranks' cat submitted/slurm-*.out

SBATCH_PARTITION=urgent SBATCH_TIMELIMIT=9 ksweep submit a.yaml --out held --partition main --time 3 -- --hold
says 'main 3:00' squeue -h -o '%P %l'
