#!/usr/bin/env bash
# Installs the command as a user would, runs the manual's Rust examples, and checks the packages.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The build folder and its profile are shared only to reuse the dependencies.
cargo install --locked --git "file://$project" hd667xx --root "$scratch" --debug --target-dir target
export PATH=$scratch/bin:$PATH

# Away from the sources. The tests follow the manual with the same command.
mkdir "$scratch/work"
(cd "$scratch/work" && hd667xx demo >/dev/null && hd667xx regress --filter demo --seed 1)
cmp "$scratch/work/hd667xx-demo/hd66726.png" docs/images/hd66726.png

cargo run --quiet -p hd667xx-hdl --example in_your_design >"$scratch/pager.v"
verilator --lint-only "$scratch/pager.v"
for example in menu clock graphics; do
  cargo run --quiet -p hd667xx-driver --example "$example" -- "$scratch/$example.png" >/dev/null
  cmp "$scratch/$example.png" "docs/images/driver-$example.png"
done

# Packaging verifies each crate by building it from the packages alone.
CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false \
  cargo package --locked --workspace --allow-dirty --target-dir target/packaging
(cd "$scratch/work" && "$project/target/packaging/debug/hd667xx" demo --chip hd66704 --out packaged)
test -s "$scratch/work/packaged/hd66704.png"
