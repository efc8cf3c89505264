//! What `decode` prints of a panel port.

use crate::console;
use crate::json::{channels_json, printed, verdict_json, with};
use hd667xx_review::PanelSummary;
use serde_json::json;

pub fn channels_text(channels: &[(&str, String)]) -> String {
    let entries = channels.iter().map(|(role, name)| format!("{role}={}", name.escape_debug()));
    entries.collect::<Vec<_>>().join(" ")
}

fn frequency(hertz: f64) -> String {
    match hertz {
        1e6.. => format!("{:.2} MHz", hertz / 1e6),
        1e3.. => format!("{:.1} kHz", hertz / 1e3),
        _ => format!("{hertz:.1} Hz"),
    }
}

pub fn print_json(summary: &PanelSummary) {
    let picture = summary.picture.as_ref();
    let (width, height) = picture.map(|picture| picture.size()).unzip();
    let all = json!({
        "port": "panel",
        "channels": channels_json(&summary.channels),
        "width": width,
        "height": height,
        "frame_hz": summary.frame_hz,
        "cl2_hz": summary.cl2_hz,
        "m": summary.inversion,
        "dc_checked": summary.dc_checked,
        "picture": picture.map(ToString::to_string).unwrap_or_default().lines().collect::<Vec<_>>(),
    });
    console::say(printed(&with(all, verdict_json(&summary.verdict))));
}

pub fn print_text(summary: &PanelSummary, with_picture: bool) {
    console::say(format_args!("Panel port: {}", channels_text(&summary.channels)));
    let size = summary.picture.as_ref().map(|picture| picture.size());
    let facts = [
        Some(
            size.map_or("No picture".into(), |(width, height)| format!("{width} × {height} dots")),
        ),
        summary.frame_hz.map(|hertz| format!("frames at {}", frequency(hertz))),
        summary.cl2_hz.map(|hertz| format!("CL2 at {}", frequency(hertz))),
        summary.inversion.as_ref().map(|words| format!("M {words}")),
    ];
    console::say(facts.into_iter().flatten().collect::<Vec<_>>().join(", "));
    if let Some(picture) = summary.picture.as_ref().filter(|_| with_picture) {
        console::show_glass(&picture.last_frame());
    }
}
