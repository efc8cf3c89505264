//! Stands for the programs that were written against commits d93d6eb and b35f8be. Like them, it is
//! never edited to fit a change: if it stops compiling or passing, the change breaks a user.
//!
//! Each crate has a module, which first states the crate's public items as they were released and
//! then runs a few small programs. A function that is not a test is there only to be compiled.

#![allow(dead_code, clippy::too_many_arguments, clippy::type_complexity)]

#[macro_use]
mod shapes;

mod b35f8be;
mod chips;
mod constraints;
mod driver;
mod font;
mod hdl;
mod model;
mod synth;
mod testbench;
mod waveforms;

type Fallible = Result<(), Box<dyn std::error::Error>>;

/// The paths in a source's `use a::B;` and `use a::{B, C as D};`.
fn imports(source: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for rest in source.split("\nuse ").skip(1) {
        let (module, names) = rest.split(';').next().unwrap().rsplit_once("::").unwrap();
        let names = names.split(['{', ',', '}']).filter_map(|name| name.split_whitespace().next());
        paths.extend(names.map(|name| format!("{module}::{name}")));
    }
    paths
}

/// An import that is not used is a warning, so each of these paths is used too.
#[test]
fn every_released_path_is_imported() {
    let sources = [
        include_str!("chips.rs"),
        include_str!("constraints.rs"),
        include_str!("driver.rs"),
        include_str!("font.rs"),
        include_str!("hdl.rs"),
        include_str!("model.rs"),
        include_str!("synth.rs"),
        include_str!("testbench.rs"),
        include_str!("waveforms.rs"),
    ];
    let imported: Vec<String> =
        sources.into_iter().chain(b35f8be::SOURCES).flat_map(imports).collect();
    let released = include_str!("../paths.txt").lines().map(String::from);
    let missing: Vec<String> = released.filter(|path| !imported.contains(path)).collect();
    assert!(missing.is_empty(), "not imported: {missing:#?}");
}
