#!/usr/bin/env bash
# Carries a campaign through Slurm's time limits with `ksweep submit`, and checks that it ends with
# the bits of a plain run.
set -euo pipefail

campaign() { echo "studies: {a: {kind: finite-size, nu: 1e-6, ranks: 2, t_end: $1 * nu}}" >a.yaml; }
out="it's \"a\" #folder"

# Sizes the campaign to about 160 s on this machine, which no two jobs of a minute can finish.
campaign 200
ksweep run a.yaml --out trial --ranks 2 >/dev/null
milliseconds=$(grep -o '"seconds":[0-9.]*' trial/cases/*/result.json | awk -F: '{ printf "%d", 1000 * $2 }')
campaign $((200 * 160000 / milliseconds))
ksweep run a.yaml --out plain

# Intel MPI's mpirun is a script like this one, which passes on no signal.
printf '#!/bin/sh\nmpirun "$@"\nexit $?\n' >launcher
chmod +x launcher
ksweep submit a.yaml --out "$out" --tasks 2 --time 1 --launcher "$PWD/launcher"
echo "not: a campaign" >a.yaml
while [[ $(squeue -h) ]]; do sleep 2; done

logs=("$out"/slurm-*.out)
tail -n 3 "${logs[@]}"
((${#logs[@]} >= 3)) || { echo "expected at least two time limits" >&2 && exit 1; }
cmp plain/cases/*/solution.h5 "$out"/cases/*/solution.h5
cmp plain/tables/a.profile.csv "$out"/tables/a.profile.csv
echo "The same bits after ${#logs[@]} jobs."
