//! `live` for a program: each line gets an answer at once, and time passes only when a line says so.

use super::message::Message;
use super::session::Session;
use crate::console;
use hd667xx_io::Error;
use hd667xx_io::input::decode_text;
use hd667xx_review::Check;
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
fn tell(session: &mut Session) -> Option<String> {
    let mut problems = Vec::new();
    for message in session.messages.drain(..) {
        match message {
            Message::Answer(text) | Message::Finding(text) => console::say(text),
            Message::Mistake(text) | Message::Failure(text) => {
                problems.push(text.replace('\n', " "))
            }
        }
    }
    (!problems.is_empty()).then(|| problems.join("; "))
}

/// The script's file is no line of the input, so what is said of it must not look like the end of an answer.
fn play_file(session: &mut Session) {
    session.catch_up();
    if let Some(problem) = tell(session) {
        console::say(format_args!("script error: {problem}"));
    }
}

/// Under `--strict`, a line that could not be done counts as a failure.
fn answer_lines(session: &mut Session) -> Result<(), Error> {
    let input = input();
    play_file(session);
    while !session.is_over && !console::is_output_closed() {
        let received = input.recv_timeout(GLANCE);
        // A program that saves the script and then asks must get the new one's answer.
        while session.follow_file() || session.watcher.is_unsettled() {
            play_file(session);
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
            let has_mistake = session.messages.iter().any(|one| matches!(one, Message::Mistake(_)));
            if has_mistake && session.launcher.settings.strict {
                session.count_failure(Check::Input, line);
            }
            console::say(tell(session).map_or("ok".into(), |problem| format!("error: {problem}")));
        }
    }
    Ok(())
}

pub fn run(session: &mut Session) -> Result<(), Error> {
    let answered = answer_lines(session);
    session.tell_findings(session.target.verdict().findings);
    // A board gets its bus back however that went.
    let verdict = session.end();
    tell(session).iter().for_each(|problem| console::warn(format_args!("error: {problem}")));
    answered?;
    session.script_error.take().map_or_else(|| verdict.status(), Err)
}
