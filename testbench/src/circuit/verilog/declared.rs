//! What a design declares, as either simulator reports it, and the signals that come of that.

use super::sources::Sources;
use crate::Error;
use crate::circuit::shape::Shape;
use crate::circuit::{Role, Signal, Signals};
use hd667xx_io::input::InputError;
use std::collections::HashSet;

/// Each element of an array port is a signal of its own.
const PORT_ELEMENTS_LIMIT: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    /// A net or a variable of bits.
    Bits,
    /// With its words.
    Parameter(Vec<u64>),
    /// A real, a string or the like.
    Other,
}

#[derive(Clone)]
pub struct Declared {
    /// What the paths in its module's instance begin with: nothing, or a path and a dot.
    pub prefix: String,
    pub module: String,
    /// Its name, behind those of the generate blocks around it.
    pub name: String,
    pub direction: Option<Direction>,
    pub kind: Kind,
    pub shape: Shape,
}

impl Declared {
    pub fn path(&self) -> String {
        format!("{}{}", self.prefix, self.name)
    }

    pub fn is_top_port(&self) -> bool {
        self.prefix.is_empty() && self.direction.is_some()
    }
}

/// Where a signal of an engine is in the design.
#[derive(Clone, Copy)]
pub struct Origin {
    /// An index into the declarations.
    pub declared: usize,
    /// Which element of an array port it is.
    pub element: Option<usize>,
}

/// The signals of a design: first its ports, and last its parameters, which have no origin.
pub struct Listing {
    pub signals: Signals,
    pub origins: Vec<Origin>,
}

/// The words of a number, from its digits in a radix that is a power of two. An x or a z gives none.
pub fn words(digits: &str, radix: u32, width: usize) -> Option<Vec<u64>> {
    let chunks = digits.as_bytes().rchunks(64 / radix.ilog2() as usize);
    let word = |chunk| u64::from_str_radix(std::str::from_utf8(chunk).ok()?, radix).ok();
    let mut words = chunks.map(word).collect::<Option<Vec<_>>>()?;
    words.resize(width.div_ceil(64), 0);
    Some(words)
}

/// For each, whether it is inside one of our modules. The ports of that and of its core are not, but
/// for two that no check needs and that cost much time.
pub fn are_ours(sources: &Sources, declared: &[Declared]) -> Vec<bool> {
    let prefixes = |is_one: &dyn Fn(&Declared) -> bool| {
        HashSet::<&str>::from_iter(
            declared.iter().filter(|one| is_one(one)).map(|one| &*one.prefix),
        )
    };
    let with_port = |name: &str| prefixes(&|one| one.name == name && one.direction.is_some());
    let tops = prefixes(&|one| sources.ours.contains(&one.module));
    let cores = &with_port("e_wr_scl") & &with_port("com");
    let is_ours = |one: &Declared| {
        let is_pin =
            one.is_top_port() || one.direction.is_some() && one.name != "clk" && one.name != "idle";
        let is_outermost = tops.contains(&*one.prefix) || cores.contains(&*one.prefix);
        tops.iter().any(|top| one.prefix.starts_with(top)) && !(is_outermost && is_pin)
    };
    declared.iter().map(is_ours).collect()
}

impl Listing {
    /// Only the ports. Each that goes both ways has two hidden inputs.
    pub fn of_ports(sources: &Sources, declared: &[Declared]) -> Result<Self, Error> {
        let (mut all, mut origins) = (Vec::new(), Vec::new());
        for (index, port) in declared.iter().enumerate().filter(|(_, one)| one.is_top_port()) {
            let Declared { name, shape, .. } = port;
            let refusal = match port.direction {
                _ if port.kind != Kind::Bits => "is not made of bits".into(),
                Some(Direction::InOut) if shape.is_array() => {
                    "is an array that goes both ways".into()
                }
                _ if shape.elements() > PORT_ELEMENTS_LIMIT => {
                    format!("has over {PORT_ELEMENTS_LIMIT} elements")
                }
                _ => String::new(),
            };
            if !refusal.is_empty() {
                let top = &sources.top;
                return Err(InputError::new(format!(
                    "the port {name} of {top} {refusal}, which a test cannot drive or read; put a module around {top}"
                )).into());
            }
            for element in 0..shape.elements() {
                let (value, enable) = (all.len() + 1, all.len() + 2);
                let roles = match port.direction {
                    Some(Direction::In) => vec![Role::Input],
                    Some(Direction::InOut) => {
                        vec![Role::InOut { value, enable }, Role::Hidden, Role::Hidden]
                    }
                    _ => vec![Role::Output],
                };
                for role in roles {
                    let path = format!("{name}{}", shape.indices(element));
                    all.push(Signal::shaped(
                        &path,
                        Shape { unpacked: Vec::new(), ..shape.clone() },
                        role,
                    ));
                    origins.push(Origin {
                        declared: index,
                        element: shape.is_array().then_some(element),
                    });
                }
            }
        }
        let (has_many_clocks, is_timed) = (sources.has_many_clocks, sources.is_timed);
        let mut signals = Signals { all, has_many_clocks, is_timed, ..Signals::default() };
        signals.clock = sources.find_clock(&signals)?;
        Ok(Listing { signals, origins })
    }

    /// Adds the parameters, and those of the other declarations that the engine `has`.
    pub fn add_inside(
        &mut self,
        sources: &Sources,
        declared: &[Declared],
        has: impl Fn(usize) -> bool,
    ) {
        let are_ours = are_ours(sources, declared);
        let mut inside = Vec::from_iter((0..declared.len()).filter(|&index| {
            declared[index].kind == Kind::Bits && !declared[index].is_top_port() && has(index)
        }));
        let blocks = |path: String| Vec::from_iter(path.split('.').rev().skip(1).map(String::from));
        inside.sort_by_cached_key(|&index| {
            Vec::from_iter(blocks(declared[index].path()).into_iter().rev())
        });
        let is_unreadable = |&index: &usize| match declared[index].kind {
            Kind::Bits => !declared[index].is_top_port() && !has(index),
            ref kind => *kind == Kind::Other,
        };
        self.signals.unreadable =
            (0..declared.len()).filter(is_unreadable).map(|index| declared[index].path()).collect();
        for index in inside {
            let one = &declared[index];
            let signal = Signal::shaped(&one.path(), one.shape.clone(), Role::Inner);
            self.signals.all.push(Signal { is_ours: are_ours[index], ..signal });
            self.origins.push(Origin { declared: index, element: None });
        }
        for (one, _) in declared.iter().zip(are_ours).filter(|(_, is_ours)| !is_ours) {
            if let Kind::Parameter(words) = &one.kind {
                let role = Role::Parameter(self.signals.parameters.len());
                self.signals.all.push(Signal::new(&one.path(), one.shape.width(), role));
                self.signals.parameters.push(words.clone());
            }
        }
    }
}
