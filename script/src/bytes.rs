//! The bytes of a statement: hexadecimal, or after a C declaration, as C reads them.

use crate::c_array;
use crate::lines::{Statement, TAKES_BYTES};
use crate::values::{Parsed, byte, mistake};
use hd667xx_io::input::quoted;

/// A word or one of the marks `{ } ; =`, with its line. Commas and spaces only part them.
pub type Token<'a> = (usize, &'a str);

fn tokens(line: usize, text: &str) -> impl Iterator<Item = Token<'_>> {
    let is_gap = |c: char| c.is_whitespace() || c == ',';
    let mut rest = text.trim_end().trim_end_matches('\\');
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_gap);
        let length = match rest.as_bytes() {
            [] => return None,
            [b'{' | b'}' | b';' | b'=', ..] => 1,
            [b'\'', b'\\', b'\'', b'\'', ..] => 4,
            [b'\'', _, b'\'', ..] => 3,
            _ => rest.find(|c| is_gap(c) || "{};=".contains(c)).unwrap_or(rest.len()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some((line, token))
    })
}

/// What stands before `=`, and the tokens after that.
fn split(statement: &Statement) -> (&str, impl Iterator<Item = Token<'_>>) {
    let first = statement.rest().split_once('=').filter(|(before, _)| !before.contains('\''));
    let (before, list) = first.unwrap_or(("", statement.rest()));
    let later = statement.parts[1..].iter().flat_map(|(line, part)| tokens(*line, part));
    (before.trim(), tokens(statement.line, list).chain(later))
}

/// A type and a name, or a name with brackets. A name alone is only a label.
fn is_declaration(before: &str) -> bool {
    before.contains(['[', '*']) || before.contains(char::is_whitespace)
}

fn hexadecimal<'a>(tokens: impl Iterator<Item = Token<'a>>) -> Parsed<Vec<u8>> {
    let (mut bytes, mut depth) = (Vec::new(), 0usize);
    for (line, token) in tokens {
        let taken = match token {
            "}" if depth == 0 => mistake("this `}` closes nothing; remove it"),
            "=" => mistake("`=` makes no sense among bytes; remove it"),
            "{" | "}" | ";" => Ok(None),
            _ => byte(token).map(Some),
        };
        bytes.extend(taken.map_err(|error| error.at_line(line))?);
        depth = depth + usize::from(token == "{") - usize::from(token == "}");
    }
    Ok(bytes)
}

pub fn bytes(statement: &Statement) -> Parsed<Vec<u8>> {
    let (before, list) = split(statement);
    let is_name = |word: &str| {
        word.starts_with(|c: char| c.is_alphabetic() || c == '_') && byte(word).is_err()
    };
    let bytes = match tokens(0, before).next() {
        Some((_, first)) if !is_name(first) => mistake(format!(
            "{} before `=` is no C declaration, and its bytes would be lost; remove the `=`",
            quoted(before)
        )),
        _ if is_declaration(before) => c_array::read(before, list),
        _ => hexadecimal(list),
    }?;
    if bytes.is_empty() {
        return mistake(format!("`{0}` needs bytes, as in `{0} 0C 34`", statement.keyword));
    }
    Ok(bytes)
}

/// A number that is read as hexadecimal, in a list that is written as decimal ones are.
fn decimal_looking(statement: &Statement) -> Option<&str> {
    let words = Vec::from_iter(split(statement).1.map(|token| token.1));
    let has_braces = words.contains(&"{");
    let words = Vec::from_iter(words.into_iter().filter(|word| !"{};".contains(word)));
    let is_decimal = |word: &&str| word.parse::<u8>().is_ok_and(|value| value.to_string() == *word);
    let is_marked = |word: &&str| word.starts_with("0x") || word.starts_with("0X");
    // Hexadecimal bytes have two digits, or all have their mark.
    let stands_out = words.iter().any(|word| word.len() == 1 || is_marked(word));
    let is_from_c = has_braces || statement.rest().contains(',') && stands_out;
    let has_no_other = words.iter().all(|word| is_decimal(word) || is_marked(word));
    words.into_iter().find(|word| is_from_c && has_no_other && word.len() > 1 && is_decimal(word))
}

/// A note on bytes that may not be those that their author meant.
pub fn doubt(statement: &Statement) -> Option<String> {
    let before = split(statement).0;
    if !TAKES_BYTES.contains(&&*statement.keyword) {
        None
    } else if is_declaration(before) {
        let size = quoted(c_array::unknown_size(before)?);
        Some(format!(
            "the size {size} is not known here, so the array is not filled up with zeros."
        ))
    } else {
        let word = decimal_looking(statement)?;
        Some(format!(
            "with no C declaration before it the list is hexadecimal, so {word} is 0x{word}. If it is decimal, write `uint8_t list[] =` before it."
        ))
    }
}
