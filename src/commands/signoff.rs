use crate::console::{self, Progress, say};
use crate::options::{CHIP, chips_or_all};
use hd667xx_chips::AnyChip;
use hd667xx_font::BUILT_IN;
use hd667xx_hdl::{flat_verilog, verilog};
use hd667xx_io::{Error, counted};
use hd667xx_synth::{Build, CpuBus, Export};
use hd667xx_testbench::signoff::{self, Excuse, Fate, LineCoverage, StillBit};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

/// Of the branches that must run, and of the faults that must be caught.
const TARGET_PERCENT: f64 = 95.0;

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

#[derive(clap::Args)]
#[command(after_help = "It needs yosys and iverilog.\n\nExample:\n  hd667xx prove --chip hd66726")]
pub struct Prove {
    /// Only this chip; may be repeated
    #[arg(long, value_parser = CHIP)]
    chip: Vec<AnyChip>,
}

impl Prove {
    pub fn run(self) -> Result<(), Error> {
        let mut open = 0;
        for chip in chips_or_all(&self.chip) {
            let export = |change: &dyn Fn(&mut Export)| {
                let mut export = Export::new(Build::new(chip));
                change(&mut export);
                export.verilog().map(|verilog| (verilog, export.name()))
            };
            let mut proofs = signoff::prove(chip)?;
            for &host in CpuBus::ALL {
                let (verilog, top) = export(&|export| export.host = Some(host))?;
                proofs.push(signoff::prove_handshake(&verilog, &top)?);
            }
            for proof in proofs {
                let proved = proof
                    .depth
                    .map_or("NOT PROVED".into(), |depth| format!("proved at depth {depth}"));
                say(format_args!(
                    "{chip}: {}: {proved}, {}",
                    proof.claim,
                    if proof.covered { "covered" } else { "NOT COVERED" }
                ));
                open += usize::from(proof.depth.is_none() || !proof.covered);
            }
            let [modules, flat] = [verilog, flat_verilog].map(|export| export(chip, &BUILT_IN));
            let (no_init, top) = export(&|export| export.no_init = true)?;
            for (claim, is_same) in [
                (
                    "the modules do the same as the flat form",
                    signoff::are_equivalent(&modules, &flat, &top)?,
                ),
                (
                    "after por_n, so does the form without initial values, on written RAM",
                    signoff::starts_alike(&modules, &no_init, &top)?,
                ),
            ] {
                say(format_args!(
                    "{chip}: {claim}: {}",
                    if is_same { "proved" } else { "NOT PROVED" }
                ));
                open += usize::from(!is_same);
            }
        }
        console::none_failed(open, "of the properties are not proved and covered")
    }
}

#[derive(clap::Args)]
#[command(after_help = "\
It needs verilator, and yosys to prove that a bit cannot toggle. It fails below 95% of the branches.

Example:
  hd667xx coverage --chip hd66726")]
pub struct Coverage {
    /// Only this chip; may be repeated
    #[arg(long, value_parser = CHIP)]
    chip: Vec<AnyChip>,
    /// The regression's seed
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// Also fails on a bit that never toggles, unless it is proved or argued that it cannot
    #[arg(long)]
    strict: bool,
}

/// Prints the toggle coverage, and returns how many bits have no excuse.
fn say_toggles(chip: AnyChip, coverage: &LineCoverage) -> usize {
    let (mut proved, mut others) = (0, BTreeMap::<Option<&str>, Vec<&str>>::new());
    for StillBit { name, excuse, .. } in &coverage.still_bits {
        match excuse {
            Excuse::Proved => proved += 1,
            Excuse::Argued(why) => others.entry(Some(why)).or_default().push(name),
            _ => others.entry(None).or_default().push(name),
        }
    }
    let (bits, still) = (coverage.bits, coverage.still_bits.len());
    let unexplained = others.get(&None).map_or(0, Vec::len);
    say(format_args!(
        "{chip}: {} of {bits} bits toggled, {:.1}%; {proved} are proved unable to, {} argued, {unexplained} not explained",
        bits - still,
        percent(bits - still, bits),
        still - proved - unexplained
    ));
    coverage
        .prover_error
        .iter()
        .for_each(|error| say(format_args!("  nothing could be proved: {error}")));
    for (why, names) in others {
        say(format_args!("  {}: {}", why.unwrap_or("NOT EXPLAINED"), names.join(" ")));
    }
    unexplained
}

impl Coverage {
    pub fn run(self) -> Result<(), Error> {
        let (mut short, mut unexplained) = (0, 0);
        for chip in chips_or_all(&self.chip) {
            let coverage = signoff::line_coverage(chip, self.seed)?;
            let (ran, points) = (coverage.points - coverage.misses.len(), coverage.points);
            say(format_args!("{chip}: {ran} of {points} points ran, {:.1}%", percent(ran, points)));
            coverage
                .misses
                .iter()
                .for_each(|(line, text)| say(format_args!("  never ran, line {line}: {text}")));
            short += usize::from(percent(ran, points) < TARGET_PERCENT);
            unexplained += say_toggles(chip, &coverage);
        }
        console::none_failed(short, "of the chips are below 95%")?;
        console::none_failed(
            if self.strict { unexplained } else { 0 },
            "of the bits never toggled, with no explanation",
        )
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "It needs yosys and verilator, and fails if under 95% are caught.\n\nExample:\n  hd667xx mutate --chip hd66741 --faults 100"
)]
pub struct Mutate {
    /// Only this chip; may be repeated
    #[arg(long, value_parser = CHIP)]
    chip: Vec<AnyChip>,
    /// Faults to plant in each chip
    #[arg(long, default_value_t = 50, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=2000))]
    faults: u16,
    /// Chooses the faults, and is the regression's seed
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
}

impl Mutate {
    pub fn run(self) -> Result<(), Error> {
        let (chips, progress, done, mut fates) =
            (chips_or_all(&self.chip), Progress::new(), AtomicU64::new(0), Vec::new());
        for &chip in &chips {
            // The chips share most of their logic, so each gets other faults.
            let mutants = signoff::mutate(
                chip,
                self.faults.into(),
                self.seed.wrapping_add(chip.recipe()[0].into()),
                |mutant| {
                    if !matches!(mutant.fate, Fate::Caught(_)) {
                        progress.aside(|| {
                            say(format_args!("{chip}: {:?}: {}", mutant.fate, mutant.description))
                        });
                    }
                    progress.set(
                        done.fetch_add(1, Ordering::Relaxed) + 1,
                        chips.len() as u64 * u64::from(self.faults),
                    );
                },
            )?;
            fates.extend(mutants.into_iter().map(|mutant| mutant.fate));
        }
        drop(progress);
        let [harmless, survived] = [Fate::Harmless, Fate::Survived]
            .map(|fate| fates.iter().filter(|other| **other == fate).count());
        let caught = fates.len() - harmless - survived;
        let share = percent(caught, caught + survived);
        say(format_args!(
            "{} with seed {}: {caught} caught, {harmless} proved harmless, {survived} survived: {share:.1}% of the rest caught",
            counted(fates.len(), "fault"),
            self.seed
        ));
        console::none_failed(
            if share < TARGET_PERCENT { survived } else { 0 },
            "of the faults survived, which is more than 5%",
        )
    }
}
