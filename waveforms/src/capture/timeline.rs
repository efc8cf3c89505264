//! Turns the records of either format into instants whose times rise from 0.

use std::collections::VecDeque;
use std::io::Read;

use super::csv::{Rows, read_heading};
use super::format::{Format, recognise};
use super::header::Header;
use super::levels::{Levels, Probes, Record};
use super::number::Rate;
use super::resolution::Gaps;
use super::text::Text;
use super::vcd::{Changes, read_definitions};
use crate::input::InputError;
use crate::time::Time;

/// How many instants can be looked at before they are delivered.
const LOOK_AHEAD: usize = 1 << 16;

enum Source {
    Vcd(Changes),
    Csv(Rows),
}

/// The levels from a time on.
pub type Instant = (Time, Levels);

/// The first instant of a file, then those at which a probe sees a change.
pub struct Timeline {
    text: Text,
    source: Source,
    /// The file's own time of the first record.
    start: Option<i128>,
    /// The latest time, and the levels then, which the next record may still add to.
    end: Time,
    pending: Option<Levels>,
    delivered: Option<Levels>,
    ahead: VecDeque<Instant>,
    /// Held back until everything before it has been delivered.
    error: Option<InputError>,
    ended: bool,
    gaps: Gaps,
    /// The rows that overwrote another's levels by having the same time, and the line of the first.
    clashes: Option<(u64, usize)>,
}

impl Timeline {
    pub fn open(
        reader: Box<dyn Read>,
        rate: Option<Rate>,
        notes: &mut Vec<String>,
    ) -> Result<(Header, Timeline), InputError> {
        let mut text = Text::new(reader)?;
        let (header, source) = match recognise(text.ahead())? {
            Format::Vcd => {
                if rate.is_some() {
                    notes.push("ignored `--sample-rate`, since the file has its own times".into());
                }
                let (header, changes) = read_definitions(&mut text, notes)?;
                (header, Source::Vcd(changes))
            }
            Format::Csv => {
                let (header, rows) = read_heading(&mut text, rate, notes)?;
                (header, Source::Csv(rows))
            }
        };
        let timeline = Timeline {
            text,
            source,
            start: None,
            end: 0,
            pending: None,
            delivered: None,
            ahead: VecDeque::new(),
            error: None,
            ended: false,
            gaps: Gaps::new(),
            clashes: None,
        };
        Ok((header, timeline))
    }

    /// Connects the probes, and reads the first instant.
    pub fn follow(&mut self, probes: &Probes) -> Result<(), InputError> {
        match &mut self.source {
            Source::Vcd(changes) => changes.follow(probes),
            Source::Csv(rows) => rows.follow(probes),
        }
        if self.look_ahead().next().is_some() {
            return Ok(());
        }
        Err(self.error.take().unwrap_or_else(|| {
            self.text.error("the file ends before its first sample; export it again")
        }))
    }

    /// The first instants, which stay to be delivered.
    pub fn look_ahead(&mut self) -> impl Iterator<Item = Instant> {
        (0..LOOK_AHEAD).map_while(|place| {
            if place == self.ahead.len() {
                let instant = self.read()?;
                self.ahead.push_back(instant);
            }
            Some(self.ahead[place])
        })
    }

    #[inline]
    pub fn next_instant(&mut self) -> Result<Option<Instant>, InputError> {
        match self.ahead.pop_front().or_else(|| self.read()) {
            None => self.error.take().map_or(Ok(None), Err),
            instant => Ok(instant),
        }
    }

    fn read(&mut self) -> Option<Instant> {
        while !self.ended {
            let record = match &mut self.source {
                Source::Vcd(changes) => changes.next_record(&mut self.text),
                Source::Csv(rows) => rows.next_record(&mut self.text),
            };
            let (time, levels) = (self.end, self.pending);
            match record.and_then(|record| record.map(|one| self.advance(one)).transpose()) {
                Ok(Some(())) if self.end == time => continue,
                Ok(Some(())) => {}
                Ok(None) => self.ended = true,
                Err(error) => (self.ended, self.error) = (true, Some(error)),
            }
            if levels != self.delivered {
                self.delivered = levels;
                return Some((time, levels?));
            }
        }
        None
    }

    #[inline]
    fn advance(&mut self, record: Record) -> Result<(), InputError> {
        let refuse = |message: &str| Err(InputError::new(message).at_line(record.line));
        let time = record.time - *self.start.get_or_insert(record.time);
        if time < self.end.into() {
            return refuse(
                "the time goes backwards here; sort the samples by time, or split the file if it \
                 holds two captures",
            );
        }
        // Half the range of a `Time`, so that a reader can add to it.
        let Ok(time) = i64::try_from(time).map(i64::cast_unsigned) else {
            return refuse(
                "the capture lasts longer than the limit of 106 days; check the unit of its times",
            );
        };
        if time > self.end {
            self.gaps.add(time - self.end);
        } else if matches!(self.source, Source::Csv(_))
            && self.pending.is_some_and(|levels| levels != record.levels)
        {
            self.clashes.get_or_insert((0, record.line)).0 += 1;
        }
        (self.end, self.pending) = (time, Some(record.levels));
        Ok(())
    }

    /// The file's own time of the first instant, unless that is a date.
    pub fn origin(&self) -> i64 {
        match &self.source {
            Source::Csv(rows) if rows.has_dates() => 0,
            _ => self.start.and_then(|start| start.try_into().ok()).unwrap_or(0),
        }
    }

    pub fn bytes_read(&self) -> u64 {
        self.text.bytes_read()
    }

    pub fn end(&self) -> Time {
        self.end
    }

    /// The sample period that the times suggest.
    pub fn period(&self) -> Time {
        self.gaps.period()
    }

    /// What was wrong with the samples read so far.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let is_cut_off = match &self.source {
            Source::Vcd(changes) => changes.is_cut_off(),
            Source::Csv(rows) => rows.is_cut_off(),
        };
        let cut_off = is_cut_off.then(|| {
            format!(
                "the file seems to be cut off in line {}; read it up to there",
                self.text.line_number()
            )
        });
        let clashes = self.clashes.map(|(count, line)| {
            format!(
                "merged rows that have the same time ({count}, first in line {line}), so pulses \
                 may be lost; if a spreadsheet rounded the times, use the original export"
            )
        });
        clashes.into_iter().chain(cut_off)
    }
}
