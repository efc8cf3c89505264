//! Changes some tokens of a text, and leaves every line where it was.

use super::tokens::Token;
use std::collections::BTreeMap;

/// By the offset of each token that is changed: its end, and what stands in its place.
#[derive(Default)]
pub struct Edits(BTreeMap<usize, (usize, String)>);

impl Edits {
    fn text_of(&mut self, token: &Token) -> &mut String {
        &mut self.0.entry(token.at).or_insert_with(|| (token.end(), token.text.into())).1
    }

    /// Puts `text` in the place of these tokens, and of any earlier edit to them.
    pub fn replace(&mut self, tokens: &[Token], mut text: &str) {
        for token in tokens {
            *self.text_of(token) = format!("{} ", std::mem::take(&mut text));
        }
    }

    /// Puts text around these tokens, and around any earlier edit to them.
    pub fn wrap(&mut self, before: &str, tokens: &[Token], after: &str) {
        if let (Some(first), Some(last)) = (tokens.first(), tokens.last()) {
            self.text_of(first).insert_str(0, &format!(" {before}"));
            // An escaped name ends only at a space, and the next token may follow with none.
            *self.text_of(last) += &format!(" {after} ");
        }
    }

    /// The edited text, unless there is no edit.
    pub fn applied_to(&self, text: &str) -> Option<String> {
        let (mut edited, mut done) = (String::new(), 0);
        for (&at, (end, new)) in &self.0 {
            edited.extend([&text[done..at], new]);
            done = *end;
        }
        (done > 0).then(|| edited + &text[done..])
    }
}
