//! Splits a script into statements: comments, strings, and C arrays that run over several lines.

use crate::values::{byte, closing_quote};
use hd667xx_io::input::InputError;

pub const TAKES_BYTES: [&str; 5] = ["cmd", "data", "expect", "scan", "other"];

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
        // Its `#if` alone might be a comment.
        if brace.is_some() && block.is_none() && line.split_whitespace().next() == Some("#endif") {
            let message = "`#if` is not followed in an array; keep only the bytes that you want";
            return Err(InputError::new(message).at_line(number));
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
