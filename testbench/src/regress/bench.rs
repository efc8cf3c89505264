//! What a directed test works with.

use super::attempt::Attempt;
use super::keep::Keep;
use crate::Setup;
use crate::checks::panics::{self, fail_at};
use crate::checks::tap::Tap;
use crate::scoreboard::Scoreboard;
use crate::script::play_statements;
use crate::{AnySetup, CLK_PERIOD, Design, Error, Host, Rig, Sim};
use hd667xx_chips::AnyChip;
use hd667xx_chips::{Bus, Spec};
use hd667xx_font::Font;
use hd667xx_io::counted;
use hd667xx_review::lockstep::ROW_LATENCY;
use hd667xx_review::{Check, Failure, Origin, Pictures};
use hd667xx_script::Compiler;
use hd667xx_waveforms::glass::Frame;
use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::time::{SECOND, Time, US};
use rand::RngExt;
use rand::rngs::StdRng;
use std::cell::RefCell;
use std::ops::Range;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;

/// No test may take longer than this in simulated time, with the oscillator of its base.
const TIMEOUT: Time = 60 * SECOND;

/// The oscillator that a test runs with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Oscillator {
    Nominal,
    /// Near a sixteenth of `clk`, and drifting against it.
    Fast,
}

/// A chip under test, with a host, a glass and the reference model around it.
///
/// Its methods panic where a test should fail.
pub struct Bench {
    /// The simulation.
    pub sim: Sim,
    /// The host.
    pub host: Host,
    /// The chip.
    pub chip: AnyChip,
    /// Its wiring, with the [nearest](AnyChip::nearest) of Hitachi's chips.
    pub setup: Setup,
    /// The chip's parameters.
    pub spec: &'static Spec,
    design: Design,
    compiler: RefCell<Compiler>,
    random: RefCell<StdRng>,
    tap: Tap,
    /// Those of a comparison that has failed.
    pictures: Rc<RefCell<Option<Pictures>>>,
    pub(super) scoreboard: Rc<RefCell<Scoreboard>>,
}

impl Bench {
    /// `test` is erased, so that this is compiled once.
    pub(super) fn attempt<'a>(
        design: &Design,
        (bus, oscillator): (Option<Bus>, Oscillator),
        mut random: StdRng,
        keep: Option<&Keep>,
        test: &dyn Fn(Bench) -> Pin<Box<dyn Future<Output = ()> + 'a>>,
    ) -> Result<Attempt, Error> {
        let (chip, spec) = (design.any_chip(), design.any_chip().spec());
        let bus = bus.unwrap_or(spec.buses[random.random_range(0..spec.buses.len())]);
        let mut setup = AnySetup { id: random.random(), ..AnySetup::new(chip, bus) };
        if oscillator == Oscillator::Fast {
            setup.oscillator_hz = (1e8 / random.random_range(16.0..18.0f64)).floor();
        }
        let mut options = Keep::options(keep, design, &setup);
        // Only the review page of a failure would show the cause.
        (options.lockstep, options.seeks_cause) = (true, keep.is_some());
        let name = keep.and_then(|keep| keep.vcd.file_stem()).unwrap_or_default().to_string_lossy();
        let rig = Rig::new(Origin::Test(&name), design, setup, &options)?;
        let (sim, scoreboard) =
            (rig.host().sim(), rig.scoreboard.clone().expect("it is in lockstep"));
        let phase = random.random_range(0..CLK_PERIOD);
        let pictures = Rc::<RefCell<_>>::default();
        let bench = Bench {
            sim: sim.clone(),
            host: rig.host().clone(),
            chip,
            setup: setup.nearest(),
            spec,
            design: design.clone(),
            compiler: RefCell::new(Compiler::new(setup)),
            random: RefCell::new(random),
            tap: Tap::new(sim),
            pictures: pictures.clone(),
            scoreboard: scoreboard.clone(),
        };

        let main = async {
            bench.host.reset().await;
            sim.wait(phase).await;
            test(bench).await;
            sim.wait(US).await;
        };
        let slowness = chip.base().spec().oscillator_hz.div_ceil(spec.oscillator_hz);
        let ended = panics::catch(|| sim.run_within(Some(TIMEOUT * Time::from(slowness)), main));
        if let Err(cause) = ended.and_then(|ran| ran.map_err(|error| error.to_string())) {
            let mut failure = Failure::new(Check::Test, sim.now(), cause);
            failure.pictures = pictures.take();
            rig.recorder().fail(failure);
        }
        let mut attempt = Attempt::of(&rig.finish()?.verdict, sim.now());
        let wiring = format!("\nbus: {bus}, ID {}", u8::from(setup.id));
        attempt.failure.iter_mut().for_each(|cause| *cause += &wiring);
        attempt.points = std::mem::take(&mut scoreboard.borrow_mut().coverage.points);
        Ok(attempt)
    }

    /// The font in the chip's ROM.
    pub fn font(&self) -> &Font {
        self.design.font()
    }

    /// A seeded random number.
    pub fn random(&self, range: Range<usize>) -> usize {
        self.random.borrow_mut().random_range(range)
    }

    /// Seeded random bytes.
    pub fn random_bytes(&self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.random.borrow_mut().random()).collect()
    }

    /// Plays statements of the script language. Their expectations must be met.
    #[track_caller]
    pub fn play(&self, statements: impl AsRef<str>) -> impl Future<Output = ()> {
        let place = Location::caller();
        async move {
            let steps = self.compiler.borrow_mut().more(statements.as_ref());
            let steps = steps.unwrap_or_else(|error| fail_at(place, error));
            let played = play_statements(&self.host, statements.as_ref(), &steps).await;
            played.unwrap_or_else(|unmet| fail_at(place, unmet));
        }
    }

    /// Waits for that many oscillator clocks.
    pub async fn clocks(&self, clocks: u32) {
        self.sim.wait(self.setup.clocks(clocks)).await;
    }

    /// The next `count` frames that begin from now on.
    #[track_caller]
    pub fn frames(&self, count: usize) -> impl Future<Output = Vec<Frame>> {
        let place = Location::caller();
        async move {
            let frames = self.tap.frames(place, self.sim.now() + ROW_LATENCY, count).await;
            if frames.len() < count {
                fail_at(
                    place,
                    format!("the scan gave {} of {}", frames.len(), counted(count, "frame")),
                );
            }
            frames
        }
    }

    /// The next frame that begins from now on.
    #[track_caller]
    pub fn frame(&self) -> impl Future<Output = Frame> {
        let frames = self.frames(1);
        async { frames.await.remove(0) }
    }

    /// Compares a frame with the segments that `expected` gives for each common pin.
    #[track_caller]
    pub fn compare(&self, what: &str, frame: &Frame, expected: impl FnMut(usize) -> u128) {
        let (width, height) = (self.spec.segments, self.spec.commons);
        let (expected, actual) = (
            Bitmap::from_fn(width, height, expected),
            Bitmap::from_fn(width, height, |com| frame.seg(com)),
        );
        if expected != actual {
            let difference = expected.difference(&actual);
            self.pictures.replace(Some(Pictures { expected, actual }));
            panic!("the glass differs: {what}\n{difference}");
        }
    }
}
