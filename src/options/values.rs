//! Readers of the values that options take.

use clap::builder::{PathBufValueParser, PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_io::input::STDIN;
use hd667xx_testbench::{EngineKind, script};
use hd667xx_waveforms::time::{SECOND, Time};
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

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

/// A built-in chip's name, or the path of a chip file.
#[derive(Clone)]
pub struct ChipParser;

impl TypedValueParser for ChipParser {
    type Value = AnyChip;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<AnyChip, clap::Error> {
        let found = match value.to_str() {
            Some(word) => hd667xx_script::find_chip(word, Path::new("")),
            None => hd667xx_script::load_chip(value),
        };
        match found {
            // A mistake in the file is none of the command line.
            Err(error) if error.file.is_some() => {
                Err(clap::Error::raw(ErrorKind::ValueValidation, format!("{error}\n")))
            }
            found => (move |_: &str| found.clone()).parse_ref(command, argument, value),
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names = AnyChip::BUILT_IN.iter().map(|chip| chip.name());
        Some(Box::new(names.chain(["FILE.toml"]).map(PossibleValue::new)))
    }
}

pub const CHIP: ChipParser = ChipParser;
pub const BUS: Named<Bus> = Named("bus", &Bus::ALL, Bus::name);
pub const ENGINE: Named<EngineKind> = Named("engine", &EngineKind::ALL, EngineKind::name);
pub const ID: Named<bool> = Named("ID", &[false, true], |id| if id { "1" } else { "0" });

/// The chips that were named, each once, or else the built-in ones.
pub fn chips_or_all(chips: &[AnyChip]) -> Vec<AnyChip> {
    let chips = if chips.is_empty() { AnyChip::BUILT_IN } else { chips };
    BTreeSet::from_iter(chips.iter().copied()).into_iter().collect()
}

/// The path of a file to read, which is `-` for standard input.
pub fn input_file() -> impl TypedValueParser<Value = PathBuf> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    PathBufValueParser::new().try_map(|path| match path.as_os_str() == "-" {
        true if IS_TAKEN.swap(true, Ordering::Relaxed) => {
            Err("standard input is already another of the files; save one of them")
        }
        true => Ok(STDIN.into()),
        false => Ok(path),
    })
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

/// The capacitance of a dot, such as `1.4` or `1.4pF`, in picofarads.
pub fn picofarads(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().to_lowercase();
    let number = ["pf", "p"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    match number.trim().parse() {
        Ok(picofarads @ 0.0..=1000.0) => Ok(picofarads),
        _ => Err("write picofarads from 0 to 1000, as in 1.4"),
    }
}

/// The resistance behind a pin of the glass, in ohms.
pub fn pin_ohms(text: &str) -> Result<f64, &'static str> {
    let ohms = hd667xx_script::ohms(text).filter(|&ohms| ohms <= 1e6);
    ohms.ok_or("write a resistance from 0 to 1M, as in 10k")
}

/// How long a liquid crystal takes to follow a step.
pub fn response(text: &str) -> Result<Time, &'static str> {
    match time_unit(text) {
        Ok(seconds @ 1e-3..=10.0) if text.contains(char::is_numeric) => {
            Ok((seconds * SECOND as f64).round() as Time)
        }
        _ => Err("write a time from 1ms to 10s, as in 250ms"),
    }
}

/// Two whole numbers with one of `separators` between them.
pub fn pair(text: &str, separators: &[char]) -> Option<(usize, usize)> {
    let (first, second) = text.split_once(separators)?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}
