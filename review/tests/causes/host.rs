//! A host that may make one mistake, and an analyser that captures its wires.

use crate::firmware::random_bytes;
use hd667xx_chips::{Bus, Chip};
use hd667xx_script::Action;
use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mistake {
    CsPerByte,
    CsEarly,
    CsLeftLow,
    CsInverted,
    NoStartByte,
    NineBitWords,
    SpiMode,
    LsbFirst,
    OtherStrobes,
    RwLeftHigh,
    SwappedDataLines,
    OnlyDummyReads,
    Undersampled,
    Glitch,
}

#[derive(Clone, Copy, PartialEq)]
struct Pins {
    strobe: bool,
    second: bool,
    cs: bool,
    rs: bool,
    db: u8,
}

pub struct Host<'a> {
    chip: Chip,
    bus: Bus,
    mistake: Option<Mistake>,
    random: &'a mut StdRng,
    /// In nanoseconds.
    rows: Vec<(u64, Pins)>,
    now: u64,
    /// Half a cycle, and the longest pause between two bytes.
    half: u64,
    pause: u64,
    /// SCL rests high, and so long after its edge SDA changes.
    rests_high: bool,
    lag: u64,
    /// A flash chip is on the same SCL and SDA.
    pub shares_wires: bool,
    /// Which of a mistake's two forms it makes.
    variant: bool,
}

fn bits(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1)).collect()
}

impl<'a> Host<'a> {
    pub fn new(chip: Chip, bus: Bus, mistake: Option<Mistake>, random: &'a mut StdRng) -> Self {
        let half = *[400, 500, 1000, 4000, 50_000].choose(random).unwrap();
        let pause = *[0, 0, 3 * half, 40 * half].choose(random).unwrap();
        let (rests_high, lag) = (random.random(), *[0, 0, 10, 30].choose(random).unwrap());
        let (shares_wires, variant) =
            (bus == Bus::Serial && random.random_bool(0.3), random.random());
        let mut host = Host {
            chip,
            bus,
            mistake,
            random,
            rows: Vec::new(),
            now: 0,
            half,
            pause,
            rests_high,
            lag,
            shares_wires,
            variant,
        };
        let rests_high = if bus == Bus::Serial { rests_high } else { host.strobes_as_80() };
        host.rows.push((
            0,
            Pins { strobe: rests_high, second: host.strobes_as_80(), cs: true, rs: false, db: 0 },
        ));
        host.now = 4 * half;
        host
    }

    fn makes(&self, mistake: Mistake) -> bool {
        self.mistake == Some(mistake)
    }

    fn strobes_as_80(&self) -> bool {
        self.bus.is_i80() != self.makes(Mistake::OtherStrobes)
    }

    /// Changes the pins, and then waits.
    fn set(&mut self, wait: u64, change: impl FnOnce(&mut Pins)) {
        let mut pins = self.rows[self.rows.len() - 1].1;
        change(&mut pins);
        self.rows.push((self.now, pins));
        self.now += wait;
    }

    fn rest(&mut self) {
        self.now += self.pause / 2 + self.random.random_range(0..=self.pause / 2);
    }

    fn shift(&mut self, bits: &[bool]) {
        let (half, lag, rests_high) = (self.half, self.lag, self.rests_high);
        for (index, &bit) in bits.iter().enumerate() {
            match (self.makes(Mistake::SpiMode), rests_high) {
                // Mode 1.
                (true, false) => {
                    self.set(lag, |pins| pins.strobe = true);
                    self.set(half - lag, |pins| pins.second = bit);
                    self.set(half, |pins| pins.strobe = false);
                }
                // Mode 2.
                (true, true) => {
                    self.set(half - lag, |pins| pins.second = bit);
                    self.set(half, |pins| pins.strobe = false);
                    self.set(lag, |pins| pins.strobe = true);
                }
                (false, _) => {
                    self.set(lag, |pins| pins.strobe = false);
                    self.set(half - lag, |pins| pins.second = bit);
                    self.set(half, |pins| pins.strobe = true);
                }
            }
            if index % 8 == 7 && index + 1 < bits.len() {
                self.rest();
            }
        }
    }

    fn select(&mut self, is_selected: bool) {
        let rests_high = self.rests_high;
        self.set(self.half, |pins| pins.strobe = rests_high);
        self.set(self.half, |pins| pins.cs = !is_selected);
    }

    fn frame(&mut self, bits: &[bool]) {
        self.select(true);
        self.shift(bits);
        self.select(false);
    }

    fn serial(&mut self, start: u8, bytes: &[u8]) {
        let whole = [&[start], bytes].concat();
        match self.mistake {
            Some(Mistake::CsPerByte) => whole.iter().for_each(|&byte| self.frame(&bits(&[byte]))),
            Some(Mistake::NoStartByte) if self.variant => {
                bytes.iter().for_each(|&byte| self.frame(&bits(&[byte])))
            }
            Some(Mistake::NoStartByte) => self.frame(&bits(bytes)),
            Some(Mistake::LsbFirst) => {
                self.frame(&bits(&Vec::from_iter(whole.iter().map(|byte| byte.reverse_bits()))))
            }
            Some(Mistake::NineBitWords) => {
                let words = Vec::from_iter(
                    bytes.iter().map(|&byte| [vec![start & 2 != 0], bits(&[byte])].concat()),
                );
                if self.variant {
                    words.iter().for_each(|word| self.frame(word))
                } else {
                    self.frame(&words.concat())
                }
            }
            Some(Mistake::CsEarly) => {
                let (bits, late) =
                    (bits(&whole), if self.variant { 8 } else { self.random.random_range(1..8) });
                self.select(true);
                self.shift(&bits[..bits.len() - late]);
                self.set(self.half, |pins| pins.cs = true);
                self.shift(&bits[bits.len() - late..]);
                self.select(false);
            }
            Some(Mistake::CsLeftLow) => {
                self.select(true);
                return self.shift(&bits(&whole));
            }
            _ => self.frame(&bits(&whole)),
        }
        if self.shares_wires && !self.makes(Mistake::CsInverted) && self.random.random_bool(0.8) {
            self.now += self.random.random_range(0..20) * self.half;
            // Write enable, read status, or read some bytes.
            let count = self.random.random_range(4..12);
            let commands =
                [vec![6], vec![5, 0xFF], [vec![3], random_bytes(self.random, count)].concat()];
            let command = commands.choose(self.random).unwrap();
            self.shift(&bits(command));
            self.select(false);
        }
    }

    fn cycle(&mut self, rs: bool, is_read: bool, db: u8) {
        let (half, as_80) = (self.half, self.strobes_as_80());
        let db = if self.makes(Mistake::SwappedDataLines) {
            db.reverse_bits() >> if self.bus.is_four_bit() { 4 } else { 0 }
        } else {
            db
        };
        let strobe = move |is_on: bool| {
            move |pins: &mut Pins| match (as_80, is_read) {
                (true, true) => pins.second = !is_on,
                _ => pins.strobe = is_on != as_80,
            }
        };
        let is_early = self.rests_high;
        self.set(half, |pins| {
            *pins = Pins {
                cs: false,
                rs,
                second: as_80 || is_read,
                db: if is_early { db } else { pins.db },
                ..*pins
            }
        });
        self.set(0, strobe(true));
        self.set(half, |pins| pins.db = db);
        self.set(half, strobe(false));
        self.set(half, |pins| pins.cs = true);
    }

    fn parallel(&mut self, rs: bool, is_read: bool, bytes: &[u8]) {
        for &byte in bytes {
            let parts =
                if self.bus.is_four_bit() { vec![byte >> 4, byte & 0xF] } else { vec![byte] };
            parts.into_iter().for_each(|part| self.cycle(rs, is_read, part));
            self.rest();
        }
    }

    fn transfer(&mut self, rs: bool, is_read: bool, bytes: &[u8]) {
        match self.bus {
            Bus::Serial => self.serial(0x70 | u8::from(rs) << 1 | u8::from(is_read), bytes),
            _ => self.parallel(rs, is_read, bytes),
        }
        self.now += self.random.random_range(0..8) * self.half;
    }

    pub fn play(&mut self, actions: &[Action]) {
        let first_data =
            actions.iter().position(|action| matches!(action, Action::Write { rs: true, .. }));
        for (index, action) in actions.iter().enumerate() {
            match action {
                Action::Write { rs, bytes } => {
                    let is_left_high = self.makes(Mistake::RwLeftHigh)
                        && Some(index) >= first_data.filter(|_| self.variant);
                    self.transfer(*rs, is_left_high, bytes)
                }
                Action::Read { rs, dummies, expected, .. } => {
                    let kept = expected.clone().filter(|_| !self.makes(Mistake::OnlyDummyReads));
                    self.transfer(
                        *rs,
                        true,
                        &[vec![0; *dummies], kept.unwrap_or_default()].concat(),
                    )
                }
                Action::Wait(time) => self.now += time / 1000,
                other => panic!("{other:?}"),
            }
        }
        self.set(0, |_| ());
    }

    /// Adds a short pulse on the strobe, or on a serial bus's CS*, in the middle of a transfer.
    fn add_glitch(&mut self) {
        let (rows, is_serial) = (&self.rows, self.bus == Bus::Serial);
        let is_inside = |&at: &usize| {
            let is_open = rows[at - 2..at + 3].iter().all(|row| !row.1.cs) || !is_serial;
            is_open && !rows[at].1.cs && rows[at + 1].0 - rows[at].0 >= 300
        };
        let at =
            *Vec::from_iter((2..rows.len() - 3).filter(is_inside)).choose(self.random).unwrap();
        let ((time, pins), width) = (rows[at], self.random.random_range(2..40));
        let glitch = if is_serial && self.variant {
            Pins { cs: true, ..pins }
        } else {
            Pins { strobe: !pins.strobe, ..pins }
        };
        self.rows.splice(at + 1..at + 1, [(time + 150, glitch), (time + 150 + width, pins)]);
    }

    /// The wires as a table, sampled exactly or every so often. `names` are those of a serial bus.
    pub fn capture(mut self, names: &str) -> String {
        let slowness = if self.bus == Bus::Serial { 1.15..3.9 } else { 1.3..3.0 };
        let period = match self.mistake {
            Some(Mistake::Glitch) => {
                self.add_glitch();
                1.0
            }
            Some(Mistake::Undersampled) => self.half as f64 * self.random.random_range(slowness),
            _ => *[
                1.0,
                1.0,
                1000.0 / 24.0,
                self.half as f64 / 2.3,
                self.half as f64 / 2.0,
                self.half as f64 / 1.1,
            ]
            .choose(self.random)
            .unwrap(),
        };
        let (width, second) = (
            if self.bus.is_four_bit() { 4 } else { 8 },
            if self.bus.is_i80() { "WR,RD" } else { "E,RW" },
        );
        let mut table = match self.bus {
            Bus::Serial => format!("Time [ns],{names}\n"),
            _ => format!(
                "Time [ns],{second},RS,{},DB[7:{}]\n",
                if self.chip.spec().rs_is_cs { "spare" } else { "CS" },
                8 - width
            ),
        };
        let sample = |time: u64| ((time as f64 / period).ceil() * period).round() as u64;
        for run in self.rows.chunk_by(|a, b| sample(a.0) == sample(b.0)) {
            let (time, Pins { strobe, second, cs, rs, db }) = run[run.len() - 1];
            let [strobe, second, cs, rs] =
                [strobe, second, cs != self.makes(Mistake::CsInverted), rs].map(u8::from);
            let rest = if self.bus == Bus::Serial {
                format!("{cs}")
            } else {
                format!("{rs},{cs},{db:#x}")
            };
            writeln!(table, "{},{strobe},{second},{rest}", sample(time)).unwrap();
        }
        table
    }
}
