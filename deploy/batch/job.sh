say() {
  echo "phyloweave job $job: $*" >&2
}

checkpoints() {
  cat -- "$out/checkpoint" "$out"/*/checkpoint "$out"/*/*/checkpoint 2>/dev/null | cksum
}

# Runs the coordinator until it ends or has to stop, and gives its exit code.
coordinate() {
  local coordinator told='' code
  "${phyloweave[@]}" run "--out=$out" "${flags[@]}" "$@" -- "${files[@]}" &
  coordinator=$!
  while kill -0 "$coordinator" 2>/dev/null; do
    [[ -z $deadline ]] || ((SECONDS < deadline)) || stopping=1
    if [[ -z $stopping && -n $broker ]] && ! pool_is_up; then
      say "The broker or all the workers have ended."
      stopping=1
    fi
    if [[ -n $stopping && -z $told ]]; then
      kill "$coordinator" 2>/dev/null
      told=1
    fi
    sleep 0.25
  done
  wait "$coordinator"
  code=$?
  # Of several analyses, one that has failed sets the code, but the others still have to be finished.
  ((code == 0)) || [[ -z $stopping ]] || code=75
  # One that was killed has a checkpoint too.
  ((code <= 128)) || code=75
  return "$code"
}

stopping=
terminated=
trap 'stopping=1' USR1
trap 'stopping=1 terminated=1' TERM INT
# The user's login to some other broker must not be offered to this one.
unset "${!NATS_@}"

if [[ -n $image ]]; then
  apptainer=$(command -v "$apptainer" || command -v singularity) || { say "There is no apptainer on this node."; exit 2; }
  phyloweave=("$apptainer" exec "${binds[@]}" "$image" phyloweave)
fi
if ((${#folders[@]} > 0)); then
  files=("${files[index]}")
  out=${folders[index]}
fi
mkdir -p -- "$out" || exit 1
before=$(checkpoints)

if ((nodes == 1)); then
  coordinate ${threads:+"--threads=$threads"}
elif start_pool; then
  coordinate --nats "$url"
elif [[ -n $stopping ]]; then
  (exit 75)
else
  say "The broker did not start."
  false
fi
code=$?
stop_pool

# A job that never gets anywhere must not use up an allocation.
idle=0
[[ $(checkpoints) != "$before" ]] || idle=$(($(cat -- "$out/.idle-jobs" 2>/dev/null || echo 0) + 1))
rm -f -- "$out/.idle-jobs"
((code == 75)) || exit "$code"
if ((idle >= 3)); then
  say "Three jobs in a row made no progress. Read the messages above, or give more --time, and submit again."
  exit 1
fi
is_wanted || exit 75
((idle == 0)) || echo "$idle" >"$out/.idle-jobs"
say "Stopped early, and queueing again."
queue_again || { say "The scheduler refused. Submit again to go on from the checkpoint."; exit 75; }
