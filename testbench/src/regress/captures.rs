//! A capture as a test.

use super::Test;
use super::keep::Keep;
use super::listing::Source;
use super::scripts::Demands;
use super::stored::Stored;
use crate::checks::expected::{chip_of_size, is_a_picture_name};
use hd667xx_chips::AnyChip;
use hd667xx_font::Font;
use hd667xx_io::input::InputError;
use hd667xx_review::{CaptureOptions, Options, decode, identify_chip};
use hd667xx_waveforms::capture::Port;
use std::path::PathBuf;
use std::sync::Arc;

/// How the captures among the tests are read. Start from the default, and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Captures {
    /// What they do not say themselves, but for the chip.
    pub options: CaptureOptions,
    /// The chips to test, if not all. If it is one, a capture that gives no sign of its own is taken for it.
    pub chips: Vec<AnyChip>,
    /// What the chips' ROM holds.
    pub font: Arc<Font>,
    /// The folder for the waveforms of failures, which are no tests.
    pub keep: Option<PathBuf>,
}

impl Default for Captures {
    fn default() -> Self {
        let font = Arc::new(hd667xx_font::BUILT_IN);
        Captures { options: CaptureOptions::default(), chips: Vec::new(), font, keep: None }
    }
}

impl Captures {
    /// The chip that the file names, or else the one that its picture fits, that is asked for, or that
    /// its traffic clearly fits.
    pub(super) fn chip_of(&self, source: &Source) -> Result<Option<AnyChip>, InputError> {
        let pictures = source.namesakes.iter().filter(|file| is_a_picture_name(file));
        let asked = if let [chip] = self.chips[..] { Some(chip) } else { None };
        let likely = pictures.filter_map(|file| chip_of_size(file, &self.chips)).next().or(asked);
        let open = |chip| {
            let mut reader = self.options.for_reader();
            reader.chip = chip;
            match Port::open(&source.file, &reader, self.options.time_unit, false)? {
                Port::Bus(capture) => Ok(capture),
                Port::Panel(_) => {
                    let message = "this is a panel port, and a test needs a host bus; `hd667xx decode` checks it";
                    Err(InputError::new(message).in_file(&source.file))
                }
            }
        };
        match (open(None), likely) {
            (Ok(capture), _) if capture.knows_chip() => Ok(Some(capture.chip())),
            (_, Some(_)) => open(likely).map(|_| likely),
            (capture, None) => capture.map(|mut capture| {
                identify_chip(&mut capture, self.options.id);
                capture.knows_chip().then_some(capture.chip())
            }),
        }
    }

    /// With no `chip`, the test has `decode`'s notes on the one that it assumes.
    pub(super) fn test(
        &self,
        source: &Source,
        chip: Option<AnyChip>,
        stored: Stored,
        demands: Demands,
    ) -> Test {
        let (file, font, mut given) =
            (source.file.clone(), self.font.clone(), self.options.clone());
        (given.chip, given.lockstep) = (chip, demands.lockstep);
        let body = move |_, keep: Option<&Keep>| {
            let mut options = keep.map_or_else(Options::default, Keep::files);
            (options.strict, options.conditions) = (demands.strict, demands.conditions);
            options.expected = stored.expected();
            let summary = decode(&file, &given, &font, &options, &mut ())?;
            let idle =
                "it compared nothing: it has no picture, and its findings count only with --strict";
            let is_judged = demands.strict || demands.lockstep && summary.pins_checked;
            stored.conclude(&summary, (!is_judged).then_some(idle))
        };
        Test::of(chip.unwrap_or(AnyChip::USUAL), &source.name, None, Box::new(body))
    }
}
