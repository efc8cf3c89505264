#!/usr/bin/env bash
# Measures the processor time of `cargo run -- demo` in a fresh clone, beside that of the first release.
# It fails above two thirds.
set -euo pipefail
cd "$(dirname "$0")/.."
release=d93d6eb
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# As a new user has it.
unset CARGO_INCREMENTAL CARGO_PROFILE_DEV_CODEGEN_UNITS CARGO_TARGET_DIR

seconds() {
  git clone --quiet . "$scratch/$1"
  cd "$scratch/$1"
  git checkout --quiet "$1"
  cargo fetch --locked --quiet
  local TIMEFORMAT='%U %S'
  { time cargo run --locked --quiet -- demo >/dev/null 2>&3; } 3>&2 2>"$scratch/time"
  awk '{ print $1 + $2 }' "$scratch/time"
}

shopt -s inherit_errexit
before=$(seconds $release)
now=$(seconds "$(git rev-parse HEAD)")
awk -v before="$before" -v now="$now" 'BEGIN {
  printf "The first picture takes %.0f processor seconds, against %.0f: %.2f (target 0.67)\n", now, before, now / before
  exit now > before * 2 / 3
}'
