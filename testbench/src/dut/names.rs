//! Finds the signal that a test names, or some of its bits.

use crate::circuit::Signals;
use crate::sim::running::Running;

/// Up to 128 bits of a signal.
#[derive(Clone, Copy)]
pub struct Bits {
    pub signal: usize,
    pub low: usize,
    pub width: usize,
}

/// A whole signal. A wrong name gets those that exist.
pub fn signal(signals: &Signals, path: &str) -> Result<usize, String> {
    // A field of a rust-hdl block whose name is a keyword of Verilog has an underscore after it.
    signals.position(path).or_else(|| signals.position(&format!("{path}_"))).ok_or_else(|| {
        let paths = signals.visible().map(|(_, signal)| &*signal.info.path);
        hd667xx_hdl::find_path(paths, path).err().map_or(String::new(), |error| error.to_string())
    })
}

/// `name[3]` or `name[7:4]`, as the name and its highest and lowest bit.
fn selection(name: &str) -> Option<(&str, usize, usize)> {
    let (path, bits) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (high, low) = bits.split_once(':').unwrap_or((bits, bits));
    Some((path, high.trim().parse().ok()?, low.trim().parse().ok()?))
}

impl Bits {
    pub fn named(signals: &Signals, name: &str) -> Result<Self, String> {
        let selected = selection(name).filter(|_| signals.position(name).is_none());
        let signal = signal(signals, selected.map_or(name, |selected| selected.0))?;
        let whole = signals.all[signal].info.width;
        let (path, high, low) = selected.unwrap_or((name, whole - 1, 0));
        if high >= whole || low > high {
            Err(format!("there is no `{name}`; `{path}` has the bits [{}:0]", whole - 1))
        } else if high - low >= 128 {
            Err(format!("`{name}` has over 128 bits; take it in parts, such as `{path}[127:0]`"))
        } else {
            Ok(Bits { signal, low, width: high - low + 1 })
        }
    }

    /// Each word that holds some of them: its index, its mask, and by how much bit 0 of the word is
    /// above the lowest of them.
    fn words(self) -> impl Iterator<Item = (usize, u64, i32)> {
        let ones = u128::MAX >> (128 - self.width);
        (self.low / 64..=(self.low + self.width - 1) / 64).map(move |index| {
            let offset = (64 * index) as i32 - self.low as i32;
            (index, shifted(ones, -offset) as u64, offset)
        })
    }

    /// Their value, unless one of them is X or Z.
    pub fn read(self, design: &mut Running) -> Option<u128> {
        self.words().try_fold(0, |value, (index, mask, offset)| {
            let (word, unknown) = design.circuit.read_partly(self.signal, index);
            (unknown & mask == 0).then(|| value | shifted((word & mask).into(), offset))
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
