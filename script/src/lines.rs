//! Splits a script into statements: comments, strings, and C arrays that run over several lines.

use crate::values::{Parsed, byte, closing_quote, mistake};
use hd667xx_io::input::InputError;

const TAKES_BYTES: [&str; 5] = ["cmd", "data", "expect", "scan", "other"];

#[derive(Debug)]
pub struct Statement {
    pub line: usize,
    /// In lower case.
    pub keyword: String,
    /// What follows it on each of its lines, without comments.
    pub parts: Vec<(usize, String)>,
}

impl Statement {
    /// What follows the keyword on its first line.
    pub fn rest(&self) -> &str {
        self.parts[0].1.trim()
    }
}

/// The line without its comments. `block` holds the line on which an open `/*` began.
fn strip_comments(line: &str, number: usize, block: &mut Option<usize>) -> String {
    let (mut code, mut quote) = (String::new(), None);
    let mut characters = line.chars().filter(|c| !matches!(c, '\u{200B}'..='\u{200F}')).peekable();
    while let Some(character) = characters.next() {
        match (character, quote) {
            ('*', _) if block.is_some() && characters.next_if_eq(&'/').is_some() => *block = None,
            _ if block.is_some() => {}
            ('\\', Some(_)) => code.extend([character].into_iter().chain(characters.next())),
            ('#', None) => break,
            ('/', None) if characters.peek() == Some(&'/') => break,
            ('/', None) if characters.next_if_eq(&'*').is_some() => {
                *block = Some(number);
                code.push(' ');
            }
            _ => {
                quote = if quote.is_none() {
                    closing_quote(character)
                } else {
                    quote.filter(|&end| end != character)
                };
                code.push(character);
            }
        }
    }
    code
}

pub fn statements(text: &str) -> Result<Vec<Statement>, InputError> {
    let mut statements: Vec<Statement> = Vec::new();
    let (mut block, mut brace, mut continues) = (None, None, false);
    for (number, line) in (1..).zip(text.lines()) {
        if line.contains('\0') {
            return Err(InputError::new(
                "this is binary data and no script; a script is a text file",
            )
            .at_line(number));
        }
        let code = strip_comments(line, number, &mut block);
        let code = code.trim();
        if code.is_empty() {
            continue;
        }
        let (first, rest) = code.split_at(
            code.find(|c: char| c.is_whitespace() || "{\"“,=".contains(c)).unwrap_or(code.len()),
        );
        let more_bytes = continues && (code.starts_with('{') || byte(first).is_ok());
        match statements.last_mut() {
            Some(last) if brace.is_some() || more_bytes => last.parts.push((number, code.into())),
            _ => statements.push(Statement {
                line: number,
                keyword: first.to_lowercase(),
                parts: vec![(number, rest.into())],
            }),
        }
        let takes_bytes =
            statements.last().is_some_and(|last| TAKES_BYTES.contains(&&*last.keyword));
        continues = takes_bytes
            && (code.ends_with([',', '\\', '='])
                || TAKES_BYTES.iter().any(|word| code.eq_ignore_ascii_case(word)));
        for mark in code.replace("'{'", "").replace("'}'", "").chars().filter(|_| takes_bytes) {
            brace = match (mark, brace) {
                ('{', None) => Some((number, 1)),
                ('{', Some((line, depth))) => Some((line, depth + 1)),
                ('}', Some((line, depth))) => (depth > 1).then(|| (line, depth - 1)),
                _ => brace,
            };
        }
    }
    match (block, brace) {
        (Some(line), _) => {
            Err(InputError::new("this `/*` comment never ends; close it with `*/`").at_line(line))
        }
        (_, Some((line, _))) => {
            Err(InputError::new("this `{` is never closed; end the array with `}`").at_line(line))
        }
        _ => Ok(statements),
    }
}

/// The bytes of a statement, which may be a pasted C array with its declaration.
pub fn bytes(statement: &Statement) -> Parsed<Vec<u8>> {
    let mut bytes = Vec::new();
    for (line, part) in &statement.parts {
        let list = part
            .split_once('=')
            .filter(|(declaration, _)| !declaration.contains('\''))
            .map_or(&**part, |(_, list)| list);
        let mut rest = list.trim_end().trim_end_matches('\\');
        loop {
            let is_separator = |c: char| c.is_whitespace() || ",;{}".contains(c);
            rest = rest.trim_start_matches(is_separator);
            let is_character = matches!(rest.as_bytes(), [b'\'', _, b'\'', ..]);
            let word = rest
                .split_at(if is_character {
                    3
                } else {
                    rest.find(is_separator).unwrap_or(rest.len())
                })
                .0;
            if word.is_empty() {
                break;
            }
            bytes.push(byte(word).map_err(|error| error.at_line(*line))?);
            rest = &rest[word.len()..];
        }
    }
    if bytes.is_empty() {
        return mistake(format!("`{0}` needs bytes, as in `{0} 0C 34`", statement.keyword));
    }
    Ok(bytes)
}
