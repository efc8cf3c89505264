//! The `verilator` engine: the Verilog as a shared library in this process.
#![allow(unsafe_code)]

use super::cache::Recipe;
use super::inside::{Inside, exported_signals};
use super::{Engine, EngineKind, Progress, harness};
use crate::Error;
use hd667xx_chips::Chip;
use hd667xx_waveforms::dump::Internal;
use hd667xx_waveforms::pins::{Inputs, Outputs};
use std::ffi::{CStr, CString, c_char, c_void};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

/// Mirrors the struct in `harness/verilator.cpp`.
#[repr(C)]
#[derive(Default)]
struct State {
    seg: [u32; 4],
    com: [u32; 4],
    others: u64,
    idle: u32,
    changed: u32,
    stopped_at: u32,
}

/// Verilator's run-time library keeps some state outside its contexts.
static LIFECYCLE: Mutex<()> = Mutex::new(());

/// A loaded build. It is never unloaded, because its threads' destructors may run late.
#[derive(Clone, Copy)]
pub struct Library {
    chip: Chip,
    open: unsafe extern "C" fn(u32) -> *mut c_void,
    run: unsafe extern "C" fn(*mut c_void, u32, u64, *mut State) -> u64,
    close: unsafe extern "C" fn(*mut c_void, *const c_char),
    settle: unsafe extern "C" fn(*mut c_void, u32),
    variable: unsafe extern "C" fn(*mut c_void, usize, *mut u32) -> *const c_char,
    read: unsafe extern "C" fn(*mut c_void, usize, *mut u64),
}

/// Builds the Verilog again with every signal kept, which takes longer and runs slower.
///
/// The signals are those of the core, and for Verilog that `is_edited`, whichever it has.
pub fn inside(chip: Chip, verilog: &str, is_edited: bool) -> Result<Inside, Error> {
    let library = Library::build(chip, verilog, "--assert --vpi --public-flat-rw")?;
    let found = library.open(0, None).variables();
    let core = exported_signals(&hd667xx_hdl::simulator(chip, &hd667xx_font::BUILT_IN));
    let is_same = |a: &Internal, b: &Internal| (&a.path, a.width) == (&b.path, b.width);
    let (mut signals, missing): (Vec<_>, Vec<_>) =
        core.iter().cloned().partition(|signal| found.iter().any(|one| is_same(one, signal)));
    if is_edited {
        // The engine does not run the clocks that it skips, so no waveform has them.
        let is_clock = |name: &str| name == "clk" || name.ends_with("clock");
        let is_new = |one: &&Internal| {
            !is_clock(one.place().1) && !core.iter().any(|signal| is_same(one, signal))
        };
        signals.extend(found.iter().filter(is_new).cloned());
        signals.sort_by(|a, b| a.place().0.cmp(&b.place().0));
    } else if let Some(Internal { path, .. }) = missing.first() {
        return Err(Error::Failed(format!("Verilator has not kept the signal {path}")));
    }
    let start = move |wanted: &[Internal]| {
        let mut engine = library.open(0, None);
        let place = |signal: &Internal| {
            Some((found.iter().position(|one| is_same(one, signal))?, signal.width))
        };
        engine.sampled = wanted.iter().filter_map(place).collect();
        Ok(Box::new(engine) as Box<dyn Engine>)
    };
    Ok(Inside { signals, start: Box::new(start) })
}

impl Library {
    /// `own` are more options for Verilator.
    pub fn build(chip: Chip, verilog: &str, own: &str) -> Result<Self, Error> {
        let common = "--cc --exe --build -O3 --x-assign fast --x-initial fast --no-timing -Wno-fatal \
            --top-module harness -CFLAGS -fPIC -CFLAGS -std=c++17 -CFLAGS -fno-semantic-interposition -LDFLAGS -shared \
            -LDFLAGS -Wl,-Bsymbolic -MAKEFLAGS OPT_FAST=-O2 -MAKEFLAGS OPT_GLOBAL=-O1 -MAKEFLAGS OPT_SLOW=-O0 \
            -CFLAGS -DVL_USER_STOP -CFLAGS -DVL_USER_FINISH -o core.so harness.v core.v harness.cpp";
        let is_portable = |flag: &&str| cfg!(target_os = "linux") || !flag.contains("Bsymbolic");
        let arguments: Vec<&str> =
            common.split_whitespace().chain(own.split_whitespace()).collect();
        let arguments: Vec<&str> =
            arguments.iter().map(|flag| if is_portable(flag) { flag } else { "-shared" }).collect();
        let wrapper = harness::source(chip);
        let files = [
            ("core.v", verilog),
            ("harness.v", &wrapper),
            ("harness.cpp", include_str!("../../harness/verilator.cpp")),
        ];
        let recipe = Recipe {
            program: "verilator",
            version_flag: "--version",
            arguments: &arguments,
            files: &files,
            product: "obj_dir/core.so",
        };
        // Verilator runs make and g++ itself. A build that is in the cache needs neither.
        let path =
            recipe.build().map_err(|error| match EngineKind::Verilator.check_installed() {
                Err(missing) => missing.into(),
                Ok(()) => error,
            })?;
        // SAFETY: the library is `harness/verilator.cpp`, which defines these as declared.
        let load = || unsafe {
            let library = Box::leak(Box::new(libloading::Library::new(&path)?));
            Ok(Library {
                chip,
                open: *library.get("hd667xx_open")?,
                run: *library.get("hd667xx_run")?,
                close: *library.get("hd667xx_close")?,
                settle: *library.get("hd667xx_settle")?,
                variable: *library.get("hd667xx_variable")?,
                read: *library.get("hd667xx_read")?,
            })
        };
        load().map_err(|error: libloading::Error| {
            Error::Failed(format!(
                "cannot load {}: {error}; delete it and try again",
                path.display()
            ))
        })
    }

    /// `fault` selects a planted fault. Each run leaves its line counts in the folder `coverage`.
    pub fn starter(
        self,
        fault: u32,
        coverage: Option<PathBuf>,
    ) -> impl Fn() -> Result<Box<dyn Engine>, Error> + Send + Sync + 'static {
        let runs = AtomicU64::new(0);
        move || {
            let name = format!("{}-{}.dat", self.chip.name(), runs.fetch_add(1, Ordering::Relaxed));
            let counts =
                coverage.as_ref().and_then(|folder| CString::new(folder.join(name).to_str()?).ok());
            Ok(Box::new(self.open(fault, counts)))
        }
    }

    fn open(self, fault: u32, counts: Option<CString>) -> Verilated {
        let _alone = LIFECYCLE.lock();
        // SAFETY: it takes any number, and returns an instance that only `Verilated` uses.
        let instance = unsafe { (self.open)(fault) };
        Verilated { library: self, instance, state: State::default(), counts, sampled: Vec::new() }
    }
}

struct Verilated {
    library: Library,
    instance: *mut c_void,
    state: State,
    counts: Option<CString>,
    /// The number and the width of each variable that is sampled.
    sampled: Vec<(usize, usize)>,
}

impl Verilated {
    /// Those that the build has kept, in the order of their numbers.
    fn variables(&self) -> Vec<Internal> {
        let variable = |number| {
            let mut width = 0;
            // SAFETY: the instance is open, and gives null or a name that lasts as long as it does.
            let path = unsafe {
                let path = (self.library.variable)(self.instance, number, &mut width);
                (!path.is_null()).then(|| CStr::from_ptr(path))?
            };
            // A space in an escaped name would end it in the waveform.
            Some(Internal::new(
                &path.to_string_lossy().replace(char::is_whitespace, ""),
                width as usize,
            ))
        };
        (0..).map_while(variable).collect()
    }
}

impl Engine for Verilated {
    fn run(
        &mut self,
        inputs: &Inputs,
        limit: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error> {
        // SAFETY: the instance is open until `drop`, and `state` has the layout that it expects.
        let clocks = unsafe {
            (self.library.run)(self.instance, harness::pack(inputs), limit, &mut self.state)
        };
        let State { seg, com, others, idle, changed, stopped_at } = self.state;
        if stopped_at != 0 {
            return Err(Error::Failed(format!(
                "the Verilog stopped the run at its line {stopped_at}, with `$error`, `$finish` or a failed assertion"
            )));
        }
        let before = *outputs;
        if changed != 0 {
            let join = |words: [u32; 4]| {
                words.iter().rev().fold(0, |value, &word| value << 32 | u128::from(word))
            };
            *outputs = harness::unpack(join(seg), join(com), others);
        }
        Ok(Progress { clocks, idle: idle != 0, changed: changed != 0 && before != *outputs })
    }

    fn sample(&mut self, inputs: &Inputs, words: &mut Vec<u64>) {
        // SAFETY: the instance is open.
        unsafe { (self.library.settle)(self.instance, harness::pack(inputs)) };
        for &(number, width) in &self.sampled {
            let start = words.len();
            words.resize(start + width.div_ceil(64), 0);
            // SAFETY: every instance of a build numbers its variables alike, and this one has room.
            unsafe { (self.library.read)(self.instance, number, words[start..].as_mut_ptr()) };
        }
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        let _alone = LIFECYCLE.lock();
        // SAFETY: the instance is closed once, and the path is null or outlives the call.
        unsafe {
            (self.library.close)(
                self.instance,
                self.counts.as_ref().map_or(std::ptr::null(), |path| path.as_ptr()),
            )
        }
    }
}
