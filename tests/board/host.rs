//! A microcontroller on the connector, and the demo that needs none.

use crate::rig::{Rig, quick};
use hd667xx_chips::{Bus, BusTiming, Chip, StrobeTiming};
use hd667xx_testbench::Pace;
use hd667xx_testbench::script::Script;
use hd667xx_waveforms::time::MS;

#[test]
fn every_strapped_bus_reaches_the_chip() {
    for chip in [Chip::Hd66726, Chip::Hd66704] {
        for &bus in chip.spec().buses {
            let rig = Rig::new(&quick(chip), bus);
            rig.play("set CT=21\n wait 1 us");
            assert_eq!(rig.sim.pins().outputs.drive.contrast, 21, "{chip} on {bus}");
            if chip.spec().readable {
                rig.play("text \"Cu\"\n at ddram 0\n expect 43 75");
            }
        }
    }
}

#[test]
fn serial_writes_work_at_20_mhz_and_keys_are_scanned() {
    let rig = Rig::new(&quick(Chip::Hd66726), Bus::Serial);
    let (pace, write) =
        (Pace::fastest(&rig.sim.setup()), StrobeTiming { cycle: 50, active: 25, idle: 25 });
    rig.host.set_pace(Pace {
        timing: BusTiming { write, data_setup: 20, data_hold: 20, ..pace.timing },
        ..pace
    });
    rig.play("data 55 AA 00 FF 81\n at ddram 0\n expect 55 AA 00 FF 81\n press 1 4\n wait 40 clocks\n scan 00 10 00 00");
}

#[test]
fn the_demo_starts_by_itself_and_again_after_the_button() {
    let mut build = quick(Chip::Hd66726);
    build.demo = Some(Script::parse("text \"Hi\"\n set CT=9", &build.overrides()).unwrap());
    let rig = Rig::new(&build, Bus::I80x8);
    for _ in 0..2 {
        rig.wait(7 * MS);
        assert_eq!(rig.sim.pins().outputs.drive.contrast, 9);
        // It has given the bus back.
        rig.play("at ddram 0\n expect 48 69\n at ddram 0\n data 00");
        for pressed in [true, false] {
            rig.shared.lock().unwrap().button_pressed = pressed;
            rig.wait(MS / 100);
        }
    }
}

#[test]
fn a_demo_that_does_not_fit_is_refused() {
    let mut build = quick(Chip::Hd66741);
    build.demo = Some(Script::parse("fill cgram 00\n fill cgram FF", &build.overrides()).unwrap());
    assert!(build.verilog().unwrap_err().message.contains("the demo ROM holds 2047"));
}
