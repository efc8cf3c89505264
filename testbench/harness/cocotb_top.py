"""The benchmark's peer for a test: cocotb awaits every clock of tft_top.v, and reads a port.

It runs for the clocks in clocks.txt. The seconds that they took and the divider go to result.txt.
"""

import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, RisingEdge
from cocotb_tools.runner import get_runner


@cocotb.test()
async def every_clock(dut: Any) -> None:
    """Reads `ready` at each edge."""
    dut.rst.value = 0
    dut.call.value = 0
    Clock(dut.clk, 83_334, unit="ps").start(start_high=False)
    started = time.perf_counter()
    for _ in range(int(Path("clocks.txt").read_text())):
        await RisingEdge(dut.clk)
        int(dut.ready.value)
    await FallingEdge(dut.clk)
    Path("result.txt").write_text(f"{time.perf_counter() - started} {int(dut.div.value)}")


if __name__ == "__main__":
    runner = get_runner("icarus")
    sources = ["tft.v", "lcd_host.v", "tft_top.v"]
    runner.build(sources=sources, hdl_toplevel="tft_top", build_dir=".")
    runner.test(hdl_toplevel="tft_top", test_module="cocotb_top", test_dir=".")
