//! The layout that docs/architecture.md describes holds.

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
