//! A chip file, through every command that takes a chip.

use crate::Folder;

const NARROW: &str = "name = \"narrow\"\nbase = \"hd66741\"\nsegments = 112\nlines = 12\n";
const EVERYTHING: &str = include_str!("../../examples/chips/everything.toml");
/// An upright bar in column 5 of the first, the second and the last line.
const BAR: &str = "chip ../narrow.toml\nset I/D=1 RDM=0\nfill cgram 00\nat cgram 005\ndata FF\n\
    at cgram 085\ndata FF\nat cgram 585\ndata FF\nset NL=11 BT=2 AMP=1 D=1\n";

fn with_bar() -> Folder {
    let folder = Folder::new();
    folder.write("narrow.toml", NARROW).write("scripts/bar.lcd", BAR);
    folder
}

fn bar(column: usize) -> String {
    let dot = |row: usize, x| if x == column && !(16..88).contains(&row) { '#' } else { '.' };
    (0..96).map(|row| String::from_iter((0..112).map(|x| dot(row, x))) + "\n").collect()
}

#[test]
fn a_bar_is_straight_and_sgs_mirrors_within_the_pins() {
    let folder = with_bar();
    folder.write("scripts/mirrored.lcd", format!("{BAR}set SGS=1"));
    for engine in ["rtl", "model"] {
        for (script, column) in [("bar", 5), ("mirrored", 106)] {
            let options = format!("--engine {engine} --lockstep --strict --out a.txt --out a.png");
            folder.run(&format!("run scripts/{script}.lcd {options}")).expect(0);
            assert_eq!(folder.text("a.txt"), bar(column), "{script} on {engine}");
        }
    }
}

#[test]
fn its_waveform_decodes_by_itself_and_replays_from_another_folder() {
    let folder = with_bar();
    for waveform in ["a.vcd", "a.fst"] {
        folder.run(&format!("run scripts/bar.lcd --vcd {waveform} --report a.html")).expect(0);
        let decode = format!("decode {waveform} --strict --require-pins --out b.txt");
        folder.run(&decode).expect(0).says("narrow, serial bus");
        assert_eq!(folder.text("b.txt"), bar(5));
    }
    folder.run("compare a.vcd scripts/bar.lcd").expect(0);
    folder.run("decode a.vcd --script deep/b.lcd").expect(2).says("give that with --chip");
    folder.run("decode a.vcd --chip narrow.toml --script deep/er/b.lcd").expect(0);
    assert!(folder.text("deep/er/b.lcd").starts_with("chip \"../../narrow.toml\"\n"));
    folder.run("run deep/er/b.lcd --strict --out c.txt").expect(0);
    assert_eq!(folder.text("c.txt"), bar(5));
}

#[test]
fn its_scripts_run_in_a_folder_with_their_pictures_and_on_a_board() {
    let folder = with_bar();
    folder.write("scripts/bar.txt", bar(5));
    folder.run("regress scripts --strict --lockstep --junit r.xml").expect(0).says("1 passed");
    assert!(folder.text("r.xml").contains("narrow::bar.lcd"));
    folder.run("regress scripts --port simulated").expect(0).says("1 passed");
    folder.write("scripts/bar.txt", bar(6)).write("scripts/stray.txt", bar(6));
    folder.run("regress scripts").expect(1).says("0 passed, 2 failed").says("the narrow's size");
}

#[test]
fn live_the_drawing_and_the_verilog_have_its_size() {
    let folder = with_bar();
    folder.write("typed", "save picture.txt\nsave saved/again.lcd\n");
    folder.write("plain.lcd", BAR.split_once('\n').unwrap().1);
    folder.run_on("live plain.lcd --chip narrow.toml", "typed").expect(0);
    assert_eq!(folder.text("picture.txt"), bar(5));
    folder.run("run saved/again.lcd --out again.txt").expect(0);
    assert_eq!(folder.text("again.txt"), bar(5));

    folder.run("glass --chip narrow.toml --out a.svg").expect(0);
    assert!(folder.text("a.svg").contains("com0..95-seg0..111"));
    folder.run("run scripts/bar.lcd --glass a.svg --out a.png").expect(0);

    folder.run("verilog --chip narrow.toml --out a.v").expect(0);
    for words in ["module narrow (", "[111:0] seg", "[95:0] com", "No such part was sold"] {
        assert!(folder.text("a.v").contains(words), "{words}");
    }
    folder.run("verilog --chip narrow.toml --tft st7789 --out b.v").expect(0);
    assert!(folder.text("b.v").contains("module narrow_tft ("));
}

#[test]
fn a_mistake_has_the_file_the_line_and_the_limit_and_the_file_is_safe() {
    let folder = with_bar();
    folder.run("verilog --chip narrow.toml --out a.v --core narrow.toml").expect(2);
    assert_eq!(folder.text("narrow.toml"), NARROW);
    folder.run("verilog --chip narrow --out a.v").expect(2).says("the file `narrow.toml`");
    folder.write("narrow.toml", NARROW.replace("112", "160"));
    for command in
        ["verilog --chip narrow.toml --out a.v", "run scripts/bar.lcd", "regress scripts"]
    {
        folder.run(command).expect(2).says("narrow.toml:3: `segments` must be 8 to 128");
    }
}

#[test]
fn the_regression_says_what_it_leaves_out_and_a_script_what_is_missing() {
    let folder = Folder::new();
    folder.write("a.toml", "name = 'lean'\nbase = 'hd66726'\nkeys = false\nbuses = ['serial']");
    let ran = folder.run("regress --chip a.toml --filter _re --seed 1").expect(0);
    ran.says("lacks key scan, so these tests are left out: key_registers, keys_in_reset")
        .says("lacks a 4-bit bus, so these tests are left out: nibble_resynchronisation");
    folder.write("a.lcd", "set IRE=1\npress 0 0");
    folder.run("run a.lcd --chip a.toml").expect(2).says("a.lcd:2: the lean has no key scan");
    folder.run("run a.lcd --chip a.toml --bus i80-8").expect(2).says("no i80-8 bus");
}

#[test]
fn gray_raises_dc_on_glass_where_plain_dots_do_not() {
    let folder = Folder::new();
    folder.write("a.toml", EVERYTHING);
    // The icon's address and code, n, and what leaves DC.
    for (address, code, lines, fault) in [
        (0, 1, 4, None),
        (3, 2, 4, Some("gray icon of SEGRAM 003")),
        (3, 2, 6, None),
        (3, 7, 4, Some("gray")),
        // Half gray repeats every four frames, and the polarity then turns after eight.
        (3, 7, 16, None),
        (1, 2, 4, None),
        (1, 9, 16, None),
        (1, 9, 32, Some("blinking icon of SEGRAM 001")),
    ] {
        let script = format!(
            "fill segram 00\nat segram {address}\ndata {code:X}0\nset B/C=1 NW={} NL=5 BT=2 AMP=1 D=1",
            lines - 1
        );
        let ran = folder.write("a.lcd", script).run("run a.lcd --chip a.toml --strict");
        match fault {
            None => ran.expect(0),
            Some(fault) => ran.expect(1).says("warning[dc-on-glass]").says(fault),
        };
    }
}

#[test]
fn every_port_is_exported_or_refused_at_the_extremes() {
    let folder = Folder::new();
    for keys in [
        "'hd66741'\nsegments=8\nlines=1",
        "'hd66741'\nlines=16",
        "'hd66704'\nsegments=5",
        "'hd66724'\nsegments=6\nlines=1",
    ] {
        folder.write("a.toml", format!("name='a'\nbase={keys}"));
        for port in ["--panel 640x240", "--tft ili9341 --spi-clock 50MHz", "--direct"] {
            let ran = folder.run(&format!("verilog --chip a.toml --out a.v {port}"));
            match port == "--direct" && keys.contains("hd66741") {
                true => drop(ran.expect(2).says("direct drive needs a duty")),
                false => assert!(
                    ran.status == 0 && folder.text("a.v").contains("module a_"),
                    "{keys} {port}: {}",
                    ran.err
                ),
            }
        }
    }
}

#[test]
fn a_board_without_a_serial_bus_is_refused_what_needs_one() {
    let folder = Folder::new();
    folder.write("a.toml", "name = 'own'\nbase = 'hd66704'\nbuses = ['m68-4']");
    folder
        .run("regress --chip a.toml --port simulated")
        .expect(2)
        .says("the USB link uses the serial bus");
    folder
        .run("synth --chip a.toml --board cu --out a --demo")
        .expect(2)
        .says("--demo plays on the serial bus");
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn slow_a_serial_hd66726_without_keys_takes_under_1000_cells() {
    let folder = Folder::new();
    folder.write("a.toml", "name = 'lean'\nbase = 'hd66726'\nkeys = false\nbuses = ['serial']");
    let out = folder.run("synth --chip a.toml --core-size").expect(0).out;
    let cells: u32 = out.split(' ').nth(2).unwrap().parse().unwrap();
    assert!((500..1000).contains(&cells), "{out}");
}

#[test]
#[ignore = "needs yosys, iverilog and verilator"]
fn slow_the_examples_and_the_extremes_are_proved_and_covered() {
    let folder = Folder::new();
    for text in [
        EVERYTHING,
        include_str!("../../examples/chips/graphic_128x64.toml"),
        "name='a'\nbase='hd66726'\nsegments=6\nlines=1\ninversion=true\nbuses=['i80-4']",
        "name='a'\nbase='hd66724'\nsegments=12\nlines=2\nbuses=['serial']",
        "name='a'\nbase='hd66704'\nsegments=5\nbuses=['m68-4']",
        "name='a'\nbase='hd66741'\nsegments=9\nlines=16\ninversion=false\nbuses=['serial','m68-8']",
    ] {
        folder.write("a.toml", text).run("prove --chip a.toml").expect(0);
        folder.run("coverage --chip a.toml").expect(0);
    }
}

#[test]
fn a_parallel_chip_is_on_the_first_bus_of_its_file_and_has_no_serial_times() {
    let folder = Folder::new();
    folder.write("a.toml", "name = 'own'\nbase = 'hd66726'\nbuses = ['i80-4', 'm68-8']");
    folder.write("a.lcd", "chip a.toml\nset D=1").run("run a.lcd --vcd a.vcd").expect(0);
    assert!(folder.run("decode a.vcd --json").out.contains("i80-4"));
    folder.run("verilog --chip a.toml --panel --out a.v").expect(0);
    let text = folder.text("a.v");
    assert!(text.contains("parallel writes go up to") && text.contains("| Parallel buses"));
    assert!(!text.contains("serial writes") && !text.contains("Serial bus"));
}

#[test]
fn two_chips_of_one_name_are_told_apart() {
    let folder = with_bar();
    folder.run("run scripts/bar.lcd --vcd a.vcd").expect(0);
    folder.write("narrow.toml", NARROW.replace("112", "104"));
    let run = folder.run("compare a.vcd scripts/bar.lcd").expect(2);
    run.says("an HD66741 with 112 x 96 pins").says("an HD66741 with 104 x 96 pins");
    folder
        .run("decode a.vcd --chip narrow.toml")
        .says("says that it is of an HD66741 with 112 x 96");
}

#[test]
fn what_lies_beyond_the_glass_is_noted_unless_it_is_scrolled_in() {
    let folder = with_bar();
    folder.write("a.lcd", "chip narrow.toml\nimage a.pbm");
    for (row, is_noted) in [("0".repeat(112) + "1", true), ("1".repeat(112) + "0", false)] {
        let run = folder.write("a.pbm", format!("P1 113 1 {row}")).run("run a.lcd");
        assert_eq!(run.err.contains("the glass shows the first 112"), is_noted, "{}", run.err);
    }
    folder.write("b.toml", "name = 'short'\nbase = 'hd66725'\nsegments = 54");
    let wraps = "text \"Temperature outside\"\nset NL=2\nset SE=1";
    for (rest, is_raised) in [
        ("text \"Temperature\"\nset NL=2\nset SE=1", false),
        ("text \"Temperature\"", true),
        (wraps, true),
    ] {
        let run = folder.write("b.lcd", format!("chip b.toml\n{rest}\nset D=1")).run("run b.lcd");
        assert_eq!(run.err.contains("text-overrun"), is_raised, "{rest}: {}", run.err);
    }
}
