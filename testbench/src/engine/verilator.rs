//! The `verilator` engine for a core alone. It sees only the ports, so Verilator may optimise all else.
#![allow(unsafe_code)]

use super::power_up::PowerUp;
use super::{Engine, Progress, harness};
use crate::Error;
use crate::circuit::verilator::library::{LIFECYCLE, Parts};
use hd667xx_chips::AnyChip;
use hd667xx_waveforms::pins::{Inputs, Outputs};
use std::ffi::{CString, c_char, c_void};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

/// Mirrors the struct in `harness/verilator.cpp`.
#[repr(C)]
#[derive(Default)]
struct State {
    seg: [u32; 4],
    com: [u32; 4],
    others: u64,
    idle: u32,
    changed: u32,
    stopped_at: u32,
}

/// A loaded build.
#[derive(Clone, Copy)]
pub struct Library {
    #[cfg_attr(not(feature = "signoff"), allow(dead_code))]
    chip: AnyChip,
    open: unsafe extern "C" fn(u32) -> *mut c_void,
    run: unsafe extern "C" fn(*mut c_void, u32, u64, *mut State) -> u64,
    close: unsafe extern "C" fn(*mut c_void, *const c_char),
}

impl Library {
    /// `own` are more options for Verilator.
    pub fn build(chip: AnyChip, verilog: &str, own: &str) -> Result<Self, Error> {
        let common = "--no-timing --top-module harness harness.v core.v".split(' ');
        let arguments = Vec::from_iter(common.chain(own.split_whitespace()).map(String::from));
        let wrapper = harness::source(chip);
        let files = [
            ("core.v", verilog),
            ("harness.v", &wrapper),
            ("model.cpp", include_str!("../../harness/verilator.cpp")),
        ];
        let parts = Parts { prefix: "Vharness", arguments: &arguments, files: &files, unseen: "" };
        // SAFETY: the harness defines these as declared.
        parts.load(|library| unsafe {
            Ok(Library {
                chip,
                open: *library.get("hd667xx_open")?,
                run: *library.get("hd667xx_run")?,
                close: *library.get("hd667xx_close")?,
            })
        })
    }

    /// That of a user's core. One with a `power_up` starts from random values.
    pub fn of_core(
        chip: AnyChip,
        verilog: &str,
        power_up: Option<&PowerUp>,
    ) -> Result<Self, Error> {
        let options = power_up.map_or("", |power_up| match power_up.has_port {
            true => "--x-initial unique -CFLAGS -DRANDOM_START -DPOR",
            false => "--x-initial unique -CFLAGS -DRANDOM_START",
        });
        Self::build(chip, verilog, &format!("--assert {options}"))
    }

    /// Each run goes through `power_up` first, and from other random values.
    pub fn powered_starter(
        self,
        power_up: Option<PowerUp>,
    ) -> impl Fn() -> Result<Box<dyn Engine>, Error> + Send + Sync + 'static {
        let runs = AtomicU32::new(1);
        move || {
            let mut core = self.open(runs.fetch_add(1, Ordering::Relaxed), None);
            for step in power_up.iter().flat_map(|power_up| &power_up.steps[..]) {
                let (pins, mut clocks) =
                    (harness::pack(&step.inputs) | u32::from(!step.por_n) << harness::POR_BIT, 0);
                while clocks < step.clocks {
                    clocks += core.run_packed(pins, step.clocks - clocks)?;
                }
            }
            // So that the first clock shows the outputs.
            core.state = State::default();
            Ok(Box::new(core))
        }
    }

    /// `fault` selects a planted fault. Each run leaves its line counts in the folder `coverage`.
    #[cfg_attr(not(feature = "signoff"), allow(dead_code))]
    pub fn starter(
        self,
        fault: u32,
        coverage: Option<PathBuf>,
    ) -> impl Fn() -> Result<Box<dyn Engine>, Error> + Send + Sync + 'static {
        let runs = AtomicU64::new(0);
        move || {
            let name = format!("{}-{}.dat", self.chip.name(), runs.fetch_add(1, Ordering::Relaxed));
            let counts =
                coverage.as_ref().and_then(|folder| CString::new(folder.join(name).to_str()?).ok());
            Ok(Box::new(self.open(fault, counts)))
        }
    }

    /// `choice` is the fault of a build that has some, or else the seed of a random start.
    fn open(self, choice: u32, counts: Option<CString>) -> Verilated {
        let _alone = LIFECYCLE.lock();
        // SAFETY: it takes any number, and returns an instance that only `Verilated` uses.
        let instance = unsafe { (self.open)(choice) };
        Verilated { library: self, instance, state: State::default(), counts }
    }
}

struct Verilated {
    library: Library,
    instance: *mut c_void,
    state: State,
    counts: Option<CString>,
}

impl Verilated {
    fn run_packed(&mut self, pins: u32, limit: u64) -> Result<u64, Error> {
        // SAFETY: the instance is open until `drop`, and `state` has the layout that it expects.
        let clocks = unsafe { (self.library.run)(self.instance, pins, limit, &mut self.state) };
        match self.state.stopped_at {
            0 => Ok(clocks),
            line => Err(Error::Failed(format!(
                "the Verilog stopped the run at its line {line}, with `$error`, `$finish` or a failed assertion"
            ))),
        }
    }
}

impl Engine for Verilated {
    fn run(
        &mut self,
        inputs: &Inputs,
        limit: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error> {
        let clocks = self.run_packed(harness::pack(inputs), limit)?;
        let State { seg, com, others, idle, changed, .. } = self.state;
        let before = *outputs;
        if changed != 0 {
            let join = |words: [u32; 4]| {
                words.iter().rev().fold(0, |value, &word| value << 32 | u128::from(word))
            };
            *outputs = harness::unpack(join(seg), join(com), others);
        }
        Ok(Progress { clocks, idle: idle != 0, changed: changed != 0 && before != *outputs })
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        let _alone = LIFECYCLE.lock();
        // SAFETY: the instance is closed once, and the path is null or outlives the call.
        unsafe {
            (self.library.close)(
                self.instance,
                self.counts.as_ref().map_or(std::ptr::null(), |path| path.as_ptr()),
            )
        }
    }
}
