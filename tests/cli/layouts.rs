//! One transfer, as many instruments save it.

use crate::{Folder, files};

#[test]
fn every_layout_gives_its_text_without_a_map() {
    let cases =
        ["csv", "vcd", "sr", "fst", "gz"].map(|end| files("tests/cases/layouts", end)).concat();
    assert_eq!(cases.len(), 15);
    let folder = Folder::new();
    for case in cases {
        let name = case.file_name().unwrap().to_str().unwrap();
        let option = match name.split(['-', '.']).next().unwrap() {
            _ if name == "vivado.vcd" => " --time-unit 250ns",
            "vivado" | "signaltap" | "litescope" => " --sample-rate 4MHz",
            _ => "",
        };
        folder.write("capture", std::fs::read(&case).unwrap());
        let ran = folder.run(&format!("decode capture{option}")).expect(0);
        let ran = ran.says("Write DDRAM 010: 48 69 20 74 68 65 72 65 \"Hi there\"").says("D=1");
        let findings = ran.err.lines().filter(|line| line.starts_with(['w', 'h']));
        assert!(
            findings.clone().all(|line| line.contains("[unwritten-ram]")),
            "{name}: {}",
            ran.err
        );
    }
}

#[test]
fn our_own_waveform_decodes_alike_in_each_format() {
    let folder = Folder::new();
    folder.write("a.lcd", "chip hd66724\nbus m68-4\ntext \"Hi\"\nat ddram 0\nread 2");
    let [vcd, fst, session] = ["vcd", "fst", "sr"].map(|end| {
        folder.run(&format!("run a.lcd --vcd a.{end}")).expect(0);
        let out =
            folder.run(&format!("decode a.{end}")).expect(0).says("Read DDRAM 000: 48 69").out;
        out.lines().skip(1).collect::<Vec<_>>().join("\n")
    });
    assert_eq!([&fst, &session], [&vcd; 2]);
    folder.run("run a.lcd --vcd b.sr --internals").expect(2).says("write .vcd or .fst");
    folder.write("long.csv", "time,scl,sda,cs\n0,1,1,1\n11,1,1,0\n");
    folder.run("decode long.csv --vcd b.sr").expect(2).says("at most 10 s");
    assert!(!folder.path("b.sr").exists());
}

#[test]
fn a_broken_row_is_named_even_while_the_bus_is_still_being_looked_for() {
    let capture =
        crate::read_project("examples/blank-display.csv").replacen("0.000010000", "#REF!", 1);
    Folder::new()
        .write("a.csv", capture)
        .run("decode a.csv")
        .expect(2)
        .says("a.csv:3: `#REF!` is no time");
}
