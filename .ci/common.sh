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

# Runs a command with conda-forge's tools in place of Debian's. Those are the newest that we have tried.
on_newest() { on_conda newest verilator=5.052 yosys=0.69 iverilog=13_0 -- "$@"; }

# on_conda NAME PACKAGE... -- COMMAND...
on_conda() {
  local prefix=$PWD/target/ci-tools/$1 packages=()
  shift
  while [ "$1" != -- ]; do packages+=("$1") && shift; done
  shift
  if [ "$(cat "$prefix/packages" 2>/dev/null)" != "${packages[*]}" ]; then
    micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "${packages[@]}" ||
      { echo "conda-forge cannot give ${packages[*]}" >&2 && return 1; }
    echo "${packages[*]}" >"$prefix/packages"
  fi
  # A package may bring a Python of its own, which lacks our modules.
  PATH=$python_tools/bin:$prefix/bin:$PATH "$@"
}

scratch=$(mktemp -d)
trap 'wait; rm -rf "$scratch"' EXIT

step "Tools"
# shellcheck source=.ci/install.sh
source .ci/install.sh

# Each crate is built only once.
export CARGO_INCREMENTAL=0
# Verilator would compile its own library again for every design.
export OBJCACHE=ccache CCACHE_DIR=$PWD/target/ci-tools/ccache
export PATH=$PWD/target/debug:$PATH
