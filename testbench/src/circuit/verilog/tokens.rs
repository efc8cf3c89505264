//! Splits Verilog into tokens, and finds its modules and the ends of its statements.
//!
//! It is no parser. The simulators judge the syntax, so this must only get through any text.

/// A name, a number, a string or an operator.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    /// Its offset in the whole text.
    pub at: usize,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_$".contains(c)
}

impl Token<'_> {
    /// Keywords count as names.
    pub fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || "_\\".contains(c))
    }

    pub fn is_any(&self, words: &str) -> bool {
        words.split(' ').any(|word| word == self.text)
    }

    pub fn end(&self) -> usize {
        self.at + self.text.len()
    }
}

/// The length of the token, the comment or the directive that `text` begins with, and whether it
/// is a token.
fn measure(text: &str) -> (usize, bool) {
    let through = |end: &str| text[2..].find(end).map_or(text.len(), |at| 2 + at + end.len());
    let run = |goes_on: &mut dyn FnMut(char) -> bool| {
        text.char_indices().skip(1).find(|&(_, c)| !goes_on(c)).map_or(text.len(), |end| end.0)
    };
    let mut last = ' ';
    let length = match text.as_bytes() {
        [b'/', b'/', ..] => return (through("\n"), false),
        [b'/', b'*', ..] => return (through("*/"), false),
        _ if text.starts_with("`line ") => return (through("\n"), false),
        [b'"', ..] => run(&mut |c| {
            let goes_on = last != '"' && c != '\n';
            last = if last == '\\' { ' ' } else { c };
            goes_on
        }),
        [b'\\', ..] => run(&mut |c| !c.is_whitespace()),
        [b'0'..=b'9' | b'\'', ..] => run(&mut |c| {
            let is_exponent = "eE".contains(std::mem::replace(&mut last, c)) && "+-".contains(c);
            is_in_name(c) || ".'".contains(c) || is_exponent
        }),
        [b'<' | b'>' | b'=' | b'!', b'=', ..] | [b'#', b'#', ..] | [b':', b':', ..] => 2,
        _ if text.starts_with(|c| is_in_name(c) || c == '`') => run(&mut is_in_name),
        _ => run(&mut |_| false),
    };
    (length, true)
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let (length, is_token) = measure(rest);
        tokens
            .extend(is_token.then(|| Token { text: &rest[..length], at: text.len() - rest.len() }));
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The text of a token, or nothing past either end.
pub fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

/// The index after the bracket or the keyword that closes the one at `start`.
pub fn group_end(tokens: &[Token], start: usize) -> usize {
    let (opening, closing) = match text_at(tokens, start) {
        "(" | "[" | "{" => ("( [ {", ") ] }"),
        "begin" | "fork" => ("begin fork", "end join join_any join_none"),
        "task" => ("task", "endtask"),
        "case" | "casex" | "casez" => ("case casex casez", "endcase"),
        _ => return (start + 1).min(tokens.len()),
    };
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().skip(start) {
        let opens_none = token.text == "fork"
            && ["wait", "disable"].contains(&text_at(tokens, index.wrapping_sub(1)));
        depth += i32::from(token.is_any(opening) && !opens_none) - i32::from(token.is_any(closing));
        if depth == 0 {
            return index + 1;
        }
    }
    tokens.len()
}

/// The index of the bracket that opens the one at `last`, or `last` itself.
pub fn group_start(tokens: &[Token], last: usize) -> usize {
    let mut depth = 0;
    let opens = |&at: &usize| {
        depth += i32::from(tokens[at].is_any(") ] }")) - i32::from(tokens[at].is_any("( [ {"));
        depth <= 0
    };
    (0..=last).rev().find(opens).unwrap_or(0)
}

/// Their text on one line, and a space.
pub fn spelled(tokens: &[Token]) -> String {
    let touches_next =
        |at: usize| tokens.get(at + 1).is_some_and(|next| next.at == tokens[at].end());
    (0..tokens.len())
        .flat_map(|at| [tokens[at].text, if touches_next(at) { "" } else { " " }])
        .collect()
}

/// The parts between each `separator` that is in no brackets.
pub fn split<'a>(tokens: &'a [Token<'a>], separator: &str) -> Vec<&'a [Token<'a>]> {
    let mut depth = 0;
    let separates = |token: &Token| {
        depth += i32::from(token.is_any("( [ {")) - i32::from(token.is_any(") ] }"));
        depth == 0 && token.text == separator
    };
    tokens.split(separates).collect()
}

/// The items of a list in parentheses, such as `(a, f(b, c))`. Anything else is one item.
pub fn items<'a>(list: &'a [Token<'a>]) -> Vec<&'a [Token<'a>]> {
    match list {
        [Token { text: "(", .. }, inside @ .., _] => split(inside, ","),
        _ => vec![list],
    }
}

/// The index after the value of the `#` or the `@` at `start`.
pub fn control_end(tokens: &[Token], start: usize) -> usize {
    let mut end = group_end(tokens, start + 1);
    while [".", "::"].contains(&text_at(tokens, end)) {
        end += 2;
    }
    end.min(tokens.len())
}

/// The index after the statement that begins at `start`.
pub fn statement_end(tokens: &[Token], mut start: usize) -> usize {
    let mut open_ifs = 0;
    loop {
        let end = match text_at(tokens, start) {
            "#" | "@" => {
                start = control_end(tokens, start);
                continue;
            }
            word @ ("if" | "for" | "foreach" | "while" | "repeat" | "wait") => {
                open_ifs += usize::from(word == "if");
                start = group_end(tokens, start + 1);
                continue;
            }
            "forever" | "unique" | "priority" | "do" => {
                start += 1;
                continue;
            }
            "begin" | "fork" | "case" | "casex" | "casez" => group_end(tokens, start),
            _ => (start..tokens.len())
                .find(|&at| tokens[at].text == ";")
                .map_or(tokens.len(), |at| at + 1),
        };
        let end = if text_at(tokens, end) == ":" { end + 2 } else { end };
        if open_ifs == 0 || text_at(tokens, end) != "else" {
            return end.min(tokens.len());
        }
        (start, open_ifs) = (end + 1, open_ifs - 1);
    }
}

/// A module or an interface.
pub struct Module<'a> {
    pub name: &'a str,
    /// What follows its name.
    pub body: &'a [Token<'a>],
}

pub fn modules<'a>(tokens: &'a [Token<'a>]) -> Vec<Module<'a>> {
    let module = |part: &'a [Token<'a>]| {
        let start = part.iter().position(|token| token.is_any("module interface"))? + 1;
        let start = start + usize::from(part.get(start)?.is_any("automatic static"));
        Some(Module { name: part.get(start)?.text, body: &part[start + 1..] })
    };
    tokens.split(|token| token.is_any("endmodule endinterface")).filter_map(module).collect()
}

/// `top`, and the modules that it names, however deep.
pub fn used_by<'a>(top: &str, mut modules: Vec<Module<'a>>) -> Vec<Module<'a>> {
    let mut used = Vec::from_iter(modules.extract_if(.., |module| module.name == top));
    let mut next = 0;
    while let Some(holder) = used.get(next) {
        let names = std::collections::HashSet::<&str>::from_iter(
            holder.body.iter().map(|token| token.text),
        );
        used.extend(modules.extract_if(.., |module| names.contains(module.name)));
        next += 1;
    }
    used
}

/// The file and the line of an offset, by the `` `line `` before it.
pub fn place(text: &str, offset: usize) -> String {
    let marked = text[..offset].rsplit_once("`line ").map_or("", |(_, rest)| rest);
    let first = marked.split(' ').next().and_then(|line| line.parse().ok()).unwrap_or(1);
    let line: usize = first + marked.matches('\n').count().saturating_sub(1);
    format!("{}:{line}", marked.split('"').nth(1).unwrap_or("design.v"))
}
