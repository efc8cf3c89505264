//! `send`, `regress --port`, `synth` and `verilog` with a display port, with no board and no tools.

use crate::{Folder, finish};

const HELLO: &str = "chip hd66704\nset SB=1\ntext \"Hi\"\nset AMP=1 D=1\n";

#[test]
fn send_reads_back_the_picture_that_run_draws_and_says_that_it_is_no_board() {
    let folder = Folder::new();
    folder.write("a.lcd", HELLO);
    // The mean current differs, since the bridge is a slower host.
    let up_to_the_mean = |out: String| out.split(", mean").next().unwrap().to_string();
    assert_eq!(
        up_to_the_mean(
            folder.run("send a.lcd --port simulated").expect(0).says("this is no board").out
        ),
        up_to_the_mean(folder.run("run a.lcd").expect(0).out)
    );
    folder.run("run a.lcd --out run.png --out run.pbm").expect(0);
    folder.run("send a.lcd --port simulated --frames 2 --out b.png --out b.pbm").expect(0);
    assert!(
        folder.bytes("b.png") == folder.bytes("run.png")
            && folder.text("b.pbm") == folder.text("run.pbm")
    );
    folder.run("send a.lcd --port simulated --out a.lcd").expect(2);
    assert_eq!(folder.text("a.lcd"), HELLO);
}

#[test]
fn send_names_a_scripts_mistakes_and_its_failed_expectations() {
    let folder = Folder::new();
    folder.write("a.lcd", "cmd 01\ndata 41\n").write("b.lcd", "data 41\nat ddram 0\nexpect 42\n");
    folder.run("send a.lcd --port simulated").expect(0).says("warning[busy-after-clear] a.lcd:2");
    folder.run("send a.lcd --port simulated --strict").expect(1);
    folder.run("send b.lcd --port simulated").expect(1).says("b.lcd:3: expected 42, but read 41");
}

#[test]
fn a_gif_from_the_board_has_the_blinking() {
    let folder = Folder::new();
    // With this oscillator the frames are short, and the rows still slow enough for the link.
    let script = "osc 400kHz\nfill segram 00\nat segram 1\ndata 08\nset NL=0 AMP=1 D=1\n";
    folder.write("a.lcd", script).write("b.lcd", script.replace("08", "01"));
    let pictures = |name: &str| {
        folder.run(&format!("send {name}.lcd --port simulated --out {name}.gif")).expect(0);
        let gif = folder.bytes(&format!("{name}.gif"));
        gif.windows(3).filter(|bytes| *bytes == [0x21, 0xF9, 4]).count()
    };
    assert!(pictures("a") >= pictures("b") + 2);
}

#[test]
fn a_folder_runs_on_the_board_and_what_it_cannot_play_is_skipped() {
    let folder = Folder::new();
    let blinks = "chip hd66704\nset NL=4 SB=1 B=1 AMP=1 D=1\nwait 40 frames\n";
    folder.write("t/hello.lcd", HELLO).write("t/blinks.lcd", blinks);
    folder
        .write("t/nibbles.lcd", "chip hd66704\nbus m68-4\nnibble cmd 3\n")
        .write("t/other.lcd", "cmd 00\n");
    folder.write("t/quick.lcd", format!("osc 64kHz\n{HELLO}"));
    folder.run("regress t --update").expect(0);
    // This one is only in the other half of the blinking.
    folder.write("t/blinks.lcd", "chip hd66704\nset NL=4 SB=1 B=1 AMP=1 D=1\n");
    let ran = folder.run("regress t --port simulated --junit r.xml").expect(0);
    let ran = ran
        .says("2 passed, 0 failed, 3 skipped")
        .says("quick.lcd: the script is for an oscillator of 64000 Hz")
        .says("skipped hd66726::other.lcd");
    let ran = ran.says("blinks.lcd: its glass blinks or is gray, and one of the frames matched");
    assert!(
        ran.out
            .lines()
            .last()
            .unwrap()
            .contains("chosen tests PASSED 2 of 2: SIMULATED LOGIC, NO BOARD")
    );
    assert!(folder.text("r.xml").contains(r#"name="engine" value="simulated""#));

    folder.write("t/hello.lcd", HELLO.replace("Hi", "Ho"));
    let ran = folder.run("regress t --port simulated --filter hello").expect(1);
    ran.says("the glass differs from t/hello.txt").says("FAILED 1 of 1, first hd66704::hello.lcd");
    folder.run("regress t --port simulated --update").expect(2);
}

#[test]
fn part_of_the_self_test_is_not_called_the_self_test() {
    let ran = Folder::new()
        .run("regress --port simulated --chip hd66741 --filter sleep --seed 4")
        .expect(0);
    ran.says("1 test on simulated, seed 4").says("chosen tests PASSED 1 of 1").says("HD66741");
}

/// A folder of programs that stand in for the tools, and for a loader that ends with `status`.
#[cfg(unix)]
fn with_stand_ins(status: u8) -> Folder {
    let folder = Folder::new();
    let report = r#"{"utilization":{"ICESTORM_LC":{"used":1},"ICESTORM_RAM":{"used":1}},"fmax":{"c":{"achieved":101}}}"#;
    for (tool, body) in [
        ("yosys", String::new()),
        ("nextpnr-ice40", format!("echo '{report}' >size.json")),
        ("icepack", "echo bits >\"$2\"".into()),
        ("openFPGALoader", format!("printf '%s\\n' \"$@\" >loaded; exit {status}")),
    ] {
        folder.write(&format!("bin/{tool}"), format!("#!/bin/sh\n{body}\n"));
        folder.tool("chmod", &format!("+x bin/{tool}")).expect(0);
    }
    folder
}

#[test]
#[cfg(unix)]
fn synth_names_the_boards_own_loader_and_runs_it_only_when_asked() {
    let synth = |folder: &Folder, options: &str| {
        let mut command =
            folder.command(crate::HD667XX, &format!("synth --chip hd66704 {options}"));
        finish(command.arg("--out=-my $(build)").env("PATH", folder.path("bin")))
    };
    let folder = with_stand_ins(0);
    let ran = synth(&folder, "--board cu-v2").expect(0);
    let ran = ran.says("openFPGALoader -b ice40_generic './-my $(build)/hd66704.bin'");
    assert!(!ran.out.contains("iceprog") && !folder.path("loaded").exists());
    synth(&folder, "--board cu-v2 --load").expect(0);
    assert_eq!(folder.text("loaded"), "-b\nice40_generic\n./-my $(build)/hd66704.bin\n");
    let wiring = folder.text("-my $(build)/wiring.md");
    assert!(
        wiring.contains("DISPOFF*, with 2.2 to 3.3 kΩ") && wiring.contains("249 ms after power-on")
    );

    assert!(wiring.starts_with("# HD66704"));
    // A build that fails leaves the last one's bitstream.
    std::fs::rename(folder.path("bin/icepack"), folder.path("icepack")).unwrap();
    synth(&folder, "--board cu").expect(1).says("hd66704.bin is from an earlier build");
    assert!(folder.text("-my $(build)/wiring.md").starts_with("**This build has not finished."));
    std::fs::rename(folder.path("icepack"), folder.path("bin/icepack")).unwrap();

    synth(&folder, "--board cu --load")
        .says("iceprog is not installed. Install it while")
        .expect(1)
        .says("NOT loaded")
        .says("fpga-icestorm");
    synth(&with_stand_ins(3), "--board cu-v2 --load").expect(1).says("NOT loaded");

    // The manual's file, as Notepad saves it.
    let page = crate::read_project("docs/reference/board-files.md");
    let text = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    folder.write("mine.toml", format!("\u{FEFF}{}", text.replace('\n', "\r\n")));
    synth(&folder, "--board mine.toml --tft st7789")
        .expect(0)
        .says("At 12 MHz, serial writes go up to 5.3 MHz");
    synth(&folder, "--board mine.toml")
        .expect(2)
        .says("mine.toml: it has no [panel] table")
        .says("or build with --tft");
    let more = "usb_tx = \"9 (J2.1)\"\nim = [10, 11, 12]";
    folder.write("mine.toml", text.replace("usb_tx = 9", more));
    synth(&folder, "--board mine.toml --tft st7789").expect(0);
    let wiring = folder.text("-my $(build)/wiring.md");
    assert!(
        wiring.contains("IM2–0: x0x serial.")
            && wiring.contains("| J2.1 | serial adapter: its RX |")
    );
    let words = "<img src=x> [a](b)";
    let own = format!("title = '{words}'\nnote = '{words}'\n");
    let rest = text.lines().filter(|line| !line.starts_with("title") && !line.starts_with("note"));
    let rest = Vec::from_iter(rest).join("\n").replace("usb_tx = 9", "usb_tx = '9 (<b>|)'");
    folder.write("mine.toml", own + &rest);
    synth(&folder, "--board mine.toml --tft st7789").expect(0);
    let wiring = folder.text("-my $(build)/wiring.md");
    assert_eq!(wiring.matches(r"&lt;img src=x&gt; \[a\](b)").count(), 2, "{wiring}");
    assert!(wiring.contains(r"| &lt;b&gt;\| |"), "{wiring}");
    folder.write("mine.toml", text.replace("mosi", "mois"));
    synth(&folder, "--board mine.toml").expect(2).says("mine.toml:23: [tft] has no key `mois`");
}

#[test]
fn verilog_with_a_port_has_that_ports_pins_and_no_others() {
    let folder = Folder::new();
    let pins = [("panel", "dispoff_n"), ("direct", "com_oe"), ("tft ili9341", "tft_dc")];
    for (option, _) in pins {
        let top = format!("hd66725_{}", option.split(' ').next().unwrap());
        folder
            .run(&format!(
                "verilog --chip hd66725 --{option} --clock 27MHz --out a.v --core a.core"
            ))
            .expect(0);
        let verilog = folder.text("a.v");
        let (header, rest) = verilog.split_once(&format!("\nmodule {top} (")).unwrap();
        assert!(
            header.contains("At 27 MHz, serial writes go up to 10.4 MHz")
                && header.contains("Set-up of data")
        );
        let ports = rest.split(");").next().unwrap();
        assert!(
            pins.iter().all(|(other, pin)| ports.contains(pin) == (*other == option)),
            "{ports}"
        );
        assert!(!verilog.contains("SB_") && folder.text("a.core").contains(&format!("lcd:{top}:")));
    }
    folder.run("verilog --zoom 2 --out a.v").expect(2).says("add --panel, --direct or --tft");
    folder.run("verilog --tft st7789 --direct --out a.v").expect(2);
    folder.run("verilog --ink FF0000 --out a.v").expect(2).says("--tft");
    folder.run("verilog --tft st7789 --ink red --out a.v").expect(2).says("as in FFB000");
    folder.run("verilog --panel 640x240 --clock 8MHz --out a.v").expect(2).says("lower --osc");
}

#[test]
#[ignore = "needs verilator, iverilog and fusesoc"]
fn those_modules_lint_cleanly_and_compile_beside_the_core() {
    let folder = Folder::new();
    folder.run("verilog --out core.v").expect(0);
    for (name, option) in [("panel", "panel 640x240"), ("direct", "direct"), ("tft", "tft st7789")]
    {
        folder
            .run(&format!("verilog --{option} --clock 25MHz --out {name}.v --core {name}.core"))
            .expect(0);
        let lint = format!("--lint-only -Wall -Wno-DECLFILENAME {name}.v");
        assert_eq!(folder.tool("verilator", &lint).expect(0).err, "");
    }
    assert_eq!(
        folder.tool("iverilog", "-g2001 -o all.vvp core.v panel.v direct.v tft.v").expect(0).err,
        ""
    );
    let mut fusesoc =
        folder.command("fusesoc", "--cores-root . run --target lint hd667xx:lcd:hd66726_tft");
    finish(fusesoc.env("XDG_CACHE_HOME", folder.path("cache"))).expect(0);
}

#[test]
fn tft_saves_the_pixels_of_the_simulated_module() {
    let folder = Folder::new();
    folder.write("a.lcd", "chip hd66704\nfill ddram 00\nat ddram 0\ndata 80\nset NL=0 D=1");
    let shapes = r#"<rect id="com0-seg0" width="400" height="20"/><rect id="com0-seg1" x="400" width="400" height="20"/>"#;
    folder.write(
        "a.svg",
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="800" height="99">{shapes}</svg>"#
        ),
    );
    folder
        .write("long.lcd", "wait 11 s")
        .run("tft long.lcd --tft st7789 --out a.png")
        .expect(2)
        .says("the limit is 10 s");
    folder.run("tft a.lcd --out a.png").expect(2).says("--tft st7789");
    let options =
        "--tft ili9341 --glass a.svg --clock 12MHz --ink FF0000 --paper 0000FF --tft-turn";
    folder
        .run(&format!("tft a.lcd {options} --out a.png"))
        .expect(0)
        .says("a drawing of 320 x 8 pixels");
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(folder.bytes("a.png"))).read_info().unwrap();
    let mut bytes = vec![0; 320 * 240 * 3];
    reader.next_frame(&mut bytes).unwrap();
    for (index, pixel) in bytes.chunks(3).enumerate() {
        let is_lit = index % 320 < 160 && (116..124).contains(&(index / 320));
        assert_eq!(pixel, if is_lit { [255, 0, 0] } else { [0, 0, 255] }, "{index}");
    }
}
