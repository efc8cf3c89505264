//! The values that statements and options take.

use hd667xx_io::input::{InputError, nearest, quoted};

/// The most bytes that a script may send.
pub const BYTE_LIMIT: usize = 16 << 20;

pub type Parsed<T> = Result<T, InputError>;

pub fn mistake<T>(message: impl Into<String>) -> Parsed<T> {
    Err(InputError::new(message))
}

/// The option whose name is `word` in any letter case, or an error that lists them and suggests
/// the nearest. `what` is what they are, such as "bus".
pub fn named<T: Copy>(
    what: &str,
    word: &str,
    options: &[T],
    name: impl Fn(T) -> &'static str,
) -> Result<T, InputError> {
    let names: Vec<&str> = options.iter().map(|&option| name(option)).collect();
    if let Some(index) = names.iter().position(|name| name.eq_ignore_ascii_case(word)) {
        return Ok(options[index]);
    }
    let suggestion =
        nearest(word, &names).map_or(String::new(), |name| format!(" Did you mean `{name}`?"));
    let problem = if word.is_empty() {
        format!("the {what} is missing")
    } else {
        format!("there is no {what} {}", quoted(word))
    };
    // A long list would bury the suggestion.
    if !suggestion.is_empty() && names.len() > 16 {
        return mistake(format!("{problem}.{suggestion}"));
    }
    mistake(format!("{problem}.{suggestion} Choose from: {}", names.join(", ")))
}

/// A number in hexadecimal, however it is marked: `0C`, `0x0c`, `0Ch`, `$0C`.
pub fn hexadecimal(word: &str) -> Option<u32> {
    let word = word.to_ascii_lowercase();
    let digits = match word.strip_prefix("0x").or(word.strip_prefix("\\x")) {
        Some(digits) => digits.trim_end_matches('u'),
        None => word.strip_prefix('$').or(word.strip_suffix('h')).unwrap_or(&word),
    };
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

pub fn byte(word: &str) -> Parsed<u8> {
    let binary =
        word.strip_prefix("0b").or(word.strip_prefix("0B")).filter(|digits| digits.len() >= 3);
    let value = match word.as_bytes() {
        [b'\'', character, b'\''] => Some(u32::from(*character)),
        _ if word.len() == 4 && word.bytes().all(|digit| digit.is_ascii_hexdigit()) => {
            Some(u32::MAX)
        }
        _ => binary.map_or_else(|| hexadecimal(word), |digits| u32::from_str_radix(digits, 2).ok()),
    };
    match value.map(u8::try_from) {
        Some(Ok(byte)) => Ok(byte),
        Some(Err(_)) => mistake(format!(
            "{} is more than a byte; bytes are hexadecimal, 00 to FF, with spaces or commas between",
            quoted(word)
        )),
        None if word.starts_with('"') => {
            mistake("bytes are hexadecimal; use `text \"…\"` for a string")
        }
        None => {
            mistake(format!("{} is no hexadecimal byte; write it as 0C, 0x0C or 0Ch", quoted(word)))
        }
    }
}

/// A whole number: decimal, or marked with `0x`, `0b` or `h`.
pub fn number(word: &str) -> Parsed<u32> {
    let lower = word.to_ascii_lowercase().replace('_', "");
    let value = match lower.strip_prefix("0b") {
        _ if lower.starts_with("0x") || lower.ends_with('h') => hexadecimal(&lower),
        Some(digits) => u32::from_str_radix(digits, 2).ok(),
        None => lower.parse().ok(),
    };
    value.map_or_else(
        || {
            mistake(format!(
                "{} is no whole number in range; write it as 20, 0x14 or 0b10100",
                quoted(word)
            ))
        },
        Ok,
    )
}

/// A number with a unit, whose worth `units` gives. The space between them is optional.
pub fn quantity(text: &str, units: &[(&[&str], f64)], example: &str) -> Parsed<f64> {
    let lower = text.trim().to_lowercase();
    let amount = lower.trim_end_matches(char::is_alphabetic);
    let unit = units.iter().find(|(names, _)| names.contains(&&lower[amount.len()..]));
    match (amount.trim().parse::<f64>(), unit) {
        (Ok(amount), Some((_, worth))) if amount >= 0.0 => Ok(amount * worth),
        _ => {
            let names: Vec<&str> = units.iter().map(|(names, _)| names[0]).collect();
            let advice =
                format!("write a number and one of {}, as in `{example}`", names.join(", "));
            mistake(if lower.is_empty() {
                advice
            } else {
                format!("{} makes no sense here; {advice}", quoted(text.trim()))
            })
        }
    }
}

/// A frequency such as `50kHz`, in hertz.
pub fn frequency(text: &str) -> Result<f64, InputError> {
    quantity(
        text,
        &[(&["Hz", "hz", ""], 1.0), (&["kHz", "khz", "k"], 1e3), (&["MHz", "mhz", "m"], 1e6)],
        "50kHz",
    )
}

/// A character of a string, or a code that was written as `\xNN`.
pub enum Letter {
    Character(char),
    Code(u8),
}

pub fn string(text: &str) -> Parsed<Vec<Letter>> {
    let mut characters = text.chars();
    let Some(end) = characters.next().and_then(closing_quote) else {
        return mistake("the text needs quotes, as in `text \"Hello\"`");
    };
    let mut letters = Vec::new();
    loop {
        letters.push(match characters.next() {
            None => return mistake(format!("the string never ends; close it with {end}")),
            Some(character) if character == end => break,
            Some('\\') => match characters.next() {
                Some(escaped @ ('\\' | '"' | '\'')) => Letter::Character(escaped),
                Some('x' | 'X') => Letter::Code(byte(&characters.by_ref().take(2).collect::<String>())?),
                _ => return mistake("the only escapes are \\\\, \\\" and \\xNN; use `at ddram` to go to another line"),
            },
            Some(character) => Letter::Character(character),
        });
    }
    match characters.as_str().trim().trim_end_matches(';') {
        "" => Ok(letters),
        rest => {
            mistake(format!("{} follows the string; write a quote inside it as \\\"", quoted(rest)))
        }
    }
}

/// A file's name, with or without quotes.
pub fn unquoted(text: &str) -> &str {
    let mut characters = text.chars();
    let end = characters.next().and_then(closing_quote);
    end.and_then(|end| characters.as_str().strip_suffix(end)).unwrap_or(text)
}

/// Word processors curl quotes.
pub fn closing_quote(opening: char) -> Option<char> {
    match opening {
        '"' | '\'' => Some(opening),
        '“' => Some('”'),
        _ => None,
    }
}
