//! `regress`.

use crate::Folder;
use crate::run::HELLO;

/// An export with one fault planted.
#[track_caller]
fn edited(verilog: &str, right: &str, wrong: &str) -> String {
    assert!(verilog.contains(right), "the export no longer has `{right}`");
    verilog.replacen(right, wrong, 1)
}

#[test]
fn a_folder_of_scripts_is_checked_against_its_pictures() {
    let folder = Folder::new();
    folder
        .write("t/good.lcd", HELLO)
        .write("t/deep/<bad>.lcd", HELLO.replace("Hello", "Jello"))
        .write("t/noisy.lcd", "data 41");
    folder.run("run t/good.lcd --out t/good.pbm --out t/deep/<bad>.txt").expect(0);
    let ran = folder
        .run("regress t --seed 5 --junit r.xml --keep k")
        .expect(1)
        .says("2 passed, 1 failed");
    ran.says("expected")
        .says("actual")
        .says("seed: 5")
        .says("simulated time: ")
        .says("waveform: k/hd66726-deep__bad_.lcd-5.vcd");
    assert!(folder.text("k/hd66726-deep__bad_.lcd-5.vcd").contains("$enddefinitions"));
    let xml = folder.text("r.xml");
    assert_eq!(
        [r#"name="seed" value="5""#, r#"name="chip" value="hd66726""#, "<failure"]
            .map(|part| xml.matches(part).count()),
        [3, 3, 1]
    );
    assert!(xml.contains("&lt;bad&gt;.lcd"));
    folder.run("regress t --filter noisy --strict").expect(1).says("warning[blank-display]");
}

#[test]
fn tests_are_filtered_by_name_and_chip() {
    let listed = Folder::new().run("regress --list --chip hd66704 --filter lockstep").expect(0).out;
    assert_eq!(listed, "hd66704::lockstep::serial\nhd66704::lockstep::m68-4\n");
}

#[test]
#[ignore = "needs verilator"]
fn a_fault_in_the_users_verilog_is_shrunk_to_a_script_that_replays_it() {
    let folder = Folder::new();
    folder.run("verilog --chip hd66704 --out mine.v").expect(0);
    let faulty = edited(
        &folder.text("mine.v"),
        "row_polarity <= polarity;",
        "row_polarity <= polarity && !sgs;",
    );
    folder.write("mine.v", faulty);
    let own = "--engine verilator --verilog mine.v";
    folder
        .run(&format!("regress {own} --filter lockstep::serial --seed 1 --keep k"))
        .expect(1)
        .says("`m` was 0")
        .says("shrunk to");
    let script = "k/hd66704-lockstep-serial-1.lcd";
    assert!(folder.text(script).lines().count() <= 10, "{}", folder.text(script));
    folder.run(&format!("run {script} {own}")).expect(1).says("`m` was 0");
    folder.run(&format!("run {script}")).expect(0);
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_fails_on_an_output_that_is_x_after_reset() {
    let folder = Folder::new();
    folder.write("a.lcd", HELLO).run("verilog --out mine.v").expect(0);
    folder.run("run a.lcd --engine icarus --verilog mine.v --lockstep --strict").expect(0);
    let faulty = edited(&folder.text("mine.v"), "row_polarity = 1'b0;", "");
    folder.write("mine.v", faulty);
    folder.run("run a.lcd --engine icarus --verilog mine.v").expect(1).says("X or Z after reset");
}

#[test]
fn a_picture_that_no_script_uses_fails_the_run_and_names_the_nearest_script() {
    let folder = Folder::new();
    folder.write("t/boot-screen.lcd", HELLO).write("t/menu.lcd", HELLO);
    for stray in [
        "t/boot_screen.txt",
        "t/Boot-Screen.pbm",
        "t/old/boot-screen.txt",
        "t/boot-screen.text",
        "t/boot-screen",
    ] {
        let made = if stray.ends_with("pbm") { "a.pbm" } else { "a.txt" };
        folder.run(&format!("run t/menu.lcd --out {made}")).expect(0);
        folder.write(stray, folder.text(made));
        let ran = folder.run("regress t --junit r.xml").expect(1).says("2 passed, 1 failed");
        ran.says(&format!("no script expects or loads {stray}"))
            .says("nearest script is t/boot-screen.lcd");
        assert!(folder.text("r.xml").contains("<failure"));
        std::fs::remove_file(folder.path(stray)).unwrap();
    }
}

#[test]
fn notes_and_loaded_images_are_harmless_and_scripts_without_a_picture_are_counted() {
    let folder = Folder::new();
    let blank = |width: usize, height: usize| {
        format!("P1 {width} {height}\n{}", "0".repeat(width * height))
    };
    folder
        .write("t/a.lcd", HELLO)
        .write("t/a.txt", "Ask about the contrast.\n# ...\n")
        .write("t/notes.txt", "...")
        .write("t/icon.pbm", blank(8, 8))
        .write("t/art/logo.pbm", blank(128, 80))
        .write("t/b.lcd", "chip hd66741\nimage art/logo.pbm\nset AMP=1 D=1")
        .write("t/c.pbm", blank(96, 40))
        .write("t/c.lcd", format!("image c.pbm\nat ddram 0\n{HELLO}"));
    folder.run("run t/c.lcd --out t/c.txt --out t/c.png").expect(0);
    let ran = folder.run("regress t").expect(0).says("3 passed, 0 failed");
    ran.says("no picture, so the glass was not compared: hd66726::a.lcd, hd66741::b.lcd")
        .says("a.lcd: it compared nothing")
        .says("t/a.txt is not compared");
    folder.run("regress t --require-pictures").expect(1).says("1 passed, 2 failed");
}

#[test]
fn every_picture_of_a_script_is_compared_and_a_damaged_one_is_refused() {
    let folder = Folder::new();
    folder.write("t/a.lcd", HELLO).run("run t/a.lcd --out t/a.pbm --out t/a.txt").expect(0);
    let picture = folder.text("t/a.txt");
    folder.write("t/a.txt", picture.replacen('#', ".", 1));
    folder.run("regress t").expect(1).says("the glass differs from t/a.txt");
    folder.write("t/a.txt", picture.replacen('#', "X", 1));
    folder.run("regress t").expect(2).says("t/a.txt:2: this looks like a picture");
    folder.run("run t/a.lcd --chip hd66724 --out t/a.txt").expect(0);
    folder.run("regress t").expect(2).says("begin that with `chip hd66724`");
    folder.write("t/a.txt", "").run("regress t").expect(2).says("t/a.txt: it is empty");
    folder.write("t/a.txt", folder.run("run t/a.lcd").out);
    folder.run("regress t").expect(2).says("t/a.txt:1: this looks like a picture");
}

#[test]
fn a_matching_picture_that_nobody_would_see_is_remarked_on() {
    let folder = Folder::new();
    folder
        .write("t/dark.lcd", HELLO.replace("AMP=1", "AMP=0"))
        .write("t/off.lcd", HELLO.replace("D=1", "D=0"))
        .write("t/good.lcd", HELLO);
    for name in ["dark", "off", "good"] {
        folder.run(&format!("run t/{name}.lcd --out t/{name}.txt")).expect(0);
    }
    let ran = folder
        .run("regress t")
        .expect(0)
        .says("dark.lcd: its picture matched, but AMP=0 leaves the glass blank");
    let ran = ran
        .says("off.lcd: its picture matched, but has no lit dot")
        .says("it raises blank-display");
    assert!(!ran.out.contains("good.lcd"), "{}", ran.out);
}

#[test]
fn a_bus_skips_the_scripts_that_cannot_use_it() {
    let folder = Folder::new();
    folder
        .write("t/a.lcd", HELLO)
        .write("t/keys.lcd", "press 0 0")
        .write("t/small.lcd", "chip hd66704\nclear");
    folder.run("run t/small.lcd --out t/small.txt").expect(0);
    let ran = folder
        .run("regress t --bus i80-8 --junit r.xml")
        .expect(0)
        .says("1 passed, 0 failed, 2 skipped");
    ran.says("skipped hd66704::small.lcd: the HD66704 has no i80-8 bus")
        .says("skipped hd66726::keys.lcd");
    assert_eq!(folder.text("r.xml").matches("<skipped").count(), 2);
    folder.run("regress t --bus i80-8 --chip hd66704").expect(2).says("no test is left");
    folder.write("t/typo.lcd", "txet").run("regress t --bus i80-8").expect(2).says("typo.lcd:1");
    folder.write("t/typo.lcd", "chip hd66704\ntxet");
    folder.run("regress t --bus i80-8").expect(2).says("typo.lcd:2: there is no statement");
}

#[test]
fn sound_logic_passes_with_a_font_that_has_no_blank_character() {
    let font: Vec<u8> =
        (0..8192u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 24) as u8 | 4).collect();
    // These are the tests that show cleared DDRAM.
    let filters = "--filter clear --filter cursor --filter address --filter nibbles --filter reset --filter demo";
    Folder::new()
        .write("font.bin", font)
        .run(&format!("regress --font font.bin --seed 1 {filters}"))
        .expect(0)
        .says(" passed, 0 failed");
}

#[test]
#[ignore = "needs iverilog"]
fn the_module_that_runs_is_named_and_so_is_a_top_that_does_not() {
    let folder = Folder::new();
    folder.write("a.lcd", "cmd 0C").run("verilog --chip hd66726 --out core.v").expect(0);
    let own = "run a.lcd --frames 0 --engine icarus --verilog core.v";
    assert_eq!(folder.run(own).expect(0).err, "note: running module hd66726 of core.v\n");
    folder.write("top.v", "module board; shell s(); endmodule\nmodule shell; hd66726 lcd(); endmodule\nmodule other; /* hd66726 */ initial $display(\"\\\" hd66726\"); endmodule");
    folder
        .run(&format!("{own} --verilog top.v"))
        .expect(0)
        .says("What holds it is NOT simulated: shell, board.");
    folder
        .write("no.v", "// module hd66726\n")
        .run("run a.lcd --engine icarus --verilog no.v")
        .expect(2)
        .says("no module hd66726");
    folder.write("my \"top\".v", "module board;\n wire;\nendmodule");
    let mut command = folder.command(crate::HD667XX, &format!("{own} --verilog"));
    crate::finish(command.arg("my \"top\".v")).says("my__top_.v:2: syntax error");
}

/// Each of these faults once passed the whole regression.
#[test]
#[ignore = "needs verilator"]
fn faults_that_show_only_under_traffic_are_caught_on_every_bus() {
    let folder = Folder::new();
    folder.run("verilog --flat --out sound.v").expect(0);
    // One build holds them all, and the environment says which is on.
    let faults = [
        (
            "memory_answer <= 8'h0;",
            "memory_answer <= (fault == 1 && !memory_refusing && address_valid) ? 8'h5a : 8'h0;",
        ),
        ("drivers_segments <= drivers_shift;", "drivers_segments <= drivers_shift ^ {96{spoilt}};"),
        (
            "keys_scan_1 <= ~host_db_second;",
            "keys_scan_1 <= ~host_db_second | (fault == 4 && keys_scan_1 != 0 && ~host_db_second != 0 ? keys_scan_1 : 8'h0);",
        ),
        (
            "\n\n  // hd66726\n",
            "\ninteger fault = $c(\"atoi(getenv(\\\"FAULT\\\"))\");\nreg spoilt = 0;\nalways @(posedge clk) if (dots_starting) spoilt <= (fault == 2 && decoder_storing) || (fault == 3 && decoder_fetching);\n",
        ),
    ];
    let faulty = faults
        .iter()
        .fold(folder.text("sound.v"), |verilog, (right, wrong)| edited(&verilog, right, wrong));
    folder.write("mine.v", faulty);
    for (fault, tests, result) in [
        (0, "during_the_scan --filter dummy --filter moving", "21 passed, 0 failed"),
        (1, "reads_during_the_scan", "0 passed, 5 failed"),
        (1, "dummy_reads", "0 passed, 5 failed"),
        (2, "writes_during_the_scan", "0 passed, 5 failed"),
        (3, "reads_during_the_scan", "0 passed, 5 failed"),
        (4, "moving_keys", "0 passed, 1 failed"),
    ] {
        let arguments =
            format!("regress --engine verilator --verilog mine.v --seed 1 --filter {tests}");
        let mut command = folder.command(crate::HD667XX, &arguments);
        let ran = crate::finish(command.env("FAULT", fault.to_string())).says(result);
        // The cause is the first difference, and not that no row was judged after it.
        assert!(!ran.out.contains("the scan has stopped"), "{}", ran.out);
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn an_error_that_the_users_verilog_raises_fails_the_run() {
    let folder = Folder::new();
    folder.run("verilog --chip hd66704 --out core.v").expect(0);
    let checks = "always @(posedge clk) begin\n if (contrast == 1) $error(\"one\");\n if (contrast == 2) $finish;\n \
                  assert (contrast != 3);\n if (contrast == 4) $fatal;\n if (contrast == 5) $write(\".\");\n \
                  if (contrast == 6) begin $write(\"six: \"); $error(\"late\"); end\nend\nendmodule";
    folder.write("mine.v", folder.text("core.v").replacen("endmodule", checks, 1));
    for engine in ["verilator", "icarus"] {
        for (contrast, status) in [(1, 1), (2, 1), (3, 1), (4, 1), (5, 0), (6, 1)] {
            let ran = folder
                .write("a.lcd", format!("chip hd66704\nset CT={contrast}\nwait 1 clocks"))
                .run(&format!("run a.lcd --frames 0 --engine {engine} --verilog mine.v"))
                .expect(status);
            assert_eq!(ran.err.contains("stopped"), status == 1, "{}", ran.err);
        }
    }
}

#[test]
#[ignore = "needs verilator"]
fn a_fault_that_no_picture_shows_is_noted_and_fails_in_lockstep() {
    let folder = Folder::new();
    folder.write("t/a.lcd", HELLO).run("run t/a.lcd --out t/a.txt").expect(0);
    folder.run("verilog --out core.v").expect(0);
    let faulty = edited(&folder.text("core.v"), "assign m = row_polarity;", "assign m = 0;");
    folder.write("mine.v", faulty);
    for command in ["regress t", "run t/a.lcd"] {
        let run =
            |rest: &str| folder.run(&format!("{command} --engine verilator --verilog {rest}"));
        run("mine.v").expect(0).says("would fail with --lockstep").says("`m` was 0");
        run("mine.v --lockstep").expect(1).says("`m` was 0");
        let ran = run("core.v").expect(0);
        assert!(!(ran.out + &ran.err).contains("lockstep"));
    }
}
