//! A test, and how it went.

use super::attempt::Attempt;
use super::bench::{Bench, Oscillator};
use super::keep::Keep;
use crate::checks::expected::write_difference;
use crate::checks::file_names::unique_stem;
use crate::checks::random::random;
use crate::{Design, Error};
use hd667xx_chips::Chip;
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_io::counted;
use hd667xx_waveforms::time::duration;
use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};

pub(super) type Body = dyn Fn(u64, Option<&Keep>) -> Result<Attempt, Error> + Send + Sync;

/// One test of one chip.
pub struct Test {
    pub(super) chip: AnyChip,
    /// As the test plan knows it: without chip and bus.
    pub(super) stem: String,
    /// What the files of its failures are named after.
    pub(super) file_stem: String,
    pub(super) bus: Option<Bus>,
    /// Takes the seed, and the waveform to write.
    pub(super) body: Box<Body>,
}

/// How a test went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The test's name.
    pub name: String,
    /// The [nearest](AnyChip::nearest) of Hitachi's chips to `any_chip`.
    pub chip: Chip,
    /// Its chip.
    pub any_chip: AnyChip,
    /// The seed that replays it.
    pub seed: u64,
    /// Why it failed, with its seed, its simulated time and where its waveform is.
    pub failure: Option<String>,
    /// The verdict on its run, with the findings, if it had a run and that came to an end.
    pub run: Option<Box<hd667xx_review::Verdict>>,
    /// What its passing does not mean, such as that the glass is powered.
    pub notes: Vec<String>,
    /// The pictures that it wrote or renewed, a line each.
    pub updates: Vec<String>,
    /// How long it took.
    pub elapsed: Duration,
    pub(super) points: BTreeSet<String>,
}

impl Test {
    pub(super) fn of(chip: AnyChip, stem: &str, bus: Option<Bus>, body: Box<Body>) -> Self {
        Test { chip, stem: stem.into(), file_stem: unique_stem(stem), bus, body }
    }

    /// A test of your own. It gets a chip that is reset and ready, and fails by panicking, by
    /// timing out, or by differing from the reference model. The seed picks its ID pin, and
    /// without a bus, that too. A failure names both.
    ///
    /// ```
    /// use hd667xx_chips::Chip;
    /// use hd667xx_testbench::Design;
    /// use hd667xx_testbench::regress::{Bench, Test};
    ///
    /// async fn half_gray(bench: Bench) {
    ///     bench.play("at segram 0\n data 07\n set NL=0 D=1").await;
    ///     let frames = bench.frames(64).await;
    ///     assert_eq!(frames.iter().filter(|frame| frame.is_lit(0, 0)).count(), 32);
    /// }
    /// let test = Test::new("half_gray", &Design::rtl(Chip::Hd66726), None, half_gray);
    /// assert_eq!(test.run(1, None).failure, None);
    /// ```
    pub fn new<F: Future<Output = ()>>(
        name: &str,
        design: &Design,
        bus: Option<Bus>,
        test: impl Fn(Bench) -> F + Send + Sync + 'static,
    ) -> Self {
        Self::wired(name, design, (bus, Oscillator::Nominal), test)
    }

    pub(super) fn wired<F: Future<Output = ()>>(
        name: &str,
        design: &Design,
        wiring: (Option<Bus>, Oscillator),
        test: impl Fn(Bench) -> F + Send + Sync + 'static,
    ) -> Self {
        let (chip, design, salt) = (design.any_chip(), design.clone(), name.to_string());
        let body = move |seed, keep: Option<&Keep>| {
            Bench::attempt(&design, wiring, random(seed, chip, &salt), keep, &|bench| {
                Box::pin(test(bench))
            })
        };
        Test::of(chip, name, wiring.0, Box::new(body))
    }

    /// A test that runs outside the testbench, as on a board. It takes the seed, and returns why it
    /// failed, if it did.
    pub fn outside(
        name: &str,
        chip: impl Into<AnyChip>,
        test: impl Fn(u64) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        let chip = chip.into();
        let body = move |seed, _: Option<&Keep>| Ok(Attempt::outside(test(seed)));
        Test::of(chip, name, None, Box::new(body))
    }

    /// One of the same name that fails with `cause`, and runs nothing.
    pub fn refused(self, cause: &str) -> Self {
        Test { bus: self.bus, ..Self::failing(self.chip, self.stem, cause.into()) }
    }

    pub(super) fn failing(chip: AnyChip, stem: String, cause: String) -> Self {
        Self::outside(&stem, chip, move |_| Some(cause.clone()))
    }

    /// Its name, such as `hd66726::read_back::m68-4`.
    pub fn name(&self) -> String {
        format!(
            "{}::{}{}",
            self.chip.name(),
            self.stem,
            self.bus.map_or(String::new(), |bus| format!("::{bus}"))
        )
    }

    /// The [nearest](AnyChip::nearest) of Hitachi's chips to [`Test::any_chip`].
    pub fn chip(&self) -> Chip {
        self.chip.nearest()
    }

    /// Its chip.
    pub fn any_chip(&self) -> AnyChip {
        self.chip
    }

    /// Runs it. A failure is run again to leave its waveform, its review page and its pictures in
    /// the folder `keep`.
    pub fn run(&self, seed: u64, keep: Option<&Path>) -> Verdict {
        let (name, started) = (self.name(), Instant::now());
        let attempt = (self.body)(seed, None).unwrap_or_else(|error| Attempt {
            failure: Some(error.to_string()),
            ..Attempt::default()
        });
        let elapsed = started.elapsed();
        let failure = attempt.failure.map(|cause| {
            if attempt.has_no_waveform {
                return cause;
            }
            let mut text =
                format!("{cause}\nseed: {seed}\nsimulated time: {}", duration(attempt.simulated));
            let bus = self.bus.map_or(String::new(), |bus| format!("-{bus}"));
            let stem = format!("{}-{}{bus}", self.chip.name(), self.file_stem);
            if let Some(vcd) = keep.map(|folder| folder.join(format!("{stem}-{seed}.vcd"))) {
                text += &self.keep(
                    seed,
                    &Keep { vcd, failed_at: attempt.failed_at, end: attempt.simulated },
                );
            }
            text
        });
        Verdict {
            name,
            chip: self.chip.nearest(),
            any_chip: self.chip,
            seed,
            failure,
            run: attempt.verdict,
            notes: attempt.notes,
            updates: attempt.updates,
            elapsed,
            points: attempt.points,
        }
    }

    fn keep(&self, seed: u64, waveform: &Keep) -> String {
        let vcd = &waveform.vcd;
        let keep = || -> Result<String, Error> {
            let Attempt { pictures, replay, .. } = (self.body)(seed, Some(waveform))?;
            let [page, png] = ["html", "png"].map(|ending| vcd.with_extension(ending));
            let mut text =
                format!("\nwaveform: {}\nreview page: {}", vcd.display(), page.display());
            if let Some(pictures) = pictures {
                write_difference(&png, &pictures)?;
                text += &format!("\npictures: {}", png.display());
            } else {
                // One that an earlier failure left would be taken for this one's.
                hd667xx_io::output::remove_stale(&png);
            }
            if let Some(script) = replay {
                let path = vcd.with_extension("lcd");
                hd667xx_io::output::write(&path, &script)?;
                text += &format!(
                    "\nshrunk to {}, which `hd667xx run` replays: {}",
                    counted(script.lines().count(), "line"),
                    path.display()
                );
            }
            Ok(text)
        };
        keep().unwrap_or_else(|error| format!("\nno waveform: {error}"))
    }
}
