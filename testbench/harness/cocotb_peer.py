"""The benchmark's peer: real cocotb plays the recorded pins into the core in Icarus.

Each line of trace.txt is the packed inputs in hexadecimal and the clocks to hold them for. A line
of `start` begins the timed part. The seconds that it took and the final pins go to result.txt.
"""

import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge
from cocotb_tools.runner import get_runner


@cocotb.test()
async def replay(dut: Any) -> None:
    """Holds each set of inputs for its clocks."""
    dut.pins.value = 0
    Clock(dut.clk, 10, unit="ns").start(start_high=False)
    started = 0.0
    for line in Path("trace.txt").read_text().splitlines():
        if line == "start":
            started = time.perf_counter()
            continue
        pins, clocks = line.split()
        dut.pins.value = int(pins, 16)
        await ClockCycles(dut.clk, int(clocks))
    await FallingEdge(dut.clk)
    seconds = time.perf_counter() - started
    Path("result.txt").write_text(f"{seconds} {int(dut.seg.value):x} {int(dut.com.value):x}")


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(sources=["harness.v", "core.v"], hdl_toplevel="harness", build_dir=".")
    runner.test(hdl_toplevel="harness", test_module="cocotb_peer", test_dir=".")
