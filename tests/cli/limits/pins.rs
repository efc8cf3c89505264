//! Scripts that look at IRQ* and the port, hold RS, and leave out the keys' diodes.

use super::WITH_KEYS;
use crate::{Folder, Ran};

fn run(chip: &str, script: &str) -> Ran {
    Folder::new().write("a.lcd", script).run(&format!("run a.lcd --chip {chip} --lockstep"))
}

#[test]
fn irq_is_low_while_a_key_is_down() {
    for chip in WITH_KEYS {
        let pressed = "set IRE=1\nexpect irq high\npress 2 5\nwait 32 clocks\n";
        run(chip, &format!("{pressed}expect irq low\nrelease\nwait 32 clocks\nexpect IRQ*=1"))
            .expect(0);
        run(chip, &format!("{pressed}expect irq high"))
            .expect(1)
            .says("a.lcd:5: expected IRQ* high, but it is low");
    }
}

#[test]
fn with_rs_high_any_key_wakes_the_host_from_standby() {
    for chip in WITH_KEYS {
        let script = "set IRE=1 STB=1\npress 3 1\nexpect irq high\nrs high\nexpect irq low\ncmd 69\nset IRE=1\nexpect irq low\n\
            rs low\nexpect irq high\npress 0 1\nexpect irq low";
        run(chip, script).expect(0);
    }
}

#[test]
fn the_port_can_be_expected_on_any_bus() {
    for chip in ["hd66724", "hd66725", "hd66726", "hd66741"] {
        run(chip, "bus i80-4\nexpect port 0\nset PT=5\nexpect port 0b101").expect(0);
        run(chip, "set PT=5\nexpect port 4")
            .expect(1)
            .says("expected the port 0b100, but it is 0b101");
    }
}

#[test]
fn without_diodes_three_corners_of_a_rectangle_show_the_fourth() {
    let corners = "press 0 1\npress 0 6\npress 2 1\n";
    for chip in WITH_KEYS {
        let script = format!(
            "{corners}wait 40 clocks\nscan 42 00 02 00\ndiodes off\nwait 40 clocks\nscan 42 00 42 00\n\
            release 0 1\nwait 40 clocks\nscan 40 00 02 00"
        );
        run(chip, &script).expect(0);
    }
    // A chain of keys joins all that it touches.
    let chain = "diodes off\npress 0 0\npress 1 0\npress 1 1\npress 2 1\npress 2 2\npress 3 2\n";
    run("hd66726", &format!("{chain}wait 40 clocks\nscan 07 07 07 07")).expect(0);
}

#[test]
fn a_pin_that_is_not_there_is_refused() {
    for (chip, script, words) in [
        ("hd66704", "expect port 0", "no port pins"),
        ("hd66741", "expect irq low", "key"),
        ("hd66726", "bus m68-8\nrs high", "serial"),
        ("hd66726", "expect port 8", "from 0 to 7"),
        ("hd66726", "expect irq", "`expect irq low`"),
        ("hd66726", "diodes", "`diodes off`"),
    ] {
        run(chip, script).expect(2).says(words);
    }
    let folder = Folder::new();
    folder
        .write("a.lcd", "cmd 00\nexpect irq high")
        .run("send a.lcd --port simulated")
        .expect(2)
        .says("a.lcd:2");
}
