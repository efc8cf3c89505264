//! What the JSON of a host bus and of a panel port share.

use hd667xx_io::input::is_unprintable;
use hd667xx_review::{Failure, Finding, Verdict};
use hd667xx_waveforms::time::{NS, Time};
use serde_json::{Value, json};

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

fn finding_json(finding: &Finding, origin: i64) -> Value {
    let (code, time) = (finding.code, nanoseconds(finding.place.time, origin));
    let mut entry = json!({"code": code.name(), "hint": code.is_hint(), "time_ns": time, "what": finding.what, "fix": finding.fix, "count": finding.count});
    if let Some(picture) = &finding.but_for {
        entry["picture_but_for"] = json!(Vec::from_iter(picture.to_string().lines()));
    }
    entry
}

pub fn channels_json(channels: &[(&str, String)]) -> Value {
    Value::Object(channels.iter().map(|(role, name)| (role.to_string(), json!(name))).collect())
}

/// The keys that a verdict gives, with their values.
pub fn verdict_json(verdict: &Verdict) -> [(&'static str, Value); 4] {
    let failure = |Failure { check, place, what, .. }: &Failure| json!({"check": check.name(), "time_ns": nanoseconds(place.time, verdict.origin), "what": what});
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
