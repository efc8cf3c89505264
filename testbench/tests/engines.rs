//! The short cuts of the simulation change nothing, and a failing test says what it must.

#![allow(clippy::disallowed_methods, reason = "these tests are written as a user's are")]

use hd667xx_chips::AnyChip;
use hd667xx_chips::{Bus, Chip};
use hd667xx_font::BUILT_IN;
use hd667xx_hdl::Hd66726;
use hd667xx_script::AnyOverrides;
use hd667xx_testbench::benchmark::{on_stock_scheduler, with_sizes};
use hd667xx_testbench::regress::{self, Bench, Test};
use hd667xx_testbench::script::{Script, play_all};
use hd667xx_testbench::{Design, EngineKind, Host, Pins, Setup, Sim, in_parallel};
use hd667xx_waveforms::time::{Time, US};
use rust_hdl::prelude::{Block, generate_verilog};
use std::cell::RefCell;
use std::rc::Rc;

/// Every kind of transfer and of row that the chip has.
fn script(chip: AnyChip) -> Script {
    let spec = chip.spec();
    let parts = [
        (true, "osc 1 MHz\n data 41 00 8F\n at cgram 1\n data 5A"),
        (spec.readable, "at cgram 1\n expect 5A"),
        (spec.has_keys(), "press 1 1\n set IRE=1"),
        (spec.has_icons(), "at segram 0\n data 17 88 F1"),
        (spec.has_text(), "set C=1"),
        (true, "set NL=1 D=1\n wait 1.2 frames"),
        (spec.has_text(), "clear"),
        (true, "set STB=1\n wait 20 us\n set STB=0\n wait 40 clocks"),
    ];
    let text = Vec::from_iter(parts.iter().filter(|part| part.0).map(|part| part.1)).join("\n");
    Script::parse(&text, &AnyOverrides { chip: Some(chip), ..AnyOverrides::NONE }).unwrap()
}

fn history(design: &Design, skip_idle: bool) -> (Vec<(Time, Pins)>, u64) {
    let script = script(design.any_chip());
    let (sim, changes) =
        (Sim::new(design, script.any_setup()).unwrap(), Rc::new(RefCell::new(Vec::new())));
    let (host, seen) = (Host::new(&sim), changes.clone());
    sim.skip_idle(skip_idle);
    sim.watch(move |time: Time, pins: &Pins| seen.borrow_mut().push((time, *pins)));
    assert_eq!(sim.run(play_all(&host, script.steps(), |_| {})), Ok(Vec::new()));
    (changes.take(), sim.clocks_run())
}

#[test]
fn skipping_idle_clocks_changes_no_pin_at_any_time() {
    let ((skipped, fewer), (whole, all)) =
        (history(&Design::rtl(Chip::Hd66726), true), history(&Design::rtl(Chip::Hd66726), false));
    assert!(skipped == whole && whole.len() > 300 && fewer < all / 5);
}

#[test]
fn a_chip_files_core_runs_alike_with_its_sizes_in_its_type() {
    let text = "name = 'own'\nbase = 'hd66726'\nsegments = 84\nlines = 4\ninversion = true";
    let chip = hd667xx_script::parse_chip(text).unwrap();
    let [theirs, ours] =
        [with_sizes::<84, 34, 10>(chip), Design::rtl(chip)].map(|design| history(&design, true).0);
    assert!(theirs == ours && ours.iter().any(|(_, pins)| pins.outputs.drive.seg != 0));
}

fn agrees_with_rust_hdls_own_scheduler(chips: &[Chip]) {
    in_parallel(chips, None, |&chip| {
        let (theirs, ours) =
            (history(&on_stock_scheduler(chip), true), history(&Design::rtl(chip), true));
        assert_eq!(theirs.0.iter().zip(&ours.0).find(|(a, b)| a != b), None, "{chip}");
        assert_eq!((theirs.0.len(), theirs.1), (ours.0.len(), ours.1), "{chip}");
        assert!(ours.0.iter().any(|(_, pins)| pins.outputs.drive.seg != 0), "{chip}");
    });
}

#[test]
fn rust_hdls_own_scheduler_gives_the_same_pins_at_the_same_times() {
    agrees_with_rust_hdls_own_scheduler(&[Chip::Hd66726, Chip::Hd66704]);
}

#[test]
#[ignore = "takes minutes"]
fn slow_and_so_it_does_for_the_other_chips() {
    agrees_with_rust_hdls_own_scheduler(&[Chip::Hd66724, Chip::Hd66725, Chip::Hd66741]);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn both_verilog_engines_give_the_same_pins_at_the_same_times() {
    for engine in [EngineKind::Verilator, EngineKind::Icarus] {
        let design = Design::new(engine, Chip::Hd66726, &BUILT_IN).unwrap();
        let (theirs, ours) = (history(&design, true), history(&Design::rtl(Chip::Hd66726), true));
        assert_eq!(theirs.0.iter().zip(&ours.0).find(|(a, b)| a != b), None, "{engine:?}");
        assert_eq!((theirs.0.len(), theirs.1), (ours.0.len(), ours.1), "{engine:?}");
    }
}

/// A core in a user's rust-hdl design may go through rust-hdl's generator, faults and all.
#[test]
#[ignore = "needs verilator"]
fn slow_rust_hdls_own_verilog_passes_the_regression_too() {
    let mut core = Hd66726::default();
    core.connect_inputs();
    core.connect_all();
    let verilog = generate_verilog(&core).replace("module top(", "module hd66726(");
    let design =
        Design::from_verilog(EngineKind::Verilator, Chip::Hd66726, &BUILT_IN, &verilog).unwrap();
    for verdict in regress::run_all(&regress::built_in(&design), 1, None, None, |_| {}) {
        assert_eq!(verdict.failure, None, "{}", verdict.name);
    }
}

#[test]
#[ignore = "needs verilator"]
fn slow_the_glass_sees_dc_in_exactly_the_predicted_307_of_640_settings() {
    let design = Design::new(EngineKind::Verilator, Chip::Hd66741, &BUILT_IN).unwrap();
    let settings: Vec<(usize, usize)> =
        (0..10).flat_map(|nl| (1..=32).map(move |lines| (nl, lines))).collect();
    let failures = in_parallel(&settings, None, |&(nl, lines)| {
        let (duty_twos, line_twos) = ((8 * (nl + 1)).trailing_zeros(), lines.trailing_zeros());
        let test = Test::new("dc", &design, None, move |bench: Bench| async move {
            assert_eq!(
                bench.sees_dc(nl, lines, false).await,
                duty_twos > line_twos,
                "NL={nl} n={lines} EOR=0"
            );
            assert_eq!(
                bench.sees_dc(nl, lines, true).await,
                duty_twos == line_twos,
                "NL={nl} n={lines} EOR=1"
            );
        });
        test.run(1, None).failure
    });
    assert_eq!(failures.into_iter().flatten().next(), None);
}

#[test]
fn a_failing_test_gives_its_seed_its_time_both_pictures_and_its_waveform() {
    let test = Test::new(
        "wrong",
        &Design::rtl(Chip::Hd66704),
        Some(Bus::Serial),
        |bench: Bench| async move {
            bench.play("set D=1").await;
            bench.compare("on purpose", &bench.frame().await, |_| 1);
        },
    );
    let folder = tempfile::tempdir().unwrap();
    let failure = test.run(42, Some(folder.path())).failure.unwrap();
    for part in [
        "seed: 42",
        "simulated time: 27.",
        "expected",
        "actual",
        " 0> #...",
        "hd66704-wrong-serial-42.vcd",
        "engines.rs",
    ] {
        assert!(failure.contains(part), "no `{part}` in {failure}");
    }
    let waveform =
        std::fs::read_to_string(folder.path().join("hd66704-wrong-serial-42.vcd")).unwrap();
    assert!(waveform.contains("$scope module address $end") && waveform.contains("\nsWriting "));
}

#[test]
fn a_long_failing_test_keeps_the_internal_signals_of_its_start_and_its_end() {
    let test = Test::new(
        "long",
        &Design::rtl(Chip::Hd66704),
        Some(Bus::Serial),
        |bench: Bench| async move {
            for last in [false, false, true] {
                bench.play("data 41").await;
                bench.play(if last { "wait 10 clocks" } else { "wait 3000 clocks" }).await;
            }
            panic!("on purpose");
        },
    );
    let folder = tempfile::tempdir().unwrap();
    assert!(test.run(1, Some(folder.path())).failure.is_some());
    let waveform =
        std::fs::read_to_string(folder.path().join("hd66704-long-serial-1.vcd")).unwrap();
    let phases = waveform.lines().filter_map(|line| line.strip_prefix('s')?.split(' ').next());
    let phases = Vec::from_iter(phases.filter(|&phase| phase != "StartByte"));
    assert_eq!(phases, ["Writing", "x", "Writing"]);
}

#[test]
fn a_test_that_waits_for_nothing_times_out() {
    let test = Test::new(
        "stuck",
        &Design::new(EngineKind::Model, Chip::Hd66704, &BUILT_IN).unwrap(),
        None,
        |bench: Bench| async move {
            bench.sim.rising(|pins| pins.outputs.drive.on).await;
        },
    );
    assert!(test.run(1, None).failure.unwrap().contains("timed out"));
}

#[test]
fn a_monitor_may_ask_for_the_setup() {
    let sim =
        Sim::new(&Design::rtl(Chip::Hd66704), Setup::new(Chip::Hd66704, Bus::Serial)).unwrap();
    let (own, buses) = (sim.clone(), Rc::new(RefCell::new(Vec::new())));
    let seen = buses.clone();
    sim.watch(move |_: Time, _: &Pins| seen.borrow_mut().push(own.setup().bus));
    sim.drive(|pins| pins.reset_n = true);
    assert_eq!(buses.take(), [Bus::Serial; 2]);
}

#[test]
fn tasks_interleave_by_time_and_join() {
    let sim =
        Sim::new(&Design::rtl(Chip::Hd66704), Setup::new(Chip::Hd66704, Bus::Serial)).unwrap();
    let (first, second) = (sim.clone(), sim.clone());
    let times = sim.run(async {
        let watcher =
            sim.spawn(async move { (first.rising(|pins| pins.host.reset_n).await, first.now()).1 });
        drop(sim.spawn(async move {
            (second.wait(3 * US).await, second.drive(|pins| pins.reset_n = true)).1
        }));
        (sim.timeout(US, sim.wait(2 * US)).await, sim.now(), watcher.await)
    });
    assert_eq!(times, Ok((None, US, 3 * US)));
}
