//! The same traffic gets the same verdict, whichever way it comes in.

mod command;
mod library;
mod mistakes;
mod random_scripts;

use hd667xx_testbench::script::{Overrides, Script};
use mistakes::{ELSEWHERE, Mistake, table};
use std::collections::BTreeSet;
use std::sync::LazyLock;

/// What `run` makes of each row.
static RUN: LazyLock<Vec<Judged>> = LazyLock::new(|| table().iter().map(command::run).collect());

/// What a way in made of some traffic.
#[derive(Clone, Debug, PartialEq)]
struct Judged {
    /// Such as `warning[short-reset]`.
    raised: BTreeSet<String>,
    /// Where a warning fails it.
    passed: bool,
}

impl Judged {
    fn from_text(text: &str, passed: bool) -> Self {
        let is_finding = |word: &&str| word.starts_with("warning[") || word.starts_with("hint[");
        let words = text.lines().filter_map(|line| line.split(' ').next());
        Judged { raised: words.filter(is_finding).map(Into::into).collect(), passed }
    }

    fn without_hints(mut self) -> Self {
        self.raised.retain(|code| code.starts_with("warning"));
        self
    }
}

impl Mistake {
    fn text(&self) -> String {
        format!("chip {}\nbus {}\n{}\n{}\n", self.chip.name(), self.bus, self.supply, self.traffic)
    }

    fn script(&self) -> Script {
        Script::parse(&self.text(), &Overrides::default()).unwrap()
    }
}

/// Holds a way in against `run`. It gives `None` for traffic that it refuses by name.
fn agrees_with_run(least_rows: usize, shows_hints: bool, way: impl Fn(&Mistake) -> Option<Judged>) {
    let (mut rows, mut differences) = (0, Vec::new());
    for (mistake, run) in table().into_iter().zip(RUN.clone()) {
        let Some(judged) = way(&mistake) else { continue };
        let mut pair = [run, judged];
        if !shows_hints {
            pair = pair.map(Judged::without_hints);
        }
        rows += 1;
        if pair[0] != pair[1] {
            differences.push(format!(
                "{}run: {:?}\nthis: {:?}\n",
                mistake.text(),
                pair[0],
                pair[1]
            ));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(rows >= least_rows, "it took only {rows} rows");
}

#[test]
fn run_raises_what_the_table_says() {
    for (mistake, Judged { raised, passed }) in table().into_iter().zip(RUN.iter()) {
        let is_right = match mistake.raises {
            "" => raised.is_empty(),
            code => raised.contains(code),
        };
        assert!(is_right, "{}{raised:?}", mistake.text());
        assert_eq!(
            *passed,
            raised.iter().all(|code| code.starts_with("hint")),
            "{}",
            mistake.text()
        );
    }
}

#[test]
fn every_finding_of_the_manual_is_in_the_table() {
    let panel = include_str!("../../docs/guides/drive-a-panel-port.md");
    let panel = panel.split("Its findings").nth(1).unwrap().split("\n#").next().unwrap();
    let rows = include_str!("../../docs/reference/findings.md").lines().chain(panel.lines());
    let codes = Vec::from_iter(rows.filter_map(|row| row.strip_prefix("| `")?.split('`').next()));
    assert!(codes.len() > 30, "{codes:?}");
    for code in codes {
        let has_row = table().iter().any(|mistake| mistake.raises.ends_with(&format!("[{code}]")));
        assert_ne!(has_row, ELSEWHERE.iter().any(|(other, _)| *other == code), "{code}");
    }
}

#[test]
fn decode_agrees() {
    agrees_with_run(table().len(), true, |mistake| Some(command::decode(mistake)));
}

#[test]
fn live_agrees() {
    agrees_with_run(table().len(), true, |mistake| Some(command::live(mistake)));
}

#[test]
fn regress_agrees() {
    agrees_with_run(table().len(), false, |mistake| Some(command::regress(mistake)));
}

#[test]
fn send_agrees() {
    agrees_with_run(25, true, command::send);
}

#[test]
fn the_c_library_agrees() {
    agrees_with_run(table().len(), true, |mistake| Some(library::c(mistake)));
}

#[test]
fn embedded_hal_agrees() {
    agrees_with_run(table().len(), true, |mistake| Some(library::embedded_hal(mistake)));
}

#[test]
fn a_test_of_a_design_agrees() {
    // A design's bus may be there for other devices.
    let is_judged = |mistake: &Mistake| mistake.raises != "warning[no-traffic]";
    agrees_with_run(table().len() - 1, false, |mistake| {
        is_judged(mistake).then(|| library::design_test(mistake))
    });
}
