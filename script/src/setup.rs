//! How a chip is wired up.

use hd667xx_chips::{Bus, Chip, Duty};
use hd667xx_io::input::InputError;
use hd667xx_waveforms::time::{SECOND, Time};

/// A chip, its mode pins and its oscillator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    /// The chip.
    pub chip: Chip,
    /// The bus that its IM pins select.
    pub bus: Bus,
    /// Its ID pin.
    pub id: bool,
    /// Its oscillator.
    pub oscillator_hz: f64,
}

impl Setup {
    /// ID 0 and the nominal oscillator.
    pub fn new(chip: Chip, bus: Bus) -> Self {
        Setup { chip, bus, id: false, oscillator_hz: chip.spec().oscillator_hz.into() }
    }

    /// Refuses a bus that the chip lacks, and an oscillator that the logic cannot follow.
    pub fn validate(self) -> Result<Self, InputError> {
        let Setup { chip, bus, oscillator_hz, .. } = self;
        if !chip.spec().buses.contains(&bus) {
            let buses: Vec<_> = chip.spec().buses.iter().map(|bus| bus.name()).collect();
            Err(InputError::new(format!(
                "the {chip} has no {bus} bus; it has {}",
                buses.join(" and ")
            )))
        } else if !(1e3..=6.25e6).contains(&oscillator_hz) {
            Err(InputError::new(format!(
                "an oscillator of {oscillator_hz} Hz is outside 1 kHz to 6.25 MHz, a sixteenth of `clk`; the {chip} normally has {}kHz",
                chip.spec().oscillator_hz / 1000
            )))
        } else {
            Ok(self)
        }
    }

    /// Whether it scans keys, which only the serial bus leaves the pins for.
    pub fn scans_keys(&self) -> bool {
        self.bus == Bus::Serial && self.chip.spec().has_keys()
    }

    /// How long that many oscillator clocks take, rounded up.
    pub fn clocks(&self, clocks: impl Into<f64>) -> Time {
        (clocks.into() * SECOND as f64 / self.oscillator_hz).ceil() as Time
    }

    /// The time of `frames` frames, and of one more row to show that the last is complete.
    pub fn frames(&self, duty: Duty, frames: u64) -> Time {
        self.clocks(frames as f64 * f64::from(duty.frame_clocks()) + f64::from(duty.row_clocks))
    }

    /// How many oscillator clocks have begun by `time`.
    pub fn clocks_by(&self, time: Time) -> u64 {
        (time as f64 * self.oscillator_hz / SECOND as f64) as u64
    }
}

/// Options that override a script's own `chip`, `bus`, `id` and `osc`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    /// The chip.
    pub chip: Option<Chip>,
    /// The bus.
    pub bus: Option<Bus>,
    /// The ID pin.
    pub id: Option<bool>,
    /// The oscillator.
    pub oscillator_hz: Option<f64>,
}

impl Overrides {
    /// The statements that say the same, a line each.
    pub fn to_statements(&self) -> String {
        let lines = [
            self.chip.map(|chip| format!("chip {}\n", chip.name())),
            self.bus.map(|bus| format!("bus {bus}\n")),
            self.id.map(|id| format!("id {}\n", u8::from(id))),
            self.oscillator_hz.map(|hertz| format!("osc {hertz} Hz\n")),
        ];
        lines.into_iter().flatten().collect()
    }
}
