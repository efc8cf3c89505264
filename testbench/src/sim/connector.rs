//! The wires from a host and a key matrix to the ports of a design.

use super::pins::HostPins;
use super::running::Running;
use crate::circuit::Role;
use crate::engine::ports;
use hd667xx_waveforms::pins::Wires;

/// The pins that a host drives.
pub const DRIVEN: [&str; 6] = ["reset_n", "cs_n", "rs", "e_wr_scl", "rw_rd_sda", "db_in"];
/// The outputs that drive the same wires, or strobe the keys.
pub const READ: [&str; 5] = ["db_out", "db_oe", "sda_out", "sda_oe", "kst_n"];

#[derive(Clone)]
pub struct Connector {
    /// The port for each of [`DRIVEN`], if it has one.
    pub driven: [Option<usize>; 6],
    /// The signal for each of [`READ`].
    pub read: [usize; 5],
    /// The data pins are the keys' inputs.
    pub has_keys: bool,
    /// The lowest data pin of the port that is driven, and of those that are read: 4 for DB7–4 alone.
    pub data_shifts: [u32; 2],
}

impl Connector {
    /// The port of one of [`DRIVEN`].
    #[cfg(feature = "prelude")]
    pub fn port(&self, pin: &str) -> Option<usize> {
        self.driven[DRIVEN.iter().position(|&one| one == pin)?]
    }

    /// Drives the ports. A wire has the host's level, the chip's, a key's, or else the pull-up's.
    pub fn drive(&self, design: &mut Running, host: &HostPins, keys: [u8; 4]) -> Wires {
        let mut read = |pin: usize| design.circuit.read(self.read[pin], 0).map(|word| word as u8);
        let [db_out, db_oe] = [0, 1].map(|pin| read(pin).unwrap_or(0) << self.data_shifts[1]);
        let sda_is_low = read(3) == Some(1) && read(2) == Some(0);
        let kst_n = if self.has_keys { read(4).unwrap_or(0xF) } else { 0xF };
        let strobed = (0..4)
            .filter(|strobe| kst_n >> strobe & 1 == 0)
            .fold(0, |low, strobe| low | keys[strobe]);
        let db = host.db.unwrap_or(!strobed & !db_oe | db_out & db_oe);
        let sda = host.rw_rd_sda.unwrap_or(!sda_is_low);
        let mut levels = [
            host.reset_n.into(),
            host.cs_n.into(),
            host.rs.into(),
            host.e_wr_scl.into(),
            sda.into(),
            db,
        ];
        let enables =
            [1, 1, 1, 1, host.rw_rd_sda.is_some().into(), host.db.map_or(strobed, |_| 0xFF)];
        for (pin, port) in self.driven.iter().enumerate() {
            let Some(port) = *port else { continue };
            let signal = &design.signals.all[port];
            let (shift, role) =
                (if DRIVEN[pin] == "db_in" { self.data_shifts[0] } else { 0 }, signal.role);
            let mask = !u64::MAX.unbounded_shl(signal.info.width as u32);
            let fitted = |bits: u8| u64::from(bits >> shift) & mask;
            if let Role::InOut { value, enable } = role {
                design.drive(value, 0, fitted(levels[pin]));
                design.drive(enable, 0, fitted(enables[pin]));
                let level = design.circuit.read(port, 0).unwrap_or(mask);
                levels[pin] = levels[pin] & !(mask << shift) as u8 | (level << shift) as u8;
            } else {
                design.drive(port, 0, fitted(levels[pin]));
            }
        }
        let [reset_n, cs_n, rs, e_wr_scl, rw_rd_sda, db] = levels;
        ports::inputs([0, 0, reset_n, cs_n, rs, e_wr_scl, rw_rd_sda, db]).wires
    }
}
