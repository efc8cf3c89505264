#!/usr/bin/env bash
# Measures the processor time of `cargo install` from a fresh clone, beside that of the second release.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=.ci/timing.sh
source .ci/timing.sh

work() { timed cargo install --locked --quiet --path . --root "$PWD/installed"; }
compare "Installing" b35f8be 0.7
