//! Any Verilog top, compiled by Verilator into a shared library in this process.
#![allow(unsafe_code)]

use super::cache::Recipe;
use super::verilog::{Direction, Port, Sources, WRAPPER, driver, drivers};
use super::{Build, Circuit, Ran, Role, Signal, Signals};
use crate::{EngineKind, Error};
use std::ffi::{CStr, c_char, c_void};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

/// The effort of an edge, and more for each hundred signals of the design.
const EDGE_EFFORT: u64 = 40;
const HUNDRED_SIGNALS_EFFORT: u64 = 20;

/// Verilator's run-time library keeps some state outside its contexts.
pub static LIFECYCLE: Mutex<()> = Mutex::new(());

/// Runs Verilator, or takes what it made from the cache.
fn verilate(recipe: &Recipe) -> Result<PathBuf, Error> {
    // Verilator runs make and g++ itself. A build that is in the cache needs neither.
    recipe.build().map_err(|error| match EngineKind::Verilator.check_installed() {
        Err(missing) => missing.into(),
        Ok(()) => error,
    })
}

/// Builds a shared library of `files`, and has `find` look up its functions. It is never unloaded,
/// because its threads' destructors may run late.
pub fn load<T>(
    own_arguments: &[String],
    preprocess: Option<&[String]>,
    files: &[(&str, &str)],
    find: impl FnOnce(&'static libloading::Library) -> Result<T, libloading::Error>,
) -> Result<T, Error> {
    let common = "--cc --exe --build -O3 --x-assign fast --x-initial fast --no-timing -Wno-fatal \
        -CFLAGS -fPIC -CFLAGS -std=c++17 -CFLAGS -fno-semantic-interposition -LDFLAGS -shared \
        -MAKEFLAGS OPT_FAST=-O2 -MAKEFLAGS OPT_GLOBAL=-O1 -MAKEFLAGS OPT_SLOW=-O0 \
        -CFLAGS -DVL_USER_STOP -CFLAGS -DVL_USER_FINISH -o design.so";
    let own_symbols = if cfg!(target_os = "linux") { "-LDFLAGS -Wl,-Bsymbolic" } else { "" };
    let common = common.split_whitespace().chain(own_symbols.split_whitespace());
    let arguments = Vec::from_iter(common.map(String::from).chain(own_arguments.iter().cloned()));
    let path = verilate(&Recipe {
        program: "verilator",
        version_flag: "--version",
        arguments: &arguments,
        preprocess,
        files,
        product: "obj_dir/design.so",
    })?;
    // SAFETY: the library is the design and our harness, whose start-up does nothing unsafe.
    let library = unsafe { libloading::Library::new(&path) };
    library.and_then(|library| find(Box::leak(Box::new(library)))).map_err(|error| {
        Error::Failed(format!("cannot load {}: {error}; delete it and try again", path.display()))
    })
}

/// A name as Verilog has it, from that in Verilator's C++.
fn decoded(name: &str) -> String {
    let name = name.replace("__SYM__", "").replace("__BRA__", "[").replace("__KET__", "]");
    let mut parts = name.split("__0");
    let mut text = String::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()) {
            Some(code) => text.extend([char::from(code)].into_iter().chain(part[2..].chars())),
            None => text.extend(["__0", part]),
        }
    }
    text
}

/// The top's ports, from lines such as `VL_IN8(&clk,0,0);` in the header that Verilator writes for it.
fn ports(sources: &Sources, preprocess: Option<&[String]>) -> Result<Vec<Port>, Error> {
    let common =
        "--cc --no-timing -Wno-fatal -Wno-lint -Wno-style --prefix Vtop design.v --top-module";
    let mut arguments = Vec::from_iter(common.split(' ').chain([&*sources.top]).map(String::from));
    arguments.extend(sources.parameter_values().map(|(name, value)| format!("-G{name}={value}")));
    arguments.extend(sources.include_options());
    let header = verilate(&Recipe {
        program: "verilator",
        version_flag: "--version",
        arguments: &arguments,
        preprocess,
        files: &[("design.v", &sources.file())],
        product: "obj_dir/Vtop.h",
    })?;
    let header = super::cache::read_product(&header)?;
    let port = |line: &str| {
        let (kind, rest) = line.trim().strip_prefix("VL_")?.split_once('(')?;
        let direction = match kind.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'W') {
            "IN" => Direction::In,
            "OUT" => Direction::Out,
            "INOUT" => Direction::InOut,
            _ => return None,
        };
        let mut fields = rest.trim_start_matches('&').split([',', ')']);
        let name = decoded(fields.next()?);
        let [left, right] = [fields.next()?, fields.next()?].map(|end| end.parse::<i64>().ok());
        Some(Port { name, width: left?.abs_diff(right?) as usize + 1, direction })
    };
    Ok(header.lines().filter_map(port).collect())
}

/// The functions of `harness/any_top.cpp`.
#[derive(Clone, Copy)]
struct Functions {
    open: unsafe extern "C" fn() -> *mut c_void,
    variable: unsafe extern "C" fn(*mut c_void, usize, *mut u32) -> *const c_char,
    write: unsafe extern "C" fn(*mut c_void, usize, usize, u64),
    read: unsafe extern "C" fn(*mut c_void, usize, usize) -> u64,
    watch: unsafe extern "C" fn(*mut c_void, *const usize, usize),
    run: unsafe extern "C" fn(*mut c_void, usize, *mut u64, u64) -> bool,
    stopped_at: unsafe extern "C" fn(*mut c_void) -> *const c_char,
    printed: unsafe extern "C" fn(*mut c_void) -> *const c_char,
    close: unsafe extern "C" fn(*mut c_void),
}

fn compile(
    sources: &Sources,
    ports: &Signals,
    preprocess: Option<&[String]>,
) -> Result<Functions, Error> {
    let inputs = Vec::from_iter(drivers(ports).map(|(_, input)| format!("input wire {input}")));
    let wrapper = format!(
        "`timescale 1ns / 1ps\nmodule {WRAPPER} ({});\n{}endmodule\n",
        inputs.join(", "),
        sources.instance(ports)
    );
    // Signals that may only be read cost far less, but Verilator 5.006 then trips over a `genvar`.
    let may_have_genvar = preprocess.is_some() || sources.text.contains("genvar");
    let readable = if may_have_genvar { "--public-flat-rw" } else { "readable.vlt" };
    let options = format!(
        "--assert --vpi {readable} -Wno-lint -Wno-style --prefix Vtop --top-module {WRAPPER} -CFLAGS -DVL_USER_FATAL \
         -CFLAGS -DVL_PRINTF=hd667xx_printf -CFLAGS -include../printf.h \
         wrapper.v design.v any_top.cpp"
    );
    let mut arguments = Vec::from_iter(options.split_whitespace().map(String::from));
    arguments.extend(sources.include_options());
    let files = [
        ("design.v", &*sources.file()),
        ("wrapper.v", &wrapper),
        ("readable.vlt", "`verilator_config\npublic_flat_rd -module \"*\" -var \"*\"\n"),
        ("printf.h", "int hd667xx_printf(const char *format, ...);\n"),
        ("any_top.cpp", include_str!("../../harness/any_top.cpp")),
    ];
    // SAFETY: the harness defines these as declared.
    load(&arguments, preprocess, &files, |library| unsafe {
        Ok(Functions {
            open: *library.get("hd667xx_open")?,
            variable: *library.get("hd667xx_variable")?,
            write: *library.get("hd667xx_write")?,
            read: *library.get("hd667xx_read")?,
            watch: *library.get("hd667xx_watch")?,
            run: *library.get("hd667xx_run")?,
            stopped_at: *library.get("hd667xx_stopped_at")?,
            printed: *library.get("hd667xx_printed")?,
            close: *library.get("hd667xx_close")?,
        })
    })
}

/// The variables of each signal. Every instance of a build numbers them alike.
#[derive(Default)]
struct Numbers {
    read: Vec<usize>,
    write: Vec<Option<usize>>,
    words: Vec<usize>,
    clock: Option<usize>,
}

pub fn build(sources: &Sources) -> Result<Build, Error> {
    let preprocess = [sources.include_options(), vec!["-E".into(), "design.v".into()]].concat();
    let preprocess = super::verilog::has_include(&sources.text).then_some(&preprocess[..]);
    let mut signals = sources.port_signals(&ports(sources, preprocess)?)?;
    let functions = compile(sources, &signals, preprocess)?;
    let variables = Verilated::open(functions, Arc::default()).variables();
    let number = |path: String| variables.iter().position(|variable| variable.0 == path);
    let (inside, mut numbers) = (format!("TOP.{WRAPPER}.dut."), Numbers::default());
    for (signal, Signal { info, .. }) in signals.all.iter().enumerate() {
        let lost = || Error::Failed(format!("Verilator has not kept the port {}", info.path));
        numbers.read.push(number(format!("{inside}{}", info.path)).ok_or_else(lost)?);
        numbers.write.push(number(format!("TOP.TOP.{}", driver(signal))));
    }
    let mut inner = Vec::new();
    for (variable, (path, width)) in variables.iter().enumerate() {
        let path = path.strip_prefix(&inside).filter(|_| !numbers.read.contains(&variable));
        inner.extend(path.map(|path| (Signal::new(path, *width, Role::Inner), variable)));
    }
    inner.sort_by(|a, b| a.0.info.place().0.cmp(&b.0.info.place().0));
    for (signal, variable) in inner {
        signals.all.push(signal);
        numbers.read.push(variable);
    }
    numbers.words = signals.all.iter().map(Signal::words).collect();
    numbers.clock = signals.clock.and_then(|clock| numbers.write[clock]);
    let numbers = Arc::new(numbers);
    Ok(Build::new(signals, move || Ok(Verilated::open(functions, numbers.clone()))))
}

/// Its calls are safe because the instance is open until `drop`, each variable's number is from its
/// own list, and each index is checked against the variable's width.
struct Verilated {
    functions: Functions,
    instance: *mut c_void,
    numbers: Arc<Numbers>,
}

/// # Safety
///
/// `text` is null, or ends in a zero.
unsafe fn copied(text: *const c_char) -> Option<String> {
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
}

impl Verilated {
    fn open(functions: Functions, numbers: Arc<Numbers>) -> Self {
        let _alone = LIFECYCLE.lock();
        Verilated { functions, instance: unsafe { (functions.open)() }, numbers }
    }

    /// The path and the width of each variable, in the order of their numbers.
    fn variables(&self) -> Vec<(String, usize)> {
        let variable = |number| {
            let mut width = 0;
            let path =
                unsafe { copied((self.functions.variable)(self.instance, number, &mut width)) }?;
            // A space in an escaped name would end it in the waveform.
            Some((
                decoded(&path).replace(char::is_whitespace, "").replace('\\', ""),
                width as usize,
            ))
        };
        (0..).map_while(variable).collect()
    }

    /// Why the Verilog has asked to end, if it has.
    fn error(&mut self) -> Option<Error> {
        let place = unsafe { copied((self.functions.stopped_at)(self.instance)) }?;
        let printed = self.take_printed();
        let printed = Vec::from_iter(printed.lines());
        let last = printed[printed.len().saturating_sub(3)..].join("\n");
        Some(Error::Failed(format!(
            "the Verilog stopped the run at {place}, with `$error`, `$finish` or a failed assertion\n{last}"
        ).trim_end().into()))
    }
}

impl Circuit for Verilated {
    fn write(&mut self, input: usize, index: usize, word: u64) {
        assert!(index < self.numbers.words[input]);
        if let Some(variable) = self.numbers.write[input] {
            unsafe { (self.functions.write)(self.instance, variable, index, word) }
        }
    }

    fn read(&mut self, signal: usize, index: usize) -> Option<u64> {
        assert!(index < self.numbers.words[signal]);
        Some(unsafe { (self.functions.read)(self.instance, self.numbers.read[signal], index) })
    }

    fn watch(&mut self, signals: &[usize]) {
        let variables = Vec::from_iter(signals.iter().map(|&signal| self.numbers.read[signal]));
        unsafe { (self.functions.watch)(self.instance, variables.as_ptr(), variables.len()) }
    }

    fn settle(&mut self) -> Result<bool, Error> {
        let ran = self.run(0..0)?;
        ran.error.map_or(Ok(ran.changed), Err)
    }

    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error> {
        let (mut end, clock) = (edges.start, self.numbers.clock.unwrap_or(usize::MAX));
        let changed = unsafe { (self.functions.run)(self.instance, clock, &mut end, edges.end) };
        let each = EDGE_EFFORT + HUNDRED_SIGNALS_EFFORT * self.numbers.read.len() as u64 / 100;
        Ok(Ran {
            end,
            changed,
            is_resting: false,
            effort: (end - edges.start) * each,
            error: self.error(),
        })
    }

    fn take_printed(&mut self) -> String {
        unsafe { copied((self.functions.printed)(self.instance)) }.unwrap_or_default()
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        let _alone = LIFECYCLE.lock();
        unsafe { (self.functions.close)(self.instance) }
    }
}
