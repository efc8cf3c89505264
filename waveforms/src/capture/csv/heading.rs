//! The part of a table before its first sample: comments, titles and the names of the columns.

use super::cells::{cells, is_comment, level};
use super::clock::{Clock, Title};
use super::rows::{Column, Rows};
use crate::capture::format::{no_samples, refuse_decoded_table};
use crate::capture::header::{Channel, Header, LONGEST_NAME, ROOT, split_range};
use crate::capture::names::column_width;
use crate::capture::number::{Rate, date, decimal, integer};
use crate::capture::text::{Text, decode};
use crate::input::InputError;

const MOST_COLUMNS: usize = 4096;
/// The most lines with text before the first sample.
const MOST_LINES: usize = 200;
/// The comma is last, since it is also a decimal point.
const SEPARATORS: [u8; 5] = *b"\t;|, ";

/// Reads up to the first sample, and returns the channels with the reader of the rows.
pub fn read_heading(
    text: &mut Text,
    given_rate: Option<Rate>,
    notes: &mut Vec<String>,
) -> Result<(Header, Rows), InputError> {
    let (lines, first, separator) = find_first_row(text)?;
    let first_cells: Vec<_> = cells(&first, separator).collect();
    let mut header = Header::new();
    lines.iter().for_each(|line| header.declared.read_comment(line));
    let mut titles = titles(&lines, separator);
    let has_titles = !titles.is_empty();
    if !has_titles {
        titles.resize(first_cells.len(), String::new());
    }
    if titles.len() > MOST_COLUMNS || titles.iter().any(|title| title.len() > LONGEST_NAME) {
        return Err(text.error(format!(
            "the table passes the limit of {MOST_COLUMNS} columns or of {LONGEST_NAME} bytes in a \
             name; export only the bus's channels"
        )));
    }

    let time = time_column(&titles, &first_cells).map_err(|message| text.error(message))?;
    let sigrok_names = lines.iter().find_map(|line| sigrok_names(line));
    let sigrok_rate = header.declared.rate.filter(|_| sigrok_names.is_some());
    let rate = header.declared.rate.or(given_rate);
    let needs_rate = || {
        InputError::new(
            "the table has neither times nor a sample rate; give `--sample-rate`, or name the \
             time column `time`",
        )
    };
    let clock = match time {
        None => Clock::Rows(rate.ok_or_else(needs_rate)?),
        Some((_, Title::Samples)) => Clock::Counter { rate: rate.ok_or_else(needs_rate)?, step: 1 },
        Some((column, Title::Time(power))) => {
            let cell = first_cells.get(column).copied().unwrap_or_default();
            match sigrok_rate {
                _ if date(cell).is_some() => Clock::Date,
                Some(rate) if integer(cell).is_some() => Clock::sigrok(rate, cell),
                _ => Clock::Decimal(power.unwrap_or_else(|| {
                    notes.push("the time column names no unit; assumed seconds".into());
                    12
                })),
            }
        }
    };
    if matches!(clock, Clock::Rows(_) | Clock::Counter { .. }) && header.declared.rate.is_none() {
        header.declared.rate = given_rate;
    } else if given_rate.is_some() {
        notes.push("ignored `--sample-rate`, since the file has its own times".into());
    }

    let mut sigrok_names = sigrok_names.into_iter().flatten();
    let mut columns = Vec::new();
    for (number, title) in titles.into_iter().enumerate() {
        let is_blank = first_cells.get(number).is_none_or(|cell| cell.is_empty());
        let is_time = time.is_some_and(|(column, _)| column == number);
        let mut column = Column { is_time, ..Column::default() };
        if !(is_time || is_blank && title.is_empty()) {
            let name = match sigrok_names.next() {
                Some(name) if title.is_empty() || title == "logic" => name,
                _ if title.is_empty() || title == "logic" => header.channels.len().to_string(),
                _ => title,
            };
            column.width = match split_range(&name) {
                (_, Some((left, right))) => left.abs_diff(right).min(31) + 1,
                (name, None) => column_width(name),
            };
            header.channels.push(Channel::new(ROOT, &name, column.width, number));
            column.name = name;
        }
        columns.push(column);
    }
    if header.channels.is_empty() {
        return Err(no_samples(std::iter::empty()));
    }
    Ok((header, Rows::new(columns, separator, clock, first)))
}

/// The lines before the first sample, its row, and the separator.
fn find_first_row(text: &mut Text) -> Result<(Vec<String>, Vec<u8>, u8), InputError> {
    let mut lines = Vec::new();
    let mut separators = SEPARATORS.to_vec();
    while lines.len() <= MOST_LINES
        && let Some(line) = text.line()?
    {
        let line = text.get(line);
        if let Some(&separator) = separators.iter().find(|&&one| is_sample(line, one, &lines)) {
            return Ok((lines, line.to_vec(), separator));
        }
        let line = decode(line);
        refuse_decoded_table(&line).map_err(|error| error.at_line(text.line_number()))?;
        if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] =
            *line.trim_start_matches('"').as_bytes()
        {
            separators.insert(0, separator);
        } else if line.contains(char::is_alphanumeric) {
            lines.push(line);
        }
    }
    Err(no_samples(lines.iter().map(String::as_str)))
}

/// Whether `line` is a row of samples, given the lines before it.
fn is_sample(line: &[u8], separator: u8, before: &[String]) -> bool {
    let filled: Vec<_> = cells(line, separator).filter(|cell| !cell.is_empty()).collect();
    let is_value = |cell: &&[u8]| {
        decimal(cell, 0).is_some() || date(cell).is_some() || level(cell, 0, 1).is_some()
    };
    let has_levels =
        filled.len() > 2 && filled[1..].iter().all(|cell| matches!(*cell, b"0" | b"1"));
    if filled.len() < 2 || !(is_value(&filled[0]) || has_levels) {
        return false;
    }
    // Under titles, a row with a mistake in it must be refused and not taken for more titles.
    let titles = titles(before, separator);
    if separator != b' ' && !titles.is_empty() {
        let has_time = titles.iter().any(|title| Title::parse(title).is_some());
        if has_time || titles.iter().filter(|title| !title.is_empty()).count() == filled.len() {
            return true;
        }
    }
    // sigrok's channels may be named 0, 1, 2…
    let are_numbered = filled.len() > 2
        && filled.is_sorted_by(|a, b| integer(a).is_some() && integer(a) < integer(b));
    filled.iter().all(is_value) && !are_numbered
}

/// The titles of the columns, or none.
fn titles(lines: &[String], separator: u8) -> Vec<String> {
    let split = |line: &String| -> Vec<String> {
        let line = line.strip_prefix('#').unwrap_or(line);
        cells(line.as_bytes(), separator).map(decode).collect()
    };
    let is_table = |titles: &Vec<String>| titles.iter().filter(|one| !one.is_empty()).count() > 1;
    let has_time = |titles: &Vec<String>| titles.iter().any(|title| Title::parse(title).is_some());
    // A row of units may follow the titles, and a comment may hold them.
    let with_time = lines.iter().rev().take(2).map(split).filter(is_table).find(has_time);
    let last = || lines.iter().rfind(|line| !is_comment(line.as_bytes())).map(split);
    with_time.or_else(|| last().filter(is_table)).unwrap_or_default()
}

fn time_column(titles: &[String], first: &[&[u8]]) -> Result<Option<(usize, Title)>, &'static str> {
    let found: Vec<_> =
        (0..).zip(titles).filter_map(|(at, title)| Some((at, Title::parse(title)?))).collect();
    if found.iter().skip(1).any(|&(at, _)| titles[at] == titles[found[0].0]) {
        return Err("each channel has a time column of its own; export with one for all");
    }
    let titled = found.iter().find(|(_, title)| *title != Title::Samples).or(found.first());
    let looks_like_time =
        |cell: &[u8]| cell.iter().any(|byte| b".,".contains(byte)) || date(cell).is_some();
    Ok(titled.copied().or(looks_like_time(first[0]).then_some((0, Title::Time(None)))))
}

/// The names in sigrok's `; Channels (3/8): D0, D1, D2`, however a spreadsheet has split them.
fn sigrok_names(line: &str) -> Option<Vec<String>> {
    let (_, names) = line.split_once("Channels (")?.1.split_once("):")?;
    let names = names.split([',', ';', '\t']).map(|name| name.trim_matches([' ', '"']));
    Some(names.filter(|name| !name.is_empty()).map(String::from).collect())
}
