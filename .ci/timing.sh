# shellcheck shell=bash
# What the scripts that time a build share. Source it, define `work`, and call `compare`.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
shopt -s inherit_errexit
# As a new user has it.
unset CARGO_INCREMENTAL CARGO_TARGET_DIR

# Prints the processor seconds that a command takes.
timed() {
  local TIMEFORMAT='%U %S'
  { time "$@" >/dev/null 2>&3; } 3>&2 2>"$scratch/time"
  awk '{ print $1 + $2 }' "$scratch/time"
}

in_clone() {
  git clone --quiet . "$scratch/$1"
  cd "$scratch/$1" || return
  git checkout --quiet "$1"
  cargo fetch --locked --quiet
  work
}

# compare WHAT RELEASE TARGET: runs `work` in fresh clones of RELEASE and of HEAD, and fails above that ratio.
compare() {
  local before now
  before=$(in_clone "$2")
  now=$(in_clone "$(git rev-parse HEAD)")
  awk -v what="$1" -v target="$3" -v before="$before" -v now="$now" 'BEGIN {
    printf "%s takes %.1f processor seconds, against %.1f: %.2f (target %s)\n", what, now, before, now / before, target
    exit now > before * target
  }'
}
