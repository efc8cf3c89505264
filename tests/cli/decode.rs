//! `decode`, and the findings from scripts and captures alike.

use crate::{Folder, files, read};
use hd667xx_chips::{Bus, Chip};
use serde_json::Value;

/// The kind of each byte, and the byte.
fn traffic(json: &str) -> Vec<(String, u64)> {
    let json: Value = serde_json::from_str(json).unwrap();
    let bytes = |transfer: &Value| {
        transfer["bytes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|byte| (transfer["kind"].to_string(), byte.as_u64().unwrap()))
            .collect::<Vec<_>>()
    };
    json["transfers"].as_array().unwrap().iter().flat_map(bytes).collect()
}

fn every_chip_and_bus() -> impl Iterator<Item = (Chip, Bus)> {
    Chip::ALL.into_iter().flat_map(|chip| chip.spec().buses.iter().map(move |&bus| (chip, bus)))
}

#[test]
fn a_run_decodes_to_the_same_traffic_and_picture_and_replays() {
    let folder = Folder::new();
    for (chip, bus) in every_chip_and_bus() {
        let case = files("tests/cases/pictures", "lcd")
            .into_iter()
            .find(|case| case.ends_with(format!("{}-2.lcd", chip.name())))
            .unwrap();
        let opening = if chip.spec().readable {
            "at cgram 1\ndata 5A C3\nat cgram 1\nexpect 5A C3\nreset\n"
        } else {
            "clear\ndata 7F\n"
        };
        folder.write(
            "a.lcd",
            format!("{opening}set STB=1\ncmd 03\nwait 10 ms\nset STB=0\n{}", read(&case)),
        );
        folder
            .run(&format!("run a.lcd --bus {bus} --id 1 --vcd a.vcd --strict --out run.pbm"))
            .expect(0);
        let first = folder
            .run("decode a.vcd --json --strict --out decoded.pbm --script b.lcd")
            .expect(0)
            .out;
        folder.run("run b.lcd --vcd b.vcd --strict --out replayed.pbm").expect(0);
        for picture in ["run.pbm", "decoded.pbm", "replayed.pbm"] {
            assert_eq!(
                folder.text(picture),
                read(&case.with_extension("pbm")),
                "{chip} {bus} {picture}"
            );
        }
        assert!(
            traffic(&first) == traffic(&folder.run("decode b.vcd --json").expect(0).out),
            "{chip} {bus}"
        );

        let code = read(&case)
            .lines()
            .map(|line| line.split('#').next().unwrap().to_string())
            .collect::<Vec<_>>();
        let written = code
            .iter()
            .filter(|line| line.starts_with("cmd") || line.starts_with("data"))
            .flat_map(|line| line.split_whitespace().skip(1));
        let written: Vec<u64> =
            written.map(|byte| u64::from_str_radix(byte, 16).unwrap()).collect();
        assert!(
            traffic(&first).iter().map(|byte| byte.1).collect::<Vec<_>>().ends_with(&written),
            "{chip} {bus}"
        );
    }
}

#[test]
fn instructions_are_printed_in_the_datasheets_terms() {
    let folder = Folder::new();
    folder.write("a.lcd", "cmd 0C 16 19 12\ntext \"Hi\"").run("run a.lcd --vcd a.vcd").expect(0);
    let ran = folder
        .run("decode a.vcd")
        .expect(0)
        .says("0C  Power control AMP=1 SLP=0 STB=0")
        .says("Contrast control 2 BS=1");
    ran.says("Contrast control 1 SW=0 CT4-3=2").says("Write DDRAM 000: 48 69 \"Hi\"");
}

/// The finding or hint, where it can occur, and a script that makes the mistake.
fn mistakes(chip: Chip, bus: Bus) -> Vec<(&'static str, String)> {
    let (spec, serial) = (chip.spec(), bus == Bus::Serial);
    let beyond = spec
        .address_bytes(spec.rams[0].ram, spec.rams[0].length)
        .unwrap()
        .map(|byte| format!("{byte:02X}"))
        .join(" ");
    let long_text = if spec.readable {
        "text \"This is far too long.\""
    } else {
        "set SB=1\ntext \"This is far too long.\""
    };
    let cases = [
        (true, "warning[short-reset]", "reset 900 us"),
        (spec.has_text(), "warning[busy-after-clear]", "cmd 01\nwait 80 clocks\ncmd 0C"),
        (true, "warning[oscillator-not-settled]", "set STB=1\ncmd 03\nwait 9 ms\nset STB=0"),
        (true, "warning[ignored-asleep]", "set SLP=1\ndata 41"),
        (
            true,
            "warning[inhibited-setting]",
            if spec.has_text() { "set NL=7 D=1" } else { "cmd 22 34" },
        ),
        (spec.has_icons() && chip != Chip::Hd66726, "warning[inhibited-setting]", "cmd 90 34"),
        (
            spec.has_icons() && chip != Chip::Hd66726,
            "warning[inhibited-setting]",
            "set SE=1 SQ=1 SN=1 D=1",
        ),
        (true, "warning[address-out-of-range]", &format!("cmd {beyond}\ndata 41")),
        (true, "warning[unwritten-ram]", "data 01\nset D=1"),
        (true, "warning[blank-display]", "data 41\nset AMP=1"),
        (!spec.has_text(), "warning[dc-on-glass]", "set B/C=1 NW=15 EOR=1 D=1"),
        (serial, "warning[wrong-start-byte]", "other 0C"),
        (serial, "LSB first", "bits 00001110 00110000"),
        (serial, "warning[partial-byte]", "bits 01110000 000"),
        (bus.is_four_bit(), "warning[nibble-slip]", "nibble cmd 3\ncmd 0C\ndata 41"),
        (bus.is_four_bit(), "warning[nibble-slip]", "cmd 10 00 0C"),
        (true, "warning[bus-timing]", "pace 0.73\ncmd 0C 19"),
        (spec.has_text(), "hint[text-in-cgram]", "at cgram 0\ntext \"Hello\""),
        (spec.has_text(), "hint[text-overrun]", long_text),
        (true, "hint[hd44780-start-up]", "cmd 38 0C 06"),
        (true, "hint[contrast-in-bias]", "cmd 15 19\ndata 41\ncmd 1C"),
        (!spec.readable, "hint[text-without-sb]", "text \"Hello\""),
    ];
    cases.iter().filter(|case| case.0).map(|&(_, code, script)| (code, script.into())).collect()
}

#[test]
fn run_and_decode_catch_each_mistake_on_every_chip_and_bus() {
    let folder = Folder::new();
    for (chip, bus) in every_chip_and_bus() {
        for (code, script) in mistakes(chip, bus) {
            folder.write("a.lcd", format!("chip {}\nbus {bus}\n{script}", chip.name()));
            folder.run("run a.lcd --engine model --vcd a.vcd --out a.pbm").expect(0).says(code);
            // With SB=0 the wires of the 4-bit bus never carry the text.
            if code != "hint[text-without-sb]" || bus == Bus::Serial {
                folder.run("decode a.vcd --out a.pbm").expect(0).says(code);
            }
        }
    }
}

/// Nanoseconds, SCL, SDA, CS* and RESET*.
type Row = (u64, u8, u8, u8, u8);
type Change<'a> = &'a dyn Fn(&mut Row);

/// A CSV of serial transfers at 1 MHz, each after a pause of that many microseconds. SDA changes
/// `lag` ns after SCL falls.
fn serial_capture(reset: bool, transfers: &[(u64, &[u8])], lag: u64) -> String {
    let mut rows = vec![(0, 1, 1, 1, u8::from(!reset)), (2_000_000, 1, 1, 1, 1)];
    let mut add = |after: u64, change: Change| {
        let mut row = rows[rows.len() - 1];
        row.0 += after;
        change(&mut row);
        rows.push(row);
    };
    for (pause, bytes) in transfers {
        add(pause * 1000, &|row| row.3 = 0);
        for bit in bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1)) {
            add(1000 - lag.max(500), &|row| row.1 = 0);
            let mut edges: [(u64, Change); 2] =
                [(lag, &|row| row.2 = bit), (500, &|row| row.1 = 1)];
            edges.sort_by_key(|edge| edge.0);
            add(edges[0].0, edges[0].1);
            add(edges[1].0 - edges[0].0, edges[1].1);
        }
        add(500, &|row| row.3 = 1);
    }
    let line = |(time, scl, sda, cs, reset): Row| {
        format!("{}.{:09},{scl},{sda},{cs},{reset}\n", time / 1_000_000_000, time % 1_000_000_000)
    };
    "Time [s],SCK,MOSI,CS,RESET\n".to_string() + &rows.into_iter().map(line).collect::<String>()
}

#[test]
fn captures_show_what_no_script_can() {
    let decode =
        |capture: String| Folder::new().write("a.csv", capture).run("decode a.csv").expect(0);
    decode(serial_capture(true, &[(19_000, &[0x70, 0x0C])], 10)).says("warning[early-after-reset]");
    assert!(!decode(serial_capture(true, &[(20_001, &[0x70, 0x0C])], 10)).err.contains("warning"));
    let read = |value| {
        decode(serial_capture(
            false,
            &[(5, &[0x72, 0x41]), (5, &[0x70, 0xC0]), (5, &[0x73, 0, 0, value])],
            10,
        ))
    };
    read(0x42).says("warning[read-mismatch]").says("would return 41");
    assert!(!read(0x41).err.contains("read-mismatch"));
    decode(serial_capture(false, &[(5, &[0x70, 0x0C])], 490))
        .says("tSISU")
        .says("was 10 ns")
        .says("needs 40 ns");
    decode(serial_capture(false, &[(5, &[0x70, 0x0C])], 560)).says("the other clock edge");
    decode(serial_capture(false, &[(5, &[0x74, 0x0C])], 10)).says("the other ID");
    // Sampled at 2 MHz, with SDA changing in the sample in which SCL rises.
    assert!(
        !decode(serial_capture(false, &[(5, &[0x70, 0x0C])], 500))
            .says("AMP=1")
            .err
            .contains("warning")
    );
}

#[test]
fn a_capture_cut_at_both_ends_decodes_between_and_says_so() {
    let whole = serial_capture(
        false,
        &[(5, &[0x70, 0x19, 0x19]), (5, &[0x70, 0x0C]), (5, &[0x70, 0x34, 0x1A])],
        10,
    );
    let lines: Vec<&str> = whole.lines().collect();
    let cut = [&lines[..1], &lines[20..lines.len() - 11]].concat().join("\n");
    let ran =
        Folder::new().write("a.csv", cut).run("decode a.csv").expect(0).says("AMP=1").says("D=1");
    assert_eq!(
        (
            ran.err.matches("Skipped").count(),
            ran.err.contains("partial-byte"),
            ran.out.contains("Contrast")
        ),
        (2, false, false)
    );
}

#[test]
fn a_pause_of_days_decodes_at_once_into_every_file() {
    let capture =
        serial_capture(false, &[(5, &[0x70, 0x0C, 0x34]), (500_000_000_000, &[0x72, b'I'])], 10);
    let folder = Folder::new();
    folder
        .write("a.csv", capture)
        .run("decode a.csv --out a.txt --out a.gif --report a.html --vcd a.vcd")
        .expect(0);
    assert!(folder.text("a.txt").lines().nth(4).unwrap().starts_with("...#.."));
}

/// An 8-bit 80 bus sampled at 1 MHz, from rows of WR*, RESET* and the data.
fn parallel_capture(rows: &[(u8, u8, u8)]) -> String {
    let line = |(sample, &(wr, reset, data)): (usize, &(u8, u8, u8))| {
        let bits: String = (0..8).map(|bit| format!(",{}", data >> bit & 1)).collect();
        format!("0.{sample:06},{wr},0,{reset}{bits}\n")
    };
    let rows: String = rows.iter().enumerate().map(line).collect();
    format!("Time [s],WR,RS,RESET,DB0,DB1,DB2,DB3,DB4,DB5,DB6,DB7\n{rows}")
}

#[test]
fn data_that_changes_with_the_latching_edge_is_read_by_the_hosts_habit() {
    let late = [(1, 0), (0, 0), (0, 0x19), (1, 0x19), (0, 0x19), (1, 0x0C), (0, 0x0C), (1, 0x34)];
    let early = [(1, 0), (1, 0x19), (0, 0x19), (1, 0x0C), (0, 0x0C), (1, 0x34), (0, 0x34), (1, 0)];
    for rows in [late, early] {
        let capture = parallel_capture(&rows.map(|(wr, data)| (wr, 1, data)));
        let json = Folder::new().write("a.csv", capture).run("decode a.csv --json").expect(0).out;
        let bytes: Vec<u64> = traffic(&json).iter().map(|byte| byte.1).collect();
        assert_eq!(bytes, [0x19, 0x0C, 0x34]);
        assert_eq!(json.contains("Sample faster"), rows == late);
    }
}

#[test]
fn chatter_during_the_power_on_reset_is_no_finding() {
    let chatter =
        "0,1,0\n0.00000001,0,0\n0.00000002,1,0\n0.00000003,0,0\n0.00000004,1,0\n0.005,1,1\n";
    let rows: String = chatter.lines().map(|row| format!("{row},0,0,0,0,0,0,0,0,0\n")).collect();
    let capture = format!("Time [s],WR,RESET,RS,DB0,DB1,DB2,DB3,DB4,DB5,DB6,DB7\n{rows}");
    Folder::new().write("a.csv", capture).run("decode a.csv --strict").expect(0);
}

#[test]
fn a_replay_keeps_the_last_wait_and_the_mistakes() {
    let folder = Folder::new();
    let round_trip = |script: &str| {
        folder.write("a.lcd", script).run("run a.lcd --vcd a.vcd --out 1.pbm").expect(0);
        folder.run("decode a.vcd --script b.lcd --out 2.pbm").expect(0);
        let replay = folder.run("run b.lcd --out 3.pbm").expect(0);
        assert!(
            ["2.pbm", "3.pbm"].iter().all(|name| folder.text(name) == folder.text("1.pbm")),
            "{script}"
        );
        replay
    };
    for frames in 29..=32 {
        round_trip(&format!("set B=1 AMP=1 D=1\nwait {frames}.5 frames"));
    }
    round_trip("chip hd66741\nset B/C=1 NW=15 EOR=1 AMP=1 D=1\nwait 8 frames\nreset")
        .says("dc-on-glass");
    round_trip("reset 10 us").says("short-reset");
    round_trip("bits 01110000 000").says("partial-byte");
    round_trip("bus m68-4\nnibble cmd 3\nwait 3 ms\nreset").says("nibble-slip");
}

#[test]
fn a_replay_leaves_out_what_the_reset_dropped() {
    let capture = serial_capture(true, &[(5, &[0x72, b'A']), (21_000, &[0x72, b'B'])], 10);
    let folder = Folder::new();
    folder.write("a.csv", capture).run("decode a.csv --script a.lcd").expect(0);
    let script = folder.text("a.lcd");
    assert_eq!(
        script.lines().filter(|line| line.starts_with("data")).collect::<Vec<_>>(),
        ["data 42"]
    );
}

#[test]
fn a_parallel_capture_with_nothing_for_the_chip_does_not_pass() {
    let capture = |cs| {
        format!(
            "time,cs,rs,e,db\n0,{cs},0,0,0x0C\n0.001,{cs},0,1,0x0C\n0.002,{cs},0,0,0x0C\n0.003,1,0,0,0x0C\n"
        )
    };
    let (folder, decode) = (Folder::new(), "decode a.csv --bus m68-8 --strict");
    folder.write("a.csv", capture(0)).run(decode).expect(0).says("AMP=1");
    folder.write("a.csv", capture(1)).run(decode).expect(1).says("warning[no-traffic]");
}
