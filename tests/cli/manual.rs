//! The manual's examples are true.

use crate::{Folder, files, read};
use std::path::PathBuf;

fn pages() -> Vec<PathBuf> {
    [
        files(".", "md"),
        files("docs", "md"),
        files("docs/chips", "md"),
        files("docs/walk-through", "md"),
    ]
    .concat()
}

fn fences<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|fence| fence.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn every_example_script_runs_with_no_finding() {
    let (folder, mut scripts) = (Folder::new(), 0);
    for page in pages() {
        for script in fences(&read(&page), "lcd") {
            folder
                .write("example.lcd", script)
                .run("run example.lcd --strict --lockstep")
                .expect(0);
            scripts += 1;
        }
    }
    assert!(scripts >= 6);
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        for target in
            read(&page).split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                target.contains("://") || page.parent().unwrap().join(target).exists(),
                "{page:?} links to {target}"
            );
        }
    }
}
