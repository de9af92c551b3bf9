#!/usr/bin/env bash
# Runs a command beside a Slurm cluster of one node, and then stops the cluster. It needs root.
# The cluster has a network of its own with nothing but loopback, and its processes end with it.
set -euo pipefail
PATH=$PATH:/usr/sbin

if [[ -z ${SLURM_CONF-} || $$ != 1 ]]; then
  folder=$(mktemp -d)
  trap 'rm -rf "$folder"' EXIT
  SLURM_CONF=$folder/slurm.conf timeout 300 \
    unshare --net --uts --pid --fork --kill-child --mount-proc "$0" "$@"
  exit
fi

folder=$(dirname "$SLURM_CONF")
hostname localhost
ip link set lo up
# With 127.0.0.1 alone, getaddrinfo takes the machine to have no IPv4.
ip address add 127.0.0.2/8 dev lo
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/controller.pid
SlurmdPidFile=$folder/node.pid
SlurmctldLogFile=$folder/controller.log
SlurmdLogFile=$folder/node.log
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
END
chmod 755 "$folder"
mungekey --keyfile "$folder/key"
munged --force --key-file "$folder/key" --socket "$folder/munge" --pid-file "$folder/munge.pid" \
  --log-file "$folder/munge.log" --seed-file "$folder/seed"
slurmctld
slurmd
for _ in {1..60}; do
  if [[ $(sinfo --noheader --format=%T) == idle ]]; then
    "$@"
    exit
  fi
  sleep 0.5
done
tail "$folder"/*.log >&2
exit 1
