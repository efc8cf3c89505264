//! `run`, `demo` and `font`.

use crate::{Folder, files, read};
use hd667xx_chips::Chip;

pub const HELLO: &str = "fill segram 00\nat ddram 0\ntext \"Hello\"\nset AMP=1 D=1\n";

#[test]
fn every_picture_case_gives_its_picture_on_every_bus_with_no_finding() {
    let folder = Folder::new();
    for case in files("tests/cases/pictures", "lcd") {
        let chip = Chip::from_name(&case.file_name().unwrap().to_string_lossy()[..7]).unwrap();
        folder.write("case.lcd", read(&case));
        let ways = chip
            .spec()
            .buses
            .iter()
            .map(|bus| format!("--bus {bus}"))
            .chain(["--engine model".into()]);
        for way in ways {
            assert_eq!(
                folder
                    .run(&format!("run case.lcd {way} --strict --lockstep --out glass.pbm"))
                    .expect(0)
                    .err,
                ""
            );
            assert_eq!(
                folder.text("glass.pbm"),
                read(&case.with_extension("pbm")),
                "{case:?} {way}"
            );
        }
    }
}

#[test]
fn every_mistake_case_raises_its_finding() {
    let folder = Folder::new();
    for case in
        [files("tests/cases/mistakes", "lcd"), files("tests/cases/mistakes", "csv")].concat()
    {
        let name = case.file_name().unwrap().to_str().unwrap();
        let command = if name.ends_with("lcd") { "run" } else { "decode" };
        let finding = format!("warning[{}]", name.split('.').next().unwrap());
        folder.write(name, read(&case));
        folder.run(&format!("{command} {name}")).expect(0).says(&finding);
        folder.run(&format!("{command} {name} --strict")).expect(1);
    }
}

#[test]
fn every_demo_shows_a_picture_with_no_finding_and_no_hint() {
    let folder = Folder::new();
    for chip in Chip::ALL.map(Chip::name) {
        assert_eq!(folder.run(&format!("demo --chip {chip}")).expect(0).says("█").err, "");
        assert!(folder.bytes(&format!("hd667xx-demo/{chip}.png")).starts_with(b"\x89PNG"));
        assert!(folder.bytes(&format!("hd667xx-demo/{chip}.gif")).starts_with(b"GIF89a"));
        assert!(folder.text(&format!("hd667xx-demo/{chip}.vcd")).contains("$var real 64"));
    }
}

#[test]
fn a_failed_expectation_is_status_1_and_the_picture_is_still_written() {
    let folder = Folder::new();
    folder.write("a.lcd", format!("{HELLO}at ddram 0\nread 2\nexpect 00\n"));
    folder
        .run("run a.lcd --out a.txt")
        .expect(1)
        .says("line 6: read 48 65")
        .says("a.lcd:7: expected 00, but read 6C");
    assert!(folder.text("a.txt").lines().nth(4).unwrap().starts_with(".#####"));
}

#[test]
fn a_stopped_scan_gives_a_blank_picture() {
    let folder = Folder::new();
    folder
        .write("a.lcd", format!("{HELLO}wait 3 frames\nset STB=1\n"))
        .run("run a.lcd --frames 5 --out a.txt")
        .expect(0);
    assert!(!folder.text("a.txt").contains('#'));
}

#[test]
fn a_stated_glass_is_faint_or_dark_with_the_wrong_contrast() {
    let folder = Folder::new();
    // At 1/34 duty and 1/6 bias from 9 V, lit dots get 1.42 u and unlit ones 1.20 u.
    for (ct, shows, hint) in
        [(0, [false, false], "too low"), (20, [true, false], ""), (31, [true, true], "too high")]
    {
        folder.write("a.lcd", format!("set BS=2 BT=2 CT={ct}\n{HELLO}"));
        let ran = folder.run("run a.lcd --threshold 1.64 --strict").expect(0).says(hint);
        let (first_cell, far_end): (String, String) = (
            ran.out.lines().nth(2).unwrap().chars().take(7).collect(),
            ran.out.lines().nth(10).unwrap().into(),
        );
        assert_eq!([first_cell.contains('█'), far_end.contains('█')], shows, "CT={ct}");
        assert_eq!(ran.err.contains("hint[drive-voltage]"), !hint.is_empty());
    }
}

#[test]
fn an_image_goes_into_graphics_ram_from_beside_its_script() {
    let folder = Folder::new();
    let rows: String = (0..40)
        .map(|y| {
            (0..96).map(|x| if (x * y) % 7 == 1 { '1' } else { '0' }).collect::<String>() + "\n"
        })
        .collect();
    folder.write("art/my logo.pbm", format!("P1 96 40\n{rows}"));
    folder
        .write(
            "art/a.lcd",
            "set I/D=0\nfill segram 00\nimage \"my logo.pbm\"\nset NL=5 GR=1 AMP=1 D=1",
        )
        .run("run art/a.lcd --strict --out a.pbm")
        .expect(0);
    let icons = "0".repeat(96);
    assert_eq!(folder.text("a.pbm"), format!("P1\n96 42\n{icons}\n{rows}{icons}\n"));
}

#[test]
fn a_font_goes_from_art_to_an_image_and_onto_the_glass() {
    let folder = Folder::new();
    folder.run("font --out sheet.png").expect(0);
    folder.run("font sheet.png --out art.txt").expect(0);
    folder.run("font art.txt --out mine.bin").expect(0);
    let mut image = folder.bytes("mine.bin");
    assert!(image == hd667xx_font::BUILT_IN);
    image[usize::from(b'H') << 4] = 0b101101;
    folder
        .write("mine.bin", image)
        .write("a.lcd", HELLO)
        .run("run a.lcd --font mine.bin --out a.txt")
        .expect(0);
    assert!(folder.text("a.txt").lines().nth(1).unwrap().starts_with("#.##.#"));
}

#[test]
fn completions_name_the_commands_and_every_help_has_examples() {
    let folder = Folder::new();
    folder.run("completions bash").expect(0).says("decode").says("--vcd");
    for command in
        "demo run decode verilog font regress synth send prove coverage mutate bench completions"
            .split(' ')
    {
        folder.run(&format!("{command} --help")).expect(0).says(&format!("  hd667xx {command}"));
    }
}

#[test]
fn an_empty_script_is_a_finding() {
    let folder = Folder::new();
    for script in ["", "\u{FEFF}\r\n", "# to do\nchip hd66741\n"] {
        folder.write("t/a.lcd", script).run("run t/a.lcd").expect(0).says("warning[empty-script]");
        folder.run("run t/a.lcd --strict").expect(1);
        folder.run("regress t").expect(0).says("it raises empty-script");
    }
    assert_eq!(folder.write("a.lcd", "wait 1 ms").run("run a.lcd --strict").expect(0).err, "");
}

#[test]
fn a_blank_display_is_named_even_if_all_the_text_was_lost() {
    for lost in [
        "cmd 01\ntext \"Hi\"\nwait 2 ms",
        "set SLP=1\ntext \"Hi\"\nset SLP=0",
        "cmd 81 D0\ndata 41",
    ] {
        let folder = Folder::new();
        folder.write("a.lcd", format!("{lost}\nset D=1"));
        folder.run("run a.lcd").expect(0).says("warning[blank-display]").says("left with AMP=0");
    }
}

#[test]
fn text_that_overruns_gets_its_hint_wherever_its_spaces_fall() {
    let has_hint = |chip: Chip, statements: &str| {
        let script = format!(
            "chip {}\n{}{statements}",
            chip.name(),
            if chip == Chip::Hd66704 { "set SB=1\n" } else { "" }
        );
        Folder::new()
            .write("a.lcd", script)
            .run("run a.lcd --engine model --frames 0")
            .err
            .contains("hint[text-overrun]")
    };
    for chip in Chip::ALL.into_iter().filter(|chip| chip.spec().has_text()) {
        for space in 11..22 {
            let mut text = "abcdefghijklmnopqrstuvwx".to_string();
            text.replace_range(space..=space, " ");
            assert!(has_hint(chip, &format!("text \"{text}\"")), "{chip}: {text}");
        }
        assert!(!has_hint(chip, &format!("text \"{:24}\"", "Only spaces")), "{chip}");
    }
    // Two whole lines are a redraw, unless the glass hides their ends and nothing scrolls them in.
    let two_lines = "text \"A line of words.Another of them.\"";
    assert!(!has_hint(Chip::Hd66726, two_lines) && has_hint(Chip::Hd66724, two_lines));
    assert!(!has_hint(Chip::Hd66724, &format!("{two_lines}\nset SE=3")));
}
