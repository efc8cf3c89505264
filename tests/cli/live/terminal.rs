//! What a person sees, through a terminal emulator on a pseudo-terminal.

use super::{ON, PATIENCE};
use crate::{Folder, HD667XX};
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;
use vt100::{Color, Parser, Screen};

const UP: &str = "\x1b[A";

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: Parser,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { cols, rows, ..PtySize::default() }
}

impl Terminal {
    fn open(folder: &Folder, arguments: &str, (columns, rows): (u16, u16)) -> Terminal {
        let pair = native_pty_system().openpty(size(columns, rows)).unwrap();
        let mut command = CommandBuilder::new(HD667XX);
        command.args(arguments.split(' '));
        command.cwd(folder.path(""));
        command.env("TERM", "xterm-256color");
        command.env_remove("NO_COLOR");
        let (child, (sender, output)) = (pair.slave.spawn_command(command).unwrap(), channel());
        let (mut reader, mut bytes) = (pair.master.try_clone_reader().unwrap(), [0; 1 << 16]);
        std::thread::spawn(move || {
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let (keyboard, parser) =
            (pair.master.take_writer().unwrap(), Parser::new(rows, columns, 0));
        let mut terminal = Terminal { child, master: pair.master, keyboard, output, parser };
        terminal.shows("HD667");
        terminal
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn until(&mut self, what: &str, mut is_so: impl FnMut(&Screen) -> bool) -> &mut Self {
        let end = Instant::now() + PATIENCE;
        // The cursor is hidden while a picture is half drawn.
        while self.parser.screen().hide_cursor() || !is_so(self.parser.screen()) {
            match self.output.recv_timeout(end.saturating_duration_since(Instant::now())) {
                Ok(bytes) if Instant::now() < end => self.parser.process(&bytes),
                _ => panic!("no {what} in:\n{}", self.parser.screen().contents()),
            }
        }
        self
    }

    #[track_caller]
    fn shows(&mut self, words: &str) -> &mut Self {
        self.until(words, |screen| screen.contents().contains(words))
    }

    /// Ends it with these keys, and asserts that the terminal is as it was before.
    fn quits(&mut self, keys: &str) {
        self.types(keys)
            .until("end", |screen| !screen.alternate_screen() && !screen.bracketed_paste());
        assert!(self.child.wait().unwrap().success());
        let modes = format!("{:?}", self.master.get_termios().unwrap().local_flags);
        assert!(modes.contains("ICANON") && modes.contains("ECHO |"), "{modes}");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

/// The green of a dot, below the title and the frame.
fn green(screen: &Screen, com: u16, seg: u16) -> u8 {
    let cell = screen.cell(2 + com / 2, 1 + seg).unwrap();
    match [cell.fgcolor(), cell.bgcolor()][usize::from(com % 2)] {
        Color::Rgb(_, green, _) => green,
        _ => 255,
    }
}

#[test]
fn typed_lines_show_on_the_glass_with_blink_and_gray_and_can_be_saved() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, "live", (120, 45));
    terminal
        .shows("the display is off")
        .types("cmd 01\r")
        .shows("> cmd 01")
        .types("txet \"H\"\r")
        .shows("Did you mean `text`?");
    // The history brings it back to be mended.
    terminal.types(&format!("{UP}\x01\x1b[3~\x1b[3~\x1b[3~tex\r")).shows("DDRAM=001");
    terminal
        .types(&format!("\x1b[200~fill segram 00\nat segram 0\ndata 07 08\n{ON}\n\x1b[201~"))
        .shows("AMP=1 SLP=0");
    terminal.until("H", |screen| {
        (1..=5).all(|seg| green(screen, 4, seg) < 50) && green(screen, 4, 0) > 190
    });
    let mut blinks = BTreeSet::new();
    terminal.until("blinking beside gray", |screen| {
        blinks.extend(
            [green(screen, 0, 1)]
                .into_iter()
                .filter(|green| !(50..180).contains(green))
                .map(|green| green < 50),
        );
        blinks.len() == 2 && (95..135).contains(&green(screen, 0, 0))
    });
    terminal
        .types("at ddram 0\rread 1\r")
        .shows("read 48")
        .types("save a.lcd\r")
        .shows("saved a.lcd")
        .quits("\x03");
    // It has the time that the user took after `cmd 01`.
    folder.run("run a.lcd --strict").expect(0).says("█▀▀▀█").says("read 48");
}

#[test]
fn the_keyboard_presses_the_matrix_and_findings_come_as_they_happen() {
    for arguments in ["live", "live --port simulated"] {
        let folder = Folder::new();
        let mut terminal = Terminal::open(&folder, arguments, (120, 45));
        terminal
            .types("set IRE=1\r\th")
            .shows("Keys down: 2,5")
            .shows("IRQ*=0")
            .types("\tkeys 4\r")
            .shows("00 00 20 00");
        terminal.types("\th\t").shows("Keys down: none").shows("IRQ*=1");
        terminal.types(&format!("text \"H\"\r{ON}\r")).shows("warning[unwritten-ram]");
        terminal.until("H", |screen| green(screen, 4, 3) < 50).quits("quit\r");
        terminal.shows("release 2 5");
    }
}

#[test]
fn a_script_is_replayed_when_saved_and_a_small_window_still_has_the_glass() {
    let folder = Folder::new();
    let script = |byte| {
        format!("chip hd66741\nfill cgram {byte}\nset I/D=1 AMP=1 D=1\nwait 3000 s\nset CT=9\n")
    };
    let mut terminal = Terminal::open(folder.write("a.lcd", script("FF")), "live a.lcd", (80, 24));
    terminal.shows(&"⣿".repeat(64));
    folder.write("a.lcd", script("11"));
    terminal
        .shows(&"⠉".repeat(64))
        .shows("Esc skips")
        .types("\x1b")
        .until("end of the wait", |screen| !screen.contents().contains("Esc skips"));
    for (columns, rows, words) in [(20, 5, "too"), (1, 1, ""), (140, 60, "CT=9")] {
        terminal.parser.screen_mut().set_size(rows.max(2), columns.max(2));
        terminal.master.resize(size(columns, rows)).unwrap();
        terminal.shows(words);
    }
    terminal.shows("┌──").quits("\x04");
}

#[test]
fn neither_a_setting_nor_a_replay_loses_what_was_typed() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(folder.write("a.lcd", "cmd 00\n"), "live a.lcd", (120, 45));
    terminal.types("wait 1 s\rexpect 41\rvci 3.3\r").shows("expected 41, but read 20");
    folder.write("a.lcd", "cmd 00 00\n");
    terminal.shows("without the lines that were typed").quits("\x03");
    terminal.shows("expect 41");
}
