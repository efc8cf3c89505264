//! How a test drives and reads the signals that it names.

use super::handle::Dut;
use super::level::Level;
use super::names::{Bits, NUMBER_BITS};
use super::recording::Recording;
use super::units::Frequency;
use crate::checks::panics::{OrFail, fail};
use crate::circuit::Role;
use hd667xx_io::counted;
use hd667xx_waveforms::time::Time;
use num_bigint::BigUint;

#[track_caller]
fn known<T>(name: &str, value: Option<T>) -> T {
    value.ok_or_else(|| format!("`{name}` has an X or a Z")).or_fail()
}

impl Dut {
    #[track_caller]
    fn wide_bits(&self, name: &str) -> Bits {
        if let Some(&bits) = self.named.borrow().get(name) {
            return bits;
        }
        let bits = Bits::named(&self.signals, name).or_fail();
        self.scheduler.kernel.borrow_mut().reach(bits.signal).or_fail();
        self.named.borrow_mut().insert(name.into(), bits);
        bits
    }

    /// Those of a plain number.
    #[track_caller]
    pub(super) fn bits(&self, name: &str) -> Bits {
        let bits = self.wide_bits(name);
        if bits.width > NUMBER_BITS {
            fail(format!(
                "`{name}` has over {NUMBER_BITS} bits; take it in parts, or with `get_wide` and `set_wide`"
            ));
        }
        bits
    }

    /// An engine does not move the clock of a design that rests.
    fn clock_at(&self, time: Time) -> u128 {
        let last_edge = self.scheduler.kernel.borrow().clock.edge_after(time) - 1;
        (last_edge > 0 && last_edge.is_multiple_of(2)).into()
    }

    pub(super) fn read(&self, bits: Bits) -> Option<u128> {
        if self.signals.clock == Some(bits.signal) {
            return Some(self.clock_at(self.scheduler.now()));
        }
        bits.read(&mut self.scheduler.kernel.borrow_mut().design)
    }

    #[track_caller]
    fn read_before(&self, name: &str, bits: Bits) -> u128 {
        let (signal, now) = (&self.signals.all[bits.signal], self.scheduler.now());
        if now == 0 {
            fail(format!("`{name}` cannot be sampled before the first edge"));
        } else if !signal.is_plain() || signal.is_ours {
            fail(format!(
                "`{name}` is a memory, a parameter or inside our module, so read it with `get` before the edge"
            ));
        } else if self.signals.clock == Some(bits.signal) {
            return self.clock_at(now - 1);
        }
        let value = bits.read_before(&mut self.scheduler.kernel.borrow_mut().design);
        known(name, value.or_fail())
    }

    /// The bits of a port that the test may drive.
    #[track_caller]
    fn input(&self, name: &str) -> (Bits, Role) {
        let bits = self.wide_bits(name);
        let role = self.signals.all[bits.signal].role;
        if self.signals.clock == Some(bits.signal) {
            fail(format!(
                "`{name}` is the clock, which runs by itself; `Top::clock` sets its rate"
            ));
        } else if self.cores.iter().any(|core| core.drives(bits.signal)) {
            fail(format!(
                "`{name}` is wired to the host or the keys of `dut.lcd()`, which drive it"
            ));
        } else if !role.can_be_driven() {
            let inputs = self.signals.visible().filter(|(_, signal)| signal.role.can_be_driven());
            let inputs = Vec::from_iter(inputs.map(|(_, signal)| &*signal.info.path));
            fail(format!(
                "`{name}` is no input; the inputs are {}. `deposit` writes a register",
                inputs.join(", ")
            ));
        }
        self.scheduler.kernel.borrow_mut().stop_wave(bits.signal);
        (bits, role)
    }

    fn drive(&self, bits: Bits, input: usize, value: u128) {
        if bits.drive(&mut self.scheduler.kernel.borrow_mut().design, input, value) {
            self.scheduler.stir();
        }
    }

    #[track_caller]
    pub(super) fn fitted(name: &str, bits: Bits, level: impl Level) -> u128 {
        let too_wide =
            || format!("{level:?} does not fit `{name}`, which has {}", counted(bits.width, "bit"));
        level.fitted(bits.width).ok_or_else(too_wide).or_fail()
    }

    fn drive_port(&self, bits: Bits, role: Role, level: u128) {
        if let Role::InOut { value, enable } = role {
            self.drive(bits, value, level);
            self.drive(bits, enable, u128::MAX);
        } else {
            self.drive(bits, bits.signal, level);
        }
    }

    /// Drives an input from now on. The next edge of the clock sees it.
    #[track_caller]
    pub fn set(&self, name: &str, level: impl Level) {
        let (_, role) = self.input(name);
        let bits = self.bits(name);
        self.drive_port(bits, role, Self::fitted(name, bits, level));
    }

    /// The same for any number of bits.
    #[track_caller]
    pub fn set_wide(&self, name: &str, value: &BigUint) {
        let (bits, role) = self.input(name);
        if value.bits() > bits.width as u64 {
            fail(format!(
                "{value:#x} does not fit `{name}`, which has {}",
                counted(bits.width, "bit")
            ));
        }
        let mut words = value.iter_u64_digits().map(u128::from);
        for part in bits.parts() {
            let [low, high] = [(); 2].map(|()| words.next().unwrap_or(0));
            self.drive_port(part, role, high << 64 | low);
        }
    }

    /// Writes a register or a word of memory once. It keeps that until the design loads it again.
    #[track_caller]
    pub fn deposit(&self, name: &str, level: impl Level) {
        let bits = self.bits(name);
        let level = Self::fitted(name, bits, level);
        if self.signals.all[bits.signal].role.can_be_driven() {
            fail(format!("`{name}` is an input, so drive it with `set`"));
        }
        let is_held = bits.deposit(&mut self.scheduler.kernel.borrow_mut().design, level);
        if !is_held {
            fail(format!(
                "`{name}` is no register and no memory, but a wire, a parameter or the result of logic, so it cannot hold a deposit"
            ));
        }
        self.scheduler.stir();
    }

    /// Stops driving an `inout` port. It has a pull-up, so it is high unless the design drives it.
    #[track_caller]
    pub fn release(&self, name: &str) {
        match self.input(name) {
            (bits, Role::InOut { enable, .. }) => {
                bits.parts().for_each(|part| self.drive(part, enable, 0))
            }
            _ => fail(format!("`{name}` is no `inout`, so it cannot be released")),
        }
    }

    /// A signal's value now. An X or a Z fails the test.
    #[track_caller]
    pub fn get(&self, name: &str) -> u128 {
        known(name, self.try_get(name))
    }

    /// The same, or `None` for an X or a Z. Only Icarus has those.
    #[track_caller]
    pub fn try_get(&self, name: &str) -> Option<u128> {
        self.read(self.bits(name))
    }

    /// A signal's value now, in two's complement.
    #[track_caller]
    pub fn get_signed(&self, name: &str) -> i128 {
        let unused = NUMBER_BITS - self.bits(name).width;
        ((self.get(name) << unused) as i128) >> unused
    }

    /// A signal's value now, however many bits it has.
    #[track_caller]
    pub fn get_wide(&self, name: &str) -> BigUint {
        let mut value = BigUint::default();
        for part in self.wide_bits(name).parts().rev() {
            value = (value << NUMBER_BITS) + known(name, self.read(part));
        }
        value
    }

    /// A signal's value just before the edge that has woken this task. That is what a register takes
    /// at the edge, and what cocotb reads there.
    ///
    /// After any other wait, it is the value just before the present time.
    #[track_caller]
    pub fn sampled(&self, name: &str) -> u128 {
        self.read_before(name, self.bits(name))
    }

    /// The same, however many bits it has.
    #[track_caller]
    pub fn sampled_wide(&self, name: &str) -> BigUint {
        let mut value = BigUint::default();
        for part in self.wide_bits(name).parts().rev() {
            value = (value << NUMBER_BITS) + self.read_before(name, part);
        }
        value
    }

    /// The name of the variant that a rust-hdl enum holds now.
    #[track_caller]
    pub fn state(&self, name: &str) -> String {
        let (states, value) =
            (&self.signals.all[self.bits(name).signal].info.states, self.get(name));
        if states.is_empty() {
            fail(format!("`{name}` is no rust-hdl enum, so read it with `get`"));
        }
        states.get(value as usize).cloned().unwrap_or_else(|| value.to_string())
    }

    /// Drives an input with a square wave, such as an oscillator's. It starts high, and runs until
    /// the input is [set](Dut::set). In Verilog it can be a second clock.
    #[track_caller]
    pub fn clock(&self, name: &str, frequency: Frequency) {
        let (bits, role) = self.input(name);
        if (role, self.signals.all[bits.signal].info.width) != (Role::Input, 1) {
            fail(format!("`{name}` is no input of one bit, so it cannot be a clock"));
        }
        let hertz = frequency.check().or_fail().hertz();
        self.scheduler.kernel.borrow_mut().start_wave(bits.signal, hertz);
        self.scheduler.stir();
    }

    /// Keeps every change of these signals from now on.
    #[track_caller]
    pub fn record<const N: usize>(&self, names: [&str; N]) -> Recording<N> {
        let mut signals =
            names.map(|name| (name.to_string(), Bits { signal: 0, low: 0, width: 1 }));
        // Not in a closure, which would hide the caller's line.
        for (name, bits) in &mut signals {
            *bits = self.bits(name);
        }
        Recording::start(&self.scheduler, signals)
    }
}
