job=${SLURM_JOB_ID:?This script is for sbatch.}
index=${SLURM_ARRAY_TASK_ID:-0}
# The plain id of an array's last task stands for the whole array.
[[ -z ${SLURM_ARRAY_JOB_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID}_$index
nodes=${SLURM_JOB_NUM_NODES:-1}

# Slurm itself sends SIGUSR1 before the time limit.
deadline=

# The address by which Slurm reaches this node, as a node's name need not be a host name.
first_node() {
  local address
  address=$(scontrol show node "${SLURMD_NODENAME:-}" 2>/dev/null | sed -n 's/^ *NodeAddr=\([^ ]*\).*/\1/p' | head -n 1)
  echo "${address:-$HOSTNAME}"
}

on_every_node() {
  srun --nodes="$nodes" --ntasks="$nodes" --ntasks-per-node=1 ${threads:+"--cpus-per-task=$threads"} \
    --cpu-bind=none --kill-on-bad-exit=0 --wait=0 --export=ALL --chdir=/ "$@" &
  launchers+=($!)
}

# A job that is ending for any reason but its time limit was cancelled, or has been requeued by Slurm.
is_wanted() {
  local state
  state=$(squeue --noheader --states=all --jobs="$job" --format='%T %r') || { [[ -z $terminated ]]; return; }
  [[ $state == RUNNING* || $state == *TimeLimit ]]
}

queue_again() {
  scontrol requeue "$job" || sbatch ${SLURM_ARRAY_JOB_ID:+"--array=$index"} "$0"
}
