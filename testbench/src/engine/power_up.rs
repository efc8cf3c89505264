//! Powers up a core that has no initial values, before time 0.
//!
//! The tests and the model begin with blank RAM. So the core gets `por_n`, then zeros through its
//! own bus, and then `por_n` again, which leaves it as the usual export is at power-up.

use super::ports::{INPUTS, input_values};
use crate::Error;
use crate::circuit::verilog::{inputs_of, tokens};
use crate::circuit::{Build, Circuit, Deposit, Ran, Signals};
use crate::sim::clock::Clock;
use hd667xx_chips::{AnyChip, Bus, CLEAR_CLOCKS, Ram, start_byte};
use hd667xx_waveforms::pins::{Inputs, Wires};
use hd667xx_waveforms::time::Time;
use std::ops::Range;
use std::sync::Arc;

const POR: &str = "por_n";

/// The inputs for some clocks.
#[derive(Clone, Copy)]
pub struct Step {
    pub inputs: Inputs,
    pub por_n: bool,
    pub clocks: u64,
}

/// What a core without initial values is put through.
#[derive(Clone)]
pub struct PowerUp {
    /// `por_n` is a port of its top. If not, its own logic drives that.
    pub has_port: bool,
    pub steps: Arc<[Step]>,
}

/// The wires for a byte, each with its clocks.
fn write(bus: Bus, rest: Wires, rs: bool, byte: u8) -> Vec<(Wires, u64)> {
    if bus == Bus::Serial {
        let word = u16::from_be_bytes([start_byte(false, rs, false), byte]);
        let bit = |bit: u16, e_wr_scl| Wires {
            cs_n: false,
            e_wr_scl,
            rw_rd_sda: word >> bit & 1 != 0,
            ..rest
        };
        let bits = (0..16).rev().flat_map(|place| [(bit(place, false), 2), (bit(place, true), 2)]);
        return bits.chain([(bit(0, true), 2), (rest, 2)]).collect();
    }
    // A nibble goes on both halves of the pins, since the chips differ in that.
    let parts =
        if bus.is_four_bit() { vec![(byte >> 4) * 0x11, (byte & 15) * 0x11] } else { vec![byte] };
    let cycle = |db| {
        let held = Wires { cs_n: false, rs, db, ..rest };
        [(Wires { e_wr_scl: !rest.e_wr_scl, ..held }, 2), (held, 4)]
    };
    parts.into_iter().flat_map(cycle).collect()
}

fn steps(chip: AnyChip) -> Vec<Step> {
    let spec = chip.spec();
    let slowness = |&bus: &Bus| (bus == Bus::Serial, bus.is_four_bit());
    let bus = spec.buses.iter().copied().min_by_key(slowness).unwrap_or(Bus::Serial);
    let high = bus == Bus::Serial || bus.is_i80();
    let rest =
        Wires { reset_n: true, cs_n: true, rs: true, e_wr_scl: high, rw_rd_sda: high, db: 0 };
    let step = |wires, osc, clocks| Step {
        inputs: Inputs { wires, osc, im: bus.mode_pins(false) },
        por_n: true,
        clocks,
    };
    let reset = step(Wires { reset_n: false, ..rest }, false, 4);
    let por = Step { por_n: false, ..reset };

    // The reset clears DDRAM by itself.
    let mut steps = vec![por, Step { clocks: 16, ..reset }];
    steps.extend((0..2 * CLEAR_CLOCKS + 4).map(|half| step(rest, half % 2 == 1, 8)));
    for map in spec.rams.iter().filter(|map| map.ram != Ram::Ddram) {
        let address =
            spec.address_bytes(map.ram, 0).into_iter().flatten().map(|byte| (false, byte));
        let bytes = address.chain(std::iter::repeat_n((true, 0), map.size()));
        let wires = bytes.flat_map(|(rs, byte)| write(bus, rest, rs, byte));
        steps.extend(wires.map(|(wires, clocks)| step(wires, false, clocks)));
    }
    steps.extend([step(rest, false, 16), por]);
    steps
}

impl PowerUp {
    /// That of a user's Verilog, if it has a `por_n` anywhere.
    pub fn of(chip: AnyChip, verilog: &str) -> Option<Self> {
        let all = tokens::tokens(verilog);
        all.iter().find(|token| token.text == POR)?;
        let top = tokens::modules(&all).into_iter().find(|module| module.name == chip.name())?;
        Some(PowerUp { has_port: inputs_of(&top).contains(POR), steps: steps(chip).into() })
    }

    /// `build`, but that each of its circuits has been through the steps.
    pub fn before(&self, build: Build) -> Build {
        let (steps, signals, start) =
            (self.steps.clone(), build.signals.clone(), build.start.clone());
        let start = move |clock| {
            Ok(Box::new(Powered::new(start(clock)?, clock, &signals, &steps)?) as Box<dyn Circuit>)
        };
        Build { start: Arc::new(start), start_whole: None, ..build }
    }

    /// The same with the first `por_n` alone.
    #[cfg(feature = "icarus")]
    pub fn only_por(&self) -> Self {
        PowerUp { steps: self.steps[..1].into(), ..*self }
    }
}

/// A circuit whose edge 0 and time 0 come after its power-up.
struct Powered {
    circuit: Box<dyn Circuit>,
    edges: u64,
    time: Time,
}

impl Powered {
    fn new(
        mut circuit: Box<dyn Circuit>,
        clock: Clock,
        signals: &Signals,
        steps: &[Step],
    ) -> Result<Self, Error> {
        let pins = INPUTS.map(|(name, _)| signals.position(name));
        let drive = |circuit: &mut dyn Circuit, levels: [u8; 8], por_n: bool| {
            let levels =
                pins.into_iter().zip(levels).chain([(signals.position(POR), por_n.into())]);
            levels.for_each(|(pin, level)| {
                pin.into_iter().for_each(|pin| circuit.write(pin, 0, level.into()))
            });
            circuit.settle()
        };
        let mut edges = 0;
        for step in steps {
            drive(&mut *circuit, input_values(&step.inputs), step.por_n)?;
            let end = edges + 2 * step.clocks;
            while edges < end {
                let ran = circuit.run(edges..end)?;
                edges = ran.error.map_or(Ok(ran.end), Err)?;
            }
        }
        let time = clock.time_of(edges);
        circuit.move_to(time);
        // The kernel takes every input to begin low.
        drive(&mut *circuit, [0; 8], true)?;
        Ok(Powered { circuit, edges, time })
    }
}

impl Circuit for Powered {
    fn write(&mut self, input: usize, index: usize, word: u64) {
        self.circuit.write(input, index, word);
    }

    fn has_unseen_input(&self) -> bool {
        self.circuit.has_unseen_input()
    }

    fn deposit(&mut self, deposit: Deposit) -> bool {
        self.circuit.deposit(deposit)
    }

    fn read(&mut self, signal: usize, index: usize) -> Option<u64> {
        self.circuit.read(signal, index)
    }

    fn read_partly(&mut self, signal: usize, index: usize) -> (u64, u64) {
        self.circuit.read_partly(signal, index)
    }

    fn read_before(&mut self, signal: usize, index: usize) -> Result<(u64, u64), Error> {
        self.circuit.read_before(signal, index)
    }

    fn watch(&mut self, signals: &[usize]) {
        self.circuit.watch(signals);
    }

    fn settle(&mut self) -> Result<bool, Error> {
        self.circuit.settle()
    }

    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error> {
        let ran =
            self.circuit.run(edges.start + self.edges..edges.end.saturating_add(self.edges))?;
        Ok(Ran { end: ran.end - self.edges, ..ran })
    }

    fn move_to(&mut self, time: Time) {
        self.circuit.move_to(time.saturating_add(self.time));
    }

    fn take_printed(&mut self) -> String {
        self.circuit.take_printed()
    }
}
