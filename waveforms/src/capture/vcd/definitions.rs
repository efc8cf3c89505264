//! The part of a VCD before `$enddefinitions`.

use super::changes::Changes;
use super::identifiers::Identifiers;
use crate::capture::header::{Header, LARGEST_HEADER, LONGEST_NAME, ROOT, too_many};
use crate::capture::number::{Timing, decimal, unit_power};
use crate::capture::text::{Text, decode, quote};
use crate::input::{InputError, quoted};

/// Types that hold no levels.
const SKIPPED: [&str; 6] = ["real", "realtime", "shortreal", "real_parameter", "string", "event"];

/// Reads the definitions, and returns them with the reader of what follows.
pub fn read_definitions(
    text: &mut Text,
    timing: Timing,
    notes: &mut Vec<String>,
) -> Result<(Header, Changes), InputError> {
    let mut header = Header::new();
    let mut identifiers = Identifiers::default();
    let mut scopes = Vec::new();
    let mut femtoseconds = None;
    let mut variables = 0;
    loop {
        let keyword = decode(word(text)?);
        let scope = scopes.last().copied().unwrap_or(ROOT);
        match &*keyword {
            "$enddefinitions" => break,
            "$end" => {}
            "$scope" => {
                let words = words_to_end(text, &keyword)?;
                let name = words.split_once(' ').map_or(&*words, |(_kind, name)| name);
                scopes.push(header.enter(scope, name.into()));
            }
            "$upscope" => drop(scopes.pop()),
            "$var" => {
                variables += 1;
                variable(text, scope, &mut header, &mut identifiers)?;
            }
            "$timescale" => femtoseconds = Some(timescale(text)?),
            "$comment" => header.declared.read_comment(&free_text(text)?),
            "$version" => header.declared.read_version(&free_text(text)?),
            _ if keyword.starts_with('$') => drop(free_text(text)?),
            // sigrok's `META samplerate` line, or whatever else a tool printed first.
            _ if variables == 0 => header.declared.read_comment(&text.rest_of_line()?),
            _ => {
                return Err(text.error(format!(
                    "{} is no VCD definition; is `$enddefinitions $end` missing before it?",
                    quoted(&keyword)
                )));
            }
        }
        header.check_size(scopes.len(), variables).map_err(|limit| text.error(limit))?;
    }
    let femtoseconds = (header.finish_dump(variables, femtoseconds, timing, notes))
        .map_err(|problem| text.error(problem))?;
    Ok((header, Changes::new(identifiers, femtoseconds)))
}

fn word(text: &mut Text) -> Result<&[u8], InputError> {
    if text.length() > LARGEST_HEADER {
        return Err(text.error(too_many("128 MiB of definitions")));
    }
    match text.word()? {
        Some(word) => Ok(text.get(word)),
        None => Err(text.error(
            "the file ends before `$enddefinitions`, so it has no samples; export it again",
        )),
    }
}

/// The words up to `$end`, with one space between them.
fn words_to_end(text: &mut Text, keyword: &str) -> Result<String, InputError> {
    let (mut words, line) = (Vec::new(), text.line_number());
    loop {
        let problem = match word(text)? {
            b"$end" => return Ok(decode(words.trim_ascii())),
            b"$var" | b"$scope" | b"$upscope" | b"$enddefinitions" => {
                "has no `$end`; add it".into()
            }
            word if words.len() + word.len() > LONGEST_NAME => {
                format!("is longer than the limit of {LONGEST_NAME} bytes; shorten the name")
            }
            word => {
                words.extend(word.iter().chain(b" "));
                continue;
            }
        };
        return Err(InputError::new(format!("this `{keyword}` {problem}")).at_line(line));
    }
}

/// The start of a comment of any length.
fn free_text(text: &mut Text) -> Result<String, InputError> {
    let mut words = Vec::new();
    loop {
        match word(text)? {
            b"$end" => return Ok(decode(&words)),
            word if words.len() < LONGEST_NAME => words.extend(word.iter().chain(b" ")),
            _ => {}
        }
    }
}

fn variable(
    text: &mut Text,
    scope: usize,
    header: &mut Header,
    identifiers: &mut Identifiers,
) -> Result<(), InputError> {
    let has_levels = !SKIPPED.contains(&&*decode(word(text)?));
    let size = word(text)?.to_vec();
    let Ok(width) = decode(&size).parse::<u32>() else {
        return Err(text.error(format!(
            "{} is no width; a variable is declared as `$var wire 1 ! name $end`",
            quote(&size)
        )));
    };
    let signal = identifiers.declare(word(text)?);
    let label = words_to_end(text, "$var")?;
    if has_levels && width > 0 {
        header.add(scope, &label, width, signal);
    }
    Ok(())
}

/// In femtoseconds.
fn timescale(text: &mut Text) -> Result<u64, InputError> {
    let words = words_to_end(text, "$timescale")?;
    let (number, unit) = words.split_at(words.find(char::is_alphabetic).unwrap_or(0));
    unit_power(&unit.to_lowercase())
        .and_then(|power| decimal(number.trim().as_bytes(), power + 3))
        .filter(|scale| (1..=10i128.pow(17)).contains(scale))
        .map(|scale| scale as u64)
        .ok_or_else(|| {
            text.error(format!("{} is no timescale; write one such as `1 ns`", quoted(&words)))
        })
}
