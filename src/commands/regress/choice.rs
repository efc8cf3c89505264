//! Which tests run, and on what.

use super::arguments::Regress;
use crate::commands::board::{self, BoardUnderTest};
use crate::options::{Reading, Supplies, chips_or_all};
use hd667xx_chips::AnyChip;
use hd667xx_io::counted;
use hd667xx_io::input::{InputError, quoted};
use hd667xx_synth::Build;
use hd667xx_testbench::regress::{self, Captures, Demands, Folder, Player, Skipped, Stage, Test};
use hd667xx_testbench::script::AnyOverrides;
use hd667xx_testbench::{Design, Error, in_parallel};
use std::collections::btree_map::{BTreeMap, Entry};
use std::sync::Arc;

impl Regress {
    fn design(&self, chip: AnyChip) -> Result<Design, Error> {
        if self.list { Ok(Design::rtl(chip)) } else { self.simulator.design(chip) }
    }

    fn wants(&self, name: &str) -> bool {
        self.filter.is_empty() || self.filter.iter().any(|text| name.contains(text))
    }

    fn chips(&self) -> Result<Vec<AnyChip>, InputError> {
        if self.chip.is_empty() { self.simulator.chips() } else { Ok(chips_or_all(&self.chip)) }
    }

    /// Names the tests that a chip file costs, and counts those that its base is spared too.
    fn say_left_out(&self, chip: AnyChip) {
        let (mut count, mut features) = (0, Vec::new());
        for (feature, mut tests) in regress::left_out(chip) {
            tests.retain(|test| self.wants(&format!("{}::{test}", chip.name())));
            if !tests.is_empty() && chip.base().spec().offers(feature) {
                let (feature, tests) = (feature.name(), tests.join(", "));
                self.tell(format_args!(
                    "note: the {chip} lacks {feature}, so these tests are left out: {tests}"
                ));
            } else if !tests.is_empty() {
                count += tests.len();
                features.push(feature.name());
            }
        }
        if count > 0 {
            let (base, features) = (chip.base(), features.join(", "));
            self.tell(format_args!(
                "note: left out {} for what the {base} lacks too: {features}",
                counted(count, "test")
            ));
        }
    }

    fn built_in(&self) -> Result<Vec<Test>, Error> {
        let (mut chips, mut tests) = (self.chips()?, Vec::new());
        chips.retain(|&chip| {
            regress::built_in(&Design::model(chip)).iter().any(|test| self.wants(&test.name()))
        });
        chips
            .iter()
            .filter(|chip| !chip.is_built_in() && !self.list)
            .for_each(|&chip| self.say_left_out(chip));
        for design in in_parallel(&chips, self.jobs.map(Into::into), |&chip| self.design(chip)) {
            tests.extend(regress::built_in(&design?));
        }
        Ok(tests)
    }

    /// The board that `--port` names. A simulated one holds the chip that is asked for, or else the
    /// one that most of the scripts are for.
    pub(super) fn board(&self) -> Result<Option<Arc<BoardUnderTest>>, Error> {
        let Some(port) = &self.port else { return Ok(None) };
        let mut counts = BTreeMap::<AnyChip, usize>::new();
        let needs_chip = self.chip.is_empty() && board::is_simulated(port);
        if needs_chip && !self.paths.is_empty() {
            Folder::read_paths(
                &self.paths,
                &AnyOverrides::NONE,
                Demands::default(),
                None,
                |chip| {
                    *counts.entry(chip).or_default() += 1;
                    Ok(None)
                },
            )?;
        }
        let commonest = counts.into_iter().max_by_key(|&(_, count)| count).map(|(chip, _)| chip);
        let asked = match self.chip[..] {
            [] => None,
            [chip] => Some(chip),
            _ => return Err(InputError::new("a board holds one chip, so give --chip once").into()),
        };
        let mut build = Build::new(asked.or(commonest).unwrap_or(AnyChip::USUAL));
        build.font = self.simulator.font.load()?;
        let link = board::connect(port, self.timeout, &build)?;
        if let Some(chip) = asked.filter(|&chip| !link.holds(chip)) {
            let message = format!(
                "--chip names the {chip}, and the board holds {}",
                link.any_chip().described()
            );
            return Err(InputError::new(message).into());
        }
        let uses_model = self.paths.is_empty() || self.lockstep;
        Ok(Some(Arc::new(BoardUnderTest::new(link, asked, build.font, uses_model)?)))
    }

    fn captures(&self) -> Result<Captures, InputError> {
        let mut captures = Captures::default();
        (captures.options, captures.chips) = (self.reading.options(), self.chip.clone());
        (captures.options.id, captures.options.oscillator_hz) = (self.id, self.osc);
        (captures.font, captures.keep) =
            (self.simulator.font.load()?.into(), Some(self.keep.clone()));
        Ok(captures)
    }

    /// Reads the user's files, and says what of them will not run.
    fn own(&self, board: Option<&Arc<BoardUnderTest>>) -> Result<Folder, Error> {
        let chips = self.chips()?;
        let given =
            AnyOverrides { chip: None, bus: self.bus, id: self.id, oscillator_hz: self.osc };
        let overrides = board.map_or(given, |board| board.overrides().any());
        let (mut designs, mut left_out) = (BTreeMap::new(), BTreeMap::<AnyChip, usize>::new());
        let mut demands = Demands::default();
        (demands.strict, demands.lockstep, demands.update) =
            (self.strict, self.lockstep, self.update);
        demands.conditions = self.supplies.conditions(self.rf);
        // With neither option, a script may bring any chip file. The label in a Verilog file gives no keys
        // to compare, but only the logic.
        let is_wanted = |chip: AnyChip| {
            let is_same =
                |one: &AnyChip| (one.name(), one.recipe()) == (chip.name(), chip.recipe());
            self.chip.is_empty() && self.simulator.verilog.is_empty() || chips.iter().any(is_same)
        };
        let stage = |chip| {
            if let Some(board) = board {
                return Ok(Some(Stage::Outside(board.clone() as Arc<dyn Player>)));
            } else if !is_wanted(chip) {
                *left_out.entry(chip).or_default() += 1;
            } else if let Entry::Vacant(entry) = designs.entry(chip) {
                entry.insert(self.design(chip)?);
            }
            Ok(designs.get(&chip).cloned().map(Stage::Simulated))
        };
        // A capture is of a run that is over, and says nothing of this board.
        let captures = board.is_none().then(|| self.captures()).transpose()?;
        let mut found =
            Folder::read_paths(&self.paths, &overrides, demands, captures.as_ref(), stage)?;
        found.skipped.retain(|skipped| is_wanted(skipped.any_chip) && self.wants(&skipped.name));
        let tell = |line: String| self.tell(line);
        for Skipped { name, cause, .. } in &found.skipped {
            tell(format!("skipped {name}: {}", cause.message));
        }
        for (chip, count) in left_out {
            let cause = if self.chip.is_empty() {
                "--verilog has no module for"
            } else {
                "--chip does not name"
            };
            tell(format!("left out {} for the {chip}, which {cause}", counted(count, "script")));
        }
        for file in &found.lookalikes {
            tell(format!(
                "{} is not compared: a picture is a .txt or .pbm that `hd667xx run --out` wrote",
                file.display()
            ));
        }
        for (file, reason) in &found.left_out {
            tell(format!("left out {}: {reason}", file.display()));
        }
        for link in &found.links {
            tell(format!("left out {}, which is a link to a folder", link.display()));
        }
        Ok(found)
    }

    /// The tests to run, with what a folder leaves untested.
    pub(super) fn chosen(
        &self,
        board: Option<&Arc<BoardUnderTest>>,
    ) -> Result<(Vec<Test>, Option<Folder>), Error> {
        if self.paths.is_empty() && self.supplies != Supplies::default() {
            let message =
                "the built-in tests judge the logic, and no supply; name a folder of scripts";
            return Err(InputError::new(message).into());
        }
        if self.paths.is_empty() && self.reading != Reading::default() {
            return Err(InputError::new("the built-in tests read no capture; name one").into());
        }
        let mut own = (!self.paths.is_empty()).then(|| self.own(board)).transpose()?;
        let mut tests = match (&mut own, board) {
            (Some(own), _) => std::mem::take(&mut own.tests),
            (None, Some(board)) => board.self_test(&self.keep),
            (None, None) => self.built_in()?,
        };
        tests.retain(|test| self.wants(&test.name()));
        if tests.is_empty() {
            let message = "no test is left; check --chip, --bus and --filter against --list, and that --verilog has a module named after its chip";
            return Err(InputError::new(message).into());
        }
        let skipped = own.iter().flat_map(|own| &own.skipped).map(|skipped| skipped.name.clone());
        let names = Vec::from_iter(tests.iter().map(Test::name).chain(skipped));
        let is_idle = |text: &&String| !names.iter().any(|name| name.contains(*text));
        if let Some(text) = self.filter.iter().find(is_idle) {
            let message =
                format!("--filter {} matches no test; --list shows their names", quoted(text));
            return Err(InputError::new(message).into());
        }
        if let Some(own) = own.as_ref().filter(|_| self.require_pictures) {
            let is_bare = |test: &Test| own.without_picture.contains(&test.name());
            let cause = "it has no picture, and --require-pictures asks for one";
            tests = tests
                .into_iter()
                .map(|test| if is_bare(&test) { test.refused(cause) } else { test })
                .collect();
        }
        Ok((tests, own))
    }
}
