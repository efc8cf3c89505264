//! Readers of the values that options take.

use clap::builder::{PossibleValue, TypedValueParser};
use hd667xx_chips::{Bus, Chip};
use hd667xx_testbench::{EngineKind, script};
use std::ffi::OsStr;

/// One of a list of names, in any letter case.
#[derive(Clone)]
pub struct Named<T: 'static>(pub &'static str, pub &'static [T], pub fn(T) -> &'static str);

impl<T: Copy + Send + Sync> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        let Named(what, options, name) = *self;
        (move |word: &str| script::named(what, word, options, name))
            .parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.1.iter().map(|&option| PossibleValue::new(self.2(option)))))
    }
}

pub const CHIP: Named<Chip> = Named("chip", &Chip::ALL, Chip::name);
pub const BUS: Named<Bus> = Named("bus", &Bus::ALL, Bus::name);
pub const ENGINE: Named<EngineKind> = Named("engine", &EngineKind::ALL, EngineKind::name);
pub const ID: Named<bool> = Named("ID", &[false, true], |id| if id { "1" } else { "0" });

/// The chips that were named, or all five.
pub fn chips_or_all(chips: &[Chip]) -> Vec<Chip> {
    Chip::ALL.into_iter().filter(|chip| chips.is_empty() || chips.contains(chip)).collect()
}

/// A time such as `250ns`, or just a unit, in seconds.
pub fn time_unit(text: &str) -> Result<f64, String> {
    const UNITS: [(&str, i32); 7] =
        [("s", 0), ("ms", -3), ("us", -6), ("µs", -6), ("ns", -9), ("ps", -12), ("fs", -15)];
    let text = text.trim().to_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let amount = if number.is_empty() { Some(1.0) } else { number.trim().parse().ok() };
    let unit = UNITS.iter().find(|unit| unit.0 == &text[number.len()..]);
    let seconds = amount.zip(unit).map(|(amount, unit)| amount * 10f64.powi(unit.1));
    seconds.ok_or("write a time in s, ms, us, ns, ps or fs, as in 250ns".into())
}

/// Two whole numbers with one of `separators` between them.
pub fn pair(text: &str, separators: &[char]) -> Option<(usize, usize)> {
    let (first, second) = text.split_once(separators)?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}
