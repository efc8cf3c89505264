//! What `hd667xx-testbench` gained.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_chips::Chip;
use hd667xx_io::input::InputError;
use hd667xx_testbench::benchmark::{bare_verilator, growth_with_internals, own_design};
use hd667xx_testbench::hal::{Lcd, Pin, SpiBus};
use hd667xx_testbench::playback::{Current, Internals, Options, Summary, Supply};
use hd667xx_testbench::regress::{
    Demands, Folder, Player, Shard, Skipped, Test, Verdict, junit_with_skipped,
};
use hd667xx_testbench::script::{
    Conditions, Outcome, Output, Overrides, Playing, Script, Step, play_all, resistance, voltage,
    with_ghosts,
};
use hd667xx_testbench::signoff::{Excuse, LineCoverage, StillBit, are_equivalent};
use hd667xx_testbench::time::{CLK_PERIOD, MS, NS, SECOND, Time, US, duration, instant};
use hd667xx_testbench::tools::{ToolError as ToolsToolError, Workshop, attempt, require, run};
use hd667xx_testbench::{Design, EngineKind, Error, Host, ToolError};
use hd667xx_waveforms::picture::Bitmap;
use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::sync::Arc;

const _: Time = CLK_PERIOD;
const _: Time = MS;
const _: Time = NS;
const _: Time = SECOND;
const _: Time = US;
same!(Conditions, hd667xx_script::Conditions);
same!(Current, hd667xx_review::Current);
same!(Internals, hd667xx_review::Internals);
same!(Output, hd667xx_script::Output);
same!(Supply, hd667xx_waveforms::glass::Supply);
same!(Time, u64);
same!(ToolError, hd667xx_io::tools::ToolError);
same!(ToolsToolError, hd667xx_io::tools::ToolError);
same!(Workshop, hd667xx_io::tools::Workshop);
functions! {
    bare_verilator: fn() -> Result<f64, Error>;
    growth_with_internals: fn() -> Result<Option<u64>, Error>;
    own_design: fn() -> Result<f64, Error>;
    junit_with_skipped: fn(&[Verdict], &[Skipped], &str) -> Result<String, Error>;
    resistance: fn(&str) -> Result<f64, InputError>;
    voltage: fn(&str) -> Result<f32, InputError>;
    with_ghosts: fn([u8; 4]) -> [u8; 4];
    are_equivalent: fn(&str, &str, &str) -> Result<bool, Error>;
    duration: fn(Time) -> String;
    instant: fn(Time, i64) -> String;
    attempt: fn(&mut Command) -> Result<(bool, String), ToolError>;
    require: fn(&[&str]) -> Result<(), ToolError>;
    run: fn(&mut Command) -> Result<String, ToolError>;
}
async fn call_play_all(
    host: &Host,
    steps: &[Step],
    tell: impl FnMut(Playing<'_>),
) -> Vec<(usize, Outcome)> {
    play_all(host, steps, tell).await
}

functions! { Design::model: fn(Chip) -> Design; }

functions! { EngineKind::check_installed: fn(EngineKind) -> Result<(), ToolError>; }

functions! { Host::keep_to: fn(&Host, &Conditions); }

functions! { Lcd::spi_bus: fn(&Lcd, u32) -> SpiBus; }

implements!(Pin: embedded_hal::digital::StatefulOutputPin);

implements!(SpiBus: embedded_hal::spi::ErrorType<Error = Error>, embedded_hal::spi::SpiBus, Unpin);
functions! {
    SpiBus::configure: fn(&mut SpiBus, u32, embedded_hal::spi::Mode) -> Result<(), Error>;
}

fields! { Demands => strict: bool, lockstep: bool, update: bool }
implements!(Demands: Clone, Copy, Debug, Default, Auto);

fields! { Folder =>
    tests: Vec<Test>, stray_pictures: Vec<Test>, without_picture: BTreeSet<String>,
    lookalikes: Vec<PathBuf>, skipped: Vec<Skipped>, links: Vec<PathBuf>,
}
implements!(Folder: Default, Send, Sync, Unpin);
functions! {
    Folder::read_for: fn(&Path, &Overrides, Demands, Arc<dyn Player>) -> Result<Folder, Error>;
}
fn folder_read(
    folder: &Path,
    overrides: &Overrides,
    demands: Demands,
    design: impl FnMut(Chip) -> Result<Option<Design>, Error>,
) -> Result<Folder, Error> {
    Folder::read(folder, overrides, demands, design)
}

implements!(Shard: Clone, Copy, Debug, PartialEq, Eq, Default, FromStr<Err = String>);
implements!(Shard: Display, Auto);
fn shard_of<T>(it: Shard, all: Vec<T>) -> Vec<T> {
    Shard::of::<T>(it, all)
}

fields! { Skipped => name: String, chip: Chip, cause: InputError }
implements!(Skipped: Clone, Debug, Auto);

functions! { Test::refused: fn(Test, &str) -> Test; }
fn test_outside(
    name: &str,
    chip: Chip,
    test: impl Fn(u64) -> Option<String> + Send + Sync + 'static,
) -> Test {
    Test::outside(name, chip, test)
}

fields! { Verdict => notes: Vec<String>, updates: Vec<String> }

type LastingPlaying = Playing<'static>;
variants! { LastingPlaying =>
    Begins(&'static Step), Read(&'static Step, &'static Outcome), Advanced, ..
}
implements!(LastingPlaying: Debug, Auto);

variants! { Excuse => Proved, Argued(String), None, .. }
implements!(Excuse: Clone, Debug, PartialEq, Eq, Auto);

fields! { LineCoverage => bits: usize, still_bits: Vec<StillBit>, prover_error: Option<Error> }

fields! { StillBit => name: String, excuse: Excuse }
implements!(StillBit: Clone, Debug, Auto);

/// A user's type with only the methods that the trait requires.
struct Least;

impl Player for Least {
    fn refusal(&self, _: &Script) -> Option<InputError> {
        None
    }

    fn play(&self, _: &Script, _: &Options, _: Option<&Bitmap>) -> Result<Summary, Error> {
        Err(Error::Failed("no board".into()))
    }
}

implements!(Arc<dyn Player>: Send, Sync);

#[test]
fn a_folder_is_played_by_a_player_of_ones_own() -> Fallible {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("on.lcd"), "set AMP=1")?;
    let (overrides, demands) = (Overrides::default(), Demands::default());
    let tests = Folder::read_for(folder.path(), &overrides, demands, Arc::new(Least))?.tests;
    assert!(tests[0].run(1, None).failure.is_some_and(|failure| failure.contains("no board")));
    assert_eq!("2/2".parse::<Shard>()?.of(vec![(); 4]).len(), 2);
    Ok(())
}
