#!/usr/bin/env bash
# With the launcher $1, one scancel ends a chain, and `status` says so and how to go on.
set -euo pipefail
# shellcheck source=tests/slurm/checks.sh
source "$(dirname "$0")/checks.sh"

# Job $1 was cancelled, and no job follows.
stays_cancelled() {
    wait_until queue_is_empty
    says "job $1 was cancelled" status
}

# The running job, which has followed one whose ranks were killed.
submit "$1" --time 60
freeze 1
kill -KILL "${frozen[@]}"
freeze 2
on_head scancel 2
thaw
stays_cancelled 2
[[ ! -e $out/slurm-3.out ]] || fail "the next job was started"

# The only queued one, between two jobs.
follow_advice
freeze 4
on_head scontrol hold 5
on_head scancel --batch --signal USR1 4
wait_until test -e "$out/jobs/1/chain/4.stop"
thaw
wait_until has_ended 4
on_head scancel 5
stays_cancelled 5

# A running job that cannot act, since its batch host is lost.
follow_advice
freeze 6
cluster crash n1
on_head scancel 6
thaw
on_head scontrol update NodeName=n1 State=DOWN Reason=lost
cluster boot n1
stays_cancelled 6
says 'job 6 was cancelled' cat "$out/slurm-7.out"

follow_advice
finishes
