//! An array that was pasted from C, with its declaration.

use crate::values::{self, BYTE_LIMIT, Parsed, mistake};
use hd667xx_io::counted;
use hd667xx_io::input::quoted;
use std::collections::BTreeMap;

const ESCAPES: [(&str, i64); 11] = [
    ("a", 7),
    ("b", 8),
    ("t", 9),
    ("n", 10),
    ("v", 11),
    ("f", 12),
    ("r", 13),
    ("\"", 34),
    ("'", 39),
    ("?", 63),
    ("\\", 92),
];

fn digits(digits: &str, radix: u32) -> Option<i64> {
    i64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with(['+', '-']))
}

fn character(inside: &str) -> Option<i64> {
    let Some(escape) = inside.strip_prefix('\\') else {
        return (inside.len() == 1).then(|| inside.as_bytes()[0].into());
    };
    let named = ESCAPES.iter().find(|(name, _)| *name == escape).map(|&(_, code)| code);
    named.or(escape.strip_prefix('x').map_or(digits(escape, 8), |rest| digits(rest, 16)))
}

/// An integer or a character, or one of Arduino's constants such as `B00110`.
fn constant(word: &str) -> Option<i64> {
    if let Some(inside) = word.strip_prefix('\'') {
        return character(inside.strip_suffix('\'')?);
    }
    let lower = word.to_ascii_lowercase();
    let number = lower.trim_end_matches(['u', 'l']);
    match number.as_bytes() {
        [b'$' | b'\\', ..] | [.., b'h'] => values::hexadecimal(number).map(i64::from),
        [b'0', b'x', ..] => digits(&number[2..], 16),
        [b'0', b'b', ..] => digits(&number[2..], 2),
        [b'b', ..] if word.starts_with('B') => digits(&number[1..], 2),
        [b'0', ..] => digits(number, 8),
        _ => digits(number, 10),
    }
}

fn element(word: &str) -> Parsed<u8> {
    match word.strip_prefix('-').map_or(constant(word), |size| constant(size).map(|size| -size)) {
        Some(value @ -128..=255) => Ok(value as u8),
        Some(_) => mistake(format!(
            "{} is more than a byte; after a C declaration, write 0 to 255",
            quoted(word)
        )),
        None if word.starts_with('"') => mistake("use `text \"…\"` for a string"),
        None => mistake(format!(
            "{} is no number in C; after a declaration, write it as 12, 0x0C, 0b1100 or 'H'",
            quoted(word)
        )),
    }
}

/// C fills an array up with zeros. `lengths` are those of the one that began at `start`.
fn fill_up(bytes: &mut Vec<u8>, start: usize, lengths: &[Option<usize>]) -> Parsed<()> {
    let Some((length, inner)) = lengths.split_first() else { return Ok(()) };
    let row = inner.iter().try_fold(1usize, |row, length| Some(row.saturating_mul((*length)?)));
    let (Some(row @ 1..), given) = (row, bytes.len() - start) else { return Ok(()) };
    let size = length.unwrap_or(given.div_ceil(row)).saturating_mul(row);
    if given > size {
        return mistake(format!(
            "the array has {}, and is declared with {size}",
            counted(given, "byte")
        ));
    } else if start.saturating_add(size) > BYTE_LIMIT {
        return mistake(format!("the array passes the limit of {} MiB", BYTE_LIMIT >> 20));
    }
    bytes.resize(start + size, 0);
    Ok(())
}

/// What stands in each pair of brackets, and its value if that is a number.
fn sizes(declaration: &str) -> impl Iterator<Item = (&str, Option<usize>)> {
    let insides = declaration.split('[').skip(1).filter_map(|rest| rest.split(']').next());
    insides.map(str::trim).map(|size| (size, constant(size).and_then(|size| size.try_into().ok())))
}

/// A size that is a macro or an expression.
pub fn unknown_size(declaration: &str) -> Option<&str> {
    sizes(declaration).find(|(text, size)| !text.is_empty() && size.is_none()).map(|(text, _)| text)
}

/// `tokens` are those after the `=`, each with its line.
pub fn read<'a>(
    declaration: &str,
    tokens: impl Iterator<Item = (usize, &'a str)>,
) -> Parsed<Vec<u8>> {
    let mut lengths = Vec::from_iter(sizes(declaration).map(|(_, size)| size));
    // The bytes of the first row at each depth.
    let mut rows = BTreeMap::new();
    let (mut bytes, mut starts, mut has_ended) = (Vec::new(), Vec::new(), false);
    for (line, token) in tokens {
        let mut take = || {
            match token {
                ";" if starts.is_empty() => has_ended = true,
                _ if has_ended => {
                    let problem = "follows the end of the array; give it a statement of its own";
                    return mistake(format!("{} {problem}", quoted(token)));
                }
                "{" => starts.push(bytes.len()),
                "}" => {
                    let Some(start) = starts.pop() else {
                        return mistake("this `}` closes nothing; remove it");
                    };
                    // Its elements are structs, whose size is not known.
                    if starts.len() >= lengths.len() {
                        lengths.clear();
                    }
                    fill_up(&mut bytes, start, lengths.get(starts.len()..).unwrap_or_default())?;
                    let row = bytes.len() - start;
                    let is_uneven = *rows.entry(starts.len()).or_insert(row) != row;
                    if let Some(size) =
                        unknown_size(declaration).filter(|_| is_uneven && !lengths.is_empty())
                    {
                        return mistake(format!(
                            "the rows differ in length, and C would fill them up; write {} as a number",
                            quoted(size)
                        ));
                    }
                    has_ended = starts.is_empty();
                }
                _ => bytes.push(element(token)?),
            }
            Ok(())
        };
        take().map_err(|error| error.at_line(line))?;
    }
    Ok(bytes)
}
