#!/usr/bin/env bash
# Proves that two builds of the command export equivalent cores: from power-up, whatever the inputs,
# the same outputs and the same accesses to the same memories at every clock.
#
#   .ci/equivalent.sh OLD_COMMAND NEW_COMMAND
set -euo pipefail
declare -A commands=([old]=$(realpath "${1:?give the old command}") [new]=$(realpath "${2:?give the new command}"))
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

for chip in hd66724 hd66725 hd66726 hd66704 hd66741; do
  for side in old new; do
    # A build without `--flat` has no other form.
    "${commands[$side]}" verilog --chip $chip --out $side.v --flat 2>/dev/null ||
      "${commands[$side]}" verilog --chip $chip --out $side.v
    # The memories follow the top module. Their ports become pins, and their sizes and contents are compared.
    sed '1,/^endmodule/d' $side.v >ports.v
    yosys -q -p "read_verilog ports.v; proc; memory_collect; setundef -zero -params; write_rtlil memories.il"
    grep -E '^module|parameter .(INIT|SIZE|WIDTH) ' memories.il >$side-memories.txt
    sed -i '/^endmodule/q' $side.v
    # An index past the end of a table gives X, which both sides read as 0.
    yosys -q -p "read_verilog -lib ports.v; read_verilog $side.v; proc; expose -evert t:${chip}_*;
      techmap; setundef -zero; opt_clean; dffunmap; aigmap; write_aiger -zinit -symbols $side.aig"
  done
  cmp old-memories.txt new-memories.txt
  yosys-abc -c "miter old.aig new.aig; dprove" >abc.log
  if ! grep -q "Networks are equivalent" abc.log; then
    tail -n 5 abc.log
    echo "$chip: NOT proved equivalent"
    exit 1
  fi
  echo "$chip: proved equivalent"
done
