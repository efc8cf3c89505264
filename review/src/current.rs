//! The current that a chip draws, from its datasheet's typical values.

use hd667xx_chips::{Activity, AnyChip, Field, Registers};
use hd667xx_waveforms::glass::Supply;
use hd667xx_waveforms::time::Time;
use std::fmt;

/// An estimate from typical values at 3 V, in microamperes. It has the LCD supply's current in it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Current {
    /// In the state in which the chip is left.
    pub last: f32,
    /// Over the whole run.
    pub mean: f32,
    /// The part of `last` that charges the glass, if that is given as a circuit.
    pub glass: Option<f32>,
}

/// Microamperes to a tenth, and from 10 on to a whole one.
fn rounded(microamperes: f32) -> f32 {
    if microamperes < 10.0 { (microamperes * 10.0).round() / 10.0 } else { microamperes.round() }
}

impl Current {
    /// The same as its `Display`, in a few words.
    pub fn brief(&self) -> String {
        let ([last, mean], glass) = ([self.last, self.mean].map(rounded), self.glass_part());
        format!("Current: {last} µA{glass}, mean {mean} µA (estimate)")
    }

    fn glass_part(&self) -> String {
        self.glass.map_or(String::new(), |glass| format!(" ({} µA for the glass)", rounded(glass)))
    }
}

impl fmt::Display for Current {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([last, mean], glass) = ([self.last, self.mean].map(rounded), self.glass_part());
        write!(
            f,
            "Current: {last} µA at the end{glass}, {mean} µA on average (an estimate from typical values at 3 V)"
        )
    }
}

/// Adds up the charge as the registers change.
#[derive(Clone)]
pub struct Meter {
    chip: AnyChip,
    supply: Supply,
    /// The chip's own current.
    own: f32,
    /// What the glass takes from the LCD supply, and how many times that is drawn.
    glass: Option<f32>,
    boost: u8,
    since: Time,
    /// Microamperes times picoseconds.
    charge: f64,
}

impl Meter {
    /// For a chip that has just been reset.
    pub fn new(chip: AnyChip, supply: Supply) -> Meter {
        let mut meter =
            Meter { chip, supply, own: 0.0, glass: None, boost: 0, since: 0, charge: 0.0 };
        meter.follow(0, &Registers::after_reset(chip));
        meter
    }

    /// The current in the latest state, to as many digits as are worth showing.
    pub fn shown(&self) -> f32 {
        rounded(self.now())
    }

    fn for_glass(&self) -> Option<f32> {
        self.glass.map(|glass| glass * f32::from(self.boost))
    }

    fn now(&self) -> f32 {
        self.own + self.for_glass().unwrap_or(0.0)
    }

    fn advance(&mut self, time: Time) {
        (self.charge, self.since) = (self.charge_at(time), time.max(self.since));
    }

    /// Takes the current that charges the glass from `time` on.
    pub fn follow_glass(&mut self, time: Time, microamperes: f64) {
        self.advance(time);
        self.glass = Some(microamperes as f32);
    }

    fn charge_at(&self, time: Time) -> f64 {
        self.charge + f64::from(self.now()) * time.saturating_sub(self.since) as f64
    }

    /// Takes the registers as they are from `time` on.
    pub fn follow(&mut self, time: Time, registers: &Registers) {
        let spec = self.chip.spec();
        let activity = match [Field::Stb, Field::Slp].map(|field| registers.is_set(field)) {
            [true, _] => Activity::Standby,
            [_, true] => Activity::Sleep,
            _ => Activity::Running,
        };
        let boost = match self.supply {
            _ if !registers.is_set(Field::Amp) => 0,
            Supply::Boosted(_) => spec.boost(registers.get(Field::Bt)),
            Supply::External(_) => 1,
        };
        self.advance(time);
        self.boost = boost;
        self.own = spec.limits.microamperes(activity, registers.duty().rows, boost);
    }

    /// The estimate for a run that ends at `end`.
    pub fn read(&self, end: Time) -> Current {
        let mean = if end == 0 { self.now() } else { (self.charge_at(end) / end as f64) as f32 };
        Current { last: self.now(), mean, glass: self.for_glass() }
    }
}
