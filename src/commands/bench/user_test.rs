//! How fast the test of a user's design runs, beside its peers.

use crate::console::say;
use hd667xx_testbench::Error;
use hd667xx_testbench::benchmark::{Rates, UserTest};

/// The most time from an edit to the verdict, in bare builds.
const EDIT_TARGET: f64 = 1.3;

/// Returns how many targets were missed.
pub fn measure(python: &str) -> Result<usize, Error> {
    let (test, mut missed) = (UserTest::new()?, 0);
    let mut report = |name: &str, measured: Result<(String, bool), Error>| {
        let (figures, is_met) = measured.unwrap_or_else(|error| (error.to_string(), false));
        say(format_args!("{name:>38}: {figures}"));
        missed += usize::from(!is_met);
    };
    let on_verilator = test.on_verilator();
    for (name, rates, target) in [
        ("one long wait / C++ around Verilator", on_verilator.clone().map(|both| both[0]), 0.6),
        ("every clock / C++ around Verilator", on_verilator.map(|both| both[1]), 0.2),
        ("every clock / cocotb, on Icarus", test.on_icarus(python), 1.0),
    ] {
        report(
            name,
            rates.map(|Rates { ours, peer, .. }| {
                (
                    format!(
                        "{:.2} (target {target}); {ours:.0} and {peer:.0} clocks/s",
                        ours / peer
                    ),
                    ours / peer >= target,
                )
            }),
        );
    }
    report(
        "edit to verdict / a bare build",
        test.after_an_edit().map(|Rates { ours, peer, .. }| {
            let times = format!("{:.1} and {:.1} s", ours.recip(), peer.recip());
            (
                format!("{:.2} (target {EDIT_TARGET} or less); {times}", peer / ours),
                peer / ours <= EDIT_TARGET,
            )
        }),
    );
    report(
        "ten times the clocks",
        test.memory_growth().map(|bytes| {
            (
                bytes.map_or("unknown".into(), |bytes| {
                    format!("{:.1} MB more memory", bytes as f64 / 1e6)
                }),
                true,
            )
        }),
    );
    Ok(missed)
}
