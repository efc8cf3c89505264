//! The glass over time, as an animated GIF.

use super::{Shades, lcd};
use crate::time::{MS, Time};
use std::io::{self, Write};

/// A GIF counts time in hundredths of a second.
const TICK: Time = 10 * MS;
/// Viewers slow down anything much quicker.
const SHORTEST_TICKS: u64 = 5;
/// The last picture stays for this long before the animation starts again.
const FINAL_TICKS: u64 = 150;

/// Streams pictures into a GIF that plays in true time.
pub struct Animation<W: Write> {
    encoder: gif::Encoder<W>,
    width: usize,
    /// What the file shows so far, and the picture that waits to learn how long it stays.
    shown: Vec<u8>,
    waiting: Vec<u8>,
    waiting_since: u64,
    next_due: u64,
}

impl<W: Write> Animation<W> {
    /// Starts with `first`, at time 0.
    pub fn new(out: W, first: &Shades) -> io::Result<Self> {
        let (width, height) = first.size();
        let mut encoder = gif::Encoder::new(out, width as u16, height as u16, &lcd::palette())
            .map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Animation {
            encoder,
            width,
            shown: Vec::new(),
            waiting: first.pixels(),
            waiting_since: 0,
            next_due: 0,
        })
    }

    /// Whether a picture at `time` would be shown, and not dropped as too soon.
    pub fn is_due(&self, time: Time) -> bool {
        time / TICK >= self.next_due
    }

    /// Shows `shades` from `time` on.
    pub fn add(&mut self, time: Time, shades: &Shades) -> io::Result<()> {
        let (tick, pixels) = (time / TICK, shades.pixels());
        self.next_due = tick + SHORTEST_TICKS;
        if pixels != self.waiting {
            self.write_waiting(tick.saturating_sub(self.waiting_since))?;
            (self.waiting, self.waiting_since) = (pixels, tick);
        }
        Ok(())
    }

    /// Writes only the band of rows that changed.
    fn write_waiting(&mut self, ticks: u64) -> io::Result<()> {
        let rows = self.waiting.len() / self.width;
        let span = |row: usize| row * self.width..(row + 1) * self.width;
        let changed = |&row: &usize| self.shown.get(span(row)) != self.waiting.get(span(row));
        let (top, bottom) =
            ((0..rows).find(changed).unwrap_or(0), (0..rows).rfind(changed).unwrap_or(0));
        let frame = gif::Frame {
            delay: ticks.clamp(2, u16::MAX.into()) as u16,
            top: top as u16,
            width: self.width as u16,
            height: (bottom + 1 - top) as u16,
            buffer: self.waiting[span(top).start..span(bottom).end].into(),
            ..gif::Frame::default()
        };
        self.encoder.write_frame(&frame).map_err(io::Error::other)?;
        self.shown = std::mem::take(&mut self.waiting);
        Ok(())
    }

    /// Ends on `last`, at `time`.
    pub fn finish(mut self, time: Time, last: &Shades) -> io::Result<W> {
        self.add(time, last)?;
        self.write_waiting((time / TICK).saturating_sub(self.waiting_since) + FINAL_TICKS)?;
        self.encoder.into_inner().map_err(io::Error::other)
    }
}
