//! The glass over time, as an animated GIF.

use super::face::Palette;
use super::{Look, Shades, lcd};
use crate::time::{MS, Time};
use std::io::{self, Write};

/// A GIF counts time in hundredths of a second.
const TICK: Time = 10 * MS;
/// Viewers slow down anything much quicker.
const SHORTEST_TICKS: u64 = 5;
/// The last picture stays for this long before the animation starts again.
const FINAL_TICKS: u64 = 150;

/// Streams pictures into a GIF that plays in true time.
///
/// A GIF has one size, so all of it has the look of the first picture in which a dot has changed.
pub struct Animation<W: Write> {
    /// Until that picture: where to write, and the one before it.
    unstarted: Option<(W, Shades)>,
    film: Option<Film<W>>,
    next_due: u64,
}

impl<W: Write> Animation<W> {
    /// Starts with `first`, at time 0.
    pub fn new(out: W, first: &Shades) -> io::Result<Self> {
        Ok(Animation { unstarted: Some((out, first.clone())), film: None, next_due: 0 })
    }

    /// Whether a picture at `time` would be shown, and not dropped as too soon.
    pub fn is_due(&self, time: Time) -> bool {
        time / TICK >= self.next_due
    }

    /// Shows `shades` from `time` on.
    pub fn add(&mut self, time: Time, shades: &Shades) -> io::Result<()> {
        self.next_due = time / TICK + SHORTEST_TICKS;
        if let Some((out, first)) = self.unstarted.take_if(|(_, first)| first.dots != shades.dots) {
            self.film = Some(Film::start(out, &first, &shades.look)?);
        }
        self.film.as_mut().map_or(Ok(()), |film| film.add(time / TICK, shades))
    }

    /// Ends on `last`, at `time`.
    pub fn finish(self, time: Time, last: &Shades) -> io::Result<W> {
        let mut film = match (self.film, self.unstarted) {
            (Some(film), _) => film,
            (_, Some((out, first))) => Film::start(out, &first, &last.look)?,
            _ => return Err(io::Error::other("the start of the GIF could not be written")),
        };
        film.add(time / TICK, last)?;
        film.write_waiting((time / TICK).saturating_sub(film.waiting_since) + FINAL_TICKS)?;
        film.encoder.into_inner().map_err(io::Error::other)
    }
}

struct Film<W: Write> {
    encoder: gif::Encoder<W>,
    look: Look,
    /// A face's own.
    palette: Option<Palette>,
    width: usize,
    /// What the file shows so far, and the picture that waits to learn how long it stays.
    shown: Vec<u8>,
    waiting: Vec<u8>,
    waiting_since: u64,
}

impl<W: Write> Film<W> {
    fn start(out: W, first: &Shades, look: &Look) -> io::Result<Self> {
        let (width, height) = match &look.face {
            Some(face) => face.size(),
            None => first.with_look(look).size(),
        };
        let palette = look.face.as_deref().map(Palette::of);
        let colours = palette.as_ref().map_or_else(lcd::palette, Palette::colours);
        let mut encoder = gif::Encoder::new(out, width as u16, height as u16, &colours)
            .map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        let mut film = Film {
            encoder,
            look: look.clone(),
            palette,
            width,
            shown: Vec::new(),
            waiting: Vec::new(),
            waiting_since: 0,
        };
        film.waiting = film.pixels(first);
        Ok(film)
    }

    fn pixels(&mut self, shades: &Shades) -> Vec<u8> {
        match self.look.face.as_ref().zip(self.palette.as_mut()) {
            Some((face, palette)) => face
                .colours(|com, seg| shades.at(com, seg))
                .map(|colour| palette.index(colour))
                .collect(),
            None => shades.with_look(&self.look).pixels(),
        }
    }

    fn add(&mut self, tick: u64, shades: &Shades) -> io::Result<()> {
        let pixels = self.pixels(shades);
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
}
