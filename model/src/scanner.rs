//! Which row of which frame is being driven.

use crate::polarity::Polarity;
use crate::registers::Registers;

/// A row that has just started.
pub(crate) struct Started {
    pub index: usize,
    pub frame: u64,
    pub m: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Scanner {
    /// The row's place in its frame; `None` until the scan starts.
    index: Option<u64>,
    /// Edges since the row started.
    elapsed: u64,
    frame: u64,
    next_frame: u64,
    polarity: Polarity,
}

impl Scanner {
    /// Abandons the frame. The next edge that `clock` sees starts a new one.
    pub fn stop(&mut self) {
        self.index = None;
    }

    /// Makes the next frame number 0.
    pub fn restart_frame_count(&mut self) {
        self.next_frame = 0;
    }

    pub fn clocks_to_next_row(&self, registers: &Registers) -> u64 {
        let length = u64::from(registers.timing().row_clocks);
        self.index.map_or(1, |_| length.saturating_sub(self.elapsed).max(1))
    }

    /// Runs on in constant time, and returns the last row that started, if any.
    pub fn clock(&mut self, registers: &Registers, clocks: u64) -> Option<Started> {
        let Some(rest) = clocks.checked_sub(self.clocks_to_next_row(registers)) else {
            self.elapsed += clocks;
            return None;
        };
        let timing = registers.timing();
        let (duty, length) = (u64::from(timing.duty), u64::from(timing.row_clocks));
        let first = self.index.map(|shown| shown + 1).filter(|&next| next < duty).unwrap_or(0);
        let rows = 1 + rest / length;
        let last = first + rows - 1;
        let frames = u64::from(first == 0) + last / duty;

        self.index = Some(last % duty);
        self.elapsed = rest % length;
        if frames > 0 {
            self.frame = self.next_frame.wrapping_add(frames - 1);
            self.next_frame = self.frame.wrapping_add(1);
        }
        self.polarity.advance(registers, rows, frames);
        Some(Started {
            index: (last % duty) as usize,
            frame: self.frame,
            m: self.polarity.m(registers),
        })
    }
}
