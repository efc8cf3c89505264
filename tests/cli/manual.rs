//! The manual's examples show what its text says.
//!
//! Each `lcd` fence is run as a script at the manual's 3 V, and each `sh` fence as commands, a page at a time.
//!
//! - A `text` fence that follows holds lines of what is printed, in their order. A glass that is not
//!   blank must be among them, without its frame and its blank lines.
//! - Every warning and hint must be named in that fence, or in the words up to the next example.

use crate::{Folder, HD667XX, Ran, files, finish, read, read_project};
use hd667xx_testbench::in_parallel;
use std::path::{Path, PathBuf};

/// Lines that start with this are not run here. `.ci/run` runs them.
const ELSEWHERE: &str = "cargo ";
/// The simulated logic takes the place of a board on this port, and this of its loader.
const PORT: &str = "/dev/ttyUSB1";
const LOADER: &str = "#!/bin/sh\ntest -s \"$1\"\n";
/// A fence with one of these needs more than Rust.
const TOOLS: [&str; 3] = ["hd667xx synth ", "--engine verilator", "iverilog "];
/// It proves a chip and builds it.
const SLOW_PAGE: &str = "docs/guides/make-your-own-chip.md";

fn pages() -> Vec<PathBuf> {
    let groups = ["", "start", "guides", "reference", "reference/chips", "maintaining"];
    let manual = groups.iter().flat_map(|group| files(&format!("docs/{group}"), "md"));
    files(".", "md").into_iter().chain(manual).collect()
}

struct Example {
    is_script: bool,
    source: String,
    /// The `text` fence after it, and all that the page says up to the next example.
    shown: String,
    prose: String,
}

fn examples(page: &Path) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut follows = false;
    for (index, part) in read(page).split("```").enumerate() {
        let (language, body) =
            part.split_once('\n').filter(|_| index % 2 == 1).unwrap_or(("", part));
        match (language, examples.last_mut()) {
            ("lcd" | "sh", _) => {
                let (shown, prose) = Default::default();
                examples.push(Example {
                    is_script: language == "lcd",
                    source: body.into(),
                    shown,
                    prose,
                });
                follows = true;
            }
            (_, Some(example)) => {
                follows &= !(language.is_empty() && body.contains("\n#"));
                example.shown += if follows && language == "text" { body } else { "" };
                example.prose += if follows { body } else { "" };
            }
            _ => {}
        }
    }
    examples
}

/// The lines that were printed, with the glass cut to its dots.
fn printed(ran: &Ran) -> Vec<(bool, String)> {
    let lines = ran.out.lines().chain(ran.err.lines());
    let lines =
        lines.map(|line| (line.starts_with('│'), line.trim_matches('│').trim_end().to_string()));
    lines.filter(|(_, line)| !line.is_empty()).collect()
}

fn check(page: &Path, example: &Example, ran: &Ran) {
    let context = || format!("{page:?}:\n{}\nprinted:\n{}{}", example.source, ran.out, ran.err);
    assert_eq!(ran.status, 0, "{}", context());
    let mut shown =
        example.shown.lines().map(str::trim_end).filter(|line| !line.is_empty()).peekable();
    for (is_glass, line) in printed(ran) {
        let is_shown = shown.next_if_eq(&&*line).is_some();
        assert!(is_shown || !is_glass, "the page does not show this glass in {}", context());
        let finding = line.strip_prefix("warning[").or(line.strip_prefix("hint["));
        if let Some((code, _)) = finding.and_then(|rest| rest.split_once(']')) {
            assert!(example.prose.contains(code), "{code} is not announced in {}", context());
        }
    }
    assert_eq!(shown.next(), None, "a line is not printed in {}", context());
}

/// Runs a page's examples in a folder that has the project's `examples/`, and counts them.
fn follow(page: &Path) -> usize {
    let (folder, examples) = (Folder::new(), examples(page));
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"), &folder.path("examples"));
    let paths = std::env::var_os("PATH").unwrap_or_default();
    let own = Path::new(HD667XX).parent().unwrap().to_path_buf();
    folder.write("loader/iceprog", LOADER).tool("chmod", "+x loader/iceprog").expect(0);
    let paths = std::env::join_paths(
        [own, folder.path("loader")].into_iter().chain(std::env::split_paths(&paths)),
    )
    .unwrap();
    for example in &examples {
        let ran = if example.is_script {
            folder.write("example.lcd", &example.source).run("run example.lcd --lockstep --vci 3")
        } else {
            let source = example.source.replace(PORT, "simulated");
            let lines = source.lines().filter(|line| !line.starts_with(ELSEWHERE));
            let mut shell = folder.command("sh", "-ec");
            finish(shell.arg(lines.collect::<Vec<_>>().join("\n")).env("PATH", &paths))
        };
        check(page, example, &ran);
        assert!(
            !example.is_script || !example.shown.is_empty(),
            "{page:?} has a script that shows nothing"
        );
    }
    examples.len()
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        match entry.path() {
            path if path.is_dir() => copy(&path, &to.join(entry.file_name())),
            path => _ = std::fs::copy(path, to.join(entry.file_name())).unwrap(),
        }
    }
}

fn follow_pages(with_tools: bool) -> usize {
    let needs_tools = |example: &Example| TOOLS.iter().any(|tool| example.source.contains(tool));
    let pages = pages().into_iter().filter(|page| !page.ends_with(SLOW_PAGE));
    let pages = pages.filter(|page| examples(page).iter().any(needs_tools) == with_tools);
    in_parallel(&Vec::from_iter(pages), None, |page| follow(page)).into_iter().sum()
}

#[test]
#[cfg_attr(not(unix), ignore = "needs sh")]
fn every_example_shows_what_its_page_says() {
    assert!(follow_pages(false) >= 12);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icepack, verilator and iverilog"]
fn so_does_every_example_that_needs_other_tools() {
    assert!(follow_pages(true) >= 6);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icepack and iverilog"]
fn slow_and_every_example_for_a_chip_of_your_own() {
    assert!(follow(&Path::new(env!("CARGO_MANIFEST_DIR")).join(SLOW_PAGE)) >= 5);
}

/// The lines of an HD66726's `.txt` picture, read through the built-in font.
pub fn text_on(picture: &str) -> Vec<String> {
    let rows: Vec<&[u8]> = picture.lines().map(str::as_bytes).collect();
    let letter = |line: usize, column: usize| {
        let dots = |row: usize| {
            rows[1 + 8 * line + row][6 * column..][..6]
                .iter()
                .fold(0, |bits, &dot| bits << 1 | u8::from(dot == b'#'))
        };
        let is_shown = |&code: &u8| {
            (0..8).all(|row| hd667xx_font::BUILT_IN[usize::from(code) << 4 | row] == dots(row))
        };
        (b' '..=b'~').find(is_shown).map_or('?', char::from)
    };
    (0..5)
        .map(|line| {
            (0..16).map(|column| letter(line, column)).collect::<String>().trim_end().into()
        })
        .collect()
}

#[test]
fn the_first_script_shows_hello_at_a_voltage_that_suits_a_real_glass() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/start/first-screen.md");
    let script = examples(&page).into_iter().find(|example| example.is_script).unwrap().source;
    let folder = Folder::new();
    let ran = folder
        .write("hello.lcd", script)
        .run("run hello.lcd --threshold 1.64 --out hello.txt")
        .expect(0);
    assert_eq!(ran.err, "");
    assert_eq!(text_on(&folder.text("hello.txt")), ["Hello", "", "", "", ""]);
}

#[test]
fn the_pictures_of_the_demos_are_what_the_demos_draw() {
    let (folder, mut count) = (Folder::new(), 0);
    for image in files("docs/images", "png") {
        let name = image.file_stem().unwrap().to_str().unwrap();
        if name.starts_with("hd667") {
            folder.run(&format!("demo --chip {name} --out .")).expect(0);
            assert!(
                folder.bytes(&format!("{name}.png")) == std::fs::read(&image).unwrap(),
                "{image:?}"
            );
            count += 1;
        }
    }
    assert!(count > 0 && read_project("README.md").contains("docs/images/hd66726.png"));
}

/// The anchors that a page's headings get.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    read(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let text = read(&page);
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(
                target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor.into())),
                "{page:?} links to {link}"
            );
        }
    }
}

#[test]
fn the_index_has_every_page_and_a_newcomer_has_under_12000_words_to_read() {
    let (docs, index) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"), read_project("docs/README.md"));
    for page in pages().iter().filter(|page| !page.ends_with("README.md")) {
        let link = hd667xx_io::input::portable(page.strip_prefix(&docs).unwrap());
        assert!(index.contains(&format!("]({link})")), "{link}");
    }
    let first = ["docs/start", "docs/guides"].into_iter().flat_map(|group| files(group, "md"));
    let words: usize = first.map(|page| read(&page).split_whitespace().count()).sum();
    assert!(words < 12_000, "{words}");
}
