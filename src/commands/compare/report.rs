//! What `compare` prints.

use crate::console::say;
use crate::json::{picture_json, placed, printed, verdict_json, with};
use hd667xx_io::counted;
use hd667xx_review::{Comparison, Summary, Traffic, Verdict};
use serde_json::{Value, json};

/// The most runs of RAM that the text lists.
const RAM_SHOWN: usize = 12;
const SIDES: [&str; 2] = ["A", "B"];

pub struct Report {
    pub comparison: Comparison,
    pub summaries: [Summary; 2],
    pub verdict: Verdict,
    /// The transfers count, and not only the end state.
    pub has_transfers: bool,
}

impl Report {
    fn run(&self, side: usize) -> &Verdict {
        &self.summaries[side].verdict
    }

    fn bytes(&self, side: usize) -> u64 {
        self.summaries[side].traffic.as_ref().map_or(0, Traffic::count)
    }

    pub fn print_text(&self, with_pictures: bool) {
        let is_alike = self.verdict.status().is_ok();
        match (is_alike, self.has_transfers) {
            (true, true) => say(format_args!(
                "A and B are alike: {}, with the same registers and RAM at the end.",
                counted(self.bytes(0), "byte")
            )),
            (true, false) => say("A and B end alike, with the same registers and RAM."),
            (false, _) => {
                self.print_transfer();
                self.print_ends();
            }
        }
        let pictures = &self.comparison.pictures;
        if with_pictures && is_alike {
            say(pictures[0].to_terminal().trim_end());
        } else if with_pictures {
            let remark = if pictures[0] == pictures[1] { ", the same as A's" } else { "" };
            for (side, remark) in ["", remark].into_iter().enumerate() {
                let file = self.run(side).file.display();
                say(format_args!("The picture of {}, {file}{remark}:", SIDES[side]));
                say(pictures[side].to_terminal().trim_end());
            }
        }
    }

    fn print_transfer(&self) {
        let Some(transfers) = self.comparison.transfer.as_ref() else {
            return;
        };
        if transfers.iter().all(Option::is_none) {
            return say("The transfers differ, but only after their first 2,097,152 bytes.");
        }
        say("The first transfer that differs:");
        for (side, name) in SIDES.into_iter().enumerate() {
            let Verdict { file, origin, .. } = self.run(side);
            say(match &transfers[side] {
                Some((place, text)) => format!("  {name} {}: {text}", place.to_text(file, *origin)),
                None => format!("  {name} {}: nothing more", file.display()),
            });
        }
    }

    fn print_ends(&self) {
        let Comparison { registers, ram, .. } = &self.comparison;
        say(match registers.is_empty() {
            true => "The registers end up alike.",
            false => "Registers that end up different:",
        });
        for (name, [a, b]) in registers {
            say(format_args!("  {name}: {a} in A, {b} in B"));
        }
        say(if ram.is_empty() { "The RAM ends up alike." } else { "RAM that ends up different:" });
        let (shown, rest) = ram.split_at(ram.len().min(RAM_SHOWN));
        for (ram, address, [a, b]) in shown {
            let place = format!("{ram} {address:03X}");
            say(format_args!("  {place}  A {a}\n  {:1$}  B {b}", "", place.len()));
        }
        let has_gap = |bytes: &String| bytes.starts_with("--") || bytes.contains(" --");
        if shown.iter().flat_map(|run| &run.2).any(has_gap) {
            say("  -- was never written, which is noise on a real chip");
        }
        if !rest.is_empty() {
            say(format_args!("  and {} of bytes", counted(rest.len(), "more run")));
        }
    }

    fn side_json(&self, side: usize) -> Value {
        let (run, Comparison { transfer, pictures, .. }) = (self.run(side), &self.comparison);
        let transfer = transfer.as_ref().and_then(|transfers| transfers[side].as_ref());
        let own = json!({
            "file": run.file.to_string_lossy(),
            "bytes": self.bytes(side),
            "first_difference": transfer.map(|(place, text)| placed(json!({"text": text}), *place, run.origin)),
            "picture": picture_json(&pictures[side]),
        });
        with(own, verdict_json(run))
    }

    pub fn print_json(&self) {
        let Comparison { registers, ram, .. } = &self.comparison;
        let registers =
            registers.iter().map(|(name, [a, b])| json!({"name": name, "a": a, "b": b}));
        let ram = ram.iter().map(
            |(ram, address, [a, b])| json!({"ram": ram.name(), "address": address, "a": a, "b": b}),
        );
        let all = json!({
            "registers": Value::from_iter(registers),
            "ram": Value::from_iter(ram),
            "a": self.side_json(0),
            "b": self.side_json(1),
        });
        say(printed(&with(all, verdict_json(&self.verdict))));
    }
}
