//! The line that is being typed, with its history.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_input::{Input, InputRequest};

#[derive(Default)]
pub struct Editor {
    pub input: Input,
    history: Vec<String>,
    /// How many lines back the user has gone, and what they had typed before that.
    recalled: usize,
    draft: String,
}

impl Editor {
    /// Takes a key. Returns the line that it completes.
    pub fn key(&mut self, key: KeyEvent) -> Option<String> {
        // Windows reports AltGr as both.
        let control =
            key.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) == KeyModifiers::CONTROL;
        let request = match (key.code, control) {
            (KeyCode::Enter, _) | (KeyCode::Char('j'), true) => return Some(self.complete()),
            (KeyCode::Up, _) | (KeyCode::Char('p'), true) => return self.recall(self.recalled + 1),
            (KeyCode::Down, _) | (KeyCode::Char('n'), true) => {
                return self.recall(self.recalled.checked_sub(1)?);
            }
            (KeyCode::Char(character), false) => InputRequest::InsertChar(character),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => InputRequest::DeletePrevChar,
            (KeyCode::Delete, _) | (KeyCode::Char('d'), true) => InputRequest::DeleteNextChar,
            (KeyCode::Left, true) => InputRequest::GoToPrevWord,
            (KeyCode::Right, true) => InputRequest::GoToNextWord,
            (KeyCode::Left, _) => InputRequest::GoToPrevChar,
            (KeyCode::Right, _) => InputRequest::GoToNextChar,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => InputRequest::GoToStart,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => InputRequest::GoToEnd,
            (KeyCode::Char('w'), true) => InputRequest::DeletePrevWord,
            (KeyCode::Char('u'), true) => InputRequest::DeleteFromStart,
            (KeyCode::Char('k'), true) => InputRequest::DeleteTillEnd,
            _ => return None,
        };
        self.input.handle(request);
        None
    }

    /// Takes pasted text. Returns the lines that it completes.
    pub fn paste(&mut self, text: &str) -> Vec<String> {
        let mut lines = Vec::new();
        for character in text.replace("\r\n", "\n").chars() {
            match character {
                '\n' | '\r' => lines.push(self.complete()),
                _ => {
                    _ = self.input.handle(InputRequest::InsertChar(if character.is_control() {
                        ' '
                    } else {
                        character
                    }))
                }
            }
        }
        lines
    }

    fn complete(&mut self) -> String {
        let line = self.input.value_and_reset();
        if !line.trim().is_empty() && self.history.last() != Some(&line) {
            self.history.push(line.clone());
        }
        self.recalled = 0;
        line
    }

    fn recall(&mut self, back: usize) -> Option<String> {
        let index = self.history.len().checked_sub(back)?;
        if self.recalled == 0 {
            self.draft = self.input.value().into();
        }
        self.input = Input::new(self.history.get(index).unwrap_or(&self.draft).clone());
        self.recalled = back;
        None
    }
}
