//! Finds clocks that are inverted, and data lines that nothing drives.

use super::remarks::Remarks;
use crate::Code;
use hd667xx_waveforms::capture::PanelPins;

/// How often something was so, and how often it could have been.
#[derive(Clone, Copy, Default)]
struct Share(u64, u64);

impl Share {
    fn count(&mut self, is_so: bool) {
        *self = Share(self.0 + u64::from(is_so), self.1 + 1);
    }

    fn is_most(self) -> bool {
        2 * self.0 > self.1 && self.1 >= 8
    }
}

#[derive(Default)]
pub struct Miswiring {
    shifts_in_latch: Share,
    latches_in_shift: Share,
    /// Of the data's changes, those as CL2 falls.
    changes_at_shift: Share,
    floating: [Share; 4],
}

impl Miswiring {
    pub fn feed(&mut self, before: &PanelPins, pins: &PanelPins) {
        let falls = |before, now| (before, now) == (Some(true), Some(false));
        let shifts = falls(before.cl2, pins.cl2);
        if shifts {
            self.shifts_in_latch.count(before.cl1 == Some(true));
            for (line, floating) in self.floating.iter_mut().enumerate() {
                floating.count(before.floating >> line & 1 != 0);
            }
        }
        if falls(before.cl1, pins.cl1) {
            self.latches_in_shift.count(before.cl2 == Some(true));
        }
        if before.data != pins.data {
            self.changes_at_shift.count(shifts);
        }
    }

    /// Says whether a data line floats.
    pub fn finish(&self, remarks: &mut Remarks) -> bool {
        let mut add = |what: String, fix| remarks.add(Code::PanelWiring, 0, what, fix);
        if self.shifts_in_latch.is_most() {
            add(
                "CL1 is high while the dots shift in, so it seems to be inverted.".into(),
                "Let CL1 rest low, and pulse it high after each row's data. Look for an inverting buffer.",
            );
        }
        if self.latches_in_shift.is_most() && self.changes_at_shift.is_most() {
            add(
                "CL2 rests high and the data changes as it falls, so it seems to be inverted."
                    .into(),
                "Change the data as CL2 rises, since the panel takes it as CL2 falls. Look for an inverting buffer.",
            );
        }
        let lines = (0..4).filter(|&line| self.floating[line].is_most());
        let lines = Vec::from_iter(lines.map(|line| format!("D{line}")));
        if !lines.is_empty() {
            add(
                format!(
                    "Nothing drives {} as CL2 falls. The picture takes x and z for unlit.",
                    lines.join(", ")
                ),
                "Connect every data line, and give what feeds it a known value.",
            );
        }
        !lines.is_empty()
    }
}
