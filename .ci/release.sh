#!/usr/bin/env bash
# Installs the command as a user would, follows the manual with it, and checks the packages.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The build folder and its profile are shared only to reuse the dependencies.
cargo install --locked --git "file://$project" hd667xx --root "$scratch" --debug --target-dir target
export PATH=$scratch/bin:$PATH

# Away from the sources, with nothing but the examples at hand.
mkdir "$scratch/work"
cp -r examples "$scratch/work"
for page in docs/walk-through/*.md; do
  echo "--- $page"
  # shellcheck disable=SC2016 # The backticks are Markdown's.
  sed -n '/^```sh$/,/^```$/{/^```/!p}' "$page" >"$scratch/steps.sh"
  (cd "$scratch/work" && bash -ex "$scratch/steps.sh")
done

cargo run --quiet -p hd667xx-hdl --example in_your_design >"$scratch/pager.v"
verilator --lint-only "$scratch/pager.v"
for example in menu clock graphics; do
  cargo run --quiet -p hd667xx-driver --example "$example" >/dev/null
done

# Packaging verifies each crate by building it from the packages alone.
CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false \
  cargo package --locked --workspace --allow-dirty --target-dir target/packaging
(cd "$scratch/work" && "$project/target/packaging/debug/hd667xx" demo --chip hd66704 --out packaged)
test -s "$scratch/work/packaged/hd66704.png"
