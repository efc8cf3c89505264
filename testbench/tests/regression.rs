//! The regression under `cargo test`: every test on `rtl`, and as ignored tests on Verilator.
//! `HD667XX_SEED` replays a seed.

use hd667xx_chips::Chip;
use hd667xx_testbench::regress::{self, Test, Verdict};
use hd667xx_testbench::{Design, EngineKind};
use libtest_mimic::{Arguments, Failed, Trial};
use std::path::Path;

fn passed(verdict: &Verdict) -> Result<(), Failed> {
    verdict
        .failure
        .as_ref()
        .map_or(Ok(()), |failure| Err(format!("{}: {failure}", verdict.name).into()))
}

fn main() {
    let seed = std::env::var("HD667XX_SEED")
        .map_or(1, |seed| seed.parse().expect("HD667XX_SEED is a number"));
    let keep = Some(Path::new(env!("CARGO_TARGET_TMPDIR")));
    let mut trials = Vec::new();
    for chip in Chip::ALL {
        let own = regress::built_in(&Design::rtl(chip)).into_iter();
        trials.extend(
            own.map(|test| Trial::test(test.name(), move || passed(&test.run(seed, keep)))),
        );

        // Icarus is slow, so it gets the tests that use every port and every RAM.
        let on_icarus = |test: &Test| {
            [
                "reset_state",
                "dummy_reads::serial",
                "fastest_timing::m68-4",
                "key_wake_up",
                "segment_pins",
            ]
            .iter()
            .any(|name| test.name().contains(name))
        };
        for (engine, wanted) in [
            (EngineKind::Verilator, (|_| true) as fn(&Test) -> bool),
            (EngineKind::Icarus, on_icarus),
        ] {
            let trial = Trial::test(format!("{}::on_{}", chip.name(), engine.name()), move || {
                let mut tests =
                    regress::built_in(&Design::new(engine, chip, &hd667xx_font::BUILT_IN)?);
                tests.retain(wanted);
                assert!(tests.len() >= 3);
                tests.iter().try_for_each(|test| passed(&test.run(seed, keep)))
            });
            trials.push(trial.with_ignored_flag(true));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit()
}
