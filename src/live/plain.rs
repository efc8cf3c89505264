//! `live` for a program: each line gets an answer at once, and time passes only when a line says so.

use super::session::Session;
use super::told::Told;
use crate::console;
use hd667xx_io::Error;
use hd667xx_io::input::decode_text;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// How often the script's file is looked at.
const GLANCE: Duration = Duration::from_millis(50);
const LONGEST_LINE: u64 = 16 << 20;

/// Reading blocks, so it has a thread of its own.
fn input() -> Receiver<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    std::thread::spawn(move || {
        loop {
            let mut line = Vec::new();
            let read = match io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line) {
                Ok(0) => return,
                Ok(size) if size as u64 == LONGEST_LINE => {
                    Err(io::Error::other("a line is longer than 16 MiB"))
                }
                read => read.map(|_| line),
            };
            if sender.send(read).is_err() {
                return;
            }
        }
    });
    receiver
}

/// Prints what there is to tell, and returns all that went wrong as one line.
fn tell(session: &mut Session, failures: &mut usize) -> Option<String> {
    let mut problems = Vec::new();
    for told in session.told.drain(..) {
        *failures += usize::from(matches!(told, Told::Failure(_)));
        match told {
            Told::Answer(text) | Told::Finding(text) => console::say(text),
            Told::Mistake(text) | Told::Failure(text) => problems.push(text.replace('\n', " ")),
        }
    }
    (!problems.is_empty()).then(|| problems.join("; "))
}

/// The script's file is no line of the input, so what is said of it must not look like the end of an answer.
fn play_file(session: &mut Session, failures: &mut usize) {
    session.catch_up();
    if let Some(problem) = tell(session, failures) {
        console::say(format_args!("script error: {problem}"));
    }
}

/// With `strict`, a line that could not be done counts as a failure.
pub fn run(session: &mut Session, strict: bool) -> Result<(), Error> {
    let (input, mut failures) = (input(), 0);
    play_file(session, &mut failures);
    while !session.is_over {
        let received = input.recv_timeout(GLANCE);
        // A program that saves the script and then asks must get the new one's answer.
        while session.follow_file() || session.watcher.is_unsettled() {
            play_file(session, &mut failures);
            std::thread::sleep(GLANCE);
        }
        let text =
            match received {
                Ok(line) => decode_text(&line.map_err(|error| {
                    Error::Failed(format!("cannot read standard input: {error}"))
                })?),
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => break,
            };
        for line in text.strip_suffix('\n').unwrap_or(&text).split('\n') {
            session.enter(line);
            session.catch_up();
            failures += usize::from(
                strict && session.told.iter().any(|told| matches!(told, Told::Mistake(_))),
            );
            console::say(
                tell(session, &mut failures)
                    .map_or("ok".into(), |problem| format!("error: {problem}")),
            );
        }
    }
    session.tell_findings(session.findings());
    tell(session, &mut failures);
    session.script_error.take().map_or(Ok(()), Err)?;
    console::verdict(failures, "of the lines failed")
}
