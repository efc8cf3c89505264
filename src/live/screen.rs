//! What `live` shows in a terminal, as lines of text.

use super::editor::Editor;
use super::message::Message;
use super::session::Session;
use super::words;
use crossterm::style::{Color, Stylize};
use hd667xx_chips::{Field, Registers};
use hd667xx_io::input::printable;
use hd667xx_waveforms::picture::Shades;
use std::collections::VecDeque;
use unicode_width::UnicodeWidthChar;

/// The keyboard's keys for the matrix: a row for each strobe, and a column for each input.
pub const KEYBOARD: [&str; 4] = ["12345678", "qwertyui", "asdfghjk", "zxcvbnm,"];

const PROMPT: &str = "> ";
const LONGEST_LOG: usize = 500;
/// The glass gives way to leave the log this many lines.
const SHORTEST_LOG: usize = 3;

/// `text` in pieces of at most `width` columns, broken at spaces where it has any.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for source in text.lines() {
        let (mut line, mut used) = (String::new(), 0);
        for character in printable(source).chars() {
            let wide = character.width().unwrap_or(0);
            if used + wide > width {
                let cut = line
                    .rfind(' ')
                    .filter(|_| character != ' ')
                    .map_or(line.len(), |space| space + 1);
                let rest = line.split_off(cut);
                lines.push(std::mem::replace(&mut line, rest));
                used = line.chars().filter_map(char::width).sum();
                if character == ' ' {
                    continue;
                }
            }
            line.push(character);
            used += wide;
        }
        lines.push(line);
    }
    lines
}

/// The glass as large as fits: a column for each dot, or else eight dots to a character.
fn glass(shades: &Shades, (width, height): (usize, usize), colour: bool) -> Vec<String> {
    let (columns, rows) = shades.look().layout.size();
    let text = match columns.div_ceil(2) {
        _ if columns + 2 <= width && rows.div_ceil(2) + 2 <= height => shades.to_terminal(colour),
        half if half <= width && rows.div_ceil(4) <= height => shades.to_braille(colour),
        _ => return wrap("The window is too small for the glass. Make it larger.", width),
    };
    text.lines().map(Into::into).collect()
}

fn why_blank(registers: &Registers) -> &'static str {
    match [Field::Stb, Field::Slp, Field::D, Field::Amp].map(|field| registers.is_set(field)) {
        [true, ..] => " · in standby",
        [_, true, ..] => " · asleep",
        [.., false, _] => " · the display is off (D=0)",
        [.., false] => " · the supply is off (AMP=0)",
        _ => "",
    }
}

#[derive(Default)]
pub struct Screen {
    log: VecDeque<(String, Option<Color>)>,
    /// How many lines the log is scrolled back.
    pub scrolled: usize,
    pub colour: bool,
    /// The keyboard presses the matrix's keys, and does not type.
    pub is_pressing: bool,
    /// The simulation cannot keep up with the clock.
    pub is_slow: bool,
}

impl Screen {
    pub fn tell(&mut self, message: Message) {
        self.log.push_back(match message {
            Message::Answer(text) => (text, None),
            Message::Finding(text) => (text, Some(Color::DarkYellow)),
            Message::Mistake(text) | Message::Failure(text) => {
                (format!("error: {text}"), Some(Color::Red))
            }
        });
        self.log.drain(..self.log.len().saturating_sub(LONGEST_LOG));
        self.scrolled = 0;
    }

    fn keys(&self, session: &Session) -> String {
        let down = session.compiler.keys();
        let pressed = (0..32).filter(|key| down[key / 8] >> (key % 8) & 1 != 0);
        let pressed = Vec::from_iter(pressed.map(|key| format!("{},{}", key / 8, key % 8)));
        let how = match self.is_pressing {
            true => format!("{} press and release them, and Tab types again", KEYBOARD.join(" ")),
            false => "Tab to press them".into(),
        };
        format!(
            "Keys down: {} · {how}",
            if pressed.is_empty() { "none".into() } else { pressed.join(" ") }
        )
    }

    /// The lines of a window of this size, and the cursor's column in the last.
    pub fn draw(
        &mut self,
        session: &Session,
        editor: &Editor,
        (width, height): (usize, usize),
    ) -> (Vec<String>, usize) {
        let (setup, width) = (session.setup, width.max(PROMPT.len() + 2));
        let registers = words::registers(&session.target);
        let (shades, blank) = session
            .target
            .view(|recorder| (recorder.glass().moving(), why_blank(recorder.registers())));
        let pace = match (self.is_slow, session.is_playing()) {
            (true, _) => " · slower than real time",
            (_, true) => " · playing; Esc skips the waits",
            _ => "",
        };
        let title = format!("{}, {}{blank}{pace}", setup.chip, session.launcher.place(setup.bus));
        let mut below = wrap(&registers, width);
        if setup.scans_keys() {
            below.extend(wrap(&self.keys(session), width));
        }
        let mut lines = Vec::from_iter(wrap(&title, width).into_iter().take(1));
        // In a small window the glass comes first, and the registers are one `registers` away.
        let room = |others: usize| (width, height.saturating_sub(others + 2));
        let least = shades.look().layout.size().1.div_ceil(4);
        if room(below.len() + 1 + SHORTEST_LOG).1 < least {
            below.clear();
        }
        let others = if below.is_empty() { 1 } else { below.len() + 1 + SHORTEST_LOG };
        lines.extend(glass(&shades, room(others), self.colour));
        lines.extend(below.iter().cloned().chain((!below.is_empty()).then(|| "─".repeat(width))));
        lines.truncate(height.saturating_sub(1));
        lines.extend(self.log_lines(width, height.saturating_sub(lines.len() + 1)));

        let (room, input) = (width - PROMPT.len() - 1, &editor.input);
        let (skipped, mut column) = (input.visual_scroll(room), 0);
        let shown = input.value().chars().filter(|character| {
            column += character.width().unwrap_or(0);
            column > skipped && column <= skipped + room
        });
        lines.push(PROMPT.chars().chain(shown).collect());
        (lines, PROMPT.len() + input.visual_cursor().saturating_sub(skipped))
    }

    /// Exactly `count` lines, with the newest last.
    fn log_lines(&mut self, width: usize, count: usize) -> Vec<String> {
        let newest_first = self.log.iter().rev().flat_map(|(text, colour)| {
            let colour = colour.filter(|_| self.colour);
            wrap(text, width).into_iter().rev().map(move |line| {
                colour.map_or(line.clone(), |colour| line.with(colour).to_string())
            })
        });
        let mut lines = Vec::from_iter(newest_first.take(self.scrolled + count));
        self.scrolled = lines.len().saturating_sub(count);
        lines.drain(..self.scrolled);
        lines.resize(count, String::new());
        lines.reverse();
        lines
    }
}
