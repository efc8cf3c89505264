//! Any Verilog top on Icarus.

mod affinity;
mod pipe;
mod process;
mod program;
mod wrapper;

use super::Build;
use super::cache::{Compiler, Recipe, read_product};
use super::verilog::Sources;
use super::verilog::declared::{Kind, Listing, are_ours};
use super::verilog::prepared::{Prepared, Simulator};
use super::verilog::wrapper::{WRAPPER, unwired};
use crate::{EngineKind, Error};
use hd667xx_io::input::InputError;
use process::{Compiled, Icarus};
use program::Program;
use std::path::PathBuf;
use std::sync::Arc;

const IVERILOG: Compiler = Compiler { program: "iverilog", version_flag: "-V" };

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
    let with = |own: &str| {
        Vec::from_iter(
            ["-g2012".into()]
                .into_iter()
                .chain(sources.options())
                .chain(own.split(' ').map(String::from)),
        )
    };
    let prepared = Prepared::new(sources, Simulator::Icarus, &with("-E -o -"))?;
    let compile = |text: &str, wrapper: &str| -> Result<PathBuf, Error> {
        let recipe = Recipe {
            compiler: IVERILOG,
            arguments: &with(&format!(
                "-s {WRAPPER} -o design.vvp -f options.f wrapper.v design.v"
            )),
            // After a `resetall`, the unit would be a second.
            files: &[
                ("design.v", text),
                ("wrapper.v", wrapper),
                ("options.f", "+timescale+1ns/1ps\n"),
            ],
            unseen: &prepared.unseen,
            product: "design.vvp",
        };
        recipe.build(|_| Ok(()))
    };
    let ask =
        |questions: &str| read_product(&compile(&prepared.written, &unwired(sources, questions))?);

    let mut program = Program::read(&ask("")?);
    // Icarus 11 would only warn of it.
    if let Some((name, _)) =
        sources.parameters.iter().find(|(name, _)| !program.parameters.contains(name))
    {
        let has = if program.parameters.is_empty() {
            "none".into()
        } else {
            program.parameters.join(", ")
        };
        return Err(InputError::new(format!(
            "{} has no parameter {name}; it has {has}",
            sources.top
        ))
        .into());
    }
    if has_inside {
        let unsure =
            program.declared.iter().zip(are_ours(sources, &program.declared)).enumerate().filter(
                |(_, (one, is_ours))| {
                    one.kind == Kind::Bits
                        && (one.shape.is_array() || !is_ours && one.shape.width() > 1)
                },
            );
        let answers = ask(&program.questions(unsure.map(|(index, _)| index)))?;
        program.learn_shapes(&answers);
    }
    let mut listing = Listing::of_ports(sources, &program.declared)?;
    listing.add_inside(sources, &program.declared, |_| has_inside);
    let compiled = Arc::new(Compiled {
        file: compile(&prepared.text, &wrapper::wrapper(sources, &program, &listing, has_inside))?,
        plusargs: sources.plusargs.clone(),
        words: listing.signals.all.iter().map(|signal| signal.words()).collect(),
        is_writable: listing
            .origins
            .iter()
            .map(|origin| program.accesses[origin.declared].is_writable && origin.element.is_none())
            .collect(),
    });
    let build = Build::new(listing.signals, move |clock| Icarus::start(compiled.clone(), clock));
    Ok(Build { note: prepared.note, ..build })
}
