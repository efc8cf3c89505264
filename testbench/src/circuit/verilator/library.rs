//! Has Verilator and make build a shared library, and loads it.

use crate::circuit::cache::{Compiler, Recipe, store};
use crate::tools::{self, Workshop};
use crate::{EngineKind, Error};
use std::sync::Mutex;

pub const VERILATOR: Compiler = Compiler { program: "verilator", version_flag: "--version" };

/// Verilator's run-time library keeps some state outside its contexts.
pub static LIFECYCLE: Mutex<()> = Mutex::new(());

const MAKEFILE: &str = include_str!("../../../harness/library.mk");

/// What a library is made of.
pub struct Parts<'a> {
    /// What Verilator's classes are named after.
    pub prefix: &'a str,
    pub arguments: &'a [String],
    /// `model.cpp` is compiled with the design. Any other C++ must be the same for all designs.
    pub files: &'a [(&'a str, &'a str)],
    pub unseen: &'a str,
}

impl Parts<'_> {
    /// Verilator's run-time library takes longer to compile than most designs, so its objects are kept.
    fn make(&self, workshop: &Workshop) -> Result<(), Error> {
        let classes = workshop.read_text(&format!("obj_dir/{}_classes.mk", self.prefix))?;
        let switches =
            classes.lines().filter(|line| line.contains(" = ") && !line.contains("PARALLEL"));
        let shared =
            self.files.iter().filter(|(name, _)| name.ends_with(".cpp") || name.ends_with(".h"));
        let flags =
            self.arguments.iter().filter(|flag| !flag.starts_with("-I")).map(String::as_str);
        let kind = String::from_iter(
            switches.chain(shared.map(|file| file.1)).chain(flags).chain([MAKEFILE]),
        );
        let make = |target: &str| {
            let mut make = workshop.command("make");
            make.args(["-s", "-j3", "-C", "obj_dir", "-f", "../library.mk", target]);
            tools::run(make.arg(format!("MODEL={}", self.prefix)).env_remove("MAKEFLAGS"))
        };
        let mut missing = Vec::new();
        for object in make("list-shared")?.split_whitespace().filter(|word| word.ends_with(".o")) {
            let (entry, object) = (VERILATOR.entry([&*kind, object])?, format!("obj_dir/{object}"));
            match std::fs::read(&entry) {
                Ok(bytes) => workshop.write(&object, bytes)?,
                Err(_) => missing.push((entry, object)),
            }
        }
        make("design.so")?;
        missing.iter().try_for_each(|(entry, object)| store(entry, workshop.read(object)?))
    }

    /// Builds it, and has `find` look up its functions. It is never unloaded, because its threads'
    /// destructors may run late.
    pub fn load<T>(
        &self,
        find: impl FnOnce(&'static libloading::Library) -> Result<T, libloading::Error>,
    ) -> Result<T, Error> {
        let common =
            "--cc --exe -O3 --x-assign fast --x-initial fast -Wno-fatal --prefix".split(' ');
        let arguments =
            common.chain([self.prefix]).map(String::from).chain(self.arguments.iter().cloned());
        let recipe = Recipe {
            compiler: VERILATOR,
            arguments: &Vec::from_iter(arguments),
            files: &[self.files, &[("library.mk", MAKEFILE)]].concat(),
            unseen: self.unseen,
            product: "obj_dir/design.so",
        };
        // A build that is in the cache needs neither make nor g++.
        let path = recipe.build(|workshop| self.make(workshop)).map_err(|error| {
            EngineKind::Verilator.check_installed().map_or_else(Error::from, |()| error)
        })?;
        // SAFETY: the library is the design and our harness, whose start-up does nothing unsafe.
        let library = unsafe { libloading::Library::new(&path) };
        library.and_then(|library| find(Box::leak(Box::new(library)))).map_err(|error| {
            Error::Failed(format!(
                "cannot load {}: {error}; delete it and try again",
                path.display()
            ))
        })
    }
}
