//! What a file declares before its samples, in any format.

use std::collections::HashMap;

use hd667xx_chips::{AnyChip, Bus};

use super::names::{Rank, Role, family_of, own_scopes, role_of, shortened, span};
use super::number::{Rate, Timing};
use crate::time::Time;

/// The scope that holds all others.
pub const ROOT: usize = 0;
/// The longest name of a channel or a scope, in bytes.
pub const LONGEST_NAME: usize = 4096;

/// The most bytes that a dump's definitions may have, once unpacked.
pub const LARGEST_HEADER: u64 = 128 << 20;
pub const MOST_VARIABLES: usize = 1_000_000;
const DEEPEST: usize = 256;

/// The message for a dump that passes a limit.
pub fn too_many(limit: &str) -> String {
    format!("the dump passes the limit of {limit}; dump only the scope with the bus")
}

/// A VCD variable or a column.
pub struct Channel {
    pub scope: usize,
    /// The scope that its name starts from. The name spells out any between the two.
    pub named_from: usize,
    /// Without the range.
    pub name: String,
    /// The indices of the leftmost and the rightmost bit, if the name gave them.
    pub range: Option<(i32, i32)>,
    pub width: u32,
    /// The identifier or column that carries it. Several channels may share one.
    pub signal: usize,
}

impl Channel {
    /// The roles of its bits.
    pub fn roles(&self) -> Vec<(Role, Rank, u32)> {
        let span = span(&self.name).filter(|span| u32::from(span.2 - span.1) + 1 == self.width);
        let is_bus = self.width > 1 || self.range.is_some();
        match family_of(span.map_or(&self.name, |span| span.0)) {
            Some((role, count, rank)) if is_bus && self.width <= count.into() => (0..self.width)
                .filter_map(|bit| {
                    let index =
                        span.map_or(self.index(bit), |span| i64::from(span.1) + i64::from(bit));
                    u8::try_from(index).ok().filter(|&n| n < count).map(|n| (role(n), rank, bit))
                })
                .collect(),
            _ if self.width == 1 => {
                role_of(&self.name).map(|(role, rank)| (role, rank, 0)).into_iter().collect()
            }
            _ => Vec::new(),
        }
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
        let (left, right) =
            range.split_once(':').or(range.split_once("..")).unwrap_or((range, range));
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
    pub chip: Option<AnyChip>,
    pub bus: Option<Bus>,
    pub id: Option<bool>,
    pub oscillator_hz: Option<f64>,
    /// The drive pins in the file are the reference model's, and no core's.
    pub modelled: bool,
    /// Chips that are only mentioned.
    pub mentioned: Vec<AnyChip>,
}

impl Declared {
    /// FST has no comments, so ours goes where the writer's version would.
    pub fn read_version(&mut self, version: &str) {
        if version.trim_start().starts_with("hd667xx ") {
            self.read_comment(version);
        }
    }

    pub fn read_comment(&mut self, comment: &str) {
        self.chip = AnyChip::labelled_in(comment).next().or(self.chip);
        let comment = comment.to_ascii_lowercase().replace(char::is_whitespace, " ");
        for marker in ["channels at ", "samplerate:", "sample rate:"] {
            let rate = comment.split_once(marker).and_then(|(_, rest)| Rate::parse(rest));
            self.rate = rate.or(self.rate);
        }
        add_named_chips(&comment, &mut self.mentioned);
        let words = comment.split([' ', ',', ';', '"']).skip_while(|&word| word != "hd667xx");
        for setting in words.filter_map(|word| word.split_once('=')) {
            match setting {
                ("chip", name) => self.chip = AnyChip::from_name(name).or(self.chip),
                ("bus", name) => self.bus = Bus::from_name(name),
                ("id", level @ ("0" | "1")) => self.id = Some(level == "1"),
                ("drive", "model") => self.modelled = true,
                ("osc", rate) => self.oscillator_hz = Rate::parse(rate).map(Rate::hertz),
                _ => {}
            }
        }
    }
}

fn add_named_chips(lower_case: &str, chips: &mut Vec<AnyChip>) {
    for chip in AnyChip::BUILT_IN.iter().copied() {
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
    /// How many of them only the names of channels spell out.
    spelled_out: usize,
}

impl Header {
    pub fn new() -> Header {
        Header {
            channels: Vec::new(),
            declared: Declared::default(),
            timescale: 1,
            scopes: Vec::new(),
            scope_numbers: HashMap::new(),
            spelled_out: 0,
        }
    }

    /// The scope of that name in `parent`. Icarus opens one scope many times.
    pub fn enter(&mut self, parent: usize, name: String) -> usize {
        *self.scope_numbers.entry((parent, name)).or_insert_with_key(|scope| {
            self.scopes.push(scope.clone());
            self.scopes.len()
        })
    }

    /// Adds a channel. An FPGA's own analyser puts the scopes into the name, as in `top/lcd/scl`.
    pub fn add(&mut self, named_from: usize, label: &str, width: u32, signal: usize) {
        let (name, range) = split_range(label);
        let range = range.filter(|&(left, right)| left.abs_diff(right) == width - 1);
        let (before, parts) = (self.scopes.len(), own_scopes(name).take(DEEPEST));
        let scope = parts.fold(named_from, |scope, part| self.enter(scope, part.into()));
        self.spelled_out += self.scopes.len() - before;
        self.channels.push(Channel { scope, named_from, name: name.into(), range, width, signal });
    }

    /// Refuses a dump that has come to this depth and this many variables, if those are too many.
    pub fn check_size(&self, depth: usize, variables: usize) -> Result<(), String> {
        if depth > DEEPEST {
            Err(too_many(&format!("{DEEPEST} nested scopes")))
        } else if variables.max(self.scopes.len()) > MOST_VARIABLES {
            Err(too_many(&format!("{MOST_VARIABLES} variables or scopes")))
        } else {
            Ok(())
        }
    }

    /// Ends a dump's definitions. Returns the step of its times, in femtoseconds as `timescale` is.
    pub fn finish_dump(
        &mut self,
        variables: usize,
        timescale: Option<u64>,
        timing: Timing,
        notes: &mut Vec<String>,
    ) -> Result<u64, &'static str> {
        if self.channels.is_empty() {
            return Err("the dump declares no logic signals; dump or export the bus's pins");
        }
        timing.ignore_rate(notes);
        // Our own waveforms, which alone name their oscillator, always have the voltages.
        if let (count @ 1.., None) = (variables - self.channels.len(), self.declared.oscillator_hz)
        {
            notes.push(format!("skipped the real, string and event variables ({count})"));
        }
        self.declared.rate.take_if(|_| timing.unit.is_some());
        let femtoseconds = timing.unit.or(timescale).unwrap_or_else(|| {
            notes.push("the VCD has no `$timescale`; assumed 1 ns".into());
            1_000_000
        });
        self.timescale = (femtoseconds / 1000).max(1);
        Ok(femtoseconds)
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
    pub fn chips_in_scopes(&self) -> Vec<AnyChip> {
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
            channel.named_from,
            match channel.width {
                1 => channel.label(),
                _ => format!("{}[{}]", channel.name, channel.index(line.bit)),
            },
        )
    }

    /// The name by which `--map` finds a channel.
    pub fn channel_name(&self, channel: &Channel) -> String {
        self.path(channel.named_from, channel.label())
    }

    /// `name` behind its scopes, unless the file has only one.
    pub fn path(&self, scope: usize, name: String) -> String {
        match self.scopes.len() - self.spelled_out {
            0 | 1 => name,
            _ => self.scope_names(scope).fold(name, |path, scope| format!("{scope}.{path}")),
        }
    }

    /// The channels, for a message.
    pub fn listing(&self) -> String {
        const SHOWN: usize = 24;
        let names = self.channels.iter().take(SHOWN).map(|one| shortened(&self.channel_name(one)));
        let list = names.collect::<Vec<_>>().join(", ");
        match self.channels.len().saturating_sub(SHOWN) {
            0 => format!("the channels are {list}"),
            more => format!("the channels are {list} and {more} more"),
        }
    }
}
