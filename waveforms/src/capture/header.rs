//! What a file declares before its samples, in either format.

use std::collections::HashMap;

use hd667xx_chips::{Bus, Chip};

use super::number::Rate;
use crate::input::quoted;
use crate::time::Time;

/// The scope that holds all others.
pub const ROOT: usize = 0;
/// The longest name of a channel or a scope, in bytes.
pub const LONGEST_NAME: usize = 4096;

/// A VCD variable or a column.
pub struct Channel {
    pub scope: usize,
    /// Without the range.
    pub name: String,
    /// The indices of the leftmost and the rightmost bit, if the name gave them.
    pub range: Option<(i32, i32)>,
    pub width: u32,
    /// The identifier or column that carries it. Several channels may share one.
    pub signal: usize,
}

impl Channel {
    pub fn new(scope: usize, label: &str, width: u32, signal: usize) -> Channel {
        let (name, range) = split_range(label);
        let range = range.filter(|&(left, right)| left.abs_diff(right) == width - 1);
        Channel { scope, name: name.into(), range, width, signal }
    }

    /// The index of the bit that is `bit` places from the right.
    pub fn index(&self, bit: u32) -> i64 {
        match self.range {
            Some((left, right)) if left < right => i64::from(right) - i64::from(bit),
            Some((_, right)) => i64::from(right) + i64::from(bit),
            None => bit.into(),
        }
    }

    /// The reverse of [`Channel::index`].
    pub fn bit(&self, index: i64) -> Option<u32> {
        let bit = u32::try_from(index.abs_diff(self.index(0))).ok()?;
        (bit < self.width && self.index(bit) == index).then_some(bit)
    }

    /// The name with its range.
    pub fn label(&self) -> String {
        match self.range {
            Some((left, right)) if left == right => format!("{}[{left}]", self.name),
            Some((left, right)) => format!("{}[{left}:{right}]", self.name),
            None => self.name.clone(),
        }
    }
}

/// Splits `db [7:4]` or `db[3]` into the name and the indices.
pub fn split_range(label: &str) -> (&str, Option<(i32, i32)>) {
    let split = || {
        let (name, range) = label.strip_suffix([']', '>'])?.rsplit_once(['[', '<'])?;
        let (left, right) = range.split_once(':').unwrap_or((range, range));
        Some((name.trim_end(), Some((left.trim().parse().ok()?, right.trim().parse().ok()?))))
    };
    split().unwrap_or((label, None))
}

/// One bit of a channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Line {
    pub channel: usize,
    /// From the right.
    pub bit: u32,
}

/// One bit of a signal: the same for all the names of a net.
pub type Net = (usize, u32);

/// What the comments say.
#[derive(Default)]
pub struct Declared {
    pub rate: Option<Rate>,
    pub chip: Option<Chip>,
    pub bus: Option<Bus>,
    pub id: Option<bool>,
    pub oscillator_hz: Option<f64>,
    /// The drive pins in the file are the reference model's, and no core's.
    pub modelled: bool,
    /// Chips that are only mentioned.
    pub mentioned: Vec<Chip>,
}

impl Declared {
    pub fn read_comment(&mut self, comment: &str) {
        let comment = comment.to_ascii_lowercase().replace(char::is_whitespace, " ");
        for marker in ["channels at ", "samplerate:", "sample rate:"] {
            let rate = comment.split_once(marker).and_then(|(_, rest)| Rate::parse(rest));
            self.rate = rate.or(self.rate);
        }
        add_named_chips(&comment, &mut self.mentioned);
        let words = comment.split([' ', ',', ';', '"']).skip_while(|&word| word != "hd667xx");
        for setting in words.filter_map(|word| word.split_once('=')) {
            match setting {
                ("chip", name) => self.chip = Chip::from_name(name),
                ("bus", name) => self.bus = Bus::from_name(name),
                ("id", level @ ("0" | "1")) => self.id = Some(level == "1"),
                ("drive", "model") => self.modelled = true,
                ("osc", rate) => self.oscillator_hz = Rate::parse(rate).map(Rate::hertz),
                _ => {}
            }
        }
    }
}

fn add_named_chips(lower_case: &str, chips: &mut Vec<Chip>) {
    for chip in Chip::ALL {
        if lower_case.contains(chip.name()) && !chips.contains(&chip) {
            chips.push(chip);
        }
    }
}

/// The channels of a file, and its comments.
pub struct Header {
    pub channels: Vec<Channel>,
    pub declared: Declared,
    /// The smallest step that a time can make.
    pub timescale: Time,
    /// The parent and name of each scope but the root.
    scopes: Vec<(usize, String)>,
    scope_numbers: HashMap<(usize, String), usize>,
}

impl Header {
    pub fn new() -> Header {
        Header {
            channels: Vec::new(),
            declared: Declared::default(),
            timescale: 1,
            scopes: Vec::new(),
            scope_numbers: HashMap::new(),
        }
    }

    /// The scope of that name in `parent`. Icarus opens one scope many times.
    pub fn enter(&mut self, parent: usize, name: String) -> usize {
        *self.scope_numbers.entry((parent, name)).or_insert_with_key(|scope| {
            self.scopes.push(scope.clone());
            self.scopes.len()
        })
    }

    pub fn scope_count(&self) -> usize {
        self.scopes.len()
    }

    /// A scope and those around it, innermost first.
    pub fn outwards(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&scope| {
            (scope != ROOT).then(|| self.scopes[scope - 1].0)
        })
    }

    /// The names of a scope and those around it, innermost first.
    pub fn scope_names(&self, scope: usize) -> impl Iterator<Item = &str> {
        self.outwards(scope).filter(|&scope| scope != ROOT).map(|scope| &*self.scopes[scope - 1].1)
    }

    /// The chips that scopes are named after.
    pub fn chips_in_scopes(&self) -> Vec<Chip> {
        let mut chips = Vec::new();
        for (_, name) in &self.scopes {
            add_named_chips(&name.to_ascii_lowercase(), &mut chips);
        }
        chips
    }

    pub fn net(&self, line: Line) -> Net {
        (self.channels[line.channel].signal, line.bit)
    }

    /// The name by which `--map` finds a line.
    pub fn name(&self, line: Line) -> String {
        let channel = &self.channels[line.channel];
        self.path(
            channel.scope,
            match channel.width {
                1 => channel.label(),
                _ => format!("{}[{}]", channel.name, channel.index(line.bit)),
            },
        )
    }

    /// The name by which `--map` finds a channel.
    pub fn channel_name(&self, channel: &Channel) -> String {
        self.path(channel.scope, channel.label())
    }

    /// `name` behind its scopes, unless the file has only one.
    pub fn path(&self, scope: usize, name: String) -> String {
        match self.scopes.len() {
            0 | 1 => name,
            _ => self.scope_names(scope).fold(name, |path, scope| format!("{scope}.{path}")),
        }
    }

    /// The channels, for a message.
    pub fn listing(&self) -> String {
        const SHOWN: usize = 24;
        let names = self.channels.iter().take(SHOWN).map(|one| quoted(&self.channel_name(one)));
        let list = names.collect::<Vec<_>>().join(", ");
        match self.channels.len().saturating_sub(SHOWN) {
            0 => format!("the channels are {list}"),
            more => format!("the channels are {list} and {more} more"),
        }
    }
}
