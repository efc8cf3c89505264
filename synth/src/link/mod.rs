//! The computer's end of the USB bridge.

mod assemble;

pub(crate) use assemble::assemble;

use crate::protocol::*;
use hd667xx_chips::Chip;
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_review::Listener;
use hd667xx_script::{Outcome, Script};
use serialport::{ClearBuffer, SerialPort};
use std::time::{Duration, Instant};

const ATTEMPTS: usize = 4;
/// A request ends once its waits reach this, so that a board that falls silent is noticed soon.
const MOST_MICROSECONDS: u32 = 200_000;

/// An open connection to a board.
pub struct Link {
    port: Box<dyn SerialPort>,
    name: String,
    timeout: Duration,
    number: u8,
    chip: Option<Chip>,
}

fn microseconds(word: u16) -> u32 {
    if word & WAIT != 0 { u32::from(word & !WAIT) } else { 0 }
}

impl Link {
    /// Opens the serial port `name`, and greets the board. `timeout` is how long it may be silent.
    pub fn open(name: &str, timeout: Duration) -> Result<Self, Error> {
        let opened = serialport::new(name, BAUD)
            .timeout(timeout)
            .open()
            .and_then(|port| port.clear(ClearBuffer::All).map(|()| port));
        let port = opened.map_err(|error| {
            let advice = "Is the board plugged in, and may you use the port? Its UART is the second of its two ports, such as /dev/ttyUSB1";
            InputError::new(format!("cannot open the port: {error}. {advice}")).in_file(name.as_ref())
        })?;
        let mut link = Link { port, name: name.into(), timeout, number: 0, chip: None };
        link.exchange(&[])?;
        Ok(link)
    }

    /// The chip in the board's bitstream.
    pub fn chip(&self) -> Chip {
        self.chip.unwrap_or(Chip::Hd66726)
    }

    fn failure(&self, problem: impl std::fmt::Display) -> Error {
        Error::Failed(format!("{}: {problem}", self.name))
    }

    /// Adds `count` bytes to `reply`.
    fn receive(
        &mut self,
        reply: &mut Vec<u8>,
        count: usize,
        deadline: Instant,
    ) -> Result<(), Error> {
        for _ in 0..count {
            let (mut byte, left) = ([0], deadline.saturating_duration_since(Instant::now()));
            match self
                .port
                .set_timeout(left)
                .map_err(Into::into)
                .and_then(|()| self.port.read_exact(&mut byte))
            {
                Ok(()) => reply.push(byte[0]),
                Err(error) if error.kind() != std::io::ErrorKind::TimedOut => {
                    return Err(self.failure(format_args!("the board has gone: {error}")));
                }
                Err(_) if reply.is_empty() => {
                    let advice = "Load a bitstream from `hd667xx synth`, and use the second of the board's two ports";
                    return Err(self.failure(format_args!("the board does not answer. {advice}")));
                }
                Err(_) => {
                    return Err(self.failure(
                        "bytes of the board's reply were lost; check the cable, and send again",
                    ));
                }
            }
        }
        Ok(())
    }

    /// Has the board play `words`, and returns the bytes that they read. A request that the board
    /// refuses was not played, so it is sent again. One whose reply is damaged may have been.
    fn exchange(&mut self, words: &[u16]) -> Result<Vec<u8>, Error> {
        let waits =
            Duration::from_micros(words.iter().map(|&word| u64::from(microseconds(word))).sum());
        for _ in 0..ATTEMPTS {
            self.number = self.number.wrapping_add(1);
            let body: Vec<u8> = [self.number, words.len() as u8]
                .into_iter()
                .chain(words.iter().flat_map(|word| word.to_be_bytes()))
                .collect();
            let request = [&[SYNC][..], &body, &CRC.checksum(&body).to_be_bytes()].concat();
            let sent = self
                .port
                .set_timeout(self.timeout)
                .map_err(Into::into)
                .and_then(|()| self.port.write_all(&request));
            sent.map_err(|error| self.failure(format_args!("cannot send to the board: {error}")))?;

            let (mut reply, deadline) = (Vec::new(), Instant::now() + waits + self.timeout);
            self.receive(&mut reply, 1, deadline)?;
            let reads = if reply[0] == ACCEPTED {
                words.iter().filter(|&&word| word == READ).count()
            } else {
                0
            };
            self.receive(&mut reply, 4 + reads, deadline)?;
            match (reply[0], Chip::ALL.get(usize::from(reply[2])).filter(|_| CRC.checksum(&reply) == 0)) {
                (REFUSED, Some(_)) => {}
                (ACCEPTED, Some(&chip)) if reply[1] == self.number => {
                    self.chip = Some(chip);
                    return Ok(reply[3..][..reads].to_vec());
                }
                _ => return Err(self.failure("the reply is damaged, or not from an hd667xx board; check the port and the cable, and send again")),
            }
        }
        Err(self.failure(format_args!(
            "the board got a damaged request {ATTEMPTS} times; check the cable"
        )))
    }

    /// Plays a script that was compiled for the serial bus, and returns the expectations that failed.
    pub fn play(
        &mut self,
        script: &Script,
        listener: &mut dyn Listener,
    ) -> Result<Vec<String>, Error> {
        let (steps, name) = (assemble(script)?, script.name());
        if script.setup().chip != self.chip() {
            let message = format!(
                "the script is for the {}, and the board holds an {}; load that chip's bitstream",
                script.setup().chip,
                self.chip()
            );
            return Err(InputError::new(message).in_file(name).into());
        }
        let (words, mut done, mut read) = (steps.concat(), 0, Vec::new());
        let mut pending = script
            .steps()
            .iter()
            .zip(&steps)
            .map(|(step, words)| (step, words.iter().filter(|&&word| word == READ).count()))
            .filter(|(_, reads)| *reads > 0)
            .peekable();
        let mut failures = Vec::new();
        while done < words.len() {
            let waited = words[done..].iter().scan(0, |waited, &word| {
                Some(std::mem::replace(waited, *waited + microseconds(word)))
            });
            let count =
                waited.take(MOST_WORDS).take_while(|&waited| waited < MOST_MICROSECONDS).count();
            read.extend(self.exchange(&words[done..][..count])?);
            done += count;
            while let Some((step, count)) = pending.next_if(|(_, count)| *count <= read.len()) {
                let Some(outcome) = Outcome::of(&step.action, read.drain(..count).as_slice())
                else {
                    continue;
                };
                failures.extend(
                    outcome
                        .failed()
                        .then(|| format!("{}:{}: {outcome}", name.display(), step.line)),
                );
                listener.read(step.line, &outcome);
            }
            listener.progress(done as u64, words.len() as u64);
        }
        Ok(failures)
    }
}
