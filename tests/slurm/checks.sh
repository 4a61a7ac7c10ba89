# What the scripts of this folder share.
# shellcheck shell=bash

fail() {
    echo "failed: $*" >&2
    exit 1
}

# Runs the command that follows, and checks that its output has the words $1.
says() {
    local words=$1 output
    shift
    echo "$*"
    output=$("$@" 2>&1 </dev/null) || fail "$* ended with $?: $output"
    [[ $output == *"$words"* ]] || fail "no '$words' from $*: $output"
}

# Waits up to two minutes for the command to succeed.
wait_until() {
    local deadline=$((SECONDS + 120))
    until "$@" &>/dev/null; do
        ((SECONDS < deadline)) || fail "waited in vain for $*"
        sleep 0.5
    done
}

queue_is_empty() { [[ ! $(squeue -h) ]]; }
