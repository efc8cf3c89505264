//! What a failing test tells its author.

use crate::support::*;
use hd667xx_testbench::prelude::*;
use hd667xx_testbench::{Design, Sim};

#[test]
fn a_wait_in_vain_names_its_line_and_what_it_waits_for() {
    let line = line!() + 3;
    failure(counter(), async |dut| {
        dut.set("go", 1);
        dut.rising("stuck").await;
    })
    .says("the test waits in vain")
    .says(&format!("testbench/tests/dut/failures.rs:{line} has waited"))
    .says("for `stuck` to rise; `stuck` is 0");
}

#[test]
fn so_does_one_that_polls_or_that_has_a_busy_task_beside_it() {
    failure(counter(), async |dut| {
        while dut.get("stuck") == 0 {
            dut.cycles(1).await;
        }
    })
    .says("the test waits in vain");
    failure(counter(), async |dut| {
        dut.spawn(async |dut| {
            for level in [0, 1].into_iter().cycle() {
                dut.set("go", level);
                dut.wait(20.us()).await;
            }
        });
        dut.queue::<u8>().get().await;
    })
    .says("for a value in a queue");
    failure(counter(), async |dut| dut.event().wait().await)
        .says("for an event to be set")
        .says("ended at 0 ns");
}

/// Each of these takes more effort than a wait in vain is given.
#[test]
fn a_long_test_that_comes_on_is_not_given_up() {
    Testbench::new("long", counter()).run(async |dut| {
        dut.set("go", 1);
        dut.spawn(async |dut| dut.wait(3.ms()).await).await;
        assert!(dut.timeout(3.ms(), dut.rising("stuck")).await.is_err());
    });
    Testbench::new("long", counter()).timeout(9.ms()).run(async |dut| {
        dut.set("go", 1);
        dut.until("ticks[18:17]", 3).await;
    });
    failure(counter(), async |dut| {
        dut.set("go", 1);
        dut.until("ticks[18:17]", 3).await;
    })
    .says("give it a `timeout`");
}

#[test]
fn an_edge_that_never_comes_on_a_sim_names_its_line_too() {
    let sim =
        Sim::new(&Design::rtl(Chip::Hd66726), Setup::new(Chip::Hd66726, Bus::Serial)).unwrap();
    let (error, line) = (sim.run(sim.rising(|pins| pins.outputs.drive.on)).unwrap_err(), line!());
    assert!(
        error.to_string().contains(&format!("failures.rs:{line} has waited 5 s for a pin to rise")),
        "{error}"
    );
    // A condition that counts may take longer.
    let end = sim.now() + 6.s().picoseconds();
    assert_eq!(sim.run(sim.until(|_| sim.now() > end)), Ok(()));
}

#[test]
fn a_panic_in_any_task_fails_the_test_with_its_time_in_units() {
    failure(counter(), async |dut| {
        dut.spawn(async |dut| {
            dut.wait(1.5.ms()).await;
            assert_eq!(dut.now(), 2.ms());
        });
        dut.wait(1.s()).await;
    })
    .says("left: 1.5 ms")
    .says("ended at 1.5 ms on rtl, clock 100 MHz, seed 1");
}

#[test]
fn the_waveform_has_a_slow_signal_throughout_and_a_busy_one_near_the_failure() {
    let failed = failure(counter(), async |dut| {
        for level in [1, 0] {
            dut.wait(100.us()).await;
            dut.set("go", level);
        }
        dut.wait(100.us()).await;
        panic!("on purpose");
    });
    failed.says("waveform: ").says("the busiest signals are x");
    let text = |changes: &[(u64, &str)]| {
        Vec::from_iter(changes.iter().map(|&(time, value)| (time, value.to_string())))
    };
    assert_eq!(
        failed.changes("phase"),
        text(&[(0, "Resting"), (100_010, "Counting"), (200_010, "Resting")])
    );
    let ticks = failed.changes("ticks");
    assert_eq!(ticks.last().unwrap(), &(300_000, format!("{:032b}", 30_000)));
    assert!(ticks.len() < 4_000 && ticks.iter().any(|change| change.1.starts_with('x')));
    assert_eq!(
        failed.changes("clk").last_chunk::<2>().unwrap()[..],
        text(&[(299_995, "0"), (300_000, "1")])
    );
    let save = String::from_utf8(failed.file("gtkw")).unwrap();
    assert!(save.starts_with("[dumpfile] \"test.vcd\"") && save.contains("dut.phase"));
}

#[test]
fn the_review_page_has_the_tests_own_verdict() {
    let failed = failure(Chip::Hd66726, async |dut| {
        dut.lcd().allow(Code::BusyAfterClear);
        dut.lcd().play(format!("cmd 01 00\n wait 2 ms\n {HELLO}")).await;
        dut.lcd().assert_text(&["Hallo"]).await;
    });
    let page = String::from_utf8(failed.file("html")).unwrap();
    assert!(page.contains("\"hasPassed\":false") && page.contains("the text on the glass differs"));
    assert!(!page.contains("busy-after-clear"));
}

#[test]
fn so_has_that_of_a_difference_from_the_model() {
    let mut font = hd667xx_font::BUILT_IN;
    font[0x480] ^= 1;
    let failed = failure(wrapper().font(&font), async |dut| {
        dut.lcd().connect(wiring());
        dut.lcd().play(format!("reset\n {HELLO}\n wait 2 frames")).await;
    });
    let page =
        String::from_utf8(failed.says("against the reference model").file("display.html")).unwrap();
    assert_eq!(page.matches("\"code\":\"lockstep\"").count(), 1);
}

#[hdl_test(Chip::Hd66724, vcc = 2.2, vci = 2, rf = 600e3)]
async fn a_stated_supply_sets_the_pace_and_the_waits_and_is_judged(dut: Dut) {
    dut.lcd().play("clear\n fill segram 00\n set NL=3 BT=2 AMP=1 D=1").await;
    assert_eq!(dut.lcd().findings().await, []);
}

#[test]
fn a_supply_that_no_script_could_state_is_refused() {
    let bench = Testbench::new("test", Chip::Hd66726).vci(f64::NAN);
    failure_of(bench, async |_| {}).says("write a voltage");
}

#[test]
fn a_test_may_end_while_our_host_is_within_a_byte() {
    for ns in (1000..2000).step_by(100) {
        Testbench::new("cut", Setup::new(Chip::Hd66726, Bus::I80x4)).run(async |dut| {
            dut.spawn(async |dut| dut.lcd().play("cmd 0C 0C 0C 0C").await);
            dut.wait(ns.ns()).await;
        });
    }
}
