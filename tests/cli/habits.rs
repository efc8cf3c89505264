//! What people expect of any command: `-`, `--json`, single files, and few words.

use crate::manual::text_on;
use crate::{Folder, HD667XX, Ran};
use serde_json::{Value, json};
use std::io::Write;
use std::process::Stdio;

const HI: &str = "fill segram 00\nat ddram 0\ntext \"Hi\"\nset BT=2 AMP=1 D=1\n";
const HASTY: &str = "fill segram 00\nset BT=2 AMP=1 D=1\ncmd 01\ntext \"Hi\"\n";

impl Folder {
    /// Runs the command with this file coming through a pipe.
    fn piped(&self, arguments: &str, input: &str) -> Ran {
        let mut command = self.command(HD667XX, arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let (mut child, bytes) = (command.spawn().unwrap(), self.bytes(input));
        let mut pipe = child.stdin.take().unwrap();
        std::thread::spawn(move || pipe.write_all(&bytes));
        child.wait_with_output().unwrap().into()
    }

    /// Writes `script`'s bus as a capture that names no chip.
    fn capture(&self, name: &str, script: &str) -> &Self {
        let made = Folder::new();
        made.write("a.lcd", script).run("run a.lcd --engine model --vcd a.vcd").expect(0);
        let dump = made.text("a.vcd");
        let is_bus = |line: &&str| {
            let pins = [" reset_n ", " cs_n ", " e_wr_scl ", " rw_rd_sda "];
            line.starts_with("$var") && pins.iter().any(|pin| line.contains(pin))
        };
        let pins = Vec::from_iter(dump.lines().filter(is_bus));
        let is_of_pin =
            |change: &str| pins.iter().any(|pin| pin.split(' ').nth(3) == change.get(1..));
        let changes = dump.lines().filter(|line| line.starts_with('#') || is_of_pin(line));
        let lines =
            ["$timescale 1ns $end"].into_iter().chain(pins.clone()).chain(["$enddefinitions $end"]);
        self.write(name, Vec::from_iter(lines.chain(changes)).join("\n") + "\n")
    }
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}:\n{}", self.out))
    }
}

#[test]
fn a_dash_reads_like_the_file_from_a_pipe_and_from_a_redirection() {
    let folder = Folder::new();
    folder.write("a.lcd", HASTY).write("b.lcd", format!("chip hd66724\n{HI}")).capture("c.vcd", HI);
    for made in [
        "run b.lcd --vcd b.vcd",
        "run b.lcd --vcd b.sr",
        "font --out f.bin",
        "font --out f.png",
        "font --out f.txt",
    ] {
        folder.run(made).expect(0);
    }
    folder.run("glass --out g.svg").expect(0);
    for (command, file, status) in [
        ("run FILE --strict", "a.lcd", 1),
        ("run a.lcd --font FILE", "f.bin", 0),
        ("run a.lcd --glass FILE --out g.png", "g.svg", 0),
        ("tune FILE", "b.lcd", 0),
        ("decode FILE", "b.vcd", 0),
        ("decode FILE", "b.sr", 0),
        // The capture is opened again, for the chip that the other side names.
        ("compare FILE b.lcd", "c.vcd", 1),
        ("compare b.vcd FILE", "b.lcd", 0),
        ("regress FILE --strict --seed 1 --list", "a.lcd", 0),
        ("regress FILE --strict --seed 1", "b.vcd", 0),
        ("font FILE --out o.bin", "f.png", 0),
        ("font FILE --out o.bin", "f.txt", 0),
    ] {
        let from_file = folder.run(&command.replace("FILE", file)).expect(status);
        let dashed = command.replace("FILE", "-");
        for ran in [folder.piped(&dashed, file), folder.run_on(&dashed, file)] {
            let ran = ran.expect(status);
            let texts = [&ran.out, &ran.err].map(|text| text.replace("<stdin>", file));
            assert_eq!(texts, [&*from_file.out, &from_file.err], "{command}");
        }
    }
    assert_eq!(folder.bytes("o.bin"), folder.bytes("f.bin"));
    folder.write("bad.lcd", "\ntxet 1").piped("run -", "bad.lcd").expect(2).says("<stdin>:2: ");
    folder.piped("compare - -", "a.lcd").expect(2).says("already another of the files");
    folder.piped("regress - --update", "a.lcd").expect(2).says("a pipe has no name");
    folder.piped("live -", "b.lcd").expect(0).says("ok\nok\nok\nok\n");
    if cfg!(target_os = "linux") {
        folder.run_on("decode - --vcd b.vcd", "b.vcd").expect(2).says("also an input");
        folder.piped("compare /dev/stdin b.vcd", "b.lcd").expect(0);
    }
}

#[test]
fn the_json_of_each_command_has_the_one_verdict() {
    let folder = Folder::new();
    folder.write("a.lcd", format!("{HASTY}wait 2 ms\nat ddram 0\nread 1\nexpect 48"));
    let run = folder.run("run a.lcd --json --engine model --lockstep --out a.txt").expect(1).json();
    assert_eq!((&run["passed"], &run["chip"]), (&json!(false), &json!("hd66726")));
    assert_eq!(
        (&run["failures"][0]["check"], &run["failures"][0]["line"]),
        (&json!("expect"), &json!(8))
    );
    assert_eq!(
        (&run["findings"][0]["code"], &run["findings"][0]["line"]),
        (&json!("busy-after-clear"), &json!(4))
    );
    assert_eq!(run["reads"][0], json!({"line": 7, "bytes": [0x20], "expected": null}));
    assert_eq!(run["picture"], json!(Vec::from_iter(folder.text("a.txt").lines())));

    let regress = folder.run("regress a.lcd --json --engine model --junit a.xml").expect(1).json();
    let compare = folder.run("compare a.lcd a.lcd --json").expect(0).json();
    for key in ["passed", "failures", "findings"] {
        assert_eq!([&regress["tests"][0][key], &compare["a"][key]], [&run[key]; 2], "{key}");
    }
    assert_eq!([&regress["passed"], &compare["passed"]], [false, true]);
    assert!(folder.text("a.xml").contains("failures=\"1\""));

    let built_in = folder.run("regress --json --chip hd66704 --filter frame_frequency --seed 7");
    let test = &built_in.expect(0).says("1 test on rtl, seed 7").json()["tests"][0];
    assert_eq!((&test["name"], &test["seed"]), (&json!("hd66704::frame_frequency"), &json!(7)));
    assert_eq!(
        folder.run("regress a.lcd --list --json").json()["tests"][0]["name"],
        "hd66726::a.lcd"
    );
    let refused = folder.run("regress none.lcd --json").expect(2).json();
    assert!(refused["passed"] == false && refused["error"].as_str().unwrap().contains("none.lcd"));
    let bare =
        folder.write("b.lcd", HI).run("regress b.lcd --json --require-pictures").expect(1).json();
    assert_eq!(bare["tests"][0]["failures"][0]["check"], "test");
}

#[test]
fn regress_takes_single_files_and_captures() {
    let folder = Folder::new();
    folder.write("t/hi.lcd", HI).write("t/broken.lcd", "txet").capture("t/boot.vcd", HI);
    folder.run("regress t/hi.lcd t/boot.vcd --update").expect(0).says("2 pictures changed");
    assert_eq!(text_on(&folder.text("t/boot.txt"))[0], "Hi");
    // As a shell expands `t/[bh]*`.
    let ran = folder.run("regress t/boot.vcd t/boot.txt t/hi.lcd t/hi.txt ./t/hi.lcd --strict");
    assert!(!ran.expect(0).says("2 passed, 0 failed").out.contains("no picture"));
    folder.run("regress t/hi.lcd t/boot.txt").expect(1).says("no script expects");
    folder.run("regress t/hi.lcd --vci 5 --strict").expect(1).says("supply-range");
    folder.run("regress t/boot.vcd --vci 5 --strict").expect(1).says("supply-range");
    folder.run("regress t/boot.vcd --rf 390k --strict").expect(1).says("early-after-reset");
    folder.run("regress t/boot.vcd --require-pins").expect(1).says("none were read");
    folder.run("regress --running").expect(2).says("read no capture");

    folder.capture("t/boot.vcd", &HI.replace("Hi", "Ho"));
    folder.write("t/hi.vcd", folder.bytes("t/boot.vcd"));
    folder.run("regress t/hi.vcd --update").expect(2).says("its picture would be that of t");
    assert_eq!(text_on(&folder.text("t/hi.txt"))[0], "Hi");
    let ran = folder.run("regress t/boot.vcd --seed 1").expect(1).says("the glass differs from t");
    ran.says("FAILED hd66726::boot.vcd");
    assert!(folder.text("hd667xx-regress/hd66726-boot.vcd-1.html").contains("the glass differs"));
    assert!(folder.path("hd667xx-regress/hd66726-boot.vcd-1.png").is_file());
}

#[test]
fn a_capture_among_scripts_runs_only_if_it_has_a_picture() {
    let folder = Folder::new();
    folder.capture("hasty.vcd", HASTY).capture("sound.vcd", HI);
    for _ in 0..2 {
        // The second time there is the first one's waveform, which is no test.
        folder.run("regress . --strict").expect(1).says("1 passed, 1 failed");
    }
    // Nor is it one wherever else it was kept.
    let other = Folder::new();
    other.capture("hasty.vcd", HASTY).run("regress . --strict --keep .").expect(1);
    other.run("regress . --update").expect(0).says("1 passed").says("a failure's waveform");
    folder.write("a.lcd", HI).write("prices.csv", "part,price\nglass,3\n");
    folder.run("regress a.lcd sound.vcd --update").expect(0);
    let ran = folder.run("regress . --strict --require-pictures").expect(0).says("2 passed");
    ran.says("hasty.vcd: it has no picture of its own").says("prices.csv: it has no picture");
    let left_out = &folder.run("regress . --json").json()["left_out"];
    assert!(left_out[1]["file"].as_str().unwrap().ends_with("prices.csv"), "{left_out}");
    folder.run("regress . hasty.vcd --require-pictures").expect(1).says("2 passed, 1 failed");

    // A picture that a merge has damaged still makes it a test.
    let picture = folder.text("sound.txt");
    folder.write("sound.txt", format!("<<<<<<< ours\n{picture}=======\n{picture}>>>>>>> theirs\n"));
    folder.run("regress .").expect(2).says("sound.txt:1: this looks like a picture");
    folder.run("regress . --update").expect(0).says("sound.vcd: assumed an HD66726");
    assert_eq!(folder.text("sound.txt"), picture);
}

#[test]
fn a_wrong_picture_names_the_warnings_that_may_explain_it() {
    let folder = Folder::new();
    folder.write("a.lcd", HI).run("regress a.lcd --update").expect(0);
    let ran = folder.write("a.lcd", HASTY).run("regress a.lcd").expect(1);
    ran.says("the glass differs").says("it also raises busy-after-clear");
}

#[test]
fn a_letter_of_the_other_bank_in_cgram_is_no_matter_of_a_lines_field() {
    let ran = Folder::new().write("a.lcd", "at cgram 100\ntext \"é\"").run("run a.lcd").expect(2);
    ran.says("CGRAM is selected");
}

#[test]
fn a_piped_script_with_a_slip_in_its_first_line_is_still_a_script() {
    let folder = Folder::new();
    folder.write("a.lcd", HI).write("slip", format!("txet \"Hi\"\n{HI}"));
    for command in ["run -", "regress -", "compare - a.lcd"] {
        folder.piped(command, "slip").expect(2).says("<stdin>:1: ").says("Did you mean `text`?");
    }
}

#[test]
fn a_captures_picture_tells_its_chip_and_lockstep_holds_it_to_its_drive_pins() {
    let folder = Folder::new();
    let small = format!("chip hd66724\n{}", HI.replace("BT=2", "BT=1"));
    folder
        .capture("c.vcd", &small)
        .write("a.lcd", &small)
        .run("run a.lcd --out c.txt --vcd b.vcd")
        .expect(0);
    folder.run("regress c.vcd --list").expect(0).says("hd66724::c.vcd");
    let picture = folder.text("c.txt");
    folder.run("regress c.vcd --update --chip hd66726").expect(2).says("it is for the HD66724");
    assert_eq!(folder.text("c.txt"), picture);
    folder.run("regress c.vcd b.vcd --lockstep").expect(0).says("2 passed");
    folder.run("regress b.vcd --chip hd66741").expect(2).says("it is for the HD66724");
    // With another font the same traffic must light other dots.
    folder.write("f.bin", [0x15; 8192]).run("regress b.vcd --font f.bin").expect(0);
    let ran = folder.run("regress b.vcd --font f.bin --lockstep").expect(1);
    ran.says("drive pins differ").says("and the model expects");
    assert!(!folder.run("regress b.vcd --lockstep").out.contains("compared nothing"));
}

#[test]
fn an_update_of_one_script_keeps_the_image_that_its_neighbour_loads() {
    let folder = Folder::new();
    folder.write("logo.lcd", "chip hd66741\nfill cgram 55\nset D=1");
    folder.run("run logo.lcd --out logo.pbm").expect(0);
    let image = folder.bytes("logo.pbm");
    folder.write("user.lcd", "chip hd66741\nimage logo.pbm");
    folder.run("regress logo.lcd --update").expect(0).says("no picture changed");
    folder.write("logo.lcd", "chip hd66741\nfill cgram 33\nset D=1");
    folder.run("regress logo.lcd --update").expect(1).says("since a script loads it");
    assert_eq!(folder.bytes("logo.pbm"), image);
}

#[test]
fn compare_judges_the_end_state_alone_and_saves_its_picture() {
    let folder = Folder::new();
    let backwards =
        HI.replace("at ddram 0\ntext \"Hi\"", "at ddram 1\ntext \"i\"\nat ddram 0\ntext \"H\"");
    folder.write("a.lcd", HI).write("b.lcd", &backwards).write("c.lcd", HI.replace("Hi", "Ho"));
    let checks = |arguments: &str| {
        let ran = folder.run(&format!("compare {arguments} --json"));
        let failures = ran.json()["failures"].as_array().unwrap().clone();
        ran.expect(i32::from(!failures.is_empty()));
        Vec::from_iter(failures.iter().map(|failure| failure["check"].to_string())).join(" ")
    };
    assert_eq!(checks("a.lcd b.lcd"), r#""transfers" "end-state""#);
    assert_eq!(checks("a.lcd b.lcd --end-state"), "");
    assert_eq!(checks("a.lcd c.lcd --end-state"), r#""end-state""#);
    assert_eq!(folder.run("compare a.lcd b.lcd --end-state --json").json()["registers"], json!([]));
    // A cursor shows the address counter.
    folder.write("d.lcd", format!("{HI}set C=1")).write("e.lcd", backwards + "set C=1");
    folder
        .run("compare d.lcd e.lcd --end-state")
        .expect(1)
        .says("Address: DDRAM 002 in A, DDRAM 001 in B");

    let ran =
        folder.run("compare a.lcd c.lcd --end-state --out d.png").expect(1).says("A 69 \"i\"");
    assert!(!ran.out.contains("first transfer") && !ran.out.contains('│'));
    folder.run("compare a.lcd b.lcd --out same.png").expect(1);
    let colours = |name: &str| {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(folder.bytes(name))).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        // The palette's last two are for dots that one side lacks. The legend has both.
        pixels.iter().filter(|&&colour| colour >= 4).count()
    };
    folder.run("run a.lcd --out a.txt").expect(0);
    folder.run("run c.lcd --out c.txt").expect(0);
    let dots = folder
        .text("a.txt")
        .chars()
        .zip(folder.text("c.txt").chars())
        .filter(|(a, c)| a != c)
        .count();
    assert!(dots > 0 && colours("d.png") - colours("same.png") == dots * 5 * 5);
    folder.run("compare a.lcd c.lcd --out d.txt").expect(2).says("end its name in .png");
}

#[test]
fn live_shows_ram_explains_a_statement_and_suggests_its_own_words() {
    let folder = Folder::new();
    let answer = |line: &str| {
        let out = folder.write("typed", format!("{HI}{line}\n")).piped("live", "typed").out;
        out.strip_prefix("ok\nok\nok\nok\n").unwrap().to_string()
    };
    assert_eq!(answer("ram ddram 0 3"), "DDRAM 000: 48 69 20 \"Hi \"\nok\n");
    assert_eq!(
        answer("at cgram 1\ndata 1F\nRAM CGRAM 0x00 3"),
        "ok\nok\nCGRAM 000: -- 1F --\nok\n"
    );
    let all = answer("ram");
    assert!(
        all.contains("DDRAM 010 to 04F: all 20\n") && all.contains(": never written\n"),
        "{all}"
    );
    assert!(all.contains("SEGRAM 000 to 05F: all 00\n"), "{all}");
    assert!(answer("ram ddram 50").starts_with("error: DDRAM has no address `50`"));
    assert!(answer("ram dram").contains("Did you mean `ddram`?"));

    // By the datasheet's table of instructions.
    let explained = answer("explain set AMP=0 D=0\nregisters");
    assert!(explained.contains("  cmd 08  Power control AMP=0 SLP=0 STB=0\n"), "{explained}");
    assert!(
        explained.contains("  cmd 30  ") && explained.contains(" AMP=1 SLP=0 STB=0 SW=0"),
        "{explained}"
    );
    assert!(answer("explain clear").contains("cmd 01  Clear display\n  Wait 1.7 ms\n"));
    assert!(answer("help set").contains(" CT=0-31 ") && answer("help ram").starts_with("ram  "));
    // With SB=0, the HD66704 takes a byte's upper half alone.
    let ran = folder
        .write("typed", "explain data 48 69")
        .piped("live --chip hd66704 --bus m68-4", "typed");
    ran.says("nibble data 4 6  Send 2 single nibbles");
    assert!(answer("help exit").starts_with("quit, exit"));
    assert!(answer("explain 0C").contains("start the line with `cmd` or `data`"));
    assert!(answer("help ct").starts_with("set CT=0-31\n"));
    for keyword in hd667xx_script::keywords() {
        let (examples, effect) = hd667xx_script::usage(keyword).unwrap();
        let lines =
            String::from_iter(examples.iter().map(|example| format!("explain {example}\n")));
        let bus = if keyword == "nibble" { "bus i80-4\n" } else { "" };
        let explained = answer(&format!("{bus}{lines}"));
        assert_eq!(
            explained.matches(effect).count(),
            if keyword == "image" { 0 } else { examples.len() },
            "{explained}"
        );
    }
    for (slip, word) in
        [("shwo", "show"), ("registrs", "registers"), ("svae a.lcd", "save"), ("help txet", "text")]
    {
        assert!(answer(slip).contains(&format!("Did you mean `{word}`?")), "{slip}");
    }
    assert!(!folder.write("a.lcd", "shwo").run("run a.lcd").expect(2).err.contains("show"));
}

#[test]
fn a_sound_run_says_little() {
    let folder = Folder::new();
    folder.write("t/a.lcd", HI).capture("c.vcd", HI).run("regress t --update").expect(0);
    let ran = folder.run("regress t --seed 1").expect(0);
    assert_eq!(ran.out + &ran.err, "1 test on rtl, seed 1\n1 passed, 0 failed\n");
    let [ran, decoded] = ["run t/a.lcd", "decode c.vcd"]
        .map(|command| folder.run(&format!("{command} --out a.png")));
    let lines = Vec::from_iter(ran.out.lines().chain(ran.err.lines()).chain(decoded.err.lines()));
    assert!(lines.len() <= 4 && lines.iter().all(|line| line.chars().count() <= 60), "{lines:?}");
}

#[test]
#[cfg(unix)]
fn the_commands_need_far_less_than_the_stack_that_windows_gives() {
    let folder = Folder::new();
    folder.write("a.lcd", HI);
    for command in
        ["demo", "verilog --chip hd66726 --tft st7789 --out a.v", "send a.lcd --port simulated"]
    {
        let mut shell = folder.command("sh", "-c");
        crate::finish(shell.arg(format!("ulimit -s 256; exec \"$0\" {command}")).arg(HD667XX))
            .expect(0);
    }
}
