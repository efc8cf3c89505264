//! Everything on the page that is not in a binary table. `web/summary.js` gives its type.

use super::edges::MAX_PAIRS;
use super::pack::shorten;
use super::{Remark, Report};
use crate::time::{Time, instant};
use serde_json::{Value, json};

/// Of remarks, and of notes.
const MAX_ITEMS: usize = 200;
const MAX_CHARACTERS: usize = 2000;

pub(super) fn of(report: &Report, end: Time, remarks: &[Remark], notes: &[String]) -> Value {
    let Report { heading, edges, transfers, registers, .. } = report;
    let spec = heading.chip.spec();
    let mut shown_notes: Vec<_> = notes.iter().take(MAX_ITEMS).map(|note| text(note)).collect();
    shown_notes.extend(omissions(report));
    if remarks.len().max(notes.len()).max(report.failures.len()) > MAX_ITEMS {
        shown_notes.push(format!(
            "Only the first {MAX_ITEMS} failed checks, findings and notes are listed."
        ));
    }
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
        "lanes": edges.lanes,
        "edgeCount": edges.count,
        "edgeCut": edges.cut,
        "maxPairs": MAX_PAIRS,
        "transferCount": transfers.count,
        "registers": registers.names,
        "registerGap": registers.gap,
        "hasPassed": report.has_passed,
        "failureCount": report.failures.len(),
        "failures": report.failures.iter().take(MAX_ITEMS).map(remark).collect::<Value>(),
        "remarks": remarks.iter().take(MAX_ITEMS).map(remark).collect::<Value>(),
        "notes": shown_notes,
    })
}

fn text(text: &str) -> String {
    shorten(text, MAX_CHARACTERS)
}

fn remark(remark: &Remark) -> Value {
    json!({
        "isHint": remark.is_hint,
        "code": text(&remark.code),
        "time": remark.time,
        "place": text(&remark.place),
        "what": text(&remark.what),
        "fix": text(&remark.fix),
        "count": remark.count,
    })
}

/// A sentence for each cap that was reached.
fn omissions(report: &Report) -> impl Iterator<Item = String> {
    let at = |time| format!("{} s", instant(time, report.heading.origin));
    let between = |(start, end)| format!("from {} to {}", at(start), at(end));
    let dropped = report.transfers.dropped;
    let parts = [
        report.edges.cut.map(|cut| format!("the pins from {} on", at(cut))),
        report.transfers.cut.map(|cut| format!("{dropped} transfers, from {} on", at(cut))),
        report.registers.gap.map(|gap| format!("the registers {}", between(gap))),
        report.history.gap.map(|gap| format!("the glass {}", between(gap))),
    ];
    parts.into_iter().flatten().map(|part| format!("To stay small, this page leaves out {part}."))
}
