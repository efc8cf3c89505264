//! Puts what the bridge played through the checker and the reference model.
//!
//! The pauses of USB between requests are left out. They only make a script's waits longer.

use crate::link::Played;
use crate::protocol::{CS_HIGH, PINS, READ, RESET_HIGH, WAIT, WRITE};
use hd667xx_font::Font;
use hd667xx_model::Outcome;
use hd667xx_review::check::Checker;
use hd667xx_review::{Code, Finding, Options};
use hd667xx_script::{Action, Script, Step};
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::time::{Time, US};
use hd667xx_waveforms::traffic::Event;

/// The bridge takes this long for any word, beyond its bits or its wait.
const WORD_TIME: Time = 2 * US;

pub struct Rehearsal {
    pub checker: Checker,
    /// The first byte of RAM that the board read otherwise than the model does, and how many more.
    pub wrong_reads: Vec<String>,
    pub now: Time,
    name: String,
    wires: Wires,
}

impl Rehearsal {
    /// For the chip and the bus of `script`.
    pub fn new(script: &Script, font: &Font, options: &Options) -> Self {
        let mut rehearsal = Rehearsal {
            checker: Checker::new(script.setup(), font, options.material, options.conditions),
            wrong_reads: Vec::new(),
            name: script.name().display().to_string(),
            now: 0,
            wires: Wires {
                reset_n: true,
                cs_n: true,
                rs: false,
                e_wr_scl: true,
                rw_rd_sda: true,
                db: 0xFF,
            },
        };
        rehearsal.change(0, |_| {});
        rehearsal
    }

    /// Follows a script that was played, and a `pause` after it.
    pub fn of(
        script: &Script,
        played: &Played,
        font: &Font,
        options: &Options,
        pause: Time,
    ) -> Self {
        let (mut rehearsal, mut read) =
            (Rehearsal::new(script, font, options), played.read.iter().copied());
        for (step, words) in script.steps().iter().zip(&played.steps) {
            rehearsal.follow_step(step, words, &mut read);
        }
        rehearsal.pass(pause);
        if let more @ 1.. = rehearsal.wrong_reads.len().saturating_sub(1) {
            rehearsal.wrong_reads.truncate(1);
            rehearsal.wrong_reads[0] += &format!(", and {more} more byte(s) differ");
        }
        rehearsal
    }

    /// Follows a step that was played as `words`, and that `read` these bytes.
    pub fn follow_step(&mut self, step: &Step, words: &[u16], read: &mut impl Iterator<Item = u8>) {
        self.checker.begin_statement((step.line > 0).then_some(step.line), step.is_text);
        if let Action::Press(keys) = step.action {
            self.checker.follower.catch_up(self.now);
            self.checker.follower.model.set_keys(keys);
        }
        words.iter().for_each(|&word| self.follow(word, read));
    }

    pub fn pass(&mut self, time: Time) {
        self.now += time;
        self.checker.follower.catch_up(self.now);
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
        if !self.checker.decode(self.now, self.wires) {
            return;
        }
        while let Some(seen) = self.checker.next(self.now) {
            let (Event::Read(byte), Some(answer)) = (seen.event, seen.answer) else { continue };
            if byte.rs
                && !answer.dummy
                && answer.outcome != Outcome::Busy
                && answer.value != byte.value
            {
                let ((ram, address), line) = (seen.address, self.checker.line.unwrap_or(0));
                self.wrong_reads.push(format!(
                    "{}:{line}: the board read {:02X} from {ram} {address:03X}, and the model {:02X}",
                    self.name, byte.value, answer.value
                ));
            }
        }
    }

    /// The script's mistakes, if the chip then runs on for `more`. A wrong read is none of the script's.
    pub fn findings(&self, more: Time) -> impl Iterator<Item = Finding> {
        let findings = self.checker.findings(self.now + more, None).into_iter();
        findings.filter(|finding| finding.code != Code::ReadMismatch)
    }
}
