//! No command destroys a user's file, leaves one of its own behind, or lets a file speak to the terminal.

use crate::{Folder, HD667XX};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Duration;

const HELLO: &str = "fill segram 00\nat ddram 0\ntext \"Hello\"\nset BT=2 CT=20 AMP=1 D=1\n";

impl Folder {
    /// The command is refused with these `words`, and leaves `file` as it was.
    #[track_caller]
    fn keeps(&self, file: &str, arguments: &str, words: &str) {
        let before = self.bytes(file);
        self.run(arguments).expect(2).says(words);
        assert!(self.bytes(file) == before, "{arguments}");
    }

    fn names(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap().map(Result::unwrap);
        let mut names = Vec::from_iter(entries.map(|one| one.file_name().into_string().unwrap()));
        names.sort();
        names
    }
}

#[test]
fn an_input_is_known_by_any_path() {
    let folder = Folder::new();
    folder.write("a.lcd", HELLO).run("run a.lcd --vcd c.vcd").expect(0);
    for path in ["new/../c.vcd", "./a/b/../../c.vcd"] {
        folder.keeps("c.vcd", &format!("decode c.vcd --vcd {path}"), "also an input");
    }
    folder.run("decode c.vcd --out a.png --out new/../a.png").expect(2).says("another output");
    assert!(!folder.path("new").exists());
    folder.run("decode c.vcd --out new/../b.png").expect(0);
    assert!(folder.bytes("new/../b.png").starts_with(b"\x89PNG"));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(".", folder.path("here")).unwrap();
        folder.keeps("c.vcd", "decode c.vcd --vcd none/../here/c.vcd", "also an input");
        folder.run_on("decode /dev/stdin --vcd c.vcd", "c.vcd").expect(2).says("also an input");
    }
}

#[test]
fn every_command_keeps_what_it_reads() {
    let folder = Folder::new();
    folder.write("t/a.lcd", HELLO).write("t/b.lcd", HELLO).run("regress t --update").expect(0);
    folder.run("font --out f.bin").expect(0);
    for name in ["f.xml", "cu/report.json", "d/hd66726.png"] {
        folder.write(name, folder.bytes("f.bin"));
    }
    folder.keeps("t/a.txt", "regress t --junit t/a.txt", "also an input");
    folder.keeps("t/a.txt", "regress t --filter b.lcd --junit t/a.txt", "also an input");
    folder.keeps("f.bin", "regress t --font f.bin --junit f.bin", "also an input");
    folder.keeps("f.xml", "regress missing --font f.xml --junit f.xml", "missing");
    folder.keeps("d/hd66726.png", "demo --font d/hd66726.png --out d", "also an input");
    folder.write("t/0.lcd", "txet").keeps("t/a.txt", "regress t --junit t/a.txt", "txet");
    folder.write("in", "save! f.bin\n").run_on("live --font f.bin", "in").says("also an input");
    assert_eq!(folder.bytes("f.bin").len(), 8192);
}

#[test]
fn an_output_is_renewed_even_among_the_scripts() {
    let folder = Folder::new();
    folder.write("t/a.lcd", HELLO);
    for _ in 0..2 {
        folder.run("regress t --junit t/results.xml").expect(0);
        folder.run("regress t --junit t/results.txt").expect(0);
        folder.run("run t/a.lcd --out a.png --vcd a.vcd --report a.html").expect(0);
    }
    assert!(!folder.text("t/results.xml").contains("<failure"));
}

#[test]
fn font_renews_its_own_files_and_keeps_edited_ones() {
    let folder = Folder::new();
    folder.write("a.txt", format!("41\n{}", "#....#\n".repeat(8)));
    for out in ["s.png", "s.txt", "s.bin"] {
        for input in ["", " a.txt", " a.txt", ""] {
            folder.run(&format!("font{input} --out {out}")).expect(0);
        }
    }
    folder.write("s.txt", folder.text("s.txt").replacen("......", "..##..", 1));
    folder.keeps("s.txt", "font --out s.txt", "has been edited");
    folder.run("font s.txt --out s.bin").expect(0);

    // As a paint program saves it.
    let mut decoder = png::Decoder::new(std::io::Cursor::new(folder.bytes("s.png")));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let (info, mut painted) = (reader.next_frame(&mut pixels).unwrap(), Vec::new());
    pixels[0] ^= 0xFF;
    let mut encoder = png::Encoder::new(&mut painted, info.width, info.height);
    encoder.set_color(info.color_type);
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    folder.write("s.png", painted).keeps("s.png", "font --out s.png", "has been edited");
    folder.write("s.bin", "a bitstream").keeps(
        "s.bin",
        "font --out s.bin",
        "not from this command",
    );
}

#[test]
fn a_read_only_file_stays() {
    let folder = Folder::new();
    folder.write("t/a.lcd", HELLO).run("regress t --update").expect(0);
    folder.write("a.png", "mine");
    for name in ["a.png", "t/a.txt"] {
        let mut permissions = folder.path(name).metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(folder.path(name), permissions).unwrap();
    }
    folder.keeps("a.png", "run t/a.lcd --out a.png", "read-only");
    let picture = folder.text("t/a.txt");
    folder.write("t/a.lcd", HELLO.replace("Hello", "Hi"));
    folder.run("regress t --update").expect(1).says("read-only");
    assert_eq!(folder.text("t/a.txt"), picture);
}

#[test]
fn a_run_that_is_killed_leaves_no_draft_and_no_green_junit_file() {
    let folder = Folder::new();
    folder.write("t/a.lcd", HELLO).run("regress t --junit out/r.xml").expect(0);
    folder.write("t/a.lcd", format!("{HELLO}read 1\nwait 3000 s\n"));
    for arguments in ["run t/a.lcd --vcd out/a.vcd --out out/a.gif", "regress t --junit out/r.xml"]
    {
        let mut child = folder.command(HD667XX, arguments).stdout(Stdio::piped()).spawn().unwrap();
        // Its first line comes once it is under way.
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(folder.names("out"), ["r.xml"], "{arguments}");
    }
    assert!(folder.text("out/r.xml").contains("stopped before its end"));
}

#[test]
fn nor_does_a_mistake_in_an_option() {
    let folder = Folder::new();
    for (arguments, cause) in
        [("--strct --junit r.xml", "--strct"), ("--junit=r.xml --shard 5/4", "5/4")]
    {
        folder.write("t/a.lcd", HELLO).run("regress t --junit r.xml").expect(0);
        folder.run(&format!("regress t {arguments}")).expect(2);
        let results = folder.text("r.xml");
        assert!(results.contains("<failure") && results.contains(cause), "{results}");
    }
}

#[test]
fn failures_never_share_a_waveform() {
    let (folder, long) = (Folder::new(), "x".repeat(250));
    let names = ["a/b", "a_b", "a b", &long];
    names.iter().for_each(|name| _ = folder.write(&format!("t/{name}.lcd"), "expect 41"));
    folder.run("regress t --keep kept --seed 1").expect(1);
    let waveforms = folder.names("kept").into_iter().filter(|name| name.ends_with(".vcd"));
    assert_eq!(waveforms.count(), names.len());
    assert!(folder.path("kept/hd66726-a_b.lcd-1.vcd").exists());
}

#[test]
fn live_ends_when_its_output_is_closed() {
    let inputs: &[&str] = if cfg!(unix) { &["show\n", ""] } else { &["show\n"] };
    for input in inputs {
        let folder = Folder::new();
        let mut command = folder.command(HD667XX, "live");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let _ = child.stdin.as_mut().unwrap().write_all(input.as_bytes());
        // This is patience, and measures no speed.
        let has_ended = (0..1200).any(|_| {
            std::thread::sleep(Duration::from_millis(50));
            child.try_wait().unwrap().is_some()
        });
        let _ = child.kill().and_then(|()| child.wait());
        assert!(has_ended, "{input:?}");
    }
}

/// Compiling all the lines again for each picture would make a long session slower and slower.
#[test]
fn live_saves_a_picture_without_going_through_its_lines_again() {
    let folder = Folder::new();
    folder.write("dot.pbm", "P1 1 1 1");
    let mut command = folder.command(HD667XX, "live --chip hd66741");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    writeln!(child.stdin.as_mut().unwrap(), "image dot.pbm").unwrap();
    assert_eq!(answers.next().unwrap(), "ok");
    std::fs::remove_file(folder.path("dot.pbm")).unwrap();
    writeln!(child.stdin.take().unwrap(), "save a.txt").unwrap();
    assert_eq!(answers.next().unwrap(), "saved a.txt");
    child.wait().unwrap();
}

#[test]
#[cfg(unix)]
fn no_control_character_of_a_file_or_its_name_reaches_the_terminal() {
    const EVIL: &str = "\u{1B}]0;x\u{7}\u{9B}2J\u{202E}\r";
    let folder = Folder::new();
    let evil = EVIL.trim_end();
    folder.write(&format!("t/{EVIL}.lcd"), "data 41\nexpect 42").write("a.lcd", HELLO);
    folder.write("b.lcd", format!("image {evil}.png")).write("in", format!("save {evil}.lcd\n"));
    folder.run("run a.lcd --vcd a.vcd").expect(0);
    folder.write("a.vcd", folder.text("a.vcd").replace("module ", "module \u{9B}2J\u{7F}"));
    for arguments in [
        format!("run t/{EVIL}.lcd"),
        format!("run a.lcd t/{EVIL}.lcd"),
        format!("run {EVIL}"),
        format!("compare t/{EVIL}.lcd a.lcd"),
        "regress t".into(),
        "regress t --list".into(),
        "run b.lcd --chip hd66741".into(),
        "live".into(),
        "decode a.vcd".into(),
        "decode a.vcd --json".into(),
    ] {
        let ran = folder.run_on(&arguments, "in");
        let printed = ran.out + &ran.err;
        let is_obeyed = |c: char| c.is_control() && c != '\n' || c == '\u{202E}';
        assert!(!printed.is_empty() && !printed.contains(is_obeyed), "{arguments:?}: {printed:?}");
    }
}
