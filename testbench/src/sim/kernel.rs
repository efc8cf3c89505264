//! Simulated time: the two clocks, the wires around the chip, and the engine between them.
//!
//! `clk` rises every 10 ns. A pin that is set at time t is seen by the first edge after t. While
//! the logic is idle, time jumps to the next change of an input.

use super::{HostPins, Monitor, Pins};
use crate::engine::Engine;
use crate::{CLK_PERIOD, Error, Setup};
use hd667xx_chips::Bus;
use hd667xx_waveforms::pins::{Inputs, Outputs, Wires};
use hd667xx_waveforms::time::{SECOND, Time};
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

/// Even the fastest oscillator leaves the logic idle once in a row.
const RESTLESS_LIMIT: u64 = 10_000;

pub(super) struct Kernel {
    pub now: Time,
    pub pins: Pins,
    pub skips_idle: bool,
    pub clocks_run: u64,
    /// Logic that never rests is an error, and not just slow.
    pub requires_idle: bool,
    /// Clocks since the logic was idle or the bus moved.
    pub restless: u64,
    /// With whether each wants the oscillator's edges.
    pub monitors: Vec<(Rc<RefCell<dyn Monitor>>, bool)>,
    /// If the monitors get the internal signals: the times in which they do not.
    pub sampling: Option<Vec<Range<Time>>>,
    samples: Vec<u64>,
    setup: Setup,
    engine: Box<dyn Engine>,
    idle: bool,
    next_clk: Time,
    oscillator_edges: u64,
    next_osc: Time,
}

/// The level of each wire: the chip's, the host's, a key's, or else the pull-up's.
fn resolve(setup: &Setup, host: &HostPins, outputs: &Outputs, keys: [u8; 4]) -> Wires {
    let strobed = (0..4)
        .filter(|strobe| outputs.kst_n >> strobe & 1 == 0)
        .fold(0, |low, strobe| low | keys[strobe]);
    let db = host.db.unwrap_or(if setup.bus == Bus::Serial { !strobed } else { 0xFF });
    Wires {
        reset_n: host.reset_n,
        cs_n: host.cs_n,
        rs: host.rs,
        e_wr_scl: host.e_wr_scl,
        rw_rd_sda: host.rw_rd_sda.unwrap_or(outputs.sda_out || !outputs.sda_oe),
        db: if host.db.is_some() {
            db
        } else {
            db & !outputs.db_oe | outputs.db_out & outputs.db_oe
        },
    }
}

impl Kernel {
    pub fn new(setup: Setup, engine: Box<dyn Engine>) -> Self {
        let host = HostPins { reset_n: false, ..HostPins::at_rest(&setup) };
        let outputs = Outputs { kst_n: 0xF, irq_n: true, ..Outputs::default() };
        let inputs = Inputs {
            wires: resolve(&setup, &host, &outputs, [0; 4]),
            osc: true,
            im: setup.bus.mode_pins(setup.id),
        };
        let pins = Pins { host, inputs, outputs, keys: [0; 4] };
        let mut kernel = Kernel {
            now: 0,
            pins,
            skips_idle: true,
            clocks_run: 0,
            requires_idle: false,
            restless: 0,
            monitors: Vec::new(),
            sampling: None,
            samples: Vec::new(),
            setup,
            engine,
            idle: false,
            next_clk: CLK_PERIOD,
            oscillator_edges: 0,
            next_osc: 0,
        };
        kernel.schedule_oscillator();
        kernel
    }

    fn schedule_oscillator(&mut self) {
        self.oscillator_edges += 1;
        self.next_osc = (self.oscillator_edges as f64 * (SECOND / 2) as f64
            / self.setup.oscillator_hz)
            .ceil() as Time;
    }

    fn wake(&mut self) {
        if std::mem::take(&mut self.idle) {
            self.next_clk = (self.now / CLK_PERIOD + 1) * CLK_PERIOD;
        }
    }

    /// Follows a change of the host's pins, the keys or the outputs.
    pub fn propagate(&mut self) {
        let wires = resolve(&self.setup, &self.pins.host, &self.pins.outputs, self.pins.keys);
        if std::mem::replace(&mut self.pins.inputs.wires, wires) != wires {
            self.wake();
        }
        self.monitors
            .iter()
            .for_each(|(monitor, _)| monitor.borrow_mut().observe(self.now, &self.pins));
        self.sample();
    }

    /// Hands the internal signals to the monitors, if they are to have them.
    #[inline]
    pub fn sample(&mut self) {
        let Some(pauses) = &self.sampling else { return };
        let words = (!pauses.iter().any(|pause| pause.contains(&self.now))).then(|| {
            self.samples.clear();
            self.engine.sample(&self.pins.inputs, &mut self.samples);
            &self.samples[..]
        });
        self.monitors
            .iter()
            .for_each(|(monitor, _)| monitor.borrow_mut().observe_internals(self.now, words));
    }

    /// Runs until `deadline`, or if `watching`, until an output changes.
    pub fn advance(&mut self, deadline: Time, watching: bool) -> Result<(), Error> {
        loop {
            let limit = deadline.min(self.next_osc);
            if !self.idle && self.next_clk <= limit {
                let lasts = |pause: &Range<Time>| pause.contains(&self.now) && limit < pause.end;
                let clocks = match &self.sampling {
                    Some(pauses) if !pauses.iter().any(lasts) => 1,
                    _ => (limit - self.next_clk) / CLK_PERIOD + 1,
                };
                let progress =
                    self.engine.run(&self.pins.inputs, clocks, &mut self.pins.outputs)?;
                self.clocks_run += progress.clocks;
                self.next_clk += progress.clocks * CLK_PERIOD;
                self.now = self.next_clk - CLK_PERIOD;
                self.idle = progress.idle && self.skips_idle;
                self.restless = if progress.idle { 0 } else { self.restless + progress.clocks };
                if self.requires_idle && self.restless > RESTLESS_LIMIT {
                    return Err(Error::Failed(format!(
                        "`idle` has stayed low for {RESTLESS_LIMIT} clocks"
                    )));
                }
                if progress.changed {
                    self.propagate();
                    if watching {
                        return Ok(());
                    }
                } else {
                    self.sample();
                }
                continue;
            }
            self.now = limit;
            if limit == self.next_osc {
                self.pins.inputs.osc ^= true;
                self.schedule_oscillator();
                self.wake();
                for (monitor, _) in
                    self.monitors.iter().filter(|(_, wants_oscillator)| *wants_oscillator)
                {
                    monitor.borrow_mut().observe(self.now, &self.pins);
                }
                self.sample();
            }
            if limit == deadline {
                return Ok(());
            }
        }
    }
}
