//! Traffic that breaks the rules of the bus itself.

use super::context::Context;
use super::{Code, Finding, Place, Seen};
use hd667xx_chips::{Bus, FAST_BUS_MV, start_byte};
use hd667xx_io::counted;
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::time::{Time, duration};
use hd667xx_waveforms::traffic::{Event, Slip, Violations};

/// What it means if no byte reaches the chip.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Expectation {
    /// The bus may be there for other devices.
    #[default]
    Nothing,
    /// It is a mistake if the strobe has moved.
    Script,
    /// The same, and on the serial bus always.
    Capture,
    /// It is always a mistake.
    Firmware,
}

#[derive(Clone, Default)]
pub struct Protocol {
    pub expectation: Expectation,
    /// Until a byte reaches the chip: the wires, and how often the strobe has moved outside reset.
    wires: Option<Wires>,
    strobe_edges: u64,
    addressed: bool,
    misaddressed: bool,
    /// The transfers to the other ID. The finding gets its words at the end.
    other_id: Option<Finding>,
    /// The lines of the script over time, to place a timing fault that is judged at the end.
    lines: Vec<Place>,
}

pub fn misplaced_spi(context: &mut Context) {
    let bus = context.setup.bus;
    context.findings.add(Code::WrongBus, "SPI", context.place, || {
        let what = format!("The firmware used SPI, and the chip is wired for the {bus} bus.");
        (what, "Open the chip on the serial bus, or send the bytes on its data pins.".into())
    });
}

impl Protocol {
    #[inline]
    pub fn wires(&mut self, now: Wires) {
        if !self.addressed {
            let has_moved =
                self.wires.replace(now).is_some_and(|last| last.e_wr_scl != now.e_wr_scl);
            self.strobe_edges += u64::from(has_moved && now.reset_n);
        }
    }

    /// Whether the strobe has never pulsed.
    pub fn is_idle(&self) -> bool {
        !self.addressed && self.strobe_edges < 2
    }

    pub fn judge(&mut self, context: &mut Context, seen: &Seen) {
        let (place, setup) = (context.place, *context.setup);
        if place.line.is_some() && self.lines.last().is_none_or(|last| last.line != place.line) {
            self.lines.push(place);
        } else if let Some(last) = self.lines.last_mut() {
            last.time = place.time;
        }
        match seen.event {
            Event::Write(_) | Event::Read(_) => self.addressed = true,
            Event::OtherId(_) => {
    let first = || Finding::new(Code::WrongStartByte, place, Default::default(), 0).at([]);
    self.other_id.get_or_insert_with(first).repeat(place.time..place.time)
}
            Event::BadStartByte(byte, _) => {
                self.misaddressed = true;
                context.findings.add(Code::WrongStartByte, "", place, || {
                    let (instruction, data) = (start_byte(setup.id, false, false), start_byte(setup.id, true, false));
                    if byte == instruction | 1 || byte == data | 1 {
                        return (format!("The start byte {byte:02X} asks for a read, which the {} does not have.", setup.chip), "Send R/W=0.".into());
                    }
                    let fix = format!("After CS* falls, send `{instruction:02X}` before instructions and `{data:02X}` before data.");
                    (format!("A transfer began with {byte:02X} ({byte:08b}), not with a start byte 01110 ID RS R/W, so the chip ignored it."), fix)
                });
            }
            Event::PartialByte(bits) => context.findings.add(Code::PartialByte, "", place, || {
                let what = format!("CS* rose after {} of a byte, which the chip dropped.", counted(bits, "bit"));
                (what, "Keep CS* low until the last bit has gone out, and check SCL for missing or extra pulses.".into())
            }),
            Event::NibbleSlip(slip) => context.findings.add(Code::NibbleSlip, "", place, || {
                let sign = match slip {
                    Slip::MixedByte => "RS or R/W changed between the two nibbles of a byte",
                    Slip::Resynchronised => "a fourth zero nibble in a row began a byte, and the chip dropped it",
                    Slip::HalfByte => "the traffic stopped after half a byte",
                };
                let fix = "Send every byte as two nibbles from reset on. Four zero nibbles with RS=0 restore the order; \
                           a lower nibble of 0 just before them counts as one of the four.";
                (format!("The 4-bit bus is out of step: {sign}."), fix.into())
            }),
            _ => {}
        }
    }

    /// The place of something that is judged only at the end.
    pub fn place(&self, time: Time) -> Place {
        let statement = self.lines.get(self.lines.partition_point(|place| place.time < time));
        let statement = statement.or(self.lines.last());
        Place { time, line: statement.and_then(|place| place.line) }
    }

    /// Says so if the traffic has ended, and nothing of it has reached the chip.
    pub fn unreached(&self, context: &mut Context) {
        if self.addressed || self.misaddressed || self.other_id.is_some() {
            return;
        }
        let check_select = |more| format!("Check that CS* goes low for each access, and {more}.");
        let select = check_select(match self.expectation {
            Expectation::Capture => "that the channels are the right ones (`--map`)",
            _ => "that it is wired to the chip",
        });
        let (is_serial, is_idle) = (context.setup.bus == Bus::Serial, self.is_idle());
        let (code, what, fix) = match self.expectation {
            Expectation::Nothing => return,
            Expectation::Firmware if self.wires.is_some_and(|wires| !wires.reset_n) => (
                Code::NoTraffic,
                "No byte reached the chip, and RESET* was never released.",
                "Set RESET* high after 1 ms, wait until the chip is ready, and then send.".into(),
            ),
            Expectation::Firmware if is_idle => (
                Code::NoTraffic,
                "No byte reached the chip: the firmware never pulsed E, WR* or SCL.",
                "Check that the firmware's display code runs, and that its pins are wired to the chip.".into(),
            ),
            Expectation::Script if is_idle => return,
            Expectation::Script | Expectation::Capture if is_serial => (
                Code::WrongStartByte,
                "No transfer addresses the chip: no start byte with a byte after it comes while CS* is low.",
                select,
            ),
            _ if is_idle => return,
            _ => (
                Code::NoTraffic,
                "No bus cycle addresses the chip: the strobe pulses, but no whole byte comes while CS* is low.",
                select,
            ),
        };
        context.findings.add(code, "", Place::default(), || (what.into(), fix));
    }

    pub fn finish(&self, context: &mut Context, violations: &Violations, resolution: Time) {
        let (chip, id) = (context.setup.chip, u8::from(context.setup.id));
        if let Some(finding) =
            self.other_id.as_ref().filter(|_| !self.addressed && !self.misaddressed)
        {
            let what = format!(
                "No transfer addresses the chip: its ID pin is {id}, and the only start bytes carry the other ID."
            );
            let fix = format!(
                "If they are meant for this chip, change their bit 2, or state that its ID is {other} (`--id {other}`).",
                other = 1 - id
            );
            context.findings.push(Finding { what, fix, ..finding.clone() });
        }
        let range =
            if context.conditions.vcc_mv(chip) < FAST_BUS_MV { "1.8–2.7" } else { "2.7–5.5" };
        for violation in violations.beyond(resolution) {
            let (measured, limit) = (duration(violation.measured), duration(violation.limit));
            context.findings.push(Finding {
                code: Code::BusTiming,
                place: self.place(violation.at),
                what: format!(
                    "{} ({}) was {measured}; the {chip} needs {limit} at {range} V.",
                    violation.symbol, violation.meaning
                ),
                fix: format!("Slow the bus down until {} is at least {limit}.", violation.symbol),
                count: violation.count,
                moments: violations.moments(&violation, resolution),
                but_for: None,
            });
        }
    }
}
