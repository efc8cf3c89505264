//! `regress`.

use crate::Folder;
use crate::run::HELLO;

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
    ran.says("expected  ")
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
    let (sound, right) = (folder.text("mine.v"), "drivers_row_polarity <= frames_m;");
    assert!(sound.contains(right));
    folder.write(
        "mine.v",
        sound.replace(right, "drivers_row_polarity <= frames_m & ~fields_sgs_bits_0;"),
    );
    let own = "--engine verilator --verilog mine.v";
    folder
        .run(&format!("regress {own} --filter lockstep::serial --seed 1 --keep k"))
        .expect(1)
        .says("M flipped")
        .says("shrunk to");
    let script = "k/hd66704-lockstep-serial-1.lcd";
    assert!(folder.text(script).lines().count() <= 10, "{}", folder.text(script));
    folder.run(&format!("run {script} {own}")).expect(1).says("M flipped");
    folder.run(&format!("run {script}")).expect(0);
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_fails_on_an_output_that_is_x_after_reset() {
    let folder = Folder::new();
    folder.write("a.lcd", HELLO).run("verilog --out mine.v").expect(0);
    folder.run("run a.lcd --engine icarus --verilog mine.v --lockstep --strict").expect(0);
    let (sound, right) = (folder.text("mine.v"), "reg drivers_row_polarity = 1'h0;");
    assert!(sound.contains(right));
    folder.write("mine.v", sound.replace(right, "reg drivers_row_polarity;"));
    folder.run("run a.lcd --engine icarus --verilog mine.v").expect(1).says("X or Z after reset");
}
