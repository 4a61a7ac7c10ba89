#!/usr/bin/env bash
# Runs a command on two hosts: network namespaces, each with its own host name, that reach only each
# other and talk over TCP. They share the file system. Needs root and iproute2.
#
#     two-hosts.sh COMMAND...              as two Open MPI ranks, one on each host
#     two-hosts.sh --alone 1|2 COMMAND...  as a plain process, under the name of that host
set -euo pipefail

case ${1:-} in
--alone)
    # shellcheck disable=SC2016 # The inner shell expands these.
    exec unshare --uts --net sh -c 'hostname "node$0" && exec "$@"' "${@:2}"
    ;;
--on)
    # mpirun calls this in place of ssh.
    number=${2##*.}
    exec ip netns exec "$HOSTS-$number" unshare --uts sh -c "hostname node$number; ${*:3}"
    ;;
esac

export HOSTS=hosts$$ OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
trap 'ip netns del "$HOSTS-1"; ip netns del "$HOSTS-2"' EXIT
for i in 1 2; do ip netns add "$HOSTS-$i"; done
ip link add wire netns "$HOSTS-1" type veth peer name wire netns "$HOSTS-2"
for i in 1 2; do
    ip -n "$HOSTS-$i" addr add "10.77.0.$i/24" dev wire
    ip -n "$HOSTS-$i" link set wire up
    ip -n "$HOSTS-$i" link set lo up
done
# Both hosts have the same cores, so binding would put the two ranks on one.
ip netns exec "$HOSTS-1" unshare --uts sh -c 'hostname node1 && exec "$@"' sh \
    mpirun -n 2 --host 10.77.0.1,10.77.0.2 --bind-to none \
    --mca plm_rsh_agent "$(realpath "$0") --on" --mca pml ob1 --mca btl tcp,self \
    --mca btl_tcp_if_include wire --mca oob_tcp_if_include wire "$@"
