//! Any Verilog top on Icarus.

mod process;
mod program;
mod wrapper;

use super::cache::{Recipe, read_product};
use super::verilog::{Sources, WRAPPER, has_include};
use super::{Build, Role, Signal};
use crate::{EngineKind, Error};
use hd667xx_io::input::InputError;
use process::Icarus;
use program::{Found, Program, read_program};
use std::collections::BTreeMap;
use std::path::PathBuf;
use wrapper::wrapper;

fn compile(sources: &Sources, wrapper: Option<&str>) -> Result<PathBuf, Error> {
    let mut options = sources.include_options();
    options.push("-g2012".into());
    let mut arguments = options.clone();
    let root = if wrapper.is_some() { WRAPPER } else { &sources.top };
    let values = sources.parameter_values().filter(|_| wrapper.is_none());
    arguments.extend(values.map(|(name, value)| format!("-P{root}.{name}={value}")));
    arguments.extend(["-s", root, "-o", "design.vvp", "wrapper.v", "design.v"].map(Into::into));
    options.extend(["-E", "-o", "-", "design.v"].map(Into::into));
    let files = [("design.v", &*sources.file()), ("wrapper.v", wrapper.unwrap_or("\n"))];
    let recipe = Recipe {
        program: "iverilog",
        version_flag: "-V",
        arguments: &arguments,
        preprocess: has_include(&sources.text).then_some(&options),
        files: &files,
        product: "design.vvp",
    };
    recipe.build()
}

/// A build in which every signal can be read.
pub fn build(sources: &Sources) -> Result<Build, Error> {
    build_with(sources, true)
}

/// One that has only the ports, which is quicker.
pub fn build_ports(sources: &Sources) -> Result<Build, Error> {
    build_with(sources, false)
}

fn build_with(sources: &Sources, has_inside: bool) -> Result<Build, Error> {
    // Without `vvp` every test would fail, one by one.
    EngineKind::Icarus.check_installed()?;
    let alone = compile(sources, None)?;
    let program = read_product(&alone)?;
    let Program { ports, parameters, mut found } = read_program(&program);
    // Icarus would only warn of it.
    if let Some((name, _)) = sources.parameters.iter().find(|(name, _)| !parameters.contains(name))
    {
        let has = if parameters.is_empty() { "none".into() } else { parameters.join(", ") };
        return Err(InputError::new(format!(
            "{} has no parameter {name}; it has {has}",
            sources.top
        ))
        .into());
    }
    let mut signals = sources.port_signals(&ports)?;
    found.retain(|one| has_inside || ports.iter().any(|port| port.name == one.path));
    found.sort_by_cached_key(|one| {
        Vec::from_iter(
            Signal::new(&one.path, 0, Role::Inner).info.place().0.into_iter().map(String::from),
        )
    });
    let mut references = BTreeMap::new();
    for Found { path, reference, width } in found {
        let port =
            ports.iter().any(|port| port.name == path).then(|| signals.position(&path)).flatten();
        references.insert(port.unwrap_or(signals.all.len()), reference);
        signals.all.extend(port.is_none().then(|| Signal::new(&path, width, Role::Inner)));
    }
    let program = compile(sources, Some(&wrapper(sources, &signals, &references)))?;
    let words = Vec::from_iter(signals.all.iter().map(Signal::words));
    Ok(Build::new(signals, move || Icarus::start(&program, &words)))
}
