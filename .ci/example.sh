#!/usr/bin/env bash
# Runs the example project's tests and those that the manual shows, and sees them find a fault.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
project=$root/target/example
rm -rf "$project"
mkdir -p "$project"
cp -r examples/pager/{rtl,tests} "$project"

# Cargo would build the testbench again for another project, so only .ci/full has it do that.
testbench=$(cargo test --locked --workspace --no-run --message-format json |
  grep -o '[^"]*/libhd667xx_testbench-[0-9a-f]*\.rlib')
build() {
  CARGO_MANIFEST_DIR=$project clippy-driver --edition 2024 --test -D warnings "tests/$1.rs" -o "$1" \
    --extern "hd667xx_testbench=$testbench" -L "dependency=$(dirname "$testbench")"
}

# Each `rust` fence of these pages is a module of tests.
awk '/^```rust$/ { print "mod example_" ++n " {"; on = 1; next } /^```$/ && on { print "}"; on = 0 } on' \
  docs/guides/test-your-design.md docs/reference/test-api.md >"$project/tests/manual.rs"

cd "$project"
rustfmt --check --edition 2024 tests/pager.rs
for tests in pager manual; do
  build $tests
  ./$tests
done

# The variables steer a test.
rm tests/greeting.txt
HD667XX_ENGINE=icarus HD667XX_SEED=77 HD667XX_UPDATE=1 HD667XX_WAVES=1 \
  ./pager greets --nocapture 2>&1 | tee printed.txt
grep -q 'on icarus, clock 1 MHz, seed 77' printed.txt
cmp tests/greeting.txt "$root/examples/pager/tests/greeting.txt"

# A check that is not awaited does not compile.
sed '/assert_text/s/\.await//' tests/pager.rs >tests/forgetful.rs
if build forgetful 2>printed.txt; then exit 1; fi
grep -q '^error: unused implementer of' printed.txt

# Each `text` fence of the page is what a fault prints, but for its paths and its times.
plain() { sed -E 's|[^ ]*greets\.|greets.|; s|tests/[a-z]*\.rs:[0-9]*||; s|[0-9.]+ ms||g; /^$/d'; }
fails_as_shown() {
  local fence=$1 edit=$2
  sed "$edit" "$root/examples/pager/rtl/lcd_host.v" >rtl/lcd_host.v
  if ./manual ::greets >printed.txt 2>&1; then
    echo "the test passed with the fault $edit" && return 1
  fi
  awk -v wanted="$fence" '/^```text$/ { on = ++n == wanted; next } /^```$/ { on = 0 } on' \
    "$root/docs/guides/test-your-design.md" | plain >shown.txt
  plain <printed.txt | grep -xFf shown.txt | diff shown.txt - || { cat printed.txt && return 1; }
  test -s shown.txt
}
fails_as_shown 1 's/WAKE_TICKS = 1000/WAKE_TICKS = 100/'
fails_as_shown 2 's/? IDLE : SET_UP/? HOLD : SET_UP/'

# .ci/run runs these tests once more, on other tools.
cp "$root/examples/pager/rtl/lcd_host.v" rtl
