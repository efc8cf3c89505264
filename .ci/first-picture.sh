#!/usr/bin/env bash
# Measures the processor time of `cargo run -- demo` in a fresh clone, beside that of the second release.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=.ci/timing.sh
source .ci/timing.sh

work() { timed cargo run --locked --quiet -- demo; }
compare "The first picture" b35f8be 1
