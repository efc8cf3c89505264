//! The samples of a table.

use super::cells::{Notation, cells, is_comment, level, real};
use super::clock::Clock;
use crate::capture::levels::{Level, Levels, Probe, Probes, Record};
use crate::capture::names::shortened;
use crate::capture::text::{Text, quote};
use crate::input::InputError;
use hd667xx_io::counted;

#[derive(Default)]
pub(super) struct Column {
    /// Empty unless it is a channel.
    pub name: String,
    pub is_time: bool,
    pub width: u32,
    pub notation: Notation,
    /// The probes on its bits.
    pub probes: Vec<(u32, Probe)>,
}

/// Reads rows.
pub struct Rows {
    columns: Vec<Column>,
    /// How many cells a whole row has, and how many of those are read.
    whole: usize,
    needed: usize,
    separator: u8,
    clock: Clock,
    /// What the heading adds to every time.
    start: i128,
    is_lenient: bool,
    /// The row that ended the heading, until it is read.
    first: Option<Vec<u8>>,
    levels: Levels,
    /// Without a time column: the rows so far, the last one, and whether it was passed over.
    count: i64,
    previous: Vec<u8>,
    passed_over: bool,
    cut_off: bool,
}

impl Rows {
    pub(super) fn new(
        columns: Vec<Column>,
        separator: u8,
        (clock, start): (Clock, i128),
        first: Vec<u8>,
    ) -> Rows {
        Rows {
            whole: columns.iter().rposition(|column| column.width > 0).map_or(0, |last| last + 1),
            needed: columns.iter().position(|column| column.is_time).map_or(0, |at| at + 1),
            columns,
            separator,
            clock,
            start,
            is_lenient: false,
            first: Some(first),
            levels: Levels::default(),
            count: 0,
            previous: Vec::new(),
            passed_over: false,
            cut_off: false,
        }
    }

    pub fn follow(&mut self, probes: &Probes) {
        self.is_lenient = probes.is_lenient;
        for ((column, bit), probe) in probes.iter() {
            self.columns[column].probes.push((bit, probe));
            self.needed = self.needed.max(column + 1);
        }
    }

    pub fn is_cut_off(&self) -> bool {
        self.cut_off
    }

    pub fn has_dates(&self) -> bool {
        matches!(self.clock, Clock::Date)
    }

    pub fn next_record(&mut self, text: &mut Text) -> Result<Option<Record>, InputError> {
        loop {
            let first = self.first.take();
            let line = match &first {
                Some(first) => first,
                None => match text.line()? {
                    Some(line) => text.get(line),
                    None => return Ok(self.last_record(text)),
                },
            };
            // With one row a sample, nearly all repeat the one before.
            if matches!(self.clock, Clock::Rows(_)) && line == self.previous {
                self.count += 1;
                self.passed_over = true;
                continue;
            }
            match self.read(line, text.ran_out()) {
                Ok(time) => return Ok(Some(self.record(time, text))),
                Err(_) if first.is_none() && self.is_filler(line) => {}
                Err(_) if text.ran_out() && self.is_short(line) => self.cut_off = true,
                Err(message) => return Err(text.error(message)),
            }
        }
    }

    /// The row that was passed over last, which gives the end of the capture.
    fn last_record(&mut self, text: &Text) -> Option<Record> {
        let Clock::Rows(rate) = self.clock else { return None };
        std::mem::take(&mut self.passed_over)
            .then(|| self.record(rate.time_of(self.count - 1), text))
    }

    fn record(&self, time: i128, text: &Text) -> Record {
        Record { time: self.start + time, line: Some(text.line_number()), levels: self.levels }
    }

    fn is_filler(&self, line: &[u8]) -> bool {
        is_comment(line) || cells(line, self.separator).all(<[u8]>::is_empty)
    }

    /// Whether a row stops before the end of its last cell.
    fn is_short(&self, line: &[u8]) -> bool {
        let last = cells(line, self.separator).nth(self.whole.max(self.needed) - 1);
        matches!(last, None | Some([] | [b'"', ..]))
    }

    /// Takes the levels of a row, and returns its time.
    #[inline]
    fn read(&mut self, line: &[u8], is_last: bool) -> Result<i128, String> {
        let (mut levels, mut time, mut count, mut filled) = (self.levels, None, 0, 0);
        for cell in cells(line, self.separator) {
            count += 1;
            // An empty cell keeps its level.
            if cell.is_empty() {
                continue;
            }
            filled = count;
            let Some(column) = self.columns.get(count - 1) else {
                return Err("this row has more cells than the header; if its time has a decimal \
                            comma, save the table with `;` between the cells"
                    .into());
            };
            if column.is_time {
                time = Some(self.clock.time(cell).ok_or_else(|| no_time(cell))?);
            }
            for &(bit, probe) in &column.probes {
                let level = match column.notation {
                    Notation::Volts(threshold) => {
                        real(cell).map(|volts| threshold.level(volts, levels.get(probe)))
                    }
                    notation => level(cell, bit, column.width, notation),
                };
                let level = level.or(self.is_lenient.then_some(Level::Unknown));
                levels.set(probe, level.ok_or_else(|| no_level(cell, column))?);
            }
        }
        if filled == 0 || (if is_last { filled } else { count }) < self.needed {
            let whole = self.whole.max(self.needed);
            return Err(format!(
                "this row has {filled} of {whole} cells; complete it or delete it"
            ));
        }
        self.cut_off |= is_last && count < self.whole;
        if let Clock::Rows(rate) = self.clock {
            time = Some(rate.time_of(self.count));
            (self.count, self.passed_over) = (self.count + 1, false);
            line.clone_into(&mut self.previous);
        }
        let time = time.ok_or("this row has no time; complete it or delete it")?;
        self.levels = levels;
        Ok(time)
    }
}

#[cold]
fn no_time(cell: &[u8]) -> String {
    format!(
        "{} is no time; write all times alike, as `0.0015`, `1.5E-03` or ISO 8601, and delete any \
         rows that are no samples",
        quote(cell)
    )
}

#[cold]
fn no_level(cell: &[u8], column: &Column) -> String {
    let expected = match (column.notation, column.width) {
        (Notation::Volts(_), _) => "a voltage".into(),
        (Notation::Letter, _) => "one character; export it in hexadecimal".into(),
        (_, 1) => "0, 1 or X, as the column's first rows are; export levels or volts".into(),
        (Notation::Radix(radix), width) => {
            format!("a number of {} in base {radix}", counted(width, "bit"))
        }
        (_, width) => format!("a number of {}; write hexadecimal with `0x`", counted(width, "bit")),
    };
    format!("{} in column {} is not {expected}", quote(cell), shortened(&column.name))
}
