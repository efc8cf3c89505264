//! What the tests share.

use crate::Font;
use hd667xx_chips::Spec;
use std::{cell::RefCell, rc::Rc};

pub use hd667xx_testbench::prelude::*;

pub const HD66704: &Spec = Chip::Hd66704.spec();
pub const HD66724: &Spec = Chip::Hd66724.spec();
pub const HD66726: &Spec = Chip::Hd66726.spec();
pub const HD66741: &Spec = Chip::Hd66741.spec();

/// Blank but for raster row 2 of code 41: `##.#..` in bank 0, and `..#.##` in bank 1.
pub fn sparse_font() -> Font {
    let mut font = [0; size_of::<Font>()];
    (font[0x0412], font[0x1412]) = (0b110100, 0b001011);
    font
}

/// Sets some inputs, and waits until the registers have followed.
pub async fn apply(dut: &Dut, inputs: &[(&str, u128)]) {
    inputs.iter().for_each(|&(name, level)| dut.set(name, level));
    dut.cycles(8).await;
}

/// Holds an input high for one clock.
pub async fn pulse(dut: &Dut, name: &str) {
    dut.set(name, 1);
    dut.cycles(1).await;
    dut.set(name, 0);
}

/// Pulses an input, and waits until the registers have followed.
pub async fn trigger(dut: &Dut, name: &str) {
    pulse(dut, name).await;
    apply(dut, &[]).await;
}

pub fn get<const N: usize>(dut: &Dut, names: [&str; N]) -> [u128; N] {
    names.map(|name| dut.get(name))
}

/// The value of `output` after each of `count` pulses of `input`.
pub async fn after_each(dut: &Dut, input: &str, count: usize, output: &str) -> Vec<u128> {
    let mut values = Vec::new();
    for _ in 0..count {
        trigger(dut, input).await;
        values.push(dut.get(output));
    }
    values
}

/// Each value, and how many times in a row it comes.
pub fn runs(values: &[u128]) -> Vec<(u128, usize)> {
    values.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
}

/// Bits as `#` for 1 and `.` for 0.
pub fn drawn(bits: impl IntoIterator<Item = u128>) -> String {
    bits.into_iter().map(|bit| if bit == 1 { '#' } else { '.' }).collect()
}

/// Feeds 0 to `count - 1` to `input`, one a clock, and draws what each makes of `output` exactly
/// `stages` clocks later.
pub async fn piped(dut: &Dut, input: &str, count: usize, stages: usize, output: &str) -> String {
    let mut bits = Vec::new();
    for clock in 0..count + stages - 1 {
        dut.set(input, clock % count);
        dut.cycles(1).await;
        bits.push(dut.get(output));
    }
    drawn(bits.split_off(stages - 1))
}

/// The values of some signals in every clock in which a flag is high. So a pulse that is too long
/// shows twice.
pub struct Log<const N: usize>(Rc<RefCell<Vec<[u128; N]>>>);

impl<const N: usize> Log<N> {
    pub fn start(dut: &Dut, flag: &'static str, names: [&'static str; N]) -> Self {
        let log = Self(Rc::default());
        let entries = log.0.clone();
        dut.spawn(async move |dut| {
            loop {
                dut.cycles(1).await;
                if dut.get(flag) == 1 {
                    entries.borrow_mut().push(get(&dut, names));
                }
            }
        });
        log
    }

    /// The entries since the last call.
    pub fn take(&self) -> Vec<[u128; N]> {
        self.0.take()
    }

    /// How many those are.
    pub fn count(&self) -> usize {
        self.take().len()
    }
}
