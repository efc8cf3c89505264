//! Recognises an M that flips after a fixed number of rows.

/// Follows the runs of rows that have one polarity.
#[derive(Default)]
pub struct Runs {
    level: Option<bool>,
    /// The rows of the run under way.
    pub open: usize,
    pub flips: usize,
    /// The rows of the last whole run, and how many runs in a row have had as many.
    length: usize,
    repeats: usize,
}

impl Runs {
    pub fn add(&mut self, level: bool) {
        if self.level.replace(level) == Some(!level) {
            // The first run began before it was seen.
            if self.flips > 0 {
                self.repeats = if self.open == self.length { self.repeats + 1 } else { 1 };
                self.length = self.open;
            }
            (self.flips, self.open) = (self.flips + 1, 0);
        }
        self.open += 1;
    }

    /// The rows between flips, if they have been the same for two frames of `height` rows.
    pub fn steady(&self, height: usize) -> Option<usize> {
        let covered = (self.repeats + 1) * self.length + self.open;
        (self.repeats > 1 && self.open <= self.length && covered >= 2 * height)
            .then_some(self.length)
    }
}

/// After how many frames each row's polarity repeats, if M flips every `lines` rows and its
/// pattern moves on by `step` rows in each frame. Only an even number is free of DC.
pub fn cycle(lines: usize, step: usize) -> usize {
    let (mut divisor, mut rest) = (2 * lines, step);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    2 * lines / divisor
}
