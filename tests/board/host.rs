//! A microcontroller on the connector, and the demo that needs none.

use crate::build::{bench, power_up, quick};
use hd667xx_chips::{BusTiming, StrobeTiming};
use hd667xx_testbench::prelude::*;
use hd667xx_testbench::script::Script;

#[test]
fn every_strapped_bus_reaches_the_chip() {
    for chip in [Chip::Hd66726, Chip::Hd66704] {
        for &bus in chip.spec().buses {
            bench(&format!("{chip} on {bus}"), &quick(chip)).run(async |dut| {
                let lcd = power_up(&dut, bus).await;
                lcd.play("set CT=21\n wait 1 us").await;
                assert_eq!(dut.get("lcd.contrast"), 21);
                if chip.spec().readable {
                    lcd.play("text \"Cu\"\n at ddram 0\n expect 43 75").await;
                }
            });
        }
    }
}

#[test]
fn serial_writes_work_at_20_mhz_and_keys_are_scanned() {
    bench("20 MHz", &quick(Chip::Hd66726)).run(async |dut| {
        let lcd = power_up(&dut, Bus::Serial).await;
        let (pace, write) =
            (Pace::fastest(&lcd.setup().await), StrobeTiming { cycle: 50, active: 25, idle: 25 });
        let timing = BusTiming { write, data_setup: 20, data_hold: 20, ..pace.timing };
        lcd.host().await.set_pace(Pace { timing, ..pace });
        lcd.play("data 55 AA 00 FF 81\n at ddram 0\n expect 55 AA 00 FF 81").await;
        lcd.play("press 1 4\n wait 40 clocks\n scan 00 10 00 00").await;
    });
}

#[test]
fn the_demo_starts_by_itself_and_again_after_the_button() {
    let mut build = quick(Chip::Hd66726);
    build.demo = Some(Script::parse("text \"Hi\"\n set CT=9", &build.overrides()).unwrap());
    // The demo takes the core to the serial bus and back, which the reference model cannot follow.
    bench("demo", &build).lockstep(false).run(async |dut| {
        let lcd = power_up(&dut, Bus::I80x8).await;
        for _ in 0..2 {
            dut.wait(7.ms()).await;
            assert_eq!(dut.get("lcd.contrast"), 9);
            // It has given the bus back.
            lcd.play("at ddram 0\n expect 48 69\n at ddram 0\n data 00").await;
            for level in [0, 1] {
                dut.set("button_n", level);
                dut.wait(10.us()).await;
            }
        }
    });
}

#[test]
fn a_demo_that_does_not_fit_is_refused() {
    let mut build = quick(Chip::Hd66741);
    build.demo = Some(Script::parse("fill cgram 00\n fill cgram FF", &build.overrides()).unwrap());
    assert!(build.verilog().unwrap_err().message.contains("the demo ROM holds 2047"));
}
