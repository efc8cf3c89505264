# shellcheck shell=bash
# What .ci/run and .ci/full share: the tools, the settings and the way to run steps. Source it.

step() { printf '\n=== %s (at %d s)\n' "$1" "$SECONDS"; }

# Runs a command while the script goes on, since many steps use only one core.
# `join` waits for it, shows what it printed, and fails if it did.
beside() {
  "$@" >"$scratch/beside.log" 2>&1 &
  beside_job=$!
}
join() {
  local status=0
  wait "$beside_job" || status=$?
  cat "$scratch/beside.log"
  return "$status"
}

scratch=$(mktemp -d)
trap 'wait; rm -rf "$scratch"' EXIT

step "Tools"
# shellcheck source=.ci/install.sh
source .ci/install.sh

# Each crate is built once, and that takes the least work in one piece.
export CARGO_PROFILE_DEV_CODEGEN_UNITS=1
# Verilator would compile its own library again for every design.
export OBJCACHE=ccache CCACHE_DIR=$PWD/target/ci-tools/ccache
export PATH=$PWD/target/debug:$PATH
