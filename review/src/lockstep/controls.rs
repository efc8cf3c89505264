//! The pins that follow registers.

use super::mismatch::Mismatches;
use super::timing::Timing;
use hd667xx_model::{Controls, Model};
use hd667xx_waveforms::pins::Outputs;
use hd667xx_waveforms::time::Time;

const NAMES: [&str; 7] = ["drive", "amp", "contrast", "bias", "boost", "port", "dcc"];

type Values = [u8; NAMES.len()];

fn values(Controls { drive, amp, contrast, bias, boost, port, dcc }: Controls) -> Values {
    [drive.into(), amp.into(), contrast, bias, boost, port, dcc.into()]
}

fn on_pins(&Outputs { drive: pins, port, dcc, .. }: &Outputs) -> Values {
    let (amp, contrast, bias, boost) = (pins.amp, pins.contrast, pins.bias, pins.boost);
    values(Controls { drive: pins.on, amp, contrast, bias, boost, port, dcc })
}

pub fn wrong_level(pin: &str, found: u8, expected: u8) -> String {
    format!("`{pin}` was {found}, and the model expects {expected}")
}

/// The pins that differ, once all have had the time to follow.
pub fn wrong_controls(model: &Model, outputs: &Outputs) -> impl Iterator<Item = String> {
    let (found, expected) = (on_pins(outputs), values(model.controls()));
    let wrong = (0..NAMES.len()).filter(move |&pin| found[pin] != expected[pin]);
    wrong.map(move |pin| wrong_level(NAMES[pin], found[pin], expected[pin]))
}

pub struct ControlJudge {
    expected: Values,
    /// What was expected before, and until when.
    earlier: Vec<(Time, Values)>,
    /// When the expected value of each pin last changed.
    expected_since: [Time; NAMES.len()],
    /// Each pin, and since when it has been so.
    found: Option<[(u8, Time); NAMES.len()]>,
}

impl ControlJudge {
    pub fn new(model: &Model) -> Self {
        ControlJudge {
            expected: values(model.controls()),
            earlier: Vec::new(),
            expected_since: Default::default(),
            found: None,
        }
    }

    pub fn follow(&mut self, time: Time, model: &Model) {
        let before = std::mem::replace(&mut self.expected, values(model.controls()));
        if before != self.expected {
            self.earlier.push((time, before));
        }
        for pin in (0..NAMES.len()).filter(|&pin| before[pin] != self.expected[pin]) {
            self.expected_since[pin] = time;
        }
    }

    pub fn pins(&mut self, time: Time, outputs: &Outputs) {
        let now = on_pins(outputs);
        let found = self.found.get_or_insert(now.map(|value| (value, time)));
        for (found, value) in found.iter_mut().zip(now).filter(|(found, value)| found.0 != *value) {
            *found = (value, time);
        }
    }

    /// Each pin must have its value, or one that it had within the latency.
    pub fn hold(&mut self, time: Time, timing: Timing, mismatches: &mut Mismatches) {
        let latency = timing.control_latency();
        self.earlier.retain(|&(until, _)| until + latency >= time);
        for (pin, &(found, since)) in self.found.iter().flatten().enumerate() {
            let expected = self.expected[pin];
            if found != expected && self.earlier.iter().all(|(_, values)| values[pin] != found) {
                let (name, due) = (NAMES[pin], self.expected_since[pin] + latency);
                mismatches
                    .add(name, since.max(due).min(time), || wrong_level(name, found, expected));
            }
        }
    }
}
