//! Which ports of a design our host and our keys are wired to.

use super::names;
use crate::circuit::{Role, Signals};
use crate::sim::connector::{Connector, DRIVEN, READ};
use crate::sim::socket::Site;
use hd667xx_chips::Bus;

/// How our host reaches a core through the design's own ports.
///
/// Each pin of the core goes to the port of the same name, if there is one. The pins are `reset_n`,
/// `cs_n`, `rs`, `e_wr_scl`, `rw_rd_sda`, `db_in` and `im`, and for reads and keys `db_out`, `db_oe`,
/// `sda_out`, `sda_oe` and `kst_n`. An `inout` port may stand for `rw_rd_sda` or `db_in`.
///
/// ```
/// use hd667xx_testbench::prelude::*;
///
/// let wiring = Wiring::new(Bus::Serial).pin("e_wr_scl", "scl").pin("rw_rd_sda", "sda");
/// ```
#[derive(Clone, Debug)]
pub struct Wiring {
    pub(super) bus: Bus,
    pub(super) id: Option<bool>,
    renamed: Vec<(String, String)>,
}

impl From<Bus> for Wiring {
    fn from(bus: Bus) -> Self {
        Wiring::new(bus)
    }
}

impl Wiring {
    /// A host on this bus.
    pub fn new(bus: Bus) -> Self {
        Wiring { bus, id: None, renamed: Vec::new() }
    }

    /// Says which port of the design leads to a pin of the core.
    pub fn pin(mut self, pin: &str, port: &str) -> Self {
        self.renamed.push((pin.into(), port.into()));
        self
    }

    /// The ID that the host addresses on the serial bus. Otherwise it is the one that the core has.
    pub fn id(self, id: bool) -> Self {
        Wiring { id: Some(id), ..self }
    }

    /// The port that leads to a pin, if any does.
    pub(super) fn port(&self, signals: &Signals, pin: &str) -> Result<Option<usize>, String> {
        let is_right_way = |&port: &usize| match READ.contains(&pin) {
            true => signals.all[port].role == Role::Output,
            false => signals.all[port].role.can_be_driven() && signals.clock != Some(port),
        };
        let Some((_, name)) = self.renamed.iter().rfind(|(renamed, _)| renamed == pin) else {
            return Ok(signals.position(pin).filter(is_right_way));
        };
        let way = if READ.contains(&pin) { "output" } else { "input" };
        let port = Some(names::signal(signals, name)?).filter(is_right_way);
        port.map(Some).ok_or_else(|| {
            format!("`{name}` is no {way} of the design, so `{pin}` cannot be wired to it")
        })
    }

    /// The wires of the pins that the host drives, or with `keys_only`, those of the keys.
    pub(super) fn connector(
        &self,
        signals: &Signals,
        site: &Site,
        keys_only: bool,
    ) -> Result<Connector, String> {
        let pins = || DRIVEN.iter().chain(&READ).chain(&["im"]).copied();
        if let Some((pin, _)) =
            self.renamed.iter().find(|(pin, _)| !pins().any(|known| known == pin))
        {
            return Err(format!(
                "a host has no pin `{pin}`; it has {}",
                Vec::from_iter(pins()).join(", ")
            ));
        }
        let (mut connector, spec) = (site.connector(self.bus), site.chip.spec());
        for (port, pin) in connector.driven.iter_mut().zip(DRIVEN) {
            *port = self.port(signals, pin)?.filter(|_| !keys_only || pin == "db_in");
        }
        for (signal, pin) in connector.read.iter_mut().zip(READ) {
            *signal = self.port(signals, pin)?.unwrap_or(*signal);
        }
        let needed = match self.bus {
            _ if keys_only => ["db_in"; 2],
            Bus::Serial => ["e_wr_scl", "rw_rd_sda"],
            _ => ["e_wr_scl", "db_in"],
        };
        if let Some((_, pin)) = connector
            .driven
            .iter()
            .zip(DRIVEN)
            .find(|(port, pin)| port.is_none() && needed.contains(pin))
        {
            return Err(format!(
                "the design has no input `{pin}`; say which port leads to that pin, with `Wiring::new(bus).pin(\"{pin}\", \"PORT\")`"
            ));
        }
        let width = |signal: usize| signals.all[signal].info.width;
        if connector.port("db_in").is_some_and(|port| width(port) == 4)
            && self.bus.is_four_bit()
            && spec.data_pins == 8
        {
            connector.data_shifts[0] = 4;
        }
        connector.data_shifts[1] =
            if width(connector.read[0]) == 4 { connector.data_shifts[0] } else { 0 };
        Ok(connector)
    }
}
