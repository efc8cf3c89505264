//! `hd667xx-testbench`.

use crate::Fallible;
use crate::shapes::Auto;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::spi::SpiDevice;
use hd667xx_chips::{Bus, BusTiming, Chip, Spec};
use hd667xx_font::BUILT_IN;
use hd667xx_hdl::Font;
use hd667xx_testbench::benchmark::{
    Decoding, cocotb, decoding, engine, peak_memory, scaling, stock_simulation,
};
use hd667xx_testbench::hal::{Delay, Lcd, Pin, Spi, Wire};
use hd667xx_testbench::playback::{CaptureOptions, Listener, Options, Summary, decode, run};
use hd667xx_testbench::regress::plan::{Report, check};
use hd667xx_testbench::regress::{Bench, Test, Verdict, built_in, junit, run_all, scripts_in};
use hd667xx_testbench::script::{Action, Outcome, Overrides, Script, Step, frequency, named, play};
use hd667xx_testbench::signoff::{Fate, LineCoverage, Mutant, Proof, line_coverage, mutate, prove};
use hd667xx_testbench::{
    CLK_PERIOD, Code, Design, Engine, EngineKind, Error, Finding, Host, HostPins, Monitor, Pace,
    Pins, Place, Progress, Setup, Sim, Transfer, TransferKind,
};
use hd667xx_waveforms::glass::{Frame, Material};
use hd667xx_waveforms::input::InputError;
use hd667xx_waveforms::picture::{Bitmap, Shades};
use hd667xx_waveforms::pins::{Inputs, Outputs};
use hd667xx_waveforms::time::Time;
use std::cell::RefCell;
use std::fmt::{Debug, Display};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

const _: Time = CLK_PERIOD;
functions! {
    cocotb: fn(&str) -> Result<f64, Error>;
    decoding: fn(u64, bool) -> Result<Decoding, Error>;
    engine: fn(EngineKind) -> Result<f64, Error>;
    peak_memory: fn() -> Option<u64>;
    scaling: fn() -> Result<(f64, Option<u64>), Error>;
    stock_simulation: fn() -> Result<f64, Error>;
    decode:
        fn(&Path, &CaptureOptions, &Font, &Options, &mut dyn Listener) -> Result<Summary, Error>;
    run: fn(&Script, &Design, &Options, &mut dyn Listener) -> Result<Summary, Error>;
    built_in: fn(&Design) -> Vec<Test>;
    junit: fn(&[Verdict], &str) -> Result<String, Error>;
    check: fn(&[Verdict]) -> Report;
    frequency: fn(&str) -> Result<f64, InputError>;
    line_coverage: fn(Chip, u64) -> Result<LineCoverage, Error>;
    prove: fn(Chip) -> Result<Vec<Proof>, Error>;
}
fn call_run_all(
    tests: &[Test],
    seed: u64,
    keep: Option<&Path>,
    threads: Option<usize>,
    done: impl Fn(&Verdict) + Sync,
) -> Vec<Verdict> {
    run_all(tests, seed, keep, threads, done)
}
fn call_scripts_in(
    folder: &Path,
    overrides: &Overrides,
    strict: bool,
    design: impl FnMut(Chip) -> Result<Option<Design>, Error>,
) -> Result<Vec<Test>, Error> {
    scripts_in(folder, overrides, strict, design)
}
fn call_named<T: Copy>(
    what: &str,
    word: &str,
    options: &[T],
    name: impl Fn(T) -> &'static str,
) -> Result<T, InputError> {
    named::<T>(what, word, options, name)
}
async fn call_play(host: &Host, step: &Step) -> Option<Outcome> {
    play(host, step).await
}
fn call_mutate(
    chip: Chip,
    count: usize,
    seed: u64,
    done: impl Fn(&Mutant) + Sync,
) -> Result<Vec<Mutant>, Error> {
    mutate(chip, count, seed, done)
}

plain_variants! { Code =>
    ShortReset, EarlyAfterReset, BusyAfterClear, OscillatorNotSettled, IgnoredAsleep,
    InhibitedSetting, AddressOutOfRange, UnwrittenRam, BlankDisplay, DcOnGlass, WrongStartByte,
    PartialByte, NibbleSlip, BusTiming, ReadMismatch, TextInCgram, TextOverrun, TextWithoutSb,
    Hd44780StartUp, ContrastInBias, DoubleHeightCut, DriveVoltage, ..
}
implements!(Code: Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! {
    const Code::name: fn(Code) -> &'static str;
    const Code::is_hint: fn(Code) -> bool;
}

implements!(Design: Clone, Send, Sync, Unpin);
functions! {
    Design::rtl: fn(Chip) -> Design;
    Design::new: fn(EngineKind, Chip, &Font) -> Result<Design, Error>;
    Design::from_verilog: fn(EngineKind, Chip, &Font, &str) -> Result<Design, Error>;
    Design::chip: fn(&Design) -> Chip;
    Design::font: fn(&Design) -> &Font;
}
fn design_with_engine(
    chip: Chip,
    font: &Font,
    start: impl Fn() -> Result<Box<dyn Engine>, Error> + Send + Sync + 'static,
) -> Design {
    Design::with_engine(chip, font, start)
}

plain_variants! { EngineKind => Rtl, Verilator, Icarus, Model }
const _: [EngineKind; 4] = EngineKind::ALL;
implements!(EngineKind: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);
functions! { const EngineKind::name: fn(EngineKind) -> &'static str; }

variants! { Error => Input(InputError), Failed(String) }
implements!(Error: Clone, Debug, PartialEq, Eq, Display, std::error::Error, Auto);
implements!(Error: From<InputError>, embedded_hal::spi::Error, embedded_hal::digital::Error);

fields! { Finding => code: Code, place: Place, what: String, fix: String, count: u64 }
implements!(Finding: Clone, Debug, PartialEq, Eq, Auto);
functions! { Finding::to_text: fn(&Finding, &Path, i64) -> String; }

implements!(Host: Clone, Unpin);
functions! {
    Host::new: fn(&Sim) -> Host;
    Host::sim: fn(&Host) -> &Sim;
    Host::set_pace: fn(&Host, Pace);
}
async fn host_write_bits(it: &Host, bits: &[Option<bool>], close: bool) {
    Host::write_bits(it, bits, close).await
}
async fn host_reset(it: &Host) {
    Host::reset(it).await
}
async fn host_reset_for(it: &Host, pulse: Time) {
    Host::reset_for(it, pulse).await
}
async fn host_write(it: &Host, rs: bool, bytes: &[u8]) {
    Host::write(it, rs, bytes).await
}
async fn host_read(it: &Host, rs: bool, count: usize) -> Vec<u8> {
    Host::read(it, rs, count).await
}
async fn host_write_nibble(it: &Host, rs: bool, nibble: u8) {
    Host::write_nibble(it, rs, nibble).await
}
async fn host_write_elsewhere(it: &Host, bytes: &[u8]) {
    Host::write_elsewhere(it, bytes).await
}

literal! { HostPins =>
    reset_n: bool, cs_n: bool, rs: bool, e_wr_scl: bool, rw_rd_sda: Option<bool>, db: Option<u8>,
}
implements!(HostPins: Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! { HostPins::at_rest: fn(&Setup) -> HostPins; }

literal! { Pace => timing: BusTiming, stretch: f64, tight: bool, scl_rests_low: bool }
implements!(Pace: Clone, Copy, Debug, PartialEq, Auto);
functions! { Pace::fastest: fn(&Setup) -> Pace; }

literal! { Pins => host: HostPins, inputs: Inputs, outputs: Outputs, keys: [u8; 4] }
implements!(Pins: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Place => time: Time, line: Option<usize> }
implements!(Place: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);

literal! { Progress => clocks: u64, idle: bool, changed: bool }
implements!(Progress: Clone, Copy, Debug, Auto);

literal! { Setup => chip: Chip, bus: Bus, id: bool, oscillator_hz: f64 }
implements!(Setup: Clone, Copy, Debug, PartialEq, Auto);
functions! {
    Setup::new: fn(Chip, Bus) -> Setup;
    Setup::validate: fn(Setup) -> Result<Setup, InputError>;
}
fn setup_clocks(it: &Setup, clocks: impl Into<f64>) -> Time {
    Setup::clocks(it, clocks)
}

implements!(Sim: Clone, Unpin);
functions! {
    Sim::new: fn(&Design, Setup) -> Result<Sim, Error>;
    Sim::setup: fn(&Sim) -> Setup;
    Sim::now: fn(&Sim) -> Time;
    Sim::pins: fn(&Sim) -> Pins;
    Sim::clocks_run: fn(&Sim) -> u64;
    Sim::skip_idle: fn(&Sim, bool);
    Sim::press: fn(&Sim, [u8; 4]);
}
fn sim_drive(it: &Sim, change: impl FnOnce(&mut HostPins)) {
    Sim::drive(it, change)
}
fn sim_watch<M: Monitor + 'static>(it: &Sim, monitor: M) -> Rc<RefCell<M>> {
    Sim::watch::<M>(it, monitor)
}
fn sim_wait(it: &Sim, duration: Time) -> impl Future<Output = ()> {
    Sim::wait(it, duration)
}
fn sim_until(it: &Sim, condition: impl FnMut(&Pins) -> bool) -> impl Future<Output = ()> {
    Sim::until(it, condition)
}
async fn sim_edge<T: PartialEq>(it: &Sim, signal: impl Fn(&Pins) -> T) -> T {
    Sim::edge::<T>(it, signal).await
}
async fn sim_rising(it: &Sim, signal: impl Fn(&Pins) -> bool) {
    Sim::rising(it, signal).await
}
async fn sim_falling(it: &Sim, signal: impl Fn(&Pins) -> bool) {
    Sim::falling(it, signal).await
}
async fn sim_timeout<T>(it: &Sim, limit: Time, future: impl Future<Output = T>) -> Option<T> {
    Sim::timeout::<T>(it, limit, future).await
}
fn sim_spawn<T: 'static, F: Future<Output = T> + 'static>(
    it: &Sim,
    task: F,
) -> impl Future<Output = T> + use<T, F> {
    Sim::spawn::<T, F>(it, task)
}
fn sim_run<T>(it: &Sim, main: impl Future<Output = T>) -> Result<T, Error> {
    Sim::run::<T>(it, main)
}

fields! { Transfer =>
    start: Time, end: Time, kind: TransferKind, bytes: Vec<u8>, text: String, line: Option<usize>,
}
implements!(Transfer: Clone, Debug, PartialEq, Eq, Auto);

plain_variants! { TransferKind => Instruction, Data, Read, Reset, Ignored, .. }
implements!(TransferKind: Clone, Copy, Debug, PartialEq, Eq, Auto);

fields! { Decoding => bytes: u64, seconds: f64, sigrok_seconds: Option<Result<f64, Error>> }
implements!(Decoding: Clone, Debug, Auto);

implements!(Delay: DelayNs, Unpin);

implements!(Lcd: Clone, Unpin);
functions! {
    Lcd::new: fn(Chip, Bus) -> Result<Lcd, Error>;
    Lcd::with: fn(&Design, Setup, &Options) -> Result<Lcd, Error>;
    Lcd::sim: fn(&Lcd) -> &Sim;
    Lcd::spi: fn(&Lcd) -> Spi;
    Lcd::pin: fn(&Lcd, Wire) -> Pin;
    Lcd::delay: fn(&Lcd) -> Delay;
    Lcd::watch: fn(&Lcd, u64) -> Result<Shades, Error>;
    Lcd::picture: fn(&Lcd) -> Result<Bitmap, Error>;
    Lcd::findings: fn(&Lcd) -> Vec<Finding>;
    Lcd::finish: fn(Lcd) -> Result<Summary, Error>;
}

implements!(Pin: embedded_hal::digital::ErrorType<Error = Error>, OutputPin, InputPin, Unpin);

implements!(Spi: embedded_hal::spi::ErrorType<Error = Error>, SpiDevice, Unpin);

variants! { Wire => Reset, Cs, Rs, EWrScl, RwRdSda, Db(u8), Irq }
implements!(Wire: Clone, Copy, Debug, PartialEq, Eq, Auto);

fields! { CaptureOptions =>
    reader: hd667xx_waveforms::capture::Options, id: Option<bool>, oscillator_hz: Option<f64>,
    script: Option<PathBuf>,
}
implements!(CaptureOptions: Clone, Debug, Default, Auto);

fields! { Options =>
    frames: u64, pictures: Vec<PathBuf>, vcd: Option<PathBuf>, report: Option<PathBuf>,
    material: Material, dot: (usize, usize), lockstep: bool, inputs: Vec<PathBuf>,
}
implements!(Options: Clone, Debug, Default, Auto);

fields! { Summary =>
    bitmap: Bitmap, shades: Shades, findings: Vec<Finding>, failures: Vec<String>,
    notes: Vec<String>, end: Time, origin: i64,
}
implements!(Summary: Clone, Debug, Auto);

fields! { Bench => sim: Sim, host: Host, setup: Setup, spec: &'static Spec }
implements!(Bench: Unpin);
functions! {
    Bench::font: fn(&Bench) -> &Font;
    Bench::random: fn(&Bench, Range<usize>) -> usize;
    Bench::random_bytes: fn(&Bench, usize) -> Vec<u8>;
}
async fn bench_play(it: &Bench, statements: impl AsRef<str>) {
    Bench::play(it, statements).await
}
async fn bench_clocks(it: &Bench, clocks: u32) {
    Bench::clocks(it, clocks).await
}
async fn bench_frames(it: &Bench, count: usize) -> Vec<Frame> {
    Bench::frames(it, count).await
}
async fn bench_frame(it: &Bench) -> Frame {
    Bench::frame(it).await
}
fn bench_compare(it: &Bench, what: &str, frame: &Frame, expected: impl FnMut(usize) -> u128) {
    Bench::compare(it, what, frame, expected)
}

implements!(Test: Send, Sync, Unpin);
functions! {
    Test::name: fn(&Test) -> String;
    Test::chip: fn(&Test) -> Chip;
    Test::run: fn(&Test, u64, Option<&Path>) -> Verdict;
}
fn new_test<F: Future<Output = ()>>(
    name: &str,
    design: &Design,
    bus: Option<Bus>,
    test: impl Fn(Bench) -> F + Send + Sync + 'static,
) -> Test {
    Test::new::<F>(name, design, bus, test)
}

fields! { Verdict =>
    name: String, chip: Chip, seed: u64, failure: Option<String>, elapsed: Duration,
}
implements!(Verdict: Clone, Debug, Auto);

fields! { Report => features: usize, points: usize, gaps: Vec<String> }
implements!(Report: Clone, Debug, Default, Auto);

variants! { Action =>
    Write { rs: bool, bytes: Vec<u8> },
    Read { rs: bool, dummies: usize, count: usize, expected: Option<Vec<u8>> }, Wait(Time),
    Reset(Time), Press([u8; 4]), Nibbles(bool, Vec<u8>), Bits(Vec<Option<bool>>, bool),
    Elsewhere(Vec<u8>), Pace(Pace), ..
}
implements!(Action: Clone, Debug, PartialEq, Auto);

literal! { Outcome => rs: bool, actual: Vec<u8>, expected: Option<Vec<u8>> }
implements!(Outcome: Clone, Debug, PartialEq, Eq, Display, Auto);
functions! {
    Outcome::of: fn(&Action, &[u8]) -> Option<Outcome>;
    Outcome::failed: fn(&Outcome) -> bool;
}

literal! { Overrides =>
    chip: Option<Chip>, bus: Option<Bus>, id: Option<bool>, oscillator_hz: Option<f64>,
}
implements!(Overrides: Clone, Copy, Debug, Default, Auto);

implements!(Script: Clone, Debug, PartialEq, Auto);
functions! {
    Script::load: fn(&Path, &Overrides) -> Result<Script, InputError>;
    Script::parse: fn(&str, &Overrides) -> Result<Script, InputError>;
    Script::demo: fn(Chip, &Overrides) -> Result<Script, InputError>;
    Script::name: fn(&Script) -> &Path;
    Script::files: fn(&Script) -> &[PathBuf];
    Script::setup: fn(&Script) -> Setup;
    Script::steps: fn(&Script) -> &[Step];
    Script::lockstep: fn(&Script) -> bool;
    Script::duration: fn(&Script, u64) -> Result<Time, InputError>;
}

literal! { Step => line: usize, action: Action, is_text: bool }
implements!(Step: Clone, Debug, PartialEq, Auto);

variants! { Fate => Caught(String), Harmless, Survived }
implements!(Fate: Clone, Debug, PartialEq, Eq, Auto);

fields! { LineCoverage => points: usize, misses: Vec<(usize, String)> }
implements!(LineCoverage: Clone, Debug, Auto);

fields! { Mutant => description: String, fate: Fate }
implements!(Mutant: Clone, Debug, Auto);

fields! { Proof => claim: &'static str, depth: Option<u32>, covered: bool }
implements!(Proof: Clone, Debug, Auto);

/// A user's type with only the methods that the traits require.
struct Least;

impl Engine for Least {
    fn run(&mut self, _: &Inputs, clocks: u64, outputs: &mut Outputs) -> Result<Progress, Error> {
        let changed = std::mem::replace(&mut outputs.port, 5) != 5;
        Ok(Progress { clocks, idle: true, changed })
    }
}

impl Monitor for Least {
    fn observe(&mut self, _: Time, _: &Pins) {}
}

impl Listener for Least {}

implements!((): Listener);
functions! { Monitor::wants_oscillator: fn(&(dyn Monitor + 'static)) -> bool; }
fn closure_as_monitor(closure: impl FnMut(Time, &Pins)) -> impl Monitor {
    closure
}

/// A listener with all of the methods.
#[derive(Default)]
struct Heard {
    bus: Option<Bus>,
    data: Vec<u8>,
    reads: Vec<(usize, Vec<u8>)>,
}

impl Listener for Heard {
    fn begin(&mut self, setup: &Setup, _: i64, _: &[(&'static str, String)]) {
        self.bus = Some(setup.bus);
    }

    fn progress(&mut self, _: u64, _: u64) {}

    fn transfer(&mut self, transfer: &Transfer) {
        if transfer.kind == TransferKind::Data {
            self.data.extend(&transfer.bytes);
        }
    }

    fn read(&mut self, line: usize, outcome: &Outcome) {
        self.reads.push((line, outcome.actual.clone()));
    }
}

const HELLO: &str = "fill segram 00\nat ddram 0\ntext \"Hi\"\nset AMP=1 D=1\nat ddram 0\nread 2";

#[test]
fn a_script_is_played_step_by_step() -> Fallible {
    let script =
        Script::parse(HELLO, &Overrides { bus: Some(Bus::M68x4), ..Overrides::default() })?;
    let design = Design::new(EngineKind::Model, script.setup().chip, &BUILT_IN)?;
    let sim = Sim::new(&design, script.setup())?;
    let (host, mut outcomes) = (Host::new(&sim), Vec::new());
    sim.run(async {
        for step in script.steps() {
            outcomes.extend(play(&host, step).await);
        }
    })?;
    assert_eq!(outcomes, [Outcome { rs: true, actual: b"Hi".into(), expected: None }]);
    Ok(())
}

#[test]
fn a_run_decodes_to_the_same_picture() -> Fallible {
    let folder = tempfile::tempdir()?;
    let (vcd, pbm) = (folder.path().join("a.vcd"), folder.path().join("a.pbm"));
    let (mut options, mut heard) = (Options::default(), Heard::default());
    (options.vcd, options.pictures, options.lockstep) =
        (Some(vcd.clone()), vec![pbm.clone()], true);
    let script = Script::parse(HELLO, &Overrides::default())?;
    let ran = run(&script, &Design::rtl(Chip::Hd66726), &options, &mut heard)?;
    assert!((1..=5).all(|seg| ran.bitmap.is_lit(4, seg)), "{}", ran.bitmap);
    assert!(ran.findings.is_empty() && ran.failures.is_empty());
    assert_eq!(heard.reads, [(6, b"Hi".to_vec())]);
    assert_eq!(std::fs::read_to_string(pbm)?, ran.bitmap.to_pbm());

    let mut heard = Heard::default();
    let decoded =
        decode(&vcd, &CaptureOptions::default(), &BUILT_IN, &Options::default(), &mut heard)?;
    assert_eq!(decoded.bitmap, ran.bitmap);
    assert!(heard.bus == Some(Bus::Serial) && heard.data.ends_with(b"Hi"));
    Ok(())
}

#[test]
fn a_task_times_a_key_strobe() -> Fallible {
    let setup = Setup::new(Chip::Hd66726, Bus::Serial);
    let sim = Sim::new(&Design::rtl(setup.chip), setup)?;
    let width = sim.run(async {
        Host::new(&sim).reset().await;
        sim.falling(|pins| pins.outputs.kst_n & 1 != 0).await;
        let fell = sim.now();
        sim.rising(|pins| pins.outputs.kst_n & 1 != 0).await;
        sim.now() - fell
    })?;
    assert_eq!((width, CLK_PERIOD), (setup.clocks(8), 10_000));
    Ok(())
}

#[test]
fn an_engine_of_ones_own_drives_the_pins() -> Fallible {
    let design = Design::with_engine(Chip::Hd66726, &BUILT_IN, || Ok(Box::new(Least)));
    let sim = Sim::new(&design, Setup::new(Chip::Hd66726, Bus::Serial))?;
    sim.watch(Least);
    sim.run(sim.wait(100 * CLK_PERIOD))?;
    assert_eq!(sim.pins().outputs.port, 5);
    Ok(())
}

#[test]
fn firmware_that_waits_too_little_is_found() -> Fallible {
    let lcd = Lcd::new(Chip::Hd66726, Bus::Serial)?;
    lcd.spi().write(&[0x70, 0x01])?;
    lcd.delay().delay_us(1000);
    lcd.spi().write(b"\x72Hi")?;
    assert!(lcd.findings().iter().any(|finding| finding.code == Code::BusyAfterClear));
    assert_eq!(Code::BusyAfterClear.name(), "busy-after-clear");
    Ok(())
}

#[test]
fn tests_of_ones_own_run_beside_the_built_in_ones() -> Fallible {
    async fn shows_the_bar(bench: Bench) {
        bench.play(HELLO).await;
        assert!(bench.frame().await.is_lit(4, 3));
    }
    let mut tests = built_in(&Design::rtl(Chip::Hd66704));
    tests.retain(|test| test.name() == "hd66704::frame_frequency");
    let design = Design::rtl(Chip::Hd66726);
    tests.push(Test::new("bar", &design, Some(Bus::I80x8), shows_the_bar));
    tests.push(Test::new("wrong", &design, None, async |bench| {
        bench.play("at ddram 0\ndata 41\nat ddram 0\nexpect 42").await;
    }));

    let verdicts = run_all(&tests, 7, None, Some(1), |_| ());
    let passed: Vec<_> = verdicts.iter().map(|it| (&*it.name, it.failure.is_none())).collect();
    assert_eq!(
        passed,
        [
            ("hd66704::frame_frequency", true),
            ("hd66726::bar::i80-8", true),
            ("hd66726::wrong", false)
        ]
    );
    assert_eq!(junit(&verdicts, "rtl")?.matches("<failure").count(), 1);
    assert!(!check(&verdicts).gaps.is_empty());
    Ok(())
}

#[test]
fn errors_tell_bad_input_from_failure() -> Fallible {
    let typo = Script::parse("cmd 0C\ntxet \"Hi\"", &Overrides::default());
    assert!(matches!(typo, Err(InputError { line: Some(2), .. })));
    assert!(matches!(Lcd::new(Chip::Hd66704, Bus::I80x8), Err(Error::Input(_))));
    let sim = Lcd::new(Chip::Hd66704, Bus::Serial)?.sim().clone();
    assert!(matches!(sim.run(std::future::pending::<()>()), Err(Error::Failed(_))));
    assert_eq!(frequency("50kHz"), Ok(50e3));
    assert_eq!(named("chip", "HD66741", &Chip::ALL, Chip::name), Ok(Chip::Hd66741));
    Ok(())
}
