//! What each crate may depend on, by `cargo tree`.

use crate::cargo;
use std::collections::BTreeSet;

/// The crates in a package's tree, itself included, each as `name vVERSION`.
fn tree(package: &str, options: &str) -> BTreeSet<String> {
    let printed = cargo(&format!("tree --prefix none --package hd667xx-{package} {options}"));
    printed.lines().map(|line| line.split(" (").next().unwrap().into()).collect()
}

fn among(tree: &BTreeSet<String>, starts: &[&str]) -> Vec<String> {
    tree.iter().filter(|name| starts.iter().any(|start| name.starts_with(start))).cloned().collect()
}

#[test]
fn each_crate_knows_nothing_of_what_it_must_not() {
    const LOGIC: [&str; 3] = ["rust-hdl", "hd667xx-hdl", "hd667xx-kit"];
    let forbidden: [(&str, &[&str]); 13] = [
        ("chips", &["hd667xx"]),
        ("model", &["hd667xx"]),
        ("kit", &["hd667xx"]),
        ("io", &["hd667xx"]),
        ("font", &LOGIC),
        ("constraints", &LOGIC[1..]),
        ("hdl", &["hd667xx-io", "hd667xx-model"]),
        ("waveforms", &["rust-hdl", "hd667xx-script"]),
        ("drawing", &["rust-hdl", "hd667xx-script"]),
        ("script", &["rust-hdl", "hd667xx-model", "hd667xx-testbench"]),
        ("review", &["rust-hdl", "hd667xx-testbench"]),
        ("c", &["hd667xx-synth", "hd667xx-constraints"]),
        ("synth", &["hd667xx-testbench"]),
    ];
    for (package, starts) in forbidden {
        // The blocks' tests use the testbench.
        let dev = if package == "hdl" { "" } else { ",dev" };
        let mut others = tree(package, &format!("--all-features --edges normal,build{dev}"));
        others.retain(|name| !name.starts_with(&format!("hd667xx-{package} ")));
        assert_eq!(among(&others, starts), [""; 0], "{package}");
    }
    // Only the `prelude` needs the modules with a display port.
    let rest =
        tree("testbench", "--no-default-features --features signoff,archives --edges normal,build");
    assert_eq!(among(&rest, &["hd667xx-synth", "hd667xx-constraints"]), [""; 0]);
    assert_eq!(among(&tree("driver", "--edges normal,build"), &LOGIC), [""; 0]);
    assert_eq!(among(&tree("testbench", "--edges normal"), &LOGIC[1..]).len(), 2);
}

#[test]
fn a_firmware_test_on_the_model_builds_at_most_60_crates() {
    let mut crates = tree("testbench", "--no-default-features --edges normal,build");
    crates.extend(tree("driver", "--edges normal,build"));
    assert!((20..=60).contains(&crates.len()), "{} crates: {crates:#?}", crates.len());
    assert_eq!(among(&crates, &["rust-hdl"]), [""; 0]);
}
