#!/bin/sh
# Runs a command beside a Slurm of its own: one node on loopback, owned by the calling user.
# On Debian and Ubuntu it needs the packages slurmctld, slurmd, slurm-client and munge.
set -eu

PATH=$PATH:/usr/sbin
for program in munged mungekey slurmctld slurmd sbatch; do
    command -v "$program" >/dev/null || {
        echo "$program is missing: install slurmctld, slurmd, slurm-client and munge" >&2
        exit 2
    }
done

home=$(mktemp -d)
daemons=

# The daemons stay in the foreground, so their process ids are known and `wait` sees them end.
daemon() {
    "$@" >>"$home/daemons.log" 2>&1 &
    daemons="$! $daemons"
}

await() {
    tries=0
    until "$@" 2>/dev/null; do
        tries=$((tries + 1))
        [ "$tries" -lt 150 ] || return 1
        sleep 0.2
    done
}

node_is_idle() { [ "$(sinfo --noheader --format=%T)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

clean_up() {
    if scancel --partition=test 2>/dev/null; then await queue_is_empty || :; fi
    for id in $daemons; do
        kill "$id" 2>/dev/null || :
        wait "$id" || :
    done
    rm -r "$home"
}

node=$(uname -n | cut -d. -f1)
port=${SLURM_TEST_PORT:-26817}
export SLURM_CONF="$home/slurm.conf"
printf '%s\n' >"$SLURM_CONF" \
    "ClusterName=faultline-test" \
    "SlurmctldHost=$node(127.0.0.1)" "SlurmctldPort=$port" "SlurmdPort=$((port + 1))" \
    "CommunicationParameters=NoInAddrAny,NoCtldInAddrAny" \
    "SlurmUser=$(id -un)" "SlurmdUser=$(id -un)" "AuthInfo=socket=$home/munge" \
    "StateSaveLocation=$home" "SlurmdSpoolDir=$home" \
    "SlurmctldPidFile=$home/controller.pid" "SlurmdPidFile=$home/node.pid" \
    "ProctrackType=proctrack/pgid" "MailProg=/bin/true" \
    "SchedulerParameters=batch_sched_delay=0" "MaxArraySize=4" \
    "SelectType=select/cons_tres" "SelectTypeParameters=CR_CPU_Memory" "DefMemPerCPU=1024" \
    "SlurmdParameters=config_overrides" \
    "NodeName=$node NodeAddr=127.0.0.1 CPUs=8 RealMemory=32768" \
    "PartitionName=test Nodes=$node Default=YES MaxTime=60"

trap clean_up EXIT
trap 'exit 130' INT TERM

mungekey --create --keyfile="$home/munge.key"
daemon munged --foreground --force --socket="$home/munge" --key-file="$home/munge.key" \
    --pid-file="$home/munge.pid" --seed-file="$home/munge.seed"
await test -S "$home/munge" || :
daemon slurmctld -D
daemon slurmd -D
if ! await node_is_idle; then
    echo "Slurm did not start:" >&2
    cat "$home/daemons.log" >&2
    exit 2
fi

"$@"
