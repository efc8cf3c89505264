//! Finds the signal that a test names, or some of its bits. Indices are those of its declaration.

use crate::Error;
use crate::circuit::shape::{Bounds, declared};
use crate::circuit::{Deposit, Signal, Signals};
use crate::sim::running::Running;

/// The most bits of a plain number.
pub const NUMBER_BITS: usize = 128;

/// Some bits of a signal, counted from its least significant. A memory's elements follow one another,
/// each in whole words.
#[derive(Clone, Copy)]
pub struct Bits {
    pub signal: usize,
    pub low: usize,
    pub width: usize,
}

fn position(signals: &Signals, path: &str) -> Option<usize> {
    // A field of a rust-hdl block whose name is a keyword of Verilog has an underscore after it.
    signals.position(path).or_else(|| signals.position(&format!("{path}_")))
}

/// A whole signal. A wrong name gets those that exist.
pub fn signal(signals: &Signals, path: &str) -> Result<usize, String> {
    position(signals, path).ok_or_else(|| {
        if signals.unreadable.iter().any(|one| one == path) {
            return format!("`{path}` cannot be read: it is not made of bits, or this version of the simulator does not show it; a newer one or the other engine may");
        }
        let paths = signals.visible().map(|(_, signal)| &*signal.info.path);
        hd667xx_hdl::find_path(paths, path).err().map_or(String::new(), |error| error.to_string())
    })
}

/// What stands between two brackets: `3`, `7:4`, `8+:4` or `7-:4`.
enum Selector {
    Index(i64),
    Range(i64, i64),
}

impl Selector {
    /// `bounds` give `+:` and `-:` their direction. None if it is not within them.
    fn parse(text: &str, bounds: Bounds) -> Option<Self> {
        let number = |text: &str| text.trim().parse::<i64>().ok();
        let inside = |index: i64| bounds.contains(index).then_some(index);
        let Some((first, second)) = text.split_once(':') else {
            return number(text).and_then(inside).map(Self::Index);
        };
        let (first, second, descends) =
            (first.trim_end(), number(second)?, bounds.left >= bounds.right);
        let (left, right) = match first.strip_suffix(['+', '-']) {
            Some(start) => {
                let (start, more) =
                    (number(start)?, second.checked_sub(1).filter(|&more| more >= 0)?);
                let low = if first.ends_with('+') { start } else { start.checked_sub(more)? };
                let high = low.checked_add(more)?;
                if descends { (high, low) } else { (low, high) }
            }
            None => (number(first)?, second),
        };
        (left == right || (left > right) == descends)
            .then_some(Self::Range(inside(left)?, inside(right)?))
    }
}

/// The bits of `signal` that the selectors choose, as the lowest and their count.
fn select(signal: &Signal, selectors: &[&str]) -> Option<(usize, usize)> {
    let (outer, inner) = selectors.split_at_checked(signal.shape.unpacked.len())?;
    let mut element = 0;
    for (text, &bounds) in outer.iter().zip(&signal.shape.unpacked) {
        let Selector::Index(index) = Selector::parse(text, bounds)? else { return None };
        element = element * bounds.count() + index.abs_diff(bounds.low()) as usize;
    }
    let (mut low, mut width) = (element * signal.words() * 64, signal.info.width);
    for (depth, text) in inner.iter().enumerate() {
        let bounds = *signal.shape.packed.get(depth)?;
        let (left, right) = match Selector::parse(text, bounds)? {
            Selector::Index(index) => (index, index),
            Selector::Range(left, right) if depth + 1 == inner.len() => (left, right),
            Selector::Range(..) => return None,
        };
        let each = width / bounds.count();
        low += each * right.abs_diff(bounds.right) as usize;
        width = each * Bounds { left, right }.count();
    }
    Some((low, width))
}

impl Bits {
    pub fn named(signals: &Signals, name: &str) -> Result<Self, String> {
        // An element of an array port has its index in its path.
        let (mut path, mut selectors) = (name, Vec::new());
        while position(signals, path).is_none()
            && let Some((stem, selector)) =
                path.strip_suffix(']').and_then(|rest| rest.rsplit_once('['))
        {
            selectors.insert(0, selector);
            path = stem;
        }
        let number = signal(signals, path)?;
        let signal = &signals.all[number];
        if !signal.role.is_known_to_engine() && !selectors.is_empty() {
            return Err(format!("`{path}` is a parameter, so read it whole"));
        }
        let (low, width) = select(signal, &selectors).ok_or_else(|| {
            let [elements, bits] = [&signal.shape.unpacked, &signal.shape.packed].map(|all| declared(all));
            match signal.shape.is_array() {
                true => format!("`{name}` is no one word of the memory `{path}`, which has the words {elements} with the bits {bits}"),
                false => format!("there is no `{name}`; `{path}` has the bits {bits}"),
            }
        })?;
        Ok(Bits { signal: number, low, width })
    }

    /// The same bits as plain numbers, the lowest first.
    pub fn parts(self) -> impl DoubleEndedIterator<Item = Bits> {
        let part = move |low| Bits {
            low: self.low + low,
            width: NUMBER_BITS.min(self.width - low),
            ..self
        };
        (0..self.width.div_ceil(NUMBER_BITS)).map(move |number| part(number * NUMBER_BITS))
    }

    /// Each word that holds some of them: its index, its mask, and by how much bit 0 of the word is
    /// above the lowest of them.
    fn words(self) -> impl Iterator<Item = (usize, u64, i32)> {
        let ones = u128::MAX >> (128 - self.width);
        (self.low / 64..=(self.low + self.width - 1) / 64).map(move |index| {
            let offset = (64 * index).wrapping_sub(self.low) as i32;
            (index, shifted(ones, -offset) as u64, offset)
        })
    }

    fn gather(self, mut read: impl FnMut(usize) -> (u64, u64)) -> Option<u128> {
        self.words().try_fold(0, |value, (index, mask, offset)| {
            let (word, unknown) = read(index);
            (unknown & mask == 0).then(|| value | shifted((word & mask).into(), offset))
        })
    }

    /// Their value, unless one of them is X or Z.
    pub fn read(self, design: &mut Running) -> Option<u128> {
        self.gather(|index| design.read_partly(self.signal, index))
    }

    /// The same just before the present time.
    pub fn read_before(self, design: &mut Running) -> Result<Option<u128>, Error> {
        let mut failure = Ok(());
        let value = self.gather(|index| {
            design.circuit.read_before(self.signal, index).unwrap_or_else(|error| {
                failure = Err(error);
                (0, 0)
            })
        });
        failure.and(Ok(value))
    }

    /// Writes them once, and says whether they are of a register or a memory.
    pub fn deposit(self, design: &mut Running, value: u128) -> bool {
        self.words().all(|(index, mask, offset)| {
            design.deposit(Deposit {
                signal: self.signal,
                index,
                mask,
                word: shifted(value, -offset) as u64 & mask,
            })
        })
    }

    /// Drives the same bits of `input`, and says whether that changed any.
    pub fn drive(self, design: &mut Running, input: usize, value: u128) -> bool {
        self.words().fold(false, |changed, (index, mask, offset)| {
            let word = design.driven(input, index) & !mask | shifted(value, -offset) as u64 & mask;
            design.drive(input, index, word) | changed
        })
    }
}

/// To the left, or by a negative distance to the right.
fn shifted(value: u128, distance: i32) -> u128 {
    match distance {
        0.. => value.unbounded_shl(distance as u32),
        _ => value.unbounded_shr(distance.unsigned_abs()),
    }
}
