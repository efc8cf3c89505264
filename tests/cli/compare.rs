//! `compare`.

use crate::Folder;
use hd667xx_chips::Chip;

const OLD: &str = "clear\ntext \"Hello\"\nset CT=20 AMP=1 D=1\n";

fn compare(old: &str, new: &str) -> crate::Ran {
    Folder::new().write("old.lcd", old).write("new.lcd", new).run("compare old.lcd new.lcd")
}

#[test]
fn the_bus_and_the_timing_do_not_count() {
    let folder = Folder::new();
    for chip in Chip::ALL {
        let opening = if chip.spec().readable { "" } else { "set SB=1\n" };
        let read = if chip.spec().readable { "at cgram 1\nread 2\n" } else { "" };
        let script = format!("{opening}at cgram 1\ndata 15 0A\n{read}set AMP=1 D=1");
        // Only the waveform names the chip.
        folder.write("plain", &script);
        folder.write(
            "slow.lcd",
            format!("chip {}\npace 3\n{}", chip.name(), script.replace('\n', "\nwait 1 ms\n")),
        );
        for bus in chip.spec().buses {
            folder.run(&format!("run slow.lcd --engine model --bus {bus} --vcd a.vcd")).expect(0);
            folder.run("compare plain a.vcd").expect(0).says("A and B are alike");
        }
    }
}

#[test]
fn it_shows_the_first_difference_the_ends_and_both_pictures() {
    let ran = compare(OLD, &OLD.replace("Hello", "Hallo").replace("20", "21")).expect(1);
    let ran = ran
        .says("A old.lcd:2: Write DDRAM 000: 48 65 6C")
        .says("B new.lcd:2: Write DDRAM 000: 48 61 6C");
    let ran =
        ran.says("CT: 20 in A, 21 in B").says("DDRAM 001  A 65 \"e\"\n             B 61 \"a\"");
    let pictures: Vec<_> = ran
        .out
        .split("The picture of")
        .skip(1)
        .map(|one| one.split_once('\n').unwrap().1)
        .collect();
    assert!(pictures.len() == 2 && pictures[0] != pictures[1] && pictures[1].contains('█'));
}

#[test]
fn other_transfers_differ_even_if_they_end_alike() {
    let ran = compare(OLD, &format!("{OLD}cmd 0C")).expect(1);
    ran.says("A old.lcd: nothing more").says("0C Power control").says("The RAM ends up alike");
    compare(&format!("{OLD}{OLD}"), &format!("{OLD}reset\n{OLD}")).expect(1).says("RESET* low");
}

#[test]
fn a_write_that_a_busy_chip_drops_is_a_difference() {
    let ran = compare("cmd 01\nwait 2 ms\ndata 41", "cmd 01\ndata 41").expect(1);
    ran.says("B new.lcd:2: Write DDRAM 000: 41 \"A\" (dropped: busy)").says("busy-after-clear");
}

#[test]
fn what_cannot_be_compared_is_refused() {
    compare("chip hd66724\ncmd 0C", "chip hd66726\ncmd 0C").expect(2).says("give --chip");
    compare("other 0C", "wait 1 ms").expect(2).says("nothing to compare");
    compare(OLD, "sett D=1").expect(2).says("new.lcd:1");
    let folder = Folder::new();
    folder.write("a.lcd", OLD).run("compare a.lcd b.vcd").expect(2).says("b.vcd: cannot read it");
    folder.run("compare a.lcd a.lcd --id 0 --id 1 --id 1").expect(2).says("more than twice");
}

#[test]
fn an_option_that_is_given_twice_is_for_a_and_then_b() {
    let table = |names| format!("{names}\n0,0,0x0\n1,0,0xC\n0,0,0xC\n");
    let folder = Folder::new();
    folder.write("a.csv", table("x,y,db")).write("b.csv", table("p,q,db"));
    let options = "--sample-rate 1MHz --bus m68-8 --map e=x,rs=y --map e=p,rs=q";
    folder.run(&format!("compare a.csv b.csv {options}")).expect(0).says("1 byte");
}
