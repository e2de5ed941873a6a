job=${PBS_JOBID:?This script is for qsub.}
index=${PBS_ARRAY_INDEX:-${PHYLOWEAVE_ARRAY_INDEX:-0}}
# The node file has a line for each process, so a host may be in it several times.
mapfile -t lines <"$PBS_NODEFILE"
nodes=$(sort -u "$PBS_NODEFILE" | grep -c .)
# A worker on another node may not be told its share of the cores.
threads=${threads:-${NCPUS:-1}}

# PBS hands over a job's output only at its end.
mkdir -p -- "$out" && exec >>"$out/pbs-${job%%.*}.out" 2>&1

# PBS gives no warning of the time limit, so the job watches the clock.
if [[ -z $seconds ]]; then
  seconds=$(qstat -f "$job" 2>/dev/null | awk -F '[=:]' '/^ *Resource_List.walltime/ { print $2 * 3600 + $3 * 60 + $4 }')
fi
deadline=${seconds:+$((seconds - (seconds < 1200 ? (seconds + 9) / 10 : 120)))}

first_node() {
  echo "${lines[0]}"
}

on_every_node() {
  local line
  local -A started=()
  for line in "${!lines[@]}"; do
    [[ -n ${lines[line]} && -z ${started[${lines[line]}]:-} ]] || continue
    started[${lines[line]}]=1
    if ((line == 0)); then
      "$@" &
    elif command -v pbsdsh >/dev/null; then
      pbsdsh -n "$line" -- "$@" &
    else
      ssh -n -o BatchMode=yes "${lines[line]}" "$(printf '%q ' "$@")" &
    fi
    launchers+=($!)
  done
}

# SIGTERM comes from qdel, or from PBS as it requeues the job itself.
is_wanted() {
  [[ -z $terminated ]]
}

# Only an operator may rerun a job, so this submits a new one: of an array, this task alone.
queue_again() {
  grep -v '^#PBS -J ' "$0" | (cd -- "$out" && PHYLOWEAVE_ARRAY_INDEX=$index qsub)
}
