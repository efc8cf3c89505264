//! Puts what the bridge played through the checker and the reference model.
//!
//! The pauses of USB between requests are left out. They only make a script's waits longer.

use crate::protocol::{CS_HIGH, PINS, READ, RESET_HIGH, WAIT, WRITE};
use hd667xx_io::counted;
use hd667xx_model::Outcome;
use hd667xx_review::lockstep::wrong_read;
use hd667xx_review::{Check, Code, Failure, Recorder};
use hd667xx_script::{Action, Step};
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::time::{Time, US};
use hd667xx_waveforms::traffic::Event;

/// The bridge takes this long for any word, beyond its bits or its wait.
const WORD_TIME: Time = 2 * US;

pub struct BridgeChecker {
    pub recorder: Recorder,
    pub now: Time,
    /// The first byte of RAM that the board read otherwise than the model does, and how many more.
    wrong_read: Option<Failure>,
    more_wrong_reads: usize,
    line: Option<usize>,
    wires: Wires,
}

impl BridgeChecker {
    pub fn new(mut recorder: Recorder) -> Self {
        // The bridge is a sound host, so a wrong read is the board's fault, and lockstep's to find.
        recorder.allow(Code::ReadMismatch);
        let wires = Wires {
            reset_n: true,
            cs_n: true,
            rs: false,
            e_wr_scl: true,
            rw_rd_sda: true,
            db: 0xFF,
        };
        recorder.wires(0, wires, |_| {});
        BridgeChecker { recorder, now: 0, wrong_read: None, more_wrong_reads: 0, line: None, wires }
    }

    /// Follows a step that was played as `words`, and that `read` these bytes.
    pub fn follow_step(&mut self, step: &Step, words: &[u16], read: &[u8]) {
        self.recorder.begin_step(step);
        self.line = Some(step.line);
        if let Action::Press(keys) = step.action {
            self.recorder.catch_up(self.now, Some(keys));
        }
        let mut read = read.iter().copied();
        words.iter().for_each(|&word| self.follow(word, &mut read));
    }

    pub fn pass(&mut self, time: Time) {
        self.now += time;
        self.recorder.catch_up(self.now, None);
    }

    fn follow(&mut self, word: u16, read: &mut impl Iterator<Item = u8>) {
        self.now += WORD_TIME;
        let byte = match word & 0xFF00 {
            WAIT.. => return self.now += Time::from(word - WAIT) * US,
            PINS => {
                return self.change(0, |wires| {
                    (wires.reset_n, wires.cs_n) = (word & RESET_HIGH != 0, word & CS_HIGH != 0)
                });
            }
            WRITE => word as u8,
            READ => read.next().unwrap_or_default(),
            _ => return,
        };
        for bit in (0..8).rev() {
            self.change(US, |wires| {
                (wires.e_wr_scl, wires.rw_rd_sda) = (false, byte >> bit & 1 != 0)
            });
            self.change(US, |wires| wires.e_wr_scl = true);
        }
    }

    fn change(&mut self, after: Time, change: impl FnOnce(&mut Wires)) {
        self.now += after;
        change(&mut self.wires);
        self.recorder.wires(self.now, self.wires, |seen| {
            let is_of_ram = matches!(seen.event, Event::Read(byte) if byte.rs);
            let is_known =
                seen.answer.is_some_and(|read| !read.dummy && read.outcome != Outcome::Busy);
            match wrong_read(seen).filter(|_| is_of_ram && is_known) {
                Some(_) if self.wrong_read.is_some() => self.more_wrong_reads += 1,
                Some(what) => {
                    let failure = Failure::new(Check::Lockstep, seen.time, what);
                    self.wrong_read.insert(failure).place.line = self.line;
                }
                None => {}
            }
        });
    }

    /// How the reads so far differ from the model's, if they do.
    pub fn wrong_reads(&self) -> Option<Failure> {
        let mut failure = self.wrong_read.clone()?;
        if let more @ 1.. = self.more_wrong_reads {
            failure.what += &format!(", as in {}", counted(more, "more byte"));
        }
        Some(failure)
    }
}
