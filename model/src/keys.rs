//! The 4 × 8 key scanner (figures 26 and 27).

#[derive(Clone, Default)]
pub(crate) struct Keys {
    /// The switches, by strobe.
    pub pressed: [u8; 4],
    /// SCAN0 to SCAN3.
    pub scanned: [u8; 4],
    /// The strobe that is low.
    strobe: usize,
    /// Edges since it went low.
    elapsed: u64,
}

impl Keys {
    /// Goes back to the start of KST0's pulse.
    pub fn rewind(&mut self) {
        self.strobe = 0;
        self.elapsed = 0;
    }

    /// Runs on in constant time. A pulse lasts `8 << kf` clocks (table 26).
    pub fn clock(&mut self, kf: u16, clocks: u64) {
        let width = 8u64 << kf;
        let Some(rest) = clocks.checked_sub(width.saturating_sub(self.elapsed).max(1)) else {
            self.elapsed += clocks;
            return;
        };
        let ended = 1 + rest / width;
        for pulse in 0..ended.min(4) as usize {
            let strobe = (self.strobe + pulse) % 4;
            self.scanned[strobe] = self.pressed[strobe];
        }
        self.strobe = (self.strobe + (ended % 4) as usize) % 4;
        self.elapsed = rest % width;
    }

    /// The levels of KST3–0.
    pub fn strobes(&self) -> u8 {
        0x0F & !(1 << self.strobe)
    }

    /// Whether a key pulls some KIN pin low, given the levels of KST3–0.
    pub fn any_input_low(&self, strobes: u8) -> bool {
        (0..4).any(|s| strobes >> s & 1 == 0 && self.pressed[s] != 0)
    }
}
