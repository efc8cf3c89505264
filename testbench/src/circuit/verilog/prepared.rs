//! The user's Verilog as an engine is to run it, and what its text tells of it.

use super::delays::Delays;
use super::edits::Edits;
use super::sources::{Sources, USUAL_TIMESCALE};
use super::tokens::{Module, Token, modules, place, tokens, used_by};
use super::{assignments, resting, start, units};
use crate::Error;
use crate::tools::{self, Workshop};
use hd667xx_io::input::InputError;
use std::collections::HashSet;
use std::path::Path;

/// With no other directive, a text needs no preprocessor.
const PLAIN_DIRECTIVES: &str = "`timescale `default_nettype `resetall";

#[cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "each engine uses a part"))]
pub struct Prepared {
    /// As it was written, so that a mistake is reported at its own line.
    pub written: String,
    /// With its edits for time 0 and for units, and without its delays unless it is timed.
    pub text: String,
    /// All that a build depends on beside those: the included files, and those that flags name.
    pub unseen: String,
    /// Each as `module.name`.
    pub genvars: HashSet<String>,
    /// Says that delays were dropped, if any were.
    pub note: Option<String>,
}

/// The simulator that a text is prepared for.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(
    not(all(feature = "verilator", feature = "icarus")),
    allow(dead_code, reason = "each engine uses its own")
)]
pub enum Simulator {
    Icarus,
    Verilator { version: f64 },
}

/// What `program` prints for the file `design.v`.
fn preprocess(program: &str, arguments: &[String], text: &str) -> Result<String, Error> {
    let workshop = Workshop::new(&[("design.v", text)])?;
    let output = std::fs::File::create(workshop.path().join("output.v"));
    let output =
        output.map_err(|error| Error::Failed(format!("cannot run `{program}`: {error}")))?;
    tools::run(workshop.command(program).args(arguments).arg("design.v").stdout(output))?;
    workshop.read_text("output.v")
}

/// A hash of the file that a flag names, or of the files in such a folder.
fn contents(flag: &str) -> String {
    let path = Path::new(flag.find('/').map_or("", |start| &flag[start..]));
    let inside = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files = Vec::from_iter(inside.chain([path.into()]).filter(|file| file.is_file()));
    files.sort();
    let hash = |file| blake3::hash(&std::fs::read(file).unwrap_or_default()).to_string();
    files.into_iter().map(hash).collect()
}

fn genvars(module: &Module) -> Vec<String> {
    let lists = module.body.split(|token| token.text == "genvar").skip(1);
    let names = lists.flat_map(|rest| rest.iter().take_while(|token| !token.is_any("; =")));
    names.map(|token| format!("{}.{}", module.name, token.text)).collect()
}

impl Prepared {
    /// With `arguments`, the engine's compiler is a preprocessor.
    pub fn new(
        sources: &Sources,
        simulator: Simulator,
        arguments: &[String],
    ) -> Result<Self, Error> {
        let (written, is_icarus) = (sources.file(), simulator == Simulator::Icarus);
        let is_macro =
            |token: &Token| token.text.starts_with('`') && !token.is_any(PLAIN_DIRECTIVES);
        let expanded = match tokens(&written).iter().any(is_macro) {
            true => {
                preprocess(if is_icarus { "iverilog" } else { "verilator" }, arguments, &written)?
            }
            false => written.clone(),
        };
        let tokens = tokens(&expanded);
        let (used, delays) = (used_by(&sources.top, modules(&tokens)), Delays::of(&tokens));
        let refuse =
            |at, cause: &str| InputError::new(format!("{}: {cause}", place(&expanded, at)));
        let mut edits = Edits::default();
        start::align(&used, &mut edits);
        if let Simulator::Verilator { version } = simulator {
            units::unify(&tokens, &delays, &mut edits);
            for module in used.iter().filter(|_| sources.is_timed) {
                assignments::mend(module, &delays, version, &mut edits)
                    .map_err(|(at, cause)| refuse(at, cause))?;
            }
        }
        let mut dropped = None;
        if !sources.is_timed {
            if let Some((at, job)) = used.iter().find_map(|module| delays.vital_in(module)) {
                let cause = format!(
                    "this delay {job}, so the design cannot run without it; add `.timed()` to its `Top`"
                );
                return Err(refuse(at, &cause).into());
            }
            dropped = used.iter().find_map(|module| delays.first_in(module.body));
            delays.strip(&tokens, &mut edits);
        }
        let added = &resting::gated(&sources.added, is_icarus);
        Ok(Prepared {
            // Icarus's preprocessor loses the lines of included files. The `timescale` is for files that a flag names.
            text: edits.applied_to(&expanded).unwrap_or_else(|| written.clone())
                + USUAL_TIMESCALE
                + added,
            written: written + &sources.added,
            genvars: used.iter().flat_map(genvars).collect(),
            note: dropped.map(|at| {
                format!(
                    "note: Delays were dropped, such as that in {}. `.timed()` keeps them.",
                    place(&expanded, at)
                )
            }),
            unseen: String::from_iter(sources.flags.iter().map(|flag| contents(flag))) + &expanded,
        })
    }
}
