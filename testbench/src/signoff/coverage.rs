//! Line coverage of the exported Verilog under Verilator.

use crate::engine::{Library, Variant};
use crate::tools::Workshop;
use crate::{Error, regress};
use hd667xx_chips::Chip;
use hd667xx_font::BUILT_IN;
use std::collections::BTreeMap;

/// How much of a chip's Verilog the regression runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LineCoverage {
    /// Verilator's points: one for each block of lines and each side of a branch.
    pub points: usize,
    /// Those that never ran: the line's number, and its text with the kind of point.
    pub misses: Vec<(usize, String)>,
}

/// One of the `key value` pairs in the name of a point.
fn attribute<'a>(point: &'a str, key: &str) -> Option<&'a str> {
    point.split('\u{1}').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('\u{2}'))
}

/// Runs a chip's regression, which must pass, and counts the lines.
pub fn line_coverage(chip: Chip, seed: u64) -> Result<LineCoverage, Error> {
    let (verilog, workshop) = (hd667xx_hdl::verilog(chip, &BUILT_IN), Workshop::new(&[])?);
    let design = Library::build(chip, &verilog, Variant::Coverage)?.design(
        &BUILT_IN,
        0,
        Some(workshop.path().into()),
    );
    for verdict in regress::run_all(&regress::built_in(&design), seed, None, None, |_| {}) {
        verdict.failure.map_or(Ok(()), |failure| {
            Err(Error::Failed(format!("{} failed: {failure}", verdict.name)))
        })?;
    }

    let mut ran: BTreeMap<String, bool> = BTreeMap::new();
    for file in workshop.path().read_dir().into_iter().flatten().flatten() {
        let counts = workshop.read_text(&file.file_name().to_string_lossy())?;
        let points = counts.lines().filter_map(|line| line.strip_prefix("C '")?.rsplit_once("' "));
        for (point, count) in points.filter(|(point, _)| attribute(point, "f") == Some("core.v")) {
            *ran.entry(point.into()).or_default() |= count != "0";
        }
    }
    if ran.is_empty() {
        return Err(Error::Failed("Verilator wrote no coverage counts".into()));
    }
    let describe = |point: &str| {
        let line: usize = attribute(point, "l").and_then(|line| line.parse().ok()).unwrap_or(1);
        let text = verilog.lines().nth(line - 1).unwrap_or_default().trim();
        (line, format!("{} of `{text}`", attribute(point, "o").unwrap_or("block")))
    };
    let mut misses: Vec<_> =
        ran.iter().filter(|(_, ran)| !**ran).map(|(point, _)| describe(point)).collect();
    misses.sort();
    Ok(LineCoverage { points: ran.len(), misses })
}
