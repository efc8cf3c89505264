//! The layout that docs/maintaining/architecture.md describes holds.

mod dependencies;
mod imports;

use std::path::{Path, PathBuf};
use std::process::Command;

/// What a cargo command prints, in the project's folder.
fn cargo(arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments.split(' ')).arg("--locked");
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The folders of the crates that are published.
fn crate_folders() -> Vec<PathBuf> {
    let metadata: serde_json::Value =
        serde_json::from_str(&cargo("metadata --no-deps --format-version 1")).unwrap();
    let published = metadata["packages"].as_array().unwrap().iter();
    let manifests = published.filter(|package| package["publish"].is_null());
    manifests
        .map(|package| Path::new(package["manifest_path"].as_str().unwrap()).with_file_name(""))
        .collect()
}

#[test]
fn the_drawing_of_the_dot_pipeline_has_each_numbered_signal_at_its_stage() {
    let page = include_str!("../../docs/maintaining/architecture.md");
    let drawing = page.split("stage  block").nth(1).unwrap().split("```").next().unwrap();
    let mut stage = "";
    let mut drawn = Vec::new();
    for line in drawing.lines().skip(1) {
        stage = line.get(..4).map(str::trim).filter(|start| !start.is_empty()).unwrap_or(stage);
        drawn.extend(line.split([' ', ',', ':']).map(|word| (word, stage)));
    }
    let mut count = 0;
    for block in ["dots", "fetch", "cursor", "icons", "segments"] {
        let file = format!("{}/hdl/src/display/{block}.rs", env!("CARGO_MANIFEST_DIR"));
        let source = std::fs::read_to_string(file).unwrap();
        for (name, _) in source.lines().filter_map(|line| line.trim().split_once(": ")) {
            let name = name.trim_start_matches("pub ");
            if let Some((_, stage)) =
                name.rsplit_once('_').filter(|(_, end)| end.parse::<u8>().is_ok())
            {
                assert!(drawn.contains(&(name, stage)), "{name} of {block}");
                count += 1;
            }
        }
    }
    assert!(count > 20);
}
