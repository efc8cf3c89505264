//! A user's test of `harness/tft_top.v`, with all its checks, beside bare Verilator and cocotb.

use super::workload::REPEATS;
use crate::Error;
use crate::prelude::*;
use crate::tools::{self, Workshop};
use std::time::{Duration, Instant, SystemTime};

const TOP: &str = include_str!("../../harness/tft_top.v");
const CLOCK_MHZ: u32 = 12;
/// Long enough for the module to be sent pictures.
const CLOCKS: u64 = 3_000_000;
const ICARUS_CLOCKS: u64 = 20_000;
/// The top's divider counts to this.
const DIVISOR: u64 = 240;

/// The design's files, for us and for our peers.
pub struct UserTest(Workshop);

/// Clocks a second, or for an edit, verdicts a second.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rates {
    /// Of our testbench.
    pub ours: f64,
    /// Of its peer.
    pub peer: f64,
}

impl Rates {
    fn of(count: u64, ours: Duration, peer: Duration) -> Self {
        Rates { ours: count as f64 / ours.as_secs_f64(), peer: count as f64 / peer.as_secs_f64() }
    }
}

/// The seconds that a peer printed, if the number after them is as `expected`.
fn reported(peer: &str, printed: &str, expected: u64) -> Result<Duration, Error> {
    let seconds = printed
        .trim()
        .strip_suffix(&format!(" {expected}"))
        .and_then(|seconds| seconds.parse().ok());
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| Error::Failed(format!("{peer} did not end as our test does")))
}

/// The best of each time that `turn` takes. They are taken in turns, so that a busy spell of the machine slows all.
fn best_in_turns<const N: usize>(
    turn: impl Fn() -> Result<[Duration; N], Error>,
) -> Result<[Duration; N], Error> {
    let mut best = [Duration::MAX; N];
    for _ in 0..REPEATS {
        let times = turn()?;
        best = std::array::from_fn(|index| best[index].min(times[index]));
    }
    Ok(best)
}

impl UserTest {
    /// Writes the files.
    pub fn new() -> Result<Self, Error> {
        let mut build = hd667xx_synth::Build::new(Chip::Hd66726);
        (build.clock_hz, build.tft) =
            (CLOCK_MHZ.mhz().hertz(), Some(Tft::new(TftController::St7789)));
        Workshop::new(&[
            ("tft.v", &build.module(false)?),
            ("tft_top.v", TOP),
            ("lcd_host.v", include_str!("../../harness/lcd_host.v")),
            ("bare_top.cpp", include_str!("../../harness/bare_top.cpp")),
            ("cocotb_top.py", include_str!("../../harness/cocotb_top.py")),
            ("clocks.txt", &ICARUS_CLOCKS.to_string()),
        ])
        .map(UserTest)
    }

    /// What `test` gives, and how long it takes once the design is running.
    fn time<T>(
        &self,
        engine: EngineKind,
        test: impl AsyncFnOnce(Dut) -> T,
    ) -> Result<(T, Duration), Error> {
        let files = ["tft_top.v", "lcd_host.v"].map(|name| self.0.path().join(name));
        let (top, mut result) =
            (Top::verilog("tft_top", &files).clock("clk", CLOCK_MHZ.mhz()), None);
        Testbench::new("benchmark", top)
            .engine(engine)
            .timeout(10.s())
            .keep_below(self.0.path())
            .try_run(async |dut| {
            dut.get("ready");
            let started = Instant::now();
            result = Some((test(dut).await, started.elapsed()));
        })?;
        result.ok_or_else(|| Error::Failed("the test did not run".into()))
    }

    /// The clocks that left `ready` high, and the time.
    fn every_clock_on(&self, engine: EngineKind, clocks: u64) -> Result<(u64, Duration), Error> {
        self.time(engine, async |dut| {
            let mut ready = 0;
            for _ in 0..clocks {
                dut.cycles(1).await;
                ready += dut.get("ready") as u64;
            }
            ready
        })
    }

    fn build_bare(&self) -> Result<Duration, Error> {
        let build = "--cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast -Wno-fatal --top-module tft_top \
            -MAKEFLAGS OPT_FAST=-O2 -o bare tft.v lcd_host.v tft_top.v bare_top.cpp";
        let started = Instant::now();
        tools::run(self.0.command("verilator").args(build.split_whitespace()))?;
        Ok(started.elapsed())
    }

    /// On Verilator, beside a bare C++ loop: one long wait, and awaiting every clock to read a port.
    pub fn on_verilator(&self) -> Result<[Rates; 2], Error> {
        EngineKind::Verilator.check_installed()?;
        self.build_bare()?;
        let [long, each, peer] = best_in_turns(|| {
            let ((), long) =
                self.time(EngineKind::Verilator, async |dut| dut.cycles(CLOCKS).await)?;
            let (ready, each) = self.every_clock_on(EngineKind::Verilator, CLOCKS)?;
            let printed = tools::run(
                self.0
                    .command(&self.0.path().join("obj_dir/bare").to_string_lossy())
                    .arg(CLOCKS.to_string()),
            )?;
            Ok([long, each, reported("the loop around Verilator", &printed, ready)?])
        })?;
        Ok([long, each].map(|ours| Rates::of(CLOCKS, ours, peer)))
    }

    /// Awaiting every clock on Icarus, beside cocotb. `python` is an interpreter that has cocotb 2.
    pub fn on_icarus(&self, python: &str) -> Result<Rates, Error> {
        let [ours, peer] = best_in_turns(|| {
            let (_, ours) = self.every_clock_on(EngineKind::Icarus, ICARUS_CLOCKS)?;
            tools::run(self.0.command(python).arg("cocotb_top.py"))?;
            let result = self.0.read_text("result.txt")?;
            Ok([ours, reported("cocotb", &result, ICARUS_CLOCKS % DIVISOR)?])
        })?;
        Ok(Rates::of(ICARUS_CLOCKS, ours, peer))
    }

    /// From an edit of the Verilog to a test's verdict, beside building the bare loop again.
    pub fn after_an_edit(&self) -> Result<Rates, Error> {
        let greets = async |dut: Dut| {
            dut.rising("ready").await;
            dut.lcd().assert_text(&["Pager ready", "0"]).await;
        };
        self.time(EngineKind::Verilator, greets)?;
        self.build_bare()?;
        // No earlier run has made this edit, so it is not in the cache.
        self.0.write(
            "tft_top.v",
            format!("// {:?}\n{}", SystemTime::now(), TOP.replace("calls + 1", "calls + 2")),
        )?;
        let started = Instant::now();
        self.time(EngineKind::Verilator, greets)?;
        Ok(Rates::of(1, started.elapsed(), self.build_bare()?))
    }

    /// The bytes of memory that a test adds from a tenth of its time to its end. It drives an input
    /// in every clock.
    pub fn memory_growth(&self) -> Result<Option<u64>, Error> {
        let grown = self.time(EngineKind::Verilator, async |dut| {
            let mut early = None;
            for clock in 0..CLOCKS {
                dut.set("call", clock % 2);
                dut.cycles(1).await;
                early = if clock == CLOCKS / 10 { super::workload::memory("VmRSS") } else { early };
            }
            Some(super::workload::memory("VmRSS")?.saturating_sub(early?))
        });
        Ok(grown?.0)
    }
}
