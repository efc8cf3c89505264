//! Traffic that breaks the rules of the bus itself.

use super::context::Context;
use super::{Code, Finding, Place, Seen};
use hd667xx_chips::{Bus, FAST_BUS_MV, start_byte};
use hd667xx_waveforms::time::{Time, duration};
use hd667xx_waveforms::traffic::{Event, Slip, Violations};

#[derive(Default)]
pub struct Protocol {
    addressed: bool,
    misaddressed: bool,
    /// The first transfer to the other ID, and how many there were.
    other_id: Option<(Place, u64)>,
    /// The lines of the script over time, to place a timing fault that is judged at the end.
    lines: Vec<Place>,
}

impl Protocol {
    pub fn judge(&mut self, context: &mut Context, seen: &Seen) {
        let (place, setup) = (context.place, *context.setup);
        if place.line.is_some() && self.lines.last().is_none_or(|last| last.line != place.line) {
            self.lines.push(place);
        } else if let Some(last) = self.lines.last_mut() {
            last.time = place.time;
        }
        match seen.event {
            Event::Write(_) | Event::Read(_) => self.addressed = true,
            Event::OtherId(_) => self.other_id.get_or_insert((place, 0)).1 += 1,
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
                let what = format!("CS* rose after {bits} bits of a byte, which the chip dropped.");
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
        let statement = self.lines.iter().find(|place| place.time >= time).or(self.lines.last());
        Place { time, line: statement.and_then(|place| place.line) }
    }

    pub fn finish(&self, context: &mut Context, violations: &Violations, resolution: Option<Time>) {
        let (chip, id) = (context.setup.chip, u8::from(context.setup.id));
        if let Some((place, count)) =
            self.other_id.filter(|_| !self.addressed && !self.misaddressed)
        {
            let what = format!(
                "No transfer addresses the chip: its ID pin is {id}, and the only start bytes carry the other ID."
            );
            let fix = format!(
                "If they are meant for this chip, change their bit 2, or pass `--id {}`.",
                1 - id
            );
            context.findings.push(Finding::new(Code::WrongStartByte, place, (what, fix), count));
        } else if resolution.is_some()
            && context.setup.bus == Bus::Serial
            && !self.addressed
            && !self.misaddressed
        {
            context.findings.add(Code::WrongStartByte, "", Place::default(), || {
                let what = "No transfer addresses the chip: the capture has no whole start byte while CS* is low.";
                (what.into(), "Check that CS* goes low for each transfer, and that the channels are the right ones (`--map`).".into())
            });
        }
        let range =
            if context.conditions.vcc_mv(chip) < FAST_BUS_MV { "1.8–2.7" } else { "2.7–5.5" };
        for violation in violations.beyond(resolution.unwrap_or(0)) {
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
                but_for: None,
            });
        }
    }
}
