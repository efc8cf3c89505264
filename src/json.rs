//! What the commands' JSON shares.

use hd667xx_io::input::is_unprintable;
use hd667xx_review::{Failure, Finding, Place, Summary, Verdict};
use hd667xx_script::AnySetup;
use hd667xx_waveforms::time::{NS, Time};
use serde_json::{Value, json};
use std::fmt::Display;

/// JSON allows some characters in a string that a terminal would obey.
pub fn printed(value: &Value) -> String {
    let escape =
        |c: char| if is_unprintable(c) { format!("\\u{:04x}", c as u32) } else { c.into() };
    value.to_string().chars().map(escape).collect()
}

/// A time as the capture's own clock gives it.
pub fn nanoseconds(time: Time, origin: i64) -> i64 {
    (time / NS) as i64 + origin / NS as i64
}

pub fn picture_json(picture: &impl Display) -> Value {
    picture.to_string().lines().collect()
}

/// Adds the time to an `entry`, and a script's line.
pub fn placed(mut entry: Value, place: Place, origin: i64) -> Value {
    entry["time_ns"] = nanoseconds(place.time, origin).into();
    place.line.into_iter().for_each(|line| entry["line"] = line.into());
    entry
}

fn finding_json(finding: &Finding, origin: i64) -> Value {
    let Finding { code, what, fix, count, .. } = finding;
    let mut entry = json!({"code": code.name(), "hint": code.is_hint(), "what": what, "fix": fix, "count": count});
    if let Some(picture) = &finding.but_for {
        entry["picture_but_for"] = picture_json(picture);
    }
    placed(entry, finding.place, origin)
}

pub fn channels_json(channels: &[(&str, String)]) -> Value {
    Value::Object(channels.iter().map(|(role, name)| (role.to_string(), json!(name))).collect())
}

/// The keys that a verdict gives, with their values.
pub fn verdict_json(verdict: &Verdict) -> [(&'static str, Value); 4] {
    let failure = |Failure { check, place, what, .. }: &Failure| {
        placed(json!({"check": check.name(), "what": what}), *place, verdict.origin)
    };
    [
        ("passed", verdict.status().is_ok().into()),
        ("failures", verdict.failures.iter().map(failure).collect()),
        (
            "findings",
            verdict.findings.iter().map(|one| finding_json(one, verdict.origin)).collect(),
        ),
        ("notes", json!(verdict.notes)),
    ]
}

pub fn setup_json(setup: &AnySetup) -> [(&'static str, Value); 4] {
    let AnySetup { chip, bus, id, oscillator_hz } = *setup;
    let whole = (oscillator_hz.fract() == 0.0).then(|| (oscillator_hz as u64).into());
    [
        ("chip", chip.name().into()),
        ("bus", bus.name().into()),
        ("id", u8::from(id).into()),
        ("osc_hz", whole.unwrap_or(oscillator_hz.into())),
    ]
}

/// The verdict's keys, the current and the picture.
pub fn summary_json(summary: &Summary) -> Vec<(&'static str, Value)> {
    let rounded = |microamperes: f32| (f64::from(microamperes) * 100.0).round() / 100.0;
    let [last, mean] = [summary.current.last, summary.current.mean].map(rounded);
    let mut current = json!({"final_ua": last, "mean_ua": mean, "basis": "an estimate from typical values at 3 V"});
    if let Some(glass) = summary.current.glass {
        current["glass_ua"] = rounded(glass).into();
    }
    let rest = [
        ("current", current),
        ("picture_from", if summary.is_modelled { "model" } else { "pins" }.into()),
        ("picture", picture_json(&summary.bitmap)),
    ];
    verdict_json(&summary.verdict).into_iter().chain(rest).collect()
}

/// Adds keys to an `object`.
pub fn with(mut object: Value, keys: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    keys.into_iter().for_each(|(key, value)| object[key] = value);
    object
}

/// The members of an object that is printed in parts, with `gap` after each comma.
pub fn members(keys: &[(&str, Value)], gap: &str) -> String {
    let member = |(key, value): &(&str, Value)| format!("\"{key}\": {}", printed(value));
    Vec::from_iter(keys.iter().map(member)).join(&format!(",{gap}"))
}
