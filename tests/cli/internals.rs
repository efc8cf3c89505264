//! The signals inside the chip, in the waveform.

use crate::Folder;
use std::collections::BTreeMap;

const THREE_WRITES: &str = "bus i80-8\nat ddram 4\ndata 41 42 43\n";
const SERIAL: &str =
    "osc 1MHz\nfill segram 0\ntext \"Hi\"\nat ddram 0\nread 1\nset NL=1 AMP=1 D=1\n";

/// The changes of each variable, by its path below the chip: times in nanoseconds, and values.
pub fn traces(vcd: &str) -> BTreeMap<String, Vec<(u64, String)>> {
    let (mut scopes, mut paths, mut time) = (Vec::new(), BTreeMap::new(), 0);
    let mut traces = BTreeMap::<String, Vec<(u64, String)>>::new();
    let (header, body) = vcd.split_once("$enddefinitions").unwrap();
    for line in header.lines() {
        match Vec::from_iter(line.split_whitespace())[..] {
            ["$scope", _, name, ..] => scopes.push(name),
            ["$upscope", ..] => drop(scopes.pop()),
            ["$var", _, _, code, name, ..] => {
                paths.insert(code, [&scopes[1..], &[name]].concat().join("."));
            }
            _ => {}
        }
    }
    for line in body.lines().skip(1).filter(|line| !line.starts_with('$')) {
        if let Some(stamp) = line.strip_prefix('#') {
            time = stamp.parse().unwrap();
            continue;
        }
        let (value, code) = line[1..].split_once(' ').unwrap_or_else(|| line.split_at(1));
        let changes = traces.entry(paths[code].clone()).or_default();
        changes.pop_if(|last| last.0 == time);
        if changes.last().is_none_or(|last| last.1 != value) {
            changes.push((time, value.into()));
        }
    }
    traces
}

#[test]
fn the_address_counter_counts_just_after_each_write() {
    let folder = Folder::new();
    folder.write("a.lcd", THREE_WRITES).run("run a.lcd --internals --vcd a.vcd").expect(0);
    let traces = traces(&folder.text("a.vcd"));
    let write_ends = traces["e_wr_scl"].iter().filter(|change| change.1 == "1").rev().take(3);
    let counts = traces["address.counter"].iter().rev().take(3);
    for ((end, count), address) in write_ends.zip(counts).zip([7, 6, 5]) {
        assert_eq!(u32::from_str_radix(&count.1, 2), Ok(address));
        // The manual gives a register 20 clocks.
        assert!(
            (end.0 + 10..=end.0 + 200).contains(&count.0) && count.0 % 10 == 0,
            "{end:?} {count:?}"
        );
    }
    // A wire from a pin moves with the pin, and its first register at the next edge of the clock.
    assert_eq!(traces["host.e_wr_scl_pin"], traces["e_wr_scl"]);
    assert_eq!(traces["timing.osc_pin"], traces["osc"]);
    let late = traces["osc"].iter().map(|(time, level)| (time / 10 * 10 + 10, level.clone()));
    assert!(late.zip(&traces["timing.osc.first"][1..]).all(|(pin, first)| pin == *first));
}

#[test]
fn states_have_their_names_and_the_pins_stay_as_they_are() {
    let folder = Folder::new();
    folder.write("a.lcd", SERIAL).run("run a.lcd --internals --vcd a.vcd").expect(0);
    folder.run("run a.lcd --vcd pins.vcd").expect(0);
    let (all, pins) = (traces(&folder.text("a.vcd")), traces(&folder.text("pins.vcd")));
    let mut phases = Vec::from_iter(all["host.serial.phase"].iter().map(|change| &*change.1));
    phases.sort();
    phases.dedup();
    assert_eq!(phases, ["Reading", "StartByte", "Writing"]);
    assert_eq!(all["fields.nl"].last().unwrap().1, "001");
    assert!(pins.iter().all(|(name, changes)| all[name] == *changes) && all.len() > 500);
    folder.run("decode a.vcd --strict").expect(0).says("dot by dot");
}

#[test]
fn every_register_and_wire_of_the_verilog_is_there() {
    for chip in hd667xx_chips::Chip::ALL.map(hd667xx_chips::Chip::name) {
        let folder = Folder::new();
        folder.write("a.lcd", "cmd 34").run(&format!("verilog --chip {chip} --out a.v")).expect(0);
        folder
            .run(&format!("run a.lcd --chip {chip} --frames 0 --internals --vcd a.vcd"))
            .expect(0);
        let (verilog, traces) = (folder.text("a.v"), traces(&folder.text("a.vcd")));
        let declared = verilog.lines().filter_map(|line| {
            let line = line.split("//").next()?.rsplit("*) ").next()?.trim();
            let name = line.strip_prefix("reg ")?.split(';').next()?.rsplit(' ').next()?;
            (!line.contains(" mem ")).then_some(name)
        });
        let declared = Vec::from_iter(declared);
        assert!(declared.len() > 80, "{chip}");
        for name in declared {
            assert!(traces.keys().any(|path| path.ends_with(&format!(".{name}"))), "{chip} {name}");
        }
    }
}

#[test]
fn blocks_limit_the_signals_and_the_save_file_groups_them() {
    let folder = Folder::new();
    folder
        .write("a.lcd", SERIAL)
        .run("run a.lcd --blocks Address,hd66726.host.serial, --vcd a.vcd")
        .expect(0);
    let mut blocks = Vec::from_iter(traces(&folder.text("a.vcd")).into_keys());
    blocks = blocks.iter().filter_map(|path| Some(path.rsplit_once('.')?.0.to_string())).collect();
    blocks.dedup();
    assert_eq!(blocks, ["address", "host.serial"]);
    let save = folder.text("a.gtkw");
    assert!(save.contains("@800200\n-host\n@800200\n-serial\n"), "{save}");
    assert!(
        save.contains("hd66726.address.counter[10:0]\n")
            && save.contains("@1000200\n-address\n@800200\n-Keys")
    );
}

#[test]
fn what_cannot_be_shown_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    folder.write("a.lcd", SERIAL);
    for (options, words) in [
        ("--internals", "name one with --vcd"),
        ("--internals --vcd a.vcd --engine model", "only the rtl, verilator and icarus engines"),
        ("--blocks adress --vcd a.vcd", "no block `adress`; the blocks are host, host.reset_n,"),
        ("--blocks serial --vcd a.vcd", "did you mean `host.serial`?"),
        ("--blocks address.counter --vcd a.vcd", "did you mean `address`?"),
        ("--blocks addr --vcd a.vcd", "no block `addr`"),
    ] {
        folder.run(&format!("run a.lcd {options}")).expect(2).says(words);
        assert!(!folder.path("a.vcd").exists());
    }
}

#[test]
#[ignore = "needs verilator"]
fn verilator_gives_the_same_waveform_and_that_of_edited_verilog() {
    let folder = Folder::new();
    folder.write("a.lcd", SERIAL).run("run a.lcd --internals --vcd rtl.vcd").expect(0);
    folder.run("run a.lcd --internals --vcd v.vcd --engine verilator").expect(0);
    assert!(folder.bytes("rtl.vcd") == folder.bytes("v.vcd"));

    folder.run("verilog --out a.v").expect(0);
    let own = "wire [69:0] twice = {counter, 48'd0, counter};\n  assign at_address = counter;";
    folder.write("a.v", folder.text("a.v").replace("assign at_address = counter;", own));
    folder.run("run a.lcd --blocks address --vcd a.vcd --engine verilator --verilog a.v").expect(0);
    let traces = traces(&folder.text("a.vcd"));
    let twice = |(time, count): &(u64, String)| (*time, format!("{count}{:048}{count}", 0));
    assert_eq!(
        traces["address.twice"],
        Vec::from_iter(traces["address.counter"].iter().map(twice))
    );
}

#[test]
#[ignore = "needs gtkwave"]
fn an_fst_file_has_what_the_vcd_has() {
    let folder = Folder::new();
    // Enough frames for several blocks of the file.
    folder.write("a.lcd", SERIAL).run("run a.lcd --internals --frames 40 --vcd a.vcd").expect(0);
    folder.run("run a.lcd --internals --frames 40 --vcd b.FST").expect(0);
    assert!(folder.bytes("b.FST").len() < folder.bytes("a.vcd").len() / 10);
    let (ours, theirs) =
        (traces(&folder.text("a.vcd")), folder.tool("fst2vcd", "b.FST").expect(0).out);
    let mut theirs = traces(&theirs);
    for (_, value) in theirs.get_mut("host.serial.phase").unwrap() {
        let bytes = value
            .as_bytes()
            .chunks(8)
            .map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit & 1));
        *value = String::from_utf8(bytes.collect()).unwrap().trim().into();
    }
    assert_eq!(Vec::from_iter(ours.keys()), Vec::from_iter(theirs.keys()));
    for (name, changes) in &ours {
        let same = |a: &(u64, String), b: &(u64, String)| {
            a == b || (name.ends_with("volts") && a.0 == b.0 && a.1.parse::<f32>() == b.1.parse())
        };
        let differs = changes.iter().zip(&theirs[name]).find(|(a, b)| !same(a, b));
        assert_eq!((differs, changes.len()), (None, theirs[name].len()), "{name}");
    }
}

#[test]
#[ignore = "needs gtkwave"]
fn an_fst_file_still_says_what_it_is_of_once_it_is_converted() {
    let folder = Folder::new();
    folder.write("a.lcd", SERIAL).run("run a.lcd --vcd a.vcd").expect(0);
    folder.run("decode a.vcd --map seg=none --vcd modelled.fst").expect(0);
    folder.write("b.vcd", folder.tool("fst2vcd", "modelled.fst").expect(0).out);
    let ran = folder.run("decode b.vcd --strict").expect(0);
    assert!(!ran.err.contains("the capture's own drive pins"), "{}", ran.err);
}

#[test]
#[ignore = "needs gtkwave and xvfb"]
fn gtkwave_shows_the_blocks_of_either_format() {
    let folder = Folder::new();
    let show = "gtkwave::setMarker [gtkwave::getMaxTime]\n\
        puts [gtkwave::getDisplayedSignals]\n\
        for {set i 0} {$i < [gtkwave::getTotalNumTraces]} {incr i} {\n\
          puts \"[gtkwave::getTraceNameFromIndex $i]=[gtkwave::getTraceValueAtMarkerFromIndex $i]\"\n\
        }\ngtkwave::/File/Quit\n";
    folder.write("a.lcd", THREE_WRITES).write("show.tcl", show);
    for (format, phase) in [("vcd", "phase=StartByte"), ("fst", "phase[71:0]=StartByte")] {
        folder.run(&format!("run a.lcd --blocks address,host.serial --vcd a.{format}")).expect(0);
        let ran = folder.tool("timeout", "120 xvfb-run -a gtkwave -S show.tcl a.gtkw").expect(0);
        ran.says("counter[10:0]=007").says(phase);
    }
}

#[test]
fn a_failure_in_the_middle_of_a_long_script_is_kept_with_its_internal_signals() {
    let folder = Folder::new();
    let script =
        "wait 200 ms\nat cgram 31\ndata 11\nwait 200 ms\nat cgram 5\nexpect 12\nwait 200 ms";
    folder.write("t/a.lcd", script).run("regress t --seed 1 --keep k").expect(1);
    let traces = traces(&folder.text("k/hd66726-a.lcd-1.vcd"));
    let counts = traces["address.counter"].iter().skip_while(|change| change.0 < 50_000_000);
    let counts = Vec::from_iter(counts.map(|change| u32::from_str_radix(&change.1, 2).ok()));
    assert_eq!(counts, [None, Some(0x32), Some(5), Some(6), None, Some(6)]);
}
