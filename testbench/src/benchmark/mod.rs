//! Measures the engines and the decoder beside their peers, in one run on one machine.

mod captures;
mod peers;

pub use captures::{Decoding, decoding};
#[doc(hidden)]
pub use peers::stock_scheduler;

use crate::script::{Overrides, Script, play_all};
use crate::{Design, EngineKind, Error, Host, Monitor, Pins, Sim};
use hd667xx_chips::Chip;
use hd667xx_font::BUILT_IN;
use hd667xx_waveforms::glass::{Glass, Material};
use hd667xx_waveforms::time::Time;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The full HD66726: five lines of text, a blinking cursor and gray icons.
const WORKLOAD: &str =
    "bus i80-8\n fill segram 75\n fill ddram 41\n set NL=5 C=1 B=1 AMP=1 D=1\n wait 2 clocks";
/// For us and for every peer, the quickest of this many runs counts. Other work on the machine only
/// ever adds time.
const REPEATS: usize = 5;

fn best_of<T>(repeats: usize, mut run: impl FnMut() -> Result<Duration, T>) -> Result<Duration, T> {
    (0..repeats).try_fold(Duration::MAX, |best, _| Ok(best.min(run()?)))
}

struct GlassMonitor(Glass, u64);

impl Monitor for GlassMonitor {
    fn observe(&mut self, time: Time, pins: &Pins) {
        self.1 += u64::from(self.0.feed(time, &pins.outputs.drive).is_some());
    }
}

/// Starts the workload on `design`, calls `started`, and times `frames` frames with the glass on.
fn time_frames(
    design: &Design,
    frames: u64,
    started: impl FnOnce(),
) -> Result<(Duration, Pins), Error> {
    let script = Script::parse(WORKLOAD, &Overrides::default())?;
    let sim = Sim::new(design, script.setup())?;
    let (host, glass) = (
        Host::new(&sim),
        sim.watch(GlassMonitor(Glass::new(design.chip(), Material::default()), 0)),
    );
    sim.run(play_all(&host, script.steps(), |_| {}))?;
    started();
    let clock = Instant::now();
    sim.run(
        sim.wait(
            script
                .setup()
                .clocks(frames as f64 * f64::from(design.chip().spec().duty(5).frame_clocks())),
        ),
    )?;
    match glass.borrow().1 {
        seen if seen == frames => Ok((clock.elapsed(), sim.pins())),
        seen => Err(Error::Failed(format!("the glass saw {seen} of {frames} frames"))),
    }
}

fn quickest(design: &Design, frames: u64) -> Result<Duration, Error> {
    best_of(REPEATS, || Ok(time_frames(design, frames, || {})?.0))
}

/// Frames a second on one of the project's engines.
pub fn engine(kind: EngineKind) -> Result<f64, Error> {
    let frames = if kind == EngineKind::Icarus { 2 } else { 150 };
    Ok(frames as f64
        / quickest(&Design::new(kind, Chip::Hd66726, &BUILT_IN)?, frames)?.as_secs_f64())
}

/// Frames a second in rust-hdl's own `Simulation`, which is spared the idle clocks as ours are.
pub fn stock_simulation() -> Result<f64, Error> {
    let trace = Arc::new(peers::record()?);
    Ok(best_of(REPEATS, || peers::stock_simulation(&trace))?.as_secs_f64().recip())
}

/// Frames a second in cocotb on Icarus, likewise. `python` is an interpreter that has cocotb 2.
pub fn cocotb(python: &str) -> Result<f64, Error> {
    let trace = peers::record()?;
    Ok(best_of(REPEATS, || peers::cocotb(&trace, python))?.as_secs_f64().recip())
}

/// The most memory that this process has held, in bytes, where the system says.
pub fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// For ten times the frames on `rtl`: the factor in time, and the bytes of memory added.
/// Call it before anything else that takes memory.
pub fn scaling() -> Result<(f64, Option<u64>), Error> {
    let design = Design::rtl(Chip::Hd66726);
    let (short, before) = (quickest(&design, 50)?, peak_memory());
    let long = quickest(&design, 500)?;
    Ok((
        long.as_secs_f64() / short.as_secs_f64(),
        // The system counts pages lazily, so even the peak can read lower later.
        before.zip(peak_memory()).map(|(before, after)| after.saturating_sub(before)),
    ))
}
