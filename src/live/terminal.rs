//! `live` for a person: the chip runs in real time, while the terminal shows it and takes keys.

use super::editor::Editor;
use super::message::Message;
use super::screen::{KEYBOARD, Screen};
use super::session::Session;
use crate::console;
use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use crossterm::{cursor, execute, queue, style, terminal};
use hd667xx_io::Error;
use hd667xx_waveforms::time::{NS, Time};
use std::io::{self, Write};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(40);
/// If the simulation falls further behind than this, the rest is dropped, so that keys still work.
const LONGEST_TICK: Duration = Duration::from_millis(200);

/// The terminal in raw mode and on its other screen, until this is dropped.
struct Window {
    shown: Vec<String>,
}

impl Window {
    fn open() -> io::Result<Window> {
        terminal::enable_raw_mode()?;
        let window = Window { shown: Vec::new() };
        execute!(io::stdout(), terminal::EnterAlternateScreen, terminal::DisableLineWrap)?;
        // An old console has none, and then a paste comes as keys.
        let _ = execute!(io::stdout(), event::EnableBracketedPaste);
        Ok(window)
    }

    /// Writes the lines that have changed.
    fn show(&mut self, lines: Vec<String>, column: usize) -> io::Result<()> {
        let mut out = Vec::new();
        queue!(out, cursor::Hide)?;
        for (row, line) in
            lines.iter().enumerate().filter(|(row, line)| self.shown.get(*row) != Some(line))
        {
            queue!(
                out,
                cursor::MoveTo(0, row as u16),
                terminal::Clear(terminal::ClearType::CurrentLine),
                style::Print(line)
            )?;
        }
        queue!(out, cursor::MoveTo(column as u16, lines.len() as u16 - 1), cursor::Show)?;
        self.shown = lines;
        io::stdout().write_all(&out).and_then(|()| io::stdout().flush())
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // If the terminal has gone, there is nothing to put back.
        let _ = execute!(io::stdout(), event::DisableBracketedPaste);
        let _ = execute!(
            io::stdout(),
            terminal::EnableLineWrap,
            terminal::LeaveAlternateScreen,
            cursor::Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

struct Desk<'a> {
    session: &'a mut Session,
    screen: Screen,
    editor: Editor,
}

impl Desk<'_> {
    fn enter(&mut self, line: &str) {
        let earlier = self.session.messages.len();
        self.session.enter(line);
        let echo = format!("{}> {line}", self.session.lines.count());
        self.session.messages.insert(earlier, Message::Answer(echo));
    }

    /// A terminal does not say when a key is let go, so each stroke presses or releases.
    fn toggle(&mut self, character: char) {
        let mut places = KEYBOARD
            .iter()
            .enumerate()
            .filter_map(|(strobe, row)| Some((strobe, row.find(character)?)));
        if let Some((strobe, input)) = places.next() {
            let is_down = self.session.compiler.keys()[strobe] >> input & 1 != 0;
            self.enter(&format!("{} {strobe} {input}", if is_down { "release" } else { "press" }));
        }
    }

    fn key(&mut self, key: KeyEvent) {
        let (control, screen) = (key.modifiers == KeyModifiers::CONTROL, &mut self.screen);
        match key.code {
            KeyCode::Char('c') if control => self.session.is_over = true,
            KeyCode::Char('d') if control && self.editor.input.value().is_empty() => {
                self.session.is_over = true
            }
            KeyCode::Tab => {
                screen.is_pressing = !screen.is_pressing && self.session.setup.scans_keys()
            }
            KeyCode::Esc if screen.is_pressing => screen.is_pressing = false,
            KeyCode::Esc => self.session.skip_waits(),
            KeyCode::PageUp => screen.scrolled += 3,
            KeyCode::PageDown => screen.scrolled = screen.scrolled.saturating_sub(3),
            KeyCode::Char(character) if screen.is_pressing => {
                self.toggle(character.to_ascii_lowercase())
            }
            _ => self.editor.key(key).into_iter().for_each(|line| self.enter(&line)),
        }
    }

    fn work(&mut self) -> io::Result<()> {
        let (mut window, mut last_tick, mut late_ticks) = (Window::open()?, Instant::now(), 0);
        while !self.session.is_over {
            let passed = std::mem::replace(&mut last_tick, Instant::now()).elapsed();
            late_ticks = if passed > LONGEST_TICK { late_ticks + 1 } else { 0 };
            self.screen.is_slow = late_ticks > 2;
            self.screen.is_pressing &= self.session.setup.scans_keys();
            self.session.follow_file();
            self.session.advance(passed.min(LONGEST_TICK).as_nanos() as Time * NS);
            self.session.messages.drain(..).for_each(|message| self.screen.tell(message));
            // Some pseudo-terminals have no size.
            let size = terminal::size().ok().filter(|&(width, height)| width > 0 && height > 0);
            let (width, height) = size.unwrap_or((80, 24));
            let (lines, column) =
                self.screen.draw(self.session, &self.editor, (width.into(), height.into()));
            window.show(lines, column)?;

            let mut patience = TICK.saturating_sub(last_tick.elapsed());
            while !self.session.is_over && event::poll(std::mem::take(&mut patience))? {
                match event::read()? {
                    Event::Key(key) if key.kind != KeyEventKind::Release => self.key(key),
                    Event::Paste(text) => {
                        self.editor.paste(&text).iter().for_each(|line| self.enter(line))
                    }
                    Event::Resize(..) => window.shown.clear(),
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

pub fn run(session: &mut Session) -> Result<(), Error> {
    let mut desk = Desk { session, screen: Screen::default(), editor: Editor::default() };
    desk.screen.colour = console::has_colour();
    desk.screen
        .tell(Message::Answer("Type a script's statements, or `help`. Ctrl-C quits.".into()));
    let worked = desk.work();
    // The other screen has gone, and with it what was typed.
    session.skip_waits();
    session.catch_up();
    let unsaved = [std::mem::take(&mut session.dropped), session.unsaved()].concat();
    if !unsaved.is_empty() {
        console::say("# These lines were typed. `save FILE` would have kept them as a script.");
        unsaved.iter().for_each(console::say);
    }
    let (findings, mut verdict) = (session.target.verdict().findings, session.end());
    for message in session.messages.drain(..) {
        if let Message::Failure(text) = message {
            console::warn(format_args!("error: {text}"));
        }
    }
    findings.iter().for_each(|finding| console::warn(session.in_words(finding)));
    worked.map_err(|error| Error::Failed(format!("the terminal failed: {error}")))?;
    // A person has seen each failure, and gone on.
    verdict.failures.retain(|_| verdict.is_strict);
    verdict.status()
}
