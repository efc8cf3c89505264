//! Everything on the page that is not in a binary table. `web/summary.js` gives its type.

use super::edges::MAX_PAIRS;
use super::pack::shorten;
use super::{Remark, Report};
use crate::glass::{USUAL_RESPONSE, lag_of};
use crate::time::{Time, instant};
use hd667xx_io::counted;
use serde_json::{Value, json};
use std::ops::Range;

/// Of remarks, and of notes.
const MAX_ITEMS: usize = 200;
const MAX_CHARACTERS: usize = 2000;

pub(super) fn of(report: &Report, end: Time, remarks: &[Remark], notes: &[String]) -> Value {
    let Report { heading, transfers, registers, .. } = report;
    let spec = heading.chip.spec();
    let mut shown_notes: Vec<_> = notes.iter().take(MAX_ITEMS).map(|note| text(note)).collect();
    shown_notes.extend(omissions(report));
    if remarks.len().max(notes.len()).max(report.failures.len()) > MAX_ITEMS {
        shown_notes.push(format!(
            "Only the first {MAX_ITEMS} failed checks, findings and notes are listed."
        ));
    }
    let has_physics = report.circuit.is_some() || report.response != USUAL_RESPONSE;
    let moments = |index: usize| report.moments.get(index).map_or(&[][..], Vec::as_slice);
    json!({
        "title": text(&heading.title),
        "source": text(&heading.source),
        "chip": heading.chip.to_string(),
        "bus": heading.bus.name(),
        "oscillatorHz": heading.oscillator_hz,
        // As text, because a JavaScript number would round it.
        "origin": heading.origin.to_string(),
        "end": end,
        "segments": spec.segments,
        "commons": spec.commons,
        "hasIcons": spec.has_icons(),
        "threshold": report.material.clear_and_dark().map(|span| json!({"clear": span.start, "dark": span.end})),
        "circuitLags": report.circuit.map(|circuit| circuit.lags(spec)),
        "responseLag": has_physics.then(|| lag_of(report.response)),
        "busPins": report.bus.summary(),
        "keyPins": report.keys.summary(),
        "byteCount": report.bytes.count,
        "ram": report.rams.summary(),
        "maxPairs": MAX_PAIRS,
        "transferCount": transfers.count,
        "registers": registers.names,
        "registerGap": registers.gap,
        "hasPassed": report.has_passed,
        "failureCount": report.failures.len(),
        "failures": report.failures.iter().take(MAX_ITEMS).map(|one| remark(one, &[])).collect::<Value>(),
        "remarks": remarks.iter().take(MAX_ITEMS).enumerate().map(|(index, one)| remark(one, moments(index))).collect::<Value>(),
        "notes": shown_notes,
    })
}

fn text(text: &str) -> String {
    shorten(text, MAX_CHARACTERS)
}

fn remark(remark: &Remark, moments: &[Range<Time>]) -> Value {
    let mut moments = Vec::from_iter(moments.iter().map(|moment| [moment.start, moment.end]));
    if moments.is_empty() {
        moments.push([remark.time; 2]);
    }
    json!({
        "isHint": remark.is_hint,
        "code": text(&remark.code),
        "time": remark.time,
        "place": text(&remark.place),
        "what": text(&remark.what),
        "fix": text(&remark.fix),
        "count": remark.count,
        "moments": moments,
    })
}

/// A sentence for each cap that was reached.
fn omissions(report: &Report) -> impl Iterator<Item = String> {
    let at = |time| format!("{} s", instant(time, report.heading.origin));
    let between = |(start, end)| format!("from {} to {}", at(start), at(end));
    let dropped = report.transfers.dropped;
    let parts = [
        report.bus.cut.map(|cut| format!("the pins from {} on", at(cut))),
        report.keys.cut.map(|cut| format!("the keys and the ports from {} on", at(cut))),
        report.bytes.cut.map(|cut| format!("the bytes' boxes from {} on", at(cut))),
        report.rams.log.cut.map(|cut| format!("the RAM from {} on", at(cut))),
        report
            .transfers
            .cut
            .map(|cut| format!("{}, from {} on", counted(dropped, "transfer"), at(cut))),
        report.registers.gap.map(|gap| format!("the registers {}", between(gap))),
        report.history.gap.map(|gap| format!("the glass {}", between(gap))),
    ];
    parts.into_iter().flatten().map(|part| format!("To stay small, this page leaves out {part}."))
}
