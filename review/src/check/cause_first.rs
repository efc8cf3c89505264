//! Puts the cause of a capture's troubles first, and has the other findings defer to it.

use super::diagnosis::{Cause, Evidence, Noise};
use super::finding::{Code, Finding, MOST_MOMENTS, Place};
use crate::transcript::letters;
use hd667xx_chips::{AnyChip, Field, Registers};
use hd667xx_io::counted;
use hd667xx_io::input::quoted;
use hd667xx_model::{Memory, Model};
use hd667xx_script::AnySetup;
use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::time::{Time, duration};

/// What comes of the traffic once it is mended.
pub struct Mended<'a> {
    pub findings: Vec<Finding>,
    pub model: &'a Model,
    pub registers: &'a Registers,
    /// The host reads, so it might have written something else if it had read right.
    pub has_reads: bool,
    /// What the traffic as it stands has made of the chip.
    pub unmended: &'a Model,
    /// The time up to which it was mended, unless that is all of it.
    pub until: Option<Time>,
}

/// The model's first frame, in which nothing that blinks has gone yet.
pub fn picture(chip: AnyChip, model: &Model) -> Bitmap {
    let rows = if model.controls().drive { model.frame(0) } else { Vec::new() };
    let lit = |com| rows.iter().filter(|row| row.com == com).fold(0, |all, row| all | row.seg);
    Bitmap::from_fn(chip.spec().segments, chip.spec().commons, lit)
}

impl Mended<'_> {
    /// The first `lines` lines of DDRAM that have text, each in quotes.
    fn text(&self, chip: AnyChip, lines: u16) -> String {
        let spec = chip.spec();
        let line = |number: u16| {
            let addresses =
                (0..spec.columns() as u16).map(|column| number * spec.text_stride + column);
            let codes = addresses.filter_map(|address| self.model.stored(Memory::Ddram, address));
            letters(&Vec::from_iter(codes))
        };
        // With SB=0 half of each code is lost, though SB may have been set before the capture.
        let keeps_codes = !spec.has(Field::Sb) || self.registers.is_set(Field::Sb);
        let has_text = spec.has_text() && keeps_codes && !self.registers.is_set(Field::Gr);
        let lines = (0..if has_text { lines } else { 0 }).map(line);
        let filled = lines.filter(|line| line.contains(char::is_alphanumeric));
        Vec::from_iter(filled.map(|line| quoted(line.trim()))).join(" and ")
    }

    /// What the display would have shown, in a sentence and as a picture.
    fn display(&self, chip: AnyChip, is_guessed: bool) -> (String, Option<Bitmap>) {
        let (bitmap, controls) = (picture(chip, self.model), self.model.controls());
        let dots: u32 = bitmap.rows().iter().map(|row| row.count_ones()).sum();
        let is_lit = controls.amp && dots > 0;
        let [shown, held] = [self.registers.duty().lines, chip.spec().text_lines]
            .map(|lines| self.text(chip, lines));
        let would = if is_guessed || self.has_reads { "would probably" } else { "would" };
        let outcome = match (is_lit, held.is_empty()) {
            (true, _) if shown.is_empty() => {
                format!("the display {would} have shown a picture of {}", counted(dots, "dot"))
            }
            (true, _) => format!("the display {would} have shown {shown}"),
            (false, false) => {
                format!("DDRAM {would} have held {held}, though this traffic does not show it")
            }
            (false, true) => "the captured traffic by itself would leave the display blank".into(),
        };
        let by = self.until.map_or(String::new(), |time| format!(" after {}", duration(time)));
        let is_lucky =
            is_lit && self.unmended.controls().amp && picture(chip, self.unmended) == bitmap;
        let luck = if is_lucky { " which the simulated chip gets away with," } else { "" };
        (format!(" But for this,{luck} {outcome}{by}."), is_lit.then_some(bitmap))
    }
}

/// Whether such a finding holds whatever the traffic was meant to be.
fn is_apart(code: Code) -> bool {
    matches!(code, Code::DriveMismatch | Code::EmptyScript | Code::OscillatorRange)
}

/// Whether `finding` would be gone if the cause were.
fn follows(finding: &Finding, cause: Cause, mended: Option<&Mended>) -> bool {
    let remains = |mended: &Mended| {
        let is_same = |other: &Finding| (other.code, &other.fix) == (finding.code, &finding.fix);
        mended.findings.iter().any(is_same)
    };
    match (finding.code, cause) {
        (Code::BusyAfterClear | Code::EarlyAfterReset | Code::ReadMismatch, Cause::NoBusyFlag) => {
            true
        }
        (_, Cause::OnlyDummyReads(_) | Cause::NoBusyFlag) => false,
        (code, _) if is_apart(code) => false,
        (Code::BusTiming | Code::SlowScl, _) => cause.upsets_timing(),
        (Code::ShortReset, _) => matches!(cause, Cause::TimeUnit(_)) || cause.is_of_reset(),
        (Code::PartialByte | Code::WrongStartByte | Code::NibbleSlip, Cause::Glitch(..)) => true,
        // What came before a glitch is the host's own doing.
        (_, Cause::Glitch(..)) if mended.is_none() => false,
        _ => !mended.is_some_and(remains),
    }
}

/// The findings with their cause first, then those that follow from it, then the rest.
pub fn lead_with(
    evidence: &Evidence,
    place: Place,
    setup: &AnySetup,
    is_capture: bool,
    mended: Option<&Mended>,
    findings: Vec<Finding>,
) -> Vec<Finding> {
    let (cause, causes) = (evidence.cause, [Some(evidence.cause), evidence.also]);
    let guessed = causes.into_iter().flatten().any(Cause::is_guessed) || evidence.is_open;
    let (outcome, but_for) =
        mended.map(|mended| mended.display(setup.chip, guessed)).unwrap_or_default();
    let mut leads = Vec::from_iter(causes.into_iter().flatten().map(|cause| {
        let finding =
            Finding::new(cause.code(), place, cause.explain(setup, is_capture), evidence.count);
        finding.at(evidence.times.iter().copied().take(MOST_MOMENTS))
    }));
    if evidence.is_open {
        leads[0].what += " Another mistake of this kind fits nearly as well.";
    }
    leads[0].what += &if evidence.also.is_some() {
        outcome.replacen("this", "this and the next", 1)
    } else {
        outcome
    };
    leads[0].but_for = but_for;
    // A cause that has a released code says all that its other findings would.
    let others =
        findings.into_iter().filter(|finding| leads.iter().all(|lead| lead.code != finding.code));
    let is_effect =
        |one: &Finding| causes.into_iter().flatten().any(|cause| follows(one, cause, mended));
    let (mut effects, rest): (Vec<_>, Vec<_>) = others.partition(is_effect);
    for effect in &mut effects {
        let detail = match (effect.code, cause) {
            (Code::WrongStartByte, Cause::SpiMode(_)) => "It would fit on the other clock edge. ",
            _ => "",
        };
        let verb = if mended.is_some() { "follows" } else { "may follow" };
        effect.fix =
            format!("{detail}This {verb} from `{}`, above. Mend that first.", cause.code().name());
    }
    [leads, effects, rest].concat()
}

/// The findings of traffic that has no cause. If it is `noise`, or is for an HD44780, those that rest
/// on its bytes give no advice.
pub fn abstain(
    noise: Option<(Noise, Place)>,
    setup: &AnySetup,
    findings: Vec<Finding>,
) -> Vec<Finding> {
    let is_of_bytes = |code: Code| {
        !is_apart(code)
            && ![Code::BusTiming, Code::SlowScl, Code::ShortReset, Code::EarlyAfterReset]
                .contains(&code)
    };
    let mut since = 0;
    let has_warning = findings.iter().any(|one| is_of_bytes(one.code) && !one.code.is_hint());
    let known = |code: Code| findings.iter().find(|one| one.code == code);
    let lead = match (known(Code::Hd44780StartUp), noise) {
        (Some(known), _) => known.clone(),
        (None, Some((noise, place))) if noise.is_plain || has_warning => {
            let facts = match &noise.facts[..] {
                [] => "Nothing stands out on the wires".into(),
                facts => format!("On the wires: {}", facts.join("; ")),
            };
            let what = format!(
                "This does not look like firmware for the {}, and no known cause fits. {facts}.",
                setup.chip
            );
            let fix = "Hold the bytes in the listing against what the firmware means to send. They may also be for another device.";
            Finding::new(Code::Unexplained, place, (what, fix.into()), 1)
        }
        // What follows a slip is out of step, and a display that stays blank is the end of it.
        _ => match known(Code::NibbleSlip) {
            Some(slip) => {
                since = slip.place.time;
                slip.clone()
            }
            None => return findings,
        },
    };
    let others = findings.into_iter().filter(|one| one.code != lead.code);
    let (mut effects, rest): (Vec<_>, Vec<_>) = others.partition(|one| {
        is_of_bytes(one.code) && (one.place.time >= since || one.code == Code::BlankDisplay)
    });
    for effect in &mut effects {
        effect.fix = format!(
            "This may follow from `{}`, above, so there is no advice for it.",
            lead.code.name()
        );
    }
    [vec![lead], effects, rest].concat()
}
