//! Compiles a top so that its signals can be read, and finds each of them in the result.

use super::instance::{Functions, Layout, Verilated};
use super::library::Parts;
use super::tree::{declarations, version};
use crate::Error;
use crate::circuit::verilog::declared::{Declared, Kind, Listing, Origin, are_ours};
use crate::circuit::verilog::prepared::{Prepared, Simulator};
use crate::circuit::verilog::wrapper::{
    IS_DISTURBED, STARTED, WRAPPER, driver, drivers, element_copy, wired,
};
use crate::circuit::verilog::{Sources, USUAL_TIMESCALE};
use crate::circuit::{Build, Circuit, Role};
use std::collections::{BTreeSet, HashMap};
use std::ffi::CString;
use std::sync::{Arc, LazyLock};

/// A design that has been read, and is ready to be compiled.
struct Source {
    sources: Sources,
    prepared: Prepared,
    declared: Vec<Declared>,
}

/// A library, with the number of each variable by its path from the wrapper.
struct Compiled {
    functions: Functions,
    numbers: HashMap<String, usize>,
    /// The bytes of each, or of one element of it.
    sizes: Vec<usize>,
}

/// The bytes in which Verilator keeps a value.
fn storage(width: usize) -> usize {
    if width <= 64 { width.div_ceil(8).next_power_of_two() } else { width.div_ceil(32) * 4 }
}

impl Source {
    /// Verilator 5.006 lists one as an integer, and trips if it is to keep it.
    fn is_genvar(&self, one: &Declared) -> bool {
        let name = one.name.rsplit('.').next().unwrap_or_default();
        self.prepared.genvars.contains(&format!("{}.{name}", one.module))
    }

    /// Tells Verilator which signals to keep. Each of them slows the design down.
    fn configuration(&self, with_ours: bool) -> String {
        // Versions differ in whether they match a name as it is written, or as it is in C++.
        let pattern = |name: &str| {
            name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "*").replace("__", "_*")
        };
        let mut kept = BTreeSet::from(
            [STARTED, "drive_*", "element_*"].map(|own| (WRAPPER.into(), own.into())),
        );
        // In an inlined module an `output reg` is a mere copy.
        let mut apart = BTreeSet::new();
        for (one, is_ours) in self.declared.iter().zip(are_ours(&self.sources, &self.declared)) {
            let name = one.name.rsplit('.').next().unwrap_or_default();
            if !is_ours && !self.sources.ours.iter().any(|ours| one.module.starts_with(ours)) {
                apart.insert(format!("no_inline -module \"{}\"\n", pattern(&one.module)));
            }
            if one.kind == Kind::Bits && !self.is_genvar(one) && (with_ours || !is_ours) {
                kept.extend([name, &one.name].map(|name| (pattern(&one.module), pattern(name))));
            }
        }
        let line = |(module, name): &(String, String)| {
            format!("public_flat_rd -module \"{module}\" -var \"{name}\"\n")
        };
        format!("`verilator_config\n{}", String::from_iter(kept.iter().map(line).chain(apart)))
    }

    fn compile(&self, listing: &Listing, with_ours: bool) -> Result<Compiled, Error> {
        let inputs = Vec::from_iter(
            drivers(&listing.signals).map(|(_, input)| format!(", input wire {input}")),
        );
        let wrapper = format!(
            "{USUAL_TIMESCALE}module {WRAPPER} (input wire {STARTED}{});\n  wire {IS_DISTURBED} = {};\n{}endmodule\n",
            inputs.concat(),
            u8::from(with_ours),
            wired(&self.sources, &self.declared, listing)
        );
        let options = format!(
            "--timing --assert --vpi -Wno-lint -Wno-style --top-module {WRAPPER} -CFLAGS -DVL_USER_FATAL \
             -CFLAGS -DVL_USER_WARN -CFLAGS -DVL_PRINTF=hd667xx_printf -CFLAGS -include../any_top.h \
             kept.vlt wrapper.v design.v any_top.cpp"
        );
        let functions = Functions::load(&Parts {
            prefix: "Vtop",
            arguments: &Vec::from_iter(
                options.split_whitespace().map(String::from).chain(self.sources.options()),
            ),
            files: &[
                ("design.v", &self.prepared.text),
                ("wrapper.v", &wrapper),
                ("kept.vlt", &self.configuration(with_ours)),
                ("any_top.h", include_str!("../../../harness/any_top.h")),
                ("any_top.cpp", include_str!("../../../harness/any_top.cpp")),
                ("model.cpp", include_str!("../../../harness/any_model.cpp")),
            ],
            unseen: &self.prepared.unseen,
        })?;
        let (mut numbers, mut sizes) = (HashMap::new(), Vec::new());
        for (path, size) in functions.variables() {
            let path = path.strip_prefix(&format!("TOP.{WRAPPER}.")).unwrap_or(&path);
            numbers.insert(path.into(), sizes.len());
            sizes.push(size);
        }
        Ok(Compiled { functions, numbers, sizes })
    }
}

impl Compiled {
    /// The variable of a declaration, if Verilator has kept it as expected.
    fn find(&self, declared: &Declared) -> Option<usize> {
        let number = *self.numbers.get(&format!("dut.{}", declared.path()))?;
        (self.sizes[number] == storage(declared.shape.width())).then_some(number)
    }

    fn layout(&self, source: &Source, listing: &Listing) -> Result<Arc<Layout>, Error> {
        let plusargs = source.sources.plusargs.iter().filter_map(|one| CString::new(&**one).ok());
        let mut layout = Layout::new(self.functions, plusargs.collect());
        layout.started = self.numbers.get(&format!("TOP.TOP.{STARTED}")).copied();
        for (number, (signal, Origin { declared, element })) in
            listing.signals.all.iter().zip(&listing.origins).enumerate()
        {
            let read = match element {
                Some(_) => self.numbers.get(&element_copy(number)).copied(),
                None => self.find(&source.declared[*declared]),
            };
            let write = self.numbers.get(&format!("TOP.TOP.{}", driver(number))).copied();
            let is_driven = matches!(signal.role, Role::Input | Role::Hidden);
            if read.is_none() && !signal.is_ours || write.is_none() && is_driven {
                return Err(Error::Failed(format!(
                    "Verilator has not kept the signal {}",
                    signal.info.path
                )));
            }
            if listing.signals.clock == Some(number) {
                layout.clock = write;
            }
            layout.add(signal, read, write);
        }
        Ok(Arc::new(layout))
    }
}

pub fn build(sources: &Sources) -> Result<Build, Error> {
    let prepared = Prepared::new(
        sources,
        Simulator::Verilator { version: version()? },
        &[sources.options(), vec!["-E".into()]].concat(),
    )?;
    let source =
        Source { declared: declarations(sources, &prepared)?, sources: sources.clone(), prepared };
    let mut listing = Listing::of_ports(sources, &source.declared)?;
    let (compiled, are_ours) =
        (source.compile(&listing, false)?, are_ours(sources, &source.declared));
    listing.add_inside(sources, &source.declared, |index| {
        let one = &source.declared[index];
        are_ours[index] && !source.is_genvar(one) || compiled.find(one).is_some()
    });
    let layout = compiled.layout(&source, &listing)?;
    let mut build = Build::new(listing.signals.clone(), move |clock| {
        Ok(Verilated::open(layout.clone(), clock))
    });
    build.note = source.prepared.note.clone();
    if are_ours.contains(&true) {
        let whole =
            LazyLock::new(move || source.compile(&listing, true)?.layout(&source, &listing));
        build.start_whole = Some(Arc::new(move |clock| {
            Ok(Box::new(Verilated::open(LazyLock::force(&whole).clone()?, clock))
                as Box<dyn Circuit>)
        }));
    }
    Ok(build)
}
