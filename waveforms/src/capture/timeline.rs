//! Turns the records of any format into instants whose times rise from 0.

use std::collections::VecDeque;

use super::csv::Rows;
use super::levels::{Levels, Probes, Record};
use super::resolution::Gaps;
use super::source::Source;
use crate::input::InputError;
use crate::time::Time;

/// How many instants can be looked at before they are delivered.
const LOOK_AHEAD: usize = 1 << 16;

/// The levels from a time on.
pub type Instant = (Time, Levels);

/// The first instant of a file, then those at which a probe sees a change.
pub struct Timeline {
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
    pub fn new(source: Source) -> Timeline {
        Timeline {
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
        }
    }

    /// Connects the probes, and reads the first instant.
    pub fn follow(&mut self, probes: &Probes) -> Result<(), InputError> {
        self.source.follow(probes)?;
        if self.look_ahead().next().is_some() {
            return Ok(());
        }
        Err(self.error.take().unwrap_or_else(|| {
            let message = "the file ends before its first sample; export it again";
            InputError { line: self.source.line(), ..InputError::new(message) }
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
            let record = self.source.next_record();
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
        let refuse =
            |message: &str| Err(InputError { line: record.line, ..InputError::new(message) });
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
        } else if self.source.table().is_some()
            && self.pending.is_some_and(|levels| levels != record.levels)
        {
            self.clashes.get_or_insert((0, record.line.unwrap_or(0))).0 += 1;
        }
        (self.end, self.pending) = (time, Some(record.levels));
        Ok(())
    }

    /// The file's own time of the first instant, unless that is a date.
    pub fn origin(&self) -> i64 {
        let has_dates = self.source.table().is_some_and(Rows::has_dates);
        self.start.filter(|_| !has_dates).and_then(|start| start.try_into().ok()).unwrap_or(0)
    }

    pub fn bytes_read(&self) -> u64 {
        self.source.bytes_read()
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
        let cut_off = self.source.is_cut_off().then(|| {
            let line = self.source.line().map_or(String::new(), |line| format!(" in line {line}"));
            format!("the file seems to be cut off{line}; read it up to there")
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
