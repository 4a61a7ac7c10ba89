# What the scenarios share. Each runs as root, in a folder of its own, beside the cluster whose state is in $CLUSTER.
# shellcheck shell=bash

here=$(dirname "$0")

fail() {
    echo "failed: $*" >&2
    exit 1
}

# Runs the command that follows, and checks that its output has the words $1.
says() {
    local words=$1 output
    shift
    output=$("$@" 2>&1 </dev/null) || fail "$* ended with $?: $output"
    [[ $output == *"$words"* ]] || fail "no '$words' from $*: $output"
}

# Waits up to five minutes for the command to succeed.
wait_until() {
    local deadline=$((SECONDS + 300))
    until "$@" &>/dev/null; do
        ((SECONDS < deadline)) || fail "waited in vain for $*"
        sleep "${PAUSE:-1}"
    done
}

cluster() { "$here/cluster.sh" "$CLUSTER" "$@"; }
on_head() { if ((EUID == 0)); then cluster run "$@"; else "$@"; fi; }

has() { compgen -G "$1"; }
jobs_in() { on_head squeue -h -n a -t "$1" -o %i; }
queue_is_empty() {
    local jobs
    jobs=$(on_head squeue -h) && [[ ! $jobs ]]
}

# The states in which the jobs have ended, in the order of their numbers.
endings() { sed -E 's/^JobId=([0-9]+) .* JobState=([A-Z_]+) .*/\1 \2/' "$CLUSTER/jobs.txt" | sort -sn | cut -d' ' -f2 | xargs; }
has_ended() { grep -q "^JobId=$1 " "$CLUSTER/jobs.txt"; }

out="it's \"a\" #folder"

# Submits the campaign for both nodes, with the launcher $1 and any further arguments.
submit() {
    cp ../a.yaml .
    on_head ksweep submit a.yaml --out "$out" --nodes 2 --tasks 2 --checkpoint-every 0.2s --launcher "$@"
    echo "not: a campaign" >a.yaml
}
status() { on_head ksweep status "$out"; }

# Stops the ranks of job $1 once they have saved some work, so that a few seconds of it can last until a time limit.
freeze() {
    local before=$PWD/before pid
    PAUSE=0.1 wait_until grep -q 'on 2 ranks' "$out/slurm-$1.out"
    touch "$before"
    PAUSE=0.1 wait_until has_saved_since "$before"
    frozen=()
    for pid in $(cluster pids n1) $(cluster pids n2); do
        [[ $(cat "/proc/$pid/comm") == ksweep && $(tr '\0' '\n' <"/proc/$pid/cmdline" | sed -n 2p) == run ]] &&
            frozen+=("$pid")
    done 2>/dev/null
    ((${#frozen[@]} == 2)) || fail "job $1 has ${#frozen[@]} ranks"
    kill -STOP "${frozen[@]}"
}
has_saved_since() { [[ $(find "$out/cases" -name checkpoint.bin -newer "$1") ]]; }
thaw() { kill -CONT "${frozen[@]}" 2>/dev/null || true; }

# Waits for the chain to end, and checks that it has left the bits of a plain run, and a report.
finishes() {
    local file
    PAUSE=2 wait_until queue_is_empty
    says '"succeeded": true' on_head ksweep status "$out" --json
    for file in ../plain/cases/*/solution.h5; do cmp "$file" "$out/${file#../plain/}"; done
    [[ $(grep -c ',"done",' "$out/tables/cases.csv") == 3 && -e $out/report.html ]] || fail "the report is not complete"
}

# Gives the command with which `status` says to go on.
follow_advice() { on_head bash -c "$(status | tail -n 1)"; }
