//! Every statement of a script.

use crate::{BAR, Shell, traffic};
use serde_json::{Value, json};

impl Shell {
    /// Runs a script, and decodes its waveform.
    #[track_caller]
    fn decoded(&self, script: impl AsRef<[u8]>) -> Value {
        self.write("a.lcd", script);
        self.run("run a.lcd --frames 0 --vcd a.vcd");
        self.run("decode a.vcd --json").json()
    }

    /// The bytes that a script writes.
    #[track_caller]
    fn sent(&self, script: impl AsRef<[u8]>) -> Vec<u64> {
        let transfers = traffic(&self.decoded(script));
        let writes = transfers.iter().filter(|one| one[0] == "instruction" || one[0] == "data");
        writes.flat_map(|one| one[1].as_array().unwrap()).flat_map(Value::as_u64).collect()
    }

    #[track_caller]
    fn plays(&self, status: i32, script: &str) -> crate::Ran {
        self.write("a.lcd", script);
        self.exits(status, "run a.lcd --out a.txt")
    }
}

#[test]
fn a_script_states_its_chip_and_its_board() {
    let shell = Shell::new();
    let decoded = shell.decoded("chip hd66725\nid 1\nosc 40kHz\ncmd 0C");
    assert_eq!(decoded["chip"], "hd66725");
    assert_eq!([&decoded["id"], &decoded["osc_hz"]], [1, 40_000]);
    assert_eq!(shell.decoded("bus m68-4\ncmd 0C")["bus"], "m68-4");
    assert!(shell.decoded("rf 600k\ncmd 0C")["osc_hz"].as_f64().unwrap() < 45e3);
    for (supply, is_bad) in [
        ("vcc 3.3\nvci 3", false),
        ("vlcd 9", false),
        ("vcc 6", true),
        ("vci 5", true),
        ("vlcd 20", true),
    ] {
        let err = shell.plays(0, &format!("{supply}\n{}", super::LIT)).err;
        assert_eq!(err.contains("warning[supply-range]"), is_bad, "{supply}");
    }
}

#[test]
fn a_script_writes_and_reads_ram() {
    let shell = Shell::new();
    let script = r#"
        lockstep
        fill segram 00
        at segram 5
        expect 00
        fill cgram 55
        at cgram 10
        expect 55 55
        at cgram2 0
        data 12
        at cgram2 0
        expect 12
        at ddram 1
        data 41
        clear
        text "H"
        at ddram 10
        text "\"\\\x00"
        at ddram 10
        expect 22 5C 00
        set NL=5 CT=0x14 BT=0b10 DL2=1 I/D=1 AMP=1 D=1
        set DL2=0 ID=1
        at ddram 0
        read 2
    "#;
    shell.plays(0, script).prints("read 48 20");
    assert!(shell.row("a.txt", 4).starts_with(BAR));

    shell.write("logo.pbm", "P1 3 1 1 0 1");
    shell.plays(0, "chip hd66741\nfill cgram 00\nimage logo.pbm\nset AMP=1 D=1");
    assert!(shell.row("a.txt", 0).starts_with("#.#."));
}

#[test]
fn a_script_presses_keys_and_checks_pins() {
    let shell = Shell::new();
    let script = "
        set PT=5 IRE=1
        expect port 0b101
        expect irq high
        press 2 5
        press 0 0
        release 0 0
        wait 50 ms
        expect irq low
        scan 00 00 20 00
        keys 4
        diodes off
        press 2 0
        press 1 5
        wait 50 ms
        scan 00 21 21 00
        diodes on
        wait 50 ms
        scan 00 20 21 00
        release
        wait 50 ms
        scan 00 00 00 00
    ";
    shell.plays(0, script).prints("00 00 20 00");
    for wrong in ["expect port 1", "expect irq low", "wait 50 ms\nscan 01"] {
        shell.plays(1, wrong).warns("a.lcd:");
    }
    for (rs, irq) in [("high", "low"), ("low", "high")] {
        shell
            .plays(0, &format!("set IRE=1 STB=1\nrs {rs}\npress 2 5\nwait 1 ms\nexpect irq {irq}"));
    }
}

#[test]
fn a_script_waits_and_resets() {
    let shell = Shell::new();
    let pause = |statement: &str| {
        let decoded = shell.decoded(format!("cmd 0C\n{statement}\ncmd 0C"));
        let transfers = decoded["transfers"].as_array().unwrap();
        let mut starts = transfers.iter().filter(|one| one["kind"] == "instruction");
        let [first, second] = [(); 2].map(|()| starts.next().unwrap()["time_ns"].as_i64().unwrap());
        (second - first) / 100_000
    };
    for statement in ["wait 2 ms", "wait 2000us", "wait 2000000 ns", "wait 0.002 s"] {
        assert_eq!(pause(statement), 20, "{statement}");
    }
    assert_eq!(pause("wait 100 clocks"), 20);
    assert!(pause("wait 2 frames") > 200);
    assert_eq!(pause("reset 3 ms") - pause("reset"), 20);
    shell.plays(0, "reset 10 us\ncmd 0C").warns("[short-reset]");
}

#[test]
fn a_script_makes_odd_traffic() {
    let shell = Shell::new();
    assert_eq!(shell.sent("bits 01110000 0000 open\nbits 1100"), [0x0C]);
    shell.plays(0, "bits 01110001 zzzzzzzz");
    shell.plays(0, "bits 01110000 0001").warns("[partial-byte]");
    assert_eq!(shell.sent("bus m68-4\nnibble cmd 0 C\nnibble data 4\nnibble data 8"), [0x0C, 0x48]);
    assert_eq!(shell.sent("other 34\ncmd 0C"), [0x0C]);

    let waveform = |pace: &str| {
        assert_eq!(shell.sent(format!("{pace}\ncmd 0C")), [0x0C], "{pace}");
        shell.text("a.vcd")
    };
    let usual = waveform("pace 1");
    assert!(waveform("") == usual);
    for pace in ["pace 2.5", "pace 1 tight", "pace 1 mode0"] {
        assert!(waveform(pace) != usual, "{pace}");
    }
}

#[test]
fn a_script_may_be_spelled_in_many_ways() {
    let shell = Shell::new();
    let script = "
        # One comment,
        CMD 0C // another,
        /* and a
           third. */
        data 0x48 48h $48 0b01001000 'H'
        data 48,
             48
        data const uint8_t letters[] = {
            0x48, 0x48,
        };
    ";
    let expected = [&[0x0C][..], &[0x48; 9]].concat();
    assert_eq!(shell.sent(script), expected);
    let windows = format!("\u{FEFF}{}", script.replace('\n', "\r\n"));
    assert_eq!(shell.sent(&windows), expected);
    let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(shell.sent(utf16), expected);
    assert_eq!(
        traffic(&shell.decoded(b"data 48 # caf\xE9")).last(),
        Some(&json!(["data", [0x48]]))
    );
}
