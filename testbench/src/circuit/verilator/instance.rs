//! A running copy of a top, through the functions of `harness/any_top.cpp`.

use super::library::{LIFECYCLE, Parts};
use crate::Error;
use crate::circuit::{Circuit, Deposit, Ran, Signal};
use crate::sim::clock::{Clock, Ticks};
use hd667xx_waveforms::time::Time;
use std::ffi::{CStr, CString, c_char, c_void};
use std::ops::Range;
use std::sync::Arc;

/// The effort of an edge, and more for each hundred signals of the design.
const EDGE_EFFORT: u64 = 40;
const HUNDRED_SIGNALS_EFFORT: u64 = 6;

/// The bits of what `run`, `settle` and `elapse` return.
const CHANGED: u32 = 1;
const STOPPED: u32 = 2;
const PRINTED: u32 = 4;

type Top = *mut c_void;

/// Declares each function once, for the table and for its lookup.
macro_rules! functions {
    ($($name:ident: fn($($argument:ty),*) $(-> $result:ty)?;)*) => {
        #[derive(Clone, Copy)]
        pub struct Functions {
            $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        impl Functions {
            pub fn load(parts: &Parts) -> Result<Self, Error> {
                // SAFETY: the harness defines these as declared.
                parts.load(|library| unsafe {
                    Ok(Functions { $($name: *library.get(concat!("hd667xx_", stringify!($name)))?,)* })
                })
            }
        }
    };
}

functions! {
    open: fn() -> Top;
    variable: fn(Top, usize, *mut usize) -> *const c_char;
    add_plusarg: fn(Top, *const c_char);
    set_started: fn(Top, usize);
    keep_history: fn(Top, *const usize, usize);
    write: fn(Top, usize, usize, u64);
    deposit: fn(Top, usize, usize, u64);
    read: fn(Top, usize, usize) -> u64;
    read_before: fn(Top, usize, usize) -> u64;
    watch: fn(Top, *const usize, usize);
    settle: fn(Top) -> u32;
    run: fn(Top, usize, *mut u64, u64, *const Ticks) -> u32;
    move_to: fn(Top, u64);
    elapse: fn(Top, *mut u64) -> u32;
    stopped_at: fn(Top) -> *const c_char;
    printed: fn(Top) -> *const c_char;
    close: fn(Top);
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
    text.replace(char::is_whitespace, "").replace('\\', "")
}

/// # Safety
///
/// `text` is null, or ends in a zero.
unsafe fn copied(text: *const c_char) -> Option<String> {
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
}

impl Functions {
    /// Each variable's path, with the bytes of one element, in the order of their numbers.
    pub fn variables(self) -> Vec<(String, usize)> {
        let any = Verilated::open(Arc::new(Layout::new(self, Vec::new())), Clock::of_period(2));
        let variable = |number| {
            let mut size = 0;
            // SAFETY: the instance is open, and the harness checks the number.
            let path = unsafe { copied((self.variable)(any.top, number, &mut size)) }?;
            Some((decoded(&path), size))
        };
        (0..).map_while(variable).collect()
    }
}

/// The variables of a signal.
struct Place {
    read: Option<usize>,
    write: Option<usize>,
    words: usize,
}

/// Where the signals are. Every instance of a library numbers its variables alike.
pub struct Layout {
    functions: Functions,
    plusargs: Vec<CString>,
    places: Vec<Place>,
    /// The variables whose last values are kept.
    with_history: Vec<usize>,
    pub clock: Option<usize>,
    /// The wrapper's flag that rises at time 0.
    pub started: Option<usize>,
}

impl Layout {
    pub fn new(functions: Functions, plusargs: Vec<CString>) -> Self {
        Layout {
            functions,
            plusargs,
            places: Vec::new(),
            with_history: Vec::new(),
            clock: None,
            started: None,
        }
    }

    /// Adds the next signal. Its variables must be of its size.
    pub fn add(&mut self, signal: &Signal, read: Option<usize>, write: Option<usize>) {
        self.with_history.extend(read.filter(|_| signal.is_plain() && !signal.is_ours));
        self.places.push(Place { read, write, words: signal.words() * signal.shape.elements() });
    }

    fn readable(&self, signal: usize, index: usize) -> usize {
        let place = &self.places[signal];
        place.read.filter(|_| index < place.words).expect("the kernel asks only for what there is")
    }
}

/// Its calls are safe because the instance is open until `drop`, each variable's number is from its
/// own list, and each index is checked against the variable's size.
pub struct Verilated {
    layout: Arc<Layout>,
    top: Top,
    clock: Clock,
    has_unseen_input: bool,
    has_printed: bool,
    error: Option<Error>,
}

impl Verilated {
    pub fn open(layout: Arc<Layout>, clock: Clock) -> Self {
        let (_alone, functions) = (LIFECYCLE.lock(), &layout.functions);
        let top = unsafe { (functions.open)() };
        unsafe {
            layout.plusargs.iter().for_each(|one| (functions.add_plusarg)(top, one.as_ptr()));
            layout.started.iter().for_each(|&started| (functions.set_started)(top, started));
            (functions.keep_history)(top, layout.with_history.as_ptr(), layout.with_history.len());
        }
        Verilated { layout, top, clock, has_unseen_input: false, has_printed: false, error: None }
    }

    /// Takes in how a call has ended, and says whether a watched signal changed.
    #[inline]
    fn heed(&mut self, status: u32) -> bool {
        self.has_unseen_input = false;
        self.has_printed |= status & PRINTED != 0;
        if status & STOPPED != 0 && self.error.is_none() {
            let cause = unsafe { copied((self.layout.functions.stopped_at)(self.top)) };
            let printed = self.take_printed();
            let printed = Vec::from_iter(printed.lines());
            let last = printed[printed.len().saturating_sub(3)..].join("\n");
            self.error = Some(Error::Failed(
                format!("{}\n{last}", cause.unwrap_or_default()).trim_end().into(),
            ));
        }
        status & CHANGED != 0
    }
}

impl Circuit for Verilated {
    fn write(&mut self, input: usize, index: usize, word: u64) {
        let place = &self.layout.places[input];
        if let Some(variable) = place.write.filter(|_| index < place.words) {
            unsafe { (self.layout.functions.write)(self.top, variable, index, word) }
            self.has_unseen_input = true;
        }
    }

    fn has(&self, signal: usize) -> bool {
        self.layout.places[signal].read.is_some()
    }

    fn has_unseen_input(&self) -> bool {
        self.has_unseen_input
    }

    fn deposit(&mut self, Deposit { signal, index, mask, word }: Deposit) -> bool {
        let word = self.read(signal, index).unwrap_or(0) & !mask | word;
        unsafe {
            (self.layout.functions.deposit)(
                self.top,
                self.layout.readable(signal, index),
                index,
                word,
            )
        }
        // A wire has been worked out again.
        self.read(signal, index) == Some(word)
    }

    fn read(&mut self, signal: usize, index: usize) -> Option<u64> {
        self.has_unseen_input = false;
        Some(unsafe {
            (self.layout.functions.read)(self.top, self.layout.readable(signal, index), index)
        })
    }

    fn read_before(&mut self, signal: usize, index: usize) -> Result<(u64, u64), Error> {
        self.has_unseen_input = false;
        Ok((
            unsafe {
                (self.layout.functions.read_before)(
                    self.top,
                    self.layout.readable(signal, index),
                    index,
                )
            },
            0,
        ))
    }

    fn watch(&mut self, signals: &[usize]) {
        let variables =
            Vec::from_iter(signals.iter().map(|&signal| self.layout.readable(signal, 0)));
        unsafe { (self.layout.functions.watch)(self.top, variables.as_ptr(), variables.len()) }
        self.has_unseen_input = false;
    }

    fn settle(&mut self) -> Result<bool, Error> {
        let changed = self.heed(unsafe { (self.layout.functions.settle)(self.top) });
        self.error.clone().map_or(Ok(changed), Err)
    }

    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error> {
        let (mut end, clock) = (edges.start, self.layout.clock.unwrap_or(usize::MAX));
        let ticks = self.clock.ticks_from(edges.start);
        let changed = self.heed(unsafe {
            (self.layout.functions.run)(self.top, clock, &mut end, edges.end, &ticks)
        });
        let each = EDGE_EFFORT + HUNDRED_SIGNALS_EFFORT * self.layout.places.len() as u64 / 100;
        Ok(Ran {
            end,
            changed,
            is_resting: false,
            effort: (end - edges.start) * each,
            error: self.error.clone(),
        })
    }

    fn move_to(&mut self, time: Time) {
        unsafe { (self.layout.functions.move_to)(self.top, time) }
    }

    fn elapse(&mut self, mut until: Time) -> Option<Time> {
        let changed = self.heed(unsafe { (self.layout.functions.elapse)(self.top, &mut until) });
        (changed || self.error.is_some()).then_some(until)
    }

    fn take_printed(&mut self) -> String {
        if !std::mem::take(&mut self.has_printed) {
            return String::new();
        }
        unsafe { copied((self.layout.functions.printed)(self.top)) }.unwrap_or_default()
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        let _alone = LIFECYCLE.lock();
        unsafe { (self.layout.functions.close)(self.top) }
    }
}
