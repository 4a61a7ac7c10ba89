#!/usr/bin/env bash
# Runs the scripts of this folder that are named, or all three, beside a private one-node Slurm.
# Each starts in an empty folder, with ksweep on the path.
#
#     tests/slurm/run.sh KSWEEP [ways-to-start|preemption|time-limits]...
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$1" "$work/ksweep"
cp "$(dirname "$0")"/*.sh "$work"
shift
(($#)) || set -- ways-to-start preemption time-limits
for script; do mkdir "$work/$script"; done

as_user=()
if ((EUID == 0)); then
    chown -R nobody "$work"
    as_user=(runuser -u nobody --)
fi
for script; do
    cd "$work/$script"
    "${as_user[@]}" env HOME="$work" PATH="$work:$PATH" ../private-slurm.sh "../$script.sh"
done
