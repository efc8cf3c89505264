#!/usr/bin/env bash
# Checks the types and the style of the review page's scripts. Needs Node.js 20 and npm.
set -euo pipefail
cd "$(dirname "$0")/../.."

tools=$PWD/target/ci-tools/web
packages=(typescript@5.9.3 eslint@9.39.5 @eslint/js@9.39.5 globals@17.15.0)

if [[ ! -f $tools/installed || $(<"$tools/installed") != "${packages[*]}" ]]; then
    mkdir -p "$tools"
    npm install --prefix "$tools" --no-save --no-package-lock --ignore-scripts \
        --no-audit --no-fund "${packages[@]}"
    echo "${packages[*]}" >"$tools/installed"
fi

"$tools/node_modules/.bin/tsc" --project .ci/web/tsconfig.json
NODE_PATH=$tools/node_modules "$tools/node_modules/.bin/eslint" \
    --config .ci/web/eslint.config.cjs --max-warnings 0 waveforms/src/report/web
