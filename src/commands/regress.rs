mod arguments;
mod choice;
mod json;
pub mod junit;

pub use arguments::Regress;

use crate::console::{self, Progress};
use crate::json::printed;
use hd667xx_io::{counted, guard};
use hd667xx_testbench::regress::{self, Folder, Test, Verdict, plan};
use hd667xx_testbench::{EngineKind, Error};
use junit::{JunitFile, Results};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most tests that a line names.
const NAMED: usize = 8;
/// A note that more tests have than this is printed once for all.
const NOTED: usize = 3;

fn listed(names: &[&str]) -> String {
    let more = if names.len() > NAMED { " and more" } else { "" };
    format!("{}{more}", names[..names.len().min(NAMED)].join(", "))
}

/// Which of the tests that run have no picture, if any.
fn uncompared(tests: &[Test], own: &Folder) -> Option<String> {
    let bare = tests.iter().filter_map(|test| own.without_picture.get(&test.name()));
    let bare = Vec::from_iter(bare.map(String::as_str));
    (!bare.is_empty())
        .then(|| format!("no picture, so the glass was not compared: {}", listed(&bare)))
}

fn notes(verdicts: &[Verdict]) -> Vec<String> {
    let all = || verdicts.iter().flat_map(|one| one.notes.iter().map(|note| (&*one.name, note)));
    let mut owners = BTreeMap::<_, Vec<_>>::new();
    all().for_each(|(name, note)| owners.entry(note).or_default().push(name));
    let line = |(name, note)| match &owners[note][..] {
        few if few.len() <= NOTED => Some(format!("note: {name}: {note}")),
        many => {
            (many[0] == name).then(|| format!("note: {name} and {} more: {note}", many.len() - 1))
        }
    };
    let mut lines = Vec::from_iter(all().filter_map(line));
    lines.dedup();
    lines
}

impl Regress {
    /// The seeds to run, which it announces.
    fn announce(&self, tests: usize, stage: &str) -> Vec<u64> {
        let first = self.seed.unwrap_or_else(|| rand::random::<u32>().into());
        let count = if self.paths.is_empty() { self.seeds } else { 1 };
        let seeds = Vec::from_iter((0..count).map(|step| first.wrapping_add(step)));
        let which = match seeds[..] {
            [_, .., last] => format!("seeds {first} to {last}"),
            _ => format!("seed {first}"),
        };
        let part = self.shard.map_or(String::new(), |shard| format!(", shard {shard}"));
        self.tell(format_args!("{} on {stage}, {which}{part}", counted(tests, "test")));
        if count < self.seeds {
            self.tell("note: a script has nothing random, so each runs once");
        }
        if self.simulator.engine == EngineKind::Model {
            self.tell("note: this engine is the reference model, so none of the logic is tested");
        }
        seeds
    }

    /// Runs every test with every seed, and shows each failure as it comes.
    fn run_all(&self, tests: &[Test], seeds: &[u64]) -> Vec<Verdict> {
        let runs = (tests.len() * seeds.len()) as u64;
        let (progress, done) = (Progress::new(), AtomicU64::new(0));
        let jobs = if self.port.is_some() { Some(1) } else { self.jobs.map(Into::into) };
        regress::run_with_seeds(tests, seeds, Some(&self.keep), jobs, |verdict| {
            if let Some(failure) = &verdict.failure {
                progress.aside(|| self.tell(format_args!("FAILED {}\n{failure}\n", verdict.name)));
            }
            progress.set(done.fetch_add(1, Ordering::Relaxed) + 1, runs);
        })
    }

    pub fn run(self) -> Result<(), Error> {
        // The run may stop before it has read these.
        self.simulator
            .font
            .file
            .iter()
            .chain(&self.simulator.verilog)
            .for_each(|file| guard::add_input(file));
        let junit =
            self.junit.as_deref().filter(|_| !self.list).map(JunitFile::begin).transpose()?;
        let mut results = None;
        let status = self.run_tests(junit.as_ref(), &mut results);
        let status =
            junit.into_iter().fold(status, |status, file| file.finish(results.as_ref(), status));
        if self.json && !(self.list && status.is_ok()) {
            console::say(printed(&json::results_json(results.as_ref(), &status)));
        }
        status
    }

    fn run_tests(
        &self,
        junit: Option<&JunitFile>,
        results: &mut Option<Results>,
    ) -> Result<(), Error> {
        let board = self.board()?;
        let stage = board.as_ref().map_or(self.simulator.engine.name(), |board| board.kind());
        let ((tests, own), shard) = (self.chosen(board.as_ref())?, self.shard.unwrap_or_default());
        let mut tests = shard.of(tests);
        if self.list {
            match self.json {
                true => console::say(printed(&json::list_json(&tests))),
                false => tests.iter().for_each(|test| console::say(test.name())),
            }
            return Ok(());
        }
        let uncompared = own.as_ref().and_then(|own| uncompared(&tests, own));
        let Folder { stray_pictures, skipped, left_out, .. } = own.unwrap_or_default();
        let skipped = shard.of(skipped);
        tests.extend(shard.of(stray_pictures));
        junit.map_or(Ok(()), JunitFile::check)?;
        let verdicts = self.run_all(&tests, &self.announce(tests.len(), stage));
        let Results { verdicts, skipped, .. } =
            &*results.insert(Results { verdicts, skipped, left_out, stage });

        notes(verdicts).into_iter().chain(uncompared).for_each(|line| self.tell(line));
        if self.update {
            let updates = Vec::from_iter(verdicts.iter().flat_map(|verdict| &verdict.updates));
            updates.iter().for_each(|line| self.tell(line));
            self.tell(match updates.len() {
                0 => "no picture changed".into(),
                count => format!("{} changed; look before you commit", counted(count, "picture")),
            });
        }
        let failures = verdicts.iter().filter(|verdict| verdict.failure.is_some());
        let mut seeds = Vec::from_iter(failures.map(|verdict| format!("--seed {}", verdict.seed)));
        let failed = seeds.len();
        seeds.dedup();
        let skipped =
            if skipped.is_empty() { String::new() } else { format!(", {} skipped", skipped.len()) };
        self.tell(format_args!("{} passed, {failed} failed{skipped}", verdicts.len() - failed));
        let is_whole = self.paths.is_empty() && self.filter.is_empty() && self.shard.is_none();
        board.iter().for_each(|board| self.tell(board.last_line(verdicts, is_whole)));
        let replay = format!("; replay with {}", seeds.join(" or "));
        let replay = if self.paths.is_empty() { &replay } else { "" };
        console::none_failed(failed, &format!("of the tests failed{replay}"))?;
        if self.plan { self.check_plan(verdicts) } else { Ok(()) }
    }

    fn check_plan(&self, verdicts: &[Verdict]) -> Result<(), Error> {
        let plan::Report { features, points, gaps, .. } = plan::check(verdicts);
        gaps.iter().for_each(|gap| self.tell(gap));
        let count = counted(gaps.len(), "gap");
        self.tell(format_args!("test plan: {features} features, {points} points, {count}"));
        if gaps.is_empty() {
            Ok(())
        } else {
            Err(Error::Failed(format!("the test plan has {count}")))
        }
    }
}
