#!/usr/bin/env bash
# Runs the command away from its sources, runs the manual's Rust examples, and checks the packages.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# This is the tests' build. `cargo run` and `cargo install` would build half of it again, so .ci/full has those.
mkdir "$scratch/bin"
cp target/debug/hd667xx "$scratch/bin"
export PATH=$scratch/bin:$PATH

mkdir "$scratch/work"
(cd "$scratch/work" && hd667xx demo >/dev/null && hd667xx regress --filter demo --seed 1)
cmp "$scratch/work/hd667xx-demo/hd66726.png" docs/images/hd66726.png

# With `-p`, cargo would build the dependencies again with fewer features.
cargo build --locked --profile test --workspace --examples
target/debug/examples/in_your_design >"$scratch/pager.v"
verilator --lint-only -Wall -Wno-DECLFILENAME "$scratch/pager.v"
test "$(target/debug/examples/in_the_simulator | xargs)" = "address 1 #...# #...# #...# ##### #...# #...# #...#"
for example in menu clock graphics; do
  "target/debug/examples/$example" "$scratch/$example.png" >/dev/null
  cmp "$scratch/$example.png" "docs/images/driver-$example.png"
done

# Cargo would verify each package in a build of its own. One check of them all is much quicker.
rm -rf target/package
cargo package --locked --workspace --exclude hd667xx-released-api --allow-dirty --no-verify
packages=$scratch/packages
mkdir "$packages"
printf '[workspace]\nmembers = ["hd667xx*"]\nresolver = "3"\n[patch.crates-io]\n' >"$packages/Cargo.toml"
printf 'svg = { path = "%s" }\n' "$PWD/hdl/svg" >>"$packages/Cargo.toml"
for package in target/package/*.crate; do
  tar -xzf "$package" -C "$packages" --touch
  folder=$(basename "$package" .crate)
  echo "${folder%-*} = { path = \"$folder\" }" >>"$packages/Cargo.toml"
  for licence in LICENSE-MIT LICENSE-APACHE; do
    test ! -L "$packages/$folder/$licence"
    cmp "$packages/$folder/$licence" $licence
  done
done
sed -n '/^\[profile.dev\]/,$p' Cargo.toml >>"$packages/Cargo.toml"
cp Cargo.lock "$packages"
cargo check --manifest-path "$packages/Cargo.toml" --workspace --target-dir target
