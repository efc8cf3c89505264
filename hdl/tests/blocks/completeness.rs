//! No block goes without a test.

use std::{fs, path::Path};

/// The trimmed lines of all Rust files at or below `path`.
fn lines(path: &Path) -> Vec<String> {
    if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| lines(&entry.unwrap().path())).collect()
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        fs::read_to_string(path).unwrap().lines().map(|line| line.trim().into()).collect()
    } else {
        Vec::new()
    }
}

/// The name that follows `prefix` at the start of a line.
fn name_after<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    line.strip_prefix(prefix)?.split(|c: char| !c.is_alphanumeric()).next()
}

#[test]
fn every_block_has_a_test() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (source, tests) = (lines(&package.join("src")), lines(&package.join("tests/blocks")));
    let mut blocks: Vec<_> = (0..source.len())
        .filter(|&at| source[at].starts_with("#[") && source[at].contains("DocumentedBlock!"))
        .filter_map(|at| source[at..].iter().find(|line| !line.starts_with(['#', '/'])))
        .filter_map(|line| name_after(line, "pub struct "))
        .collect();
    assert!(blocks.contains(&"Core") && blocks.contains(&"Registers"), "found only {blocks:?}");

    for line in &tests {
        let core = line.starts_with("#[hdl_test(Chip::").then_some("Core");
        let tested = core.or(name_after(line, "#[hdl_test(Top::block("));
        blocks.retain(|&block| Some(block) != tested);
    }
    assert!(blocks.is_empty(), "tests/blocks/ has no `#[hdl_test(Top::block(…))]` for {blocks:?}");
}
