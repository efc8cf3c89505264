//! Which frame of the blink and gray counter is on the pins.

use hd667xx_waveforms::time::Time;

/// As the number before a frame, it makes that frame number 0.
const RESTART: u128 = 1 << 127;
/// When many numbers are possible, the search ends once this many fit.
const ENOUGH: usize = 4;

/// Sets of numbers, one bit each. There are several where an instruction races with the start of a
/// frame, and the dots then tell which it was.
pub struct FrameNumbers {
    /// Of the frame on the pins.
    present: u128,
    /// Of the last frame that the core began, if that may be another.
    latest: Option<u128>,
    /// When the counter was last restarted during the scan, and what `latest` was before.
    overtaken: Option<(Time, u128)>,
}

impl FrameNumbers {
    pub fn new() -> Self {
        FrameNumbers { present: RESTART, latest: None, overtaken: None }
    }

    fn latest(&self) -> u128 {
        self.latest.unwrap_or(self.present)
    }

    pub fn forget(&mut self) {
        *self = FrameNumbers { present: u128::MAX, ..Self::new() };
    }

    pub fn stop(&mut self, may_have_begun: bool) {
        let overtaken = self.overtaken.take().map_or(0, |(_, numbers)| numbers & RESTART);
        let latest = self.latest() | overtaken;
        self.latest = Some(latest | if may_have_begun { latest.rotate_left(1) } else { 0 });
    }

    /// Reset, or blink synchronisation.
    pub fn restart(&mut self, time: Time, scanning: bool) {
        let before = self.latest() | self.overtaken.map_or(0, |(_, numbers)| numbers);
        (self.latest, self.overtaken) = (Some(RESTART), scanning.then_some((time, before)));
    }

    /// A frame reaches the pins that the core began at `earliest` or later.
    pub fn begin_frame(&mut self, earliest: Time) {
        let raced = self.overtaken.take().filter(|&(restarted, _)| restarted >= earliest);
        self.present = (self.latest() | raced.map_or(0, |(_, numbers)| numbers)).rotate_left(1);
        self.latest = raced.map(|_| self.present | RESTART);
    }

    pub fn likeliest(&self) -> u64 {
        self.present.trailing_zeros().into()
    }

    /// Drops the numbers that do not fit. If none fits, it keeps them all and returns false.
    pub fn narrow(&mut self, mut fits: impl FnMut(u64) -> bool) -> bool {
        let (mut untried, mut kept) = (self.present, 0u128);
        while untried != 0 && (kept.count_ones() as usize) < ENOUGH {
            let number = untried.trailing_zeros();
            untried ^= 1 << number;
            kept |= u128::from(fits(number.into())) << number;
        }
        if kept != 0 {
            self.present = kept | untried;
        }
        kept != 0
    }
}
