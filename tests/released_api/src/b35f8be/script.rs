//! `hd667xx-script`.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_chips::{BusTiming, Chip, Duty};
use hd667xx_io::input::InputError;
use hd667xx_script::{
    Action, Conditions, Outcome, Output, Overrides, Pace, Script, Setup, Step, frequency,
    millivolts, named, resistance, voltage, with_ghosts,
};
use hd667xx_waveforms::glass::Supply;
use hd667xx_waveforms::time::Time;
use std::fmt::Debug;
use std::path::Path;

same!(Action, hd667xx_testbench::script::Action);
same!(Outcome, hd667xx_testbench::script::Outcome);
same!(Overrides, hd667xx_testbench::script::Overrides);
same!(Pace, hd667xx_testbench::Pace);
same!(Script, hd667xx_testbench::script::Script);
same!(Setup, hd667xx_testbench::Setup);
same!(Step, hd667xx_testbench::script::Step);
functions! {
    frequency: fn(&str) -> Result<f64, InputError>;
    millivolts: fn(f32) -> u32;
    resistance: fn(&str) -> Result<f64, InputError>;
    voltage: fn(&str) -> Result<f32, InputError>;
    with_ghosts: fn([u8; 4]) -> [u8; 4];
}
fn call_named<T: Copy>(
    what: &str,
    word: &str,
    options: &[T],
    name: impl Fn(T) -> &'static str,
) -> Result<T, InputError> {
    named::<T>(what, word, options, name)
}

variants! { Action => Expect(Output, u8), HoldRs(bool), .. }

fields! { Conditions => vcc: Option<f32>, supply: Option<Supply>, rf: Option<f64> }
implements!(Conditions: Clone, Copy, Debug, Default, PartialEq, Auto);
functions! {
    Conditions::or: fn(Conditions, Conditions) -> Conditions;
    Conditions::vcc_mv: fn(&Conditions, Chip) -> u32;
    Conditions::assumed_supply: fn(&Conditions) -> Supply;
    Conditions::timing: fn(&Conditions, &Setup) -> BusTiming;
    Conditions::typical: fn(&Conditions, Setup) -> Setup;
    Conditions::slowest: fn(&Conditions, Setup) -> Setup;
    Conditions::to_statements: fn(&Conditions) -> String;
}

functions! { Outcome::to_text: fn(&Outcome, &Action) -> String; }

plain_variants! { Output => Irq, Port, .. }
implements!(Output: Clone, Copy, Debug, PartialEq, Eq, Auto);

functions! { Pace::time: fn(&Pace, u32) -> Time; }

functions! {
    Script::load_under: fn(&Path, &Overrides, Conditions) -> Result<Script, InputError>;
    Script::is_likely: fn(&Path) -> bool;
    Script::names_chip: fn(&Script) -> bool;
    Script::conditions: fn(&Script) -> Conditions;
    Script::is_empty: fn(&Script) -> bool;
}

functions! {
    Setup::frames: fn(&Setup, Duty, u64) -> Time;
    Setup::clocks_by: fn(&Setup, Time) -> u64;
}

#[test]
fn a_script_states_its_board() -> Fallible {
    let script = Script::parse("vcc 3.3\nvlcd 9\nrf 390k\nexpect port 5", &Overrides::default())?;
    let conditions = script.conditions();
    assert_eq!((conditions.vcc, conditions.supply), (Some(3.3), Some(Supply::External(9.0))));
    assert_eq!(conditions.rf, Some(resistance("390k")?));
    assert!(script.steps().iter().any(|step| step.action == Action::Expect(Output::Port, 5)));
    assert_eq!(millivolts(voltage("3.3V")?), 3300);
    assert_eq!(with_ghosts([0b11, 0b01, 0, 0]), [0b11, 0b11, 0, 0]);
    Ok(())
}
