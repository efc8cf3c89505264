#!/usr/bin/env bash
# Lints and type-checks what is not Rust.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

shellcheck --external-sources .ci/run .ci/full .ci/*.sh .ci/web/*.sh examples/soc/run.sh c/examples/uno.sh
.ci/web/lint.sh

ruff check --no-cache --line-length 100 testbench/harness c/examples tests/cli/ip tests/blind
ruff format --no-cache --line-length 100 --check testbench/harness c/examples tests/cli/ip tests/blind
mypy --strict --cache-dir "$scratch/mypy" testbench/harness c/examples

warnings=(-fsyntax-only -Wall -Wextra -Wpedantic -Werror -Ic/include)
cc -std=c99 "${warnings[@]}" c/examples/hello.c
cc -std=c99 "${warnings[@]}" -isystem /usr/include/simavr c/examples/simavr.c
g++ -std=c++17 "${warnings[@]}" -Ic/arduino -x c++ c/examples/keypad.ino c/examples/keypad_test.cpp
g++ -std=c++17 "${warnings[@]}" -Ic/arduino -include Wire.h -x c++ c/tests/core.ino c/tests/core_test.cpp
cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability --language=c++ -Ic/include -Ic/arduino \
  c/examples/keypad.ino c/examples/keypad_test.cpp
cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability -Ic/include c/examples/*.c
cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability examples/soc/firmware.c

# The wrappers, around a core that has only its ports. The tests lint the real cores.
cat >"$scratch/stub.v" <<'END'
`timescale 1ns / 1ps
`define CHIP hd66726
`define SEGMENTS 96
`define COMMONS 42
module hd66726 (
  input wire clk, osc, reset_n, cs_n, rs, e_wr_scl, rw_rd_sda, input wire [2:0] im, input wire [7:0] db_in,
  output wire [7:0] db_out, db_oe, output wire [3:0] kst_n, output wire [2:0] port, bias,
  output wire [95:0] seg, output wire [41:0] com, output wire [5:0] contrast, output wire [1:0] boost,
  output wire sda_out, sda_oe, irq_n, m, drive, amp, dcc, frame, idle);
endmodule
END
verilator --lint-only --timing "$scratch/stub.v" examples/verilog/hello.v
verilator --lint-only --timing "$scratch/stub.v" examples/verilog/pager.v
verilator --lint-only --timing "$scratch/stub.v" examples/pager/rtl/*.v
verilator --lint-only --timing -DSTEP=16\'d3 -Itestbench/tests/dut/designs -Wno-WIDTH testbench/tests/dut/designs/pads.v
for chip in hd66725 hd66704; do sed "s/module hd66726/module $chip/" "$scratch/stub.v"; done >"$scratch/others.v"
verilator --lint-only -Wno-PINMISSING "$scratch/others.v" testbench/tests/dut/designs/two_cores.v
# Some of these count their bits upwards on purpose.
for design in arrayport.sv delays.v handshake.v inside.sv nohex.v pll.v ranges.sv twoclk.v; do
  verilator --lint-only --timing -Wno-LITENDIAN "testbench/tests/dut/designs/$design"
done
cat >"$scratch/soc.v" <<'END'
`timescale 1ns / 1ps
module hd66726_wishbone (
  input wire clk, rst, wb_cyc, wb_stb, wb_we, input wire [3:0] wb_sel, input wire [1:0] wb_adr,
  input wire [31:0] wb_dat_w, input wire [7:0] kin_n, output wire [31:0] wb_dat_r, output wire wb_ack, m,
  output wire [3:0] kst_n, output wire [95:0] seg, output wire [41:0] com);
endmodule
END
cpu=$(python3 -c 'import pythondata_cpu_picorv32 as cpu; print(cpu.data_location)')/picorv32.v
verilator --lint-only --timing --top-module soc "$scratch/soc.v" "$cpu" examples/soc/soc.v
cat >"$scratch/tft.v" <<'END'
module hd66726_tft (
  input wire clk, reset_n, cs_n, rs, e_wr_scl, rw_rd_sda, input wire [2:0] im, input wire [7:0] db_in,
  output wire tft_sck, tft_mosi, tft_cs_n, tft_dc, tft_rst_n);
endmodule
END
verilator --cc --Mdir "$scratch" --top-module tft_top "$scratch/tft.v" testbench/harness/{tft_top,lcd_host}.v
cat >"$scratch/icarus.v" <<'END'
module icarus;
  localparam WIDEST = 64, LOOKS = 32, IS_TIMED = 0;
  reg clock = 0, started = 0, watched_0 = 0, watched_1 = 0;
  reg [WIDEST-1:0] driven = 0;
  task write(input integer signal, input [63:0] element, input [WIDEST-1:0] others, bits);
    if (signal == 0 && element == 0) driven = driven & others | bits;
  endtask
  task watch(input integer signal, input is_watched); {watched_0, watched_1} = {2{is_watched && signal == 0}}; endtask
  task show(input integer signal, input [63:0] element); $display(signal, element); endtask
  `define HD667XX_CLOCK clock
  `include "icarus.vh"
  `HD667XX_WATCH(0, (driven))
  `HD667XX_POLL(1, (driven))
endmodule
END
# A timed design settles by nonblocking assignments, on purpose.
verilator --lint-only --timing -Wno-INITIALDLY -Itestbench/harness "$scratch/icarus.v"
verilator --cc --Mdir "$scratch" --prefix Vtop "$scratch/stub.v"
verilator --cc --Mdir "$scratch" --top-module harness "$scratch/stub.v" testbench/harness/core.v

include=$(verilator --getenv VERILATOR_ROOT)/include
g++ -std=c++17 -fsyntax-only -Wall -Wextra -Werror -isystem "$include" -isystem "$include/vltstd" \
  -isystem "$scratch" testbench/harness/*.cpp
cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability testbench/harness/*.cpp
