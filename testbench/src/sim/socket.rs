//! A core's place in a design: its pins, the monitors on them, and the host's connector.

use super::connector::{Connector, DRIVEN, READ};
use super::pins::{HostPins, Monitor, Pins};
use super::running::{Fixture, Running};
use crate::circuit::{Role, Signals};
use crate::engine::ports::{self, INPUTS, OUTPUTS};
use crate::{AnySetup, Error};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_io::counted;
use hd667xx_waveforms::pins::{Inputs, Wires};
use std::cell::RefCell;
use std::rc::Rc;

/// The signals of a core's ports.
#[derive(Clone)]
pub struct Site {
    pub chip: AnyChip,
    /// What their paths start with: nothing, or a block's path and a dot.
    pub prefix: String,
    /// In the order of [`ports::all`].
    ports: Vec<usize>,
}

impl Site {
    /// The core that the block at `prefix` is, if it has all the ports of `chip`.
    pub fn at(signals: &Signals, prefix: &str, chip: AnyChip) -> Result<Self, String> {
        let find = |(name, width): (&str, usize)| {
            let signal = signals.position(&format!("{prefix}{name}"));
            signal.filter(|&signal| signals.all[signal].info.width == width).ok_or_else(|| {
                format!(
                    "the design has no port `{name}` of {}, as {} has",
                    counted(width, "bit"),
                    chip.with_article()
                )
            })
        };
        Ok(Site {
            chip,
            prefix: prefix.into(),
            ports: ports::all(chip).map(find).collect::<Result<_, _>>()?,
        })
    }

    /// The signal of a port. The name must be one of [`ports::all`].
    pub fn port(&self, name: &str) -> usize {
        let place = ports::all(self.chip).position(|port| port.0 == name);
        self.ports[place.expect("it is a core's port")]
    }

    #[cfg(feature = "prelude")]
    pub fn has_port(&self, signal: usize) -> bool {
        self.ports.contains(&signal)
    }

    /// A host on the core's own ports.
    pub fn connector(&self, bus: Bus) -> Connector {
        Connector {
            driven: DRIVEN.map(|pin| Some(self.port(pin))),
            read: READ.map(|pin| self.port(pin)),
            has_keys: bus == Bus::Serial,
            data_shifts: [0; 2],
        }
    }
}

pub struct Socket {
    pub site: Site,
    pub pins: Pins,
    /// The wires at the host's end.
    pub wires: Wires,
    pub connector: Option<Connector>,
    /// Our host has begun a byte on a 4-bit bus, and means to end it.
    pub is_within_byte: bool,
    monitors: Vec<Rc<RefCell<dyn Monitor>>>,
    /// The pins as the monitors last saw them.
    shown: Pins,
    follows_oscillator: bool,
    was_reset: bool,
    /// The bits of each input that are X or Z.
    unknown: [u8; 8],
}

impl Socket {
    pub fn new(site: Site, setup: &AnySetup) -> Self {
        let (inputs, outputs) = (ports::inputs([0; 8]), Default::default());
        let pins = Pins { host: HostPins::at_rest(setup), inputs, outputs, keys: [0; 4] };
        Socket {
            site,
            pins,
            wires: inputs.wires,
            connector: None,
            is_within_byte: false,
            monitors: Vec::new(),
            shown: pins,
            follows_oscillator: false,
            was_reset: false,
            unknown: [0; 8],
        }
    }

    pub fn add(&mut self, monitor: Rc<RefCell<dyn Monitor>>, design: &mut Running) {
        self.monitors.push(monitor);
        self.ask_for_oscillator(design);
    }

    /// The level of the oscillator, which `pins` may not have followed.
    pub fn oscillator(&self, design: &mut Running) -> bool {
        match self.site.ports[0] {
            port if design.signals.all[port].role == Role::Input => design.driven(port, 0) == 1,
            port => design.get(port) == Some(1),
        }
    }

    /// The oscillator's edges are many, so they are seen only while a monitor wants them.
    fn ask_for_oscillator(&mut self, design: &mut Running) {
        let wanted = self.monitors.iter().any(|monitor| monitor.borrow().wants_oscillator());
        design.wants_other_signals |=
            std::mem::replace(&mut self.follows_oscillator, wanted) != wanted;
    }

    /// Fails if the chip has just taken in a bit that was `unknown`.
    fn check_strobe(&self, unknown: Inputs) -> Result<(), Error> {
        let (wires, spec) = (self.shown.inputs.wires, self.site.chip.spec());
        let (bus, _) = ports::mode(self.site.chip, &self.shown.inputs);
        let (is_serial, is_i80) = (bus == Bus::Serial, bus.is_i80());
        let is_selected = wires.reset_n && (!wires.cs_n || spec.rs_is_cs && !is_serial);
        let strobe = self.pins.inputs.wires.e_wr_scl;
        let takes_in = strobe != wires.e_wr_scl && strobe == (is_serial || is_i80);
        let data_pins = if spec.data_pins == 4 {
            0x0F
        } else if bus.is_four_bit() {
            0xF0
        } else {
            0xFF
        };
        let writes = !is_serial && (is_i80 || !wires.rw_rd_sda || !spec.readable);
        let pins = [
            ("im", unknown.im & 6 != 0),
            ("rs", unknown.wires.rs && !is_serial),
            (
                "rw_rd_sda",
                unknown.wires.rw_rd_sda
                    && !self.shown.outputs.sda_oe
                    && (is_serial || spec.readable),
            ),
            ("db_in", unknown.wires.db & data_pins != 0 && writes),
        ];
        match pins.iter().find(|pin| pin.1 && is_selected && takes_in) {
            Some((pin, _)) => Err(Error::Failed(format!(
                "`{}{pin}` is X or Z as the core takes it in",
                self.site.prefix
            ))),
            None => Ok(()),
        }
    }

    fn unknown_error(&self, design: &mut Running) -> Error {
        let names = ports::all(self.site.chip).zip(&self.site.ports);
        let unknown = names.filter(|&(_, &port)| design.get(port).is_none());
        let unknown =
            Vec::from_iter(unknown.map(|((name, _), _)| format!("{}{name}", self.site.prefix)));
        Error::Failed(format!(
            "an output is X or Z after reset. These pins are: {}",
            unknown.join(", ")
        ))
    }
}

impl Fixture for Socket {
    fn watches(&self, signals: &mut Vec<usize>) {
        signals.extend(&self.site.ports[usize::from(!self.follows_oscillator)..]);
        if let Some(connector) = &self.connector {
            signals.extend(connector.driven.iter().flatten().chain(&connector.read));
        }
    }

    fn respond(&mut self, design: &mut Running) {
        if let Some(connector) = &self.connector {
            self.wires = connector.drive(design, &self.pins.host, self.pins.keys);
        }
    }

    fn observe(&mut self, design: &mut Running) -> Result<(), Error> {
        // An input that is X or Z counts as one that does nothing: the chip is in reset, and not selected.
        const AT_REST: [u8; 8] = [0, 0, 0, 1, 1, 1, 1, 0xFF];
        let (ports, mut is_known) = (&self.site.ports, true);
        let (mut inputs, mut unknown, mut outputs) = ([0; 8], [0; 8], [0; OUTPUTS.len()]);
        for pin in 0..INPUTS.len() {
            let (word, doubt) = design.circuit.read_partly(ports[pin], 0);
            (inputs[pin], unknown[pin]) = (word as u8 | doubt as u8 & AT_REST[pin], doubt as u8);
        }
        for (value, &port) in outputs.iter_mut().zip(&ports[INPUTS.len()..]) {
            let read = design.get(port);
            (*value, is_known) = (read.unwrap_or(0), is_known && read.is_some());
        }
        (self.pins.inputs, self.pins.outputs) = (ports::inputs(inputs), ports::outputs(outputs));
        self.was_reset |= !self.pins.inputs.wires.reset_n;
        if !is_known && self.was_reset && self.pins.inputs.wires.reset_n {
            return Err(self.unknown_error(design));
        }

        let unknown_before = std::mem::replace(&mut self.unknown, unknown);
        if unknown_before != [0; 8] {
            self.check_strobe(ports::inputs(unknown_before))?;
        }

        let mut before = std::mem::replace(&mut self.shown, self.pins);
        let has_ticked =
            std::mem::replace(&mut before.inputs.osc, self.pins.inputs.osc) != self.pins.inputs.osc;
        let has_changed = before != self.pins;
        if has_changed || has_ticked && self.follows_oscillator {
            for monitor in &self.monitors {
                let mut monitor = monitor.borrow_mut();
                if has_changed || monitor.wants_oscillator() {
                    monitor.observe(design.now, &self.pins);
                }
            }
            if self.follows_oscillator {
                self.ask_for_oscillator(design);
            }
        }
        Ok(())
    }
}
