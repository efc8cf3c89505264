use crate::console::{self, Progress};
use crate::options::{BUS, CHIP, Simulator, chips_or_all};
use hd667xx_chips::{Bus, Chip};
use hd667xx_testbench::regress::{self, Test, plan};
use hd667xx_testbench::script::Overrides;
use hd667xx_testbench::{Design, Error, in_parallel};
use hd667xx_waveforms::input::InputError;
use hd667xx_waveforms::output::OutputFile;
use std::collections::BTreeMap;
use std::io::Write;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hd667xx regress
  hd667xx regress --engine verilator --chip hd66741 --filter scroll --seed 7
  hd667xx regress --engine icarus --verilog my-hd66726.v
  hd667xx regress display-tests --strict --junit results.xml")]
pub struct Regress {
    /// A folder of your own .lcd scripts, with .pbm or .txt pictures, to run instead
    folder: Option<PathBuf>,
    /// Only this chip; may be repeated
    #[arg(long, value_parser = CHIP)]
    chip: Vec<Chip>,
    /// Only the tests whose names contain this; may be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// The seed [default: a fresh one, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    simulator: Simulator,
    /// Writes the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// The folder for the waveform of each failure
    #[arg(long, default_value = "hd667xx-regress", value_name = "DIR")]
    keep: PathBuf,
    /// Tests to run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Lists the tests, and runs none
    #[arg(long)]
    list: bool,
    /// Also fails if the test plan has a feature without a test, or a point that is never hit
    #[arg(long, conflicts_with_all = ["folder", "filter"])]
    plan: bool,
    /// With a folder: any finding fails its script
    #[arg(long, requires = "folder")]
    strict: bool,
    /// With a folder: plays every script on this bus
    #[arg(long, value_parser = BUS, requires = "folder")]
    bus: Option<Bus>,
}

impl Regress {
    fn design(&self, chip: Chip) -> Result<Design, Error> {
        if self.list { Ok(Design::rtl(chip)) } else { self.simulator.design(chip) }
    }

    fn tests(&self) -> Result<Vec<Test>, Error> {
        let wanted = |test: &Test| {
            self.filter.is_empty() || self.filter.iter().any(|text| test.name().contains(text))
        };
        let mut chips =
            if self.chip.is_empty() { self.simulator.chips()? } else { chips_or_all(&self.chip) };
        let mut tests = Vec::new();
        if let Some(folder) = &self.folder {
            let (overrides, mut designs) =
                (Overrides { bus: self.bus, ..Overrides::default() }, BTreeMap::new());
            tests = regress::scripts_in(folder, &overrides, self.strict, |chip| {
                if chips.contains(&chip) && !designs.contains_key(&chip) {
                    designs.insert(chip, self.design(chip)?);
                }
                Ok(designs.get(&chip).cloned())
            })?;
        } else {
            chips.retain(|&chip| regress::built_in(&Design::rtl(chip)).iter().any(wanted));
            for design in in_parallel(&chips, self.jobs.map(Into::into), |&chip| self.design(chip))
            {
                tests.extend(regress::built_in(&design?));
            }
        }
        tests.retain(wanted);
        if tests.is_empty() {
            let message = "no test is left; check --chip and --filter against --list, and that --verilog has a module named after its chip";
            return Err(InputError::new(message).into());
        }
        Ok(tests)
    }

    pub fn run(self) -> Result<(), Error> {
        let junit =
            self.junit.as_deref().filter(|_| !self.list).map(OutputFile::create).transpose()?;
        let (tests, engine) = (self.tests()?, self.simulator.engine.name());
        if self.list {
            tests.iter().for_each(|test| console::say(test.name()));
            return Ok(());
        }
        let seed = self.seed.unwrap_or_else(|| rand::random::<u32>().into());
        console::say(format_args!("{} tests on {engine}, seed {seed}", tests.len()));
        let (progress, done) = (Progress::new(), AtomicU64::new(0));
        let verdicts = regress::run_all(
            &tests,
            seed,
            Some(&self.keep),
            self.jobs.map(Into::into),
            |verdict| {
                if let Some(failure) = &verdict.failure {
                    progress.aside(|| {
                        console::say(format_args!("FAILED {}\n{failure}\n", verdict.name))
                    });
                }
                progress.set(done.fetch_add(1, Ordering::Relaxed) + 1, tests.len() as u64);
            },
        );
        drop(progress);

        if let Some(file) = junit {
            let xml = regress::junit(&verdicts, engine)?;
            file.finish(|file| file.write_all(xml.as_bytes()))?;
        }
        let failed = verdicts.iter().filter(|verdict| verdict.failure.is_some()).count();
        console::say(format_args!("{} passed, {failed} failed", verdicts.len() - failed));
        console::verdict(failed, &format!("of the tests failed; --seed {seed} replays them"))?;
        if self.plan {
            let report = plan::check(&verdicts);
            report.gaps.iter().for_each(console::say);
            console::say(format_args!(
                "test plan: {} features, {} points, {} gaps",
                report.features,
                report.points,
                report.gaps.len()
            ));
            console::verdict(report.gaps.len(), "gap(s) in the test plan")?;
        }
        Ok(())
    }
}
