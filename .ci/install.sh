# shellcheck shell=bash
# Installs what CI needs and is missing, and puts the Python tools on PATH. Source it.

packages=(verilator iverilog yosys nextpnr-ice40 fpga-icestorm fpga-icestorm-chipdb sigrok-cli gtkwave
  xvfb xauth chromium firefox-esr ngspice g++ make ccache cppcheck shellcheck python3-venv opensta
  gcc-avr avr-libc arduino-core-avr libsimavr-dev libelf-dev)
command -v npm >/dev/null || packages+=(npm)
apt_install() {
  if [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>&1 | sort -u)" != installed ]; then
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -q
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "$@"
  fi
}
apt_install "${packages[@]}"

if ! command -v micromamba >/dev/null; then
  echo "The newest Verilator, yosys and Icarus come from conda-forge, so please install micromamba." >&2
  exit 1
fi

cargo fmt --version || rustup component add rustfmt
cargo clippy --version || rustup component add clippy

python_tools=$PWD/target/ci-tools/python
[ -x "$python_tools/bin/pip" ] || python3 -m venv "$python_tools"
"$python_tools/bin/pip" install --quiet --disable-pip-version-check --requirement .ci/requirements.txt
export PATH=$python_tools/bin:$PATH
