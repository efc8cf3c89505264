//! Mistakes get status 2, a cause and a fix, and leave no file.

use crate::Folder;
use crate::run::HELLO;

#[test]
fn a_mistake_in_a_script_names_its_line_and_leaves_no_file() {
    for (script, words) in [
        ("txet \"a\"", "Did you mean `text`"),
        ("cmd 0G", "no hexadecimal byte"),
        ("data 100", "more than a byte"),
        ("set NL=8", "from 0 to 7"),
        ("set NW=1", "on the HD66726 there is no field `NW`"),
        ("at ddram 50", "000-04F"),
        ("text \"é\"", "set RL1=1"),
        ("text \"open", "never ends"),
        ("data {01,", "never closed"),
        ("wait 10", "ms, us, s"),
        ("wait 9999 s", "limit"),
        ("wait 1e300 frames", "limit"),
        ("press 4 0", "from 0 to 3"),
        ("image none.png", "cannot read"),
        ("read 1\nchip hd66704", "write-only"),
        ("text \"a\"\nchip hd66741", "only graphics"),
        ("clear\nchip hd66741", "fill cgram 00"),
        ("bus i80-8\nchip hd66704", "it has serial and m68-4"),
        ("scan 00\nbus m68-8", "serial bus only"),
    ] {
        let folder = Folder::new();
        folder
            .write("a.lcd", format!("wait 3000 s\n{script}"))
            .run("run a.lcd --out a.png --vcd a.vcd")
            .expect(2)
            .says("a.lcd:2: ")
            .says(words);
        assert_eq!(folder.path("").read_dir().unwrap().count(), 1, "{script}");
    }
}

#[test]
fn a_bad_option_leaves_no_file_and_overwrites_no_input() {
    let folder = Folder::new();
    folder.write("a.lcd", HELLO).write("short.bin", [0; 100]);
    for (arguments, words) in [
        ("run a.lcd --out a.png --out a.jpg", ".png, .gif, .txt or .pbm"),
        ("run a.lcd --out a.png --vcd a.lcd", "also an input"),
        ("run a.lcd --out a.png --vcd a.lcd/a.vcd", "cannot write"),
        ("run a.lcd --vcd a.ghw", "this would be no GHW file; end its name in .vcd"),
        ("run a.lcd --vcd a.vcd.GZ", "no GZ file"),
        ("run a.lcd --report a.pdf", "end its name in .html"),
        ("regress --junit a.json", "end its name in .xml"),
        ("verilog --out a.vhd", "end its name in .v"),
        ("run a.lcd --font short.bin", "8192"),
        ("run a.lcd --chip hd6672", "Did you mean"),
        ("run a.lcd --osc 50", "1 kHz to 6.25 MHz"),
        ("run a.lcd --frames 99999999999", "limit"),
        ("run a.lcd --dot 42,0 --vcd a.vcd", "0 to 41"),
        ("run short.bin", "no script"),
        ("run none.lcd", "none.lcd: cannot read"),
        ("decode a.lcd --out a.png", "a.lcd"),
        ("synth --chip hd66741 --board cu --direct --out .", "panel port"),
        ("regress --filter nothing", "--list"),
    ] {
        folder.run(arguments).expect(2).says(words);
        assert_eq!(
            (folder.path("").read_dir().unwrap().count(), folder.text("a.lcd")),
            (2, HELLO.into()),
            "{arguments}"
        );
    }
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let folder = Folder::new();
    folder.write("a.lcd", HELLO);
    for (arguments, package) in [
        ("run a.lcd --engine icarus", "iverilog"),
        ("run a.lcd --engine verilator", "verilator"),
        ("synth --board cu --out b", "yosys"),
    ] {
        let ran =
            crate::finish(folder.command(crate::HD667XX, arguments).env("PATH", folder.path("")));
        ran.expect(1).says(&format!("apt install {package}"));
    }
}

#[test]
#[cfg(unix)]
#[ignore = "needs iverilog"]
fn half_of_icarus_fails_no_test_and_is_named() {
    let (folder, paths) = (Folder::new(), std::env::var_os("PATH").unwrap());
    let mut compilers = std::env::split_paths(&paths).map(|path| path.join("iverilog"));
    let compiler = compilers.find(|path| path.is_file()).unwrap();
    std::os::unix::fs::symlink(compiler, folder.path("iverilog")).unwrap();
    let arguments = "regress --chip hd66704 --filter reset --engine icarus --junit a.xml";
    let ran = crate::finish(folder.command(crate::HD667XX, arguments).env("PATH", folder.path("")));
    let ran = ran.expect(1).says("`vvp` is not installed");
    assert!(!ran.out.contains("FAILED") && !folder.path("a.xml").exists(), "{}", ran.out);
}
