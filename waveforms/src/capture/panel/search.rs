//! Finds the scope that holds the panel port.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::map::{Map, entries, role_of};
use super::names::{CL1, CL2, D0, DISPOFF, FLM, ROLES, SURE, roles};
use crate::capture::header::{Header, Line, ROOT};
use crate::capture::names::shortened;
use crate::capture::names::{Rank, key};
use crate::input::InputError;

const NEEDED: [usize; 4] = [CL1, CL2, FLM, D0];

/// The line of each role.
pub type Lines = [Option<Line>; ROLES.len()];
/// The best-named line of each role in one scope.
type Pool = [Option<(Rank, Line)>; ROLES.len()];

/// What speaks for a panel port.
pub struct Signs {
    /// The map has a role that only a panel has.
    pub is_mapped: bool,
    /// The names are a panel's, though some may be missing, and the map has no role of a host bus.
    pub is_likely: bool,
    /// One scope has all that is needed.
    pub is_whole: bool,
}

impl Signs {
    pub fn of(header: &Header, map: &str) -> Signs {
        let pools = pools(header, &Map::default());
        let is_likely = |pool: &Pool| {
            let ranks = [CL1, CL2, FLM].map(|role| pool[role].map(|(rank, _)| rank));
            ranks.iter().flatten().count() > 1 || ranks.contains(&Some(SURE))
        };
        // `frame` is a drive pin too.
        let is_panels = |entry: &str| {
            matches!(role_of(entry), Some(CL1 | CL2 | FLM | DISPOFF))
                && entry.split('=').next().is_some_and(|role| key(role) != "frame")
        };
        Signs {
            is_mapped: entries(map).any(is_panels),
            is_likely: pools.values().any(is_likely)
                && entries(map).all(|entry| role_of(entry).is_some()),
            is_whole: pools.values().any(|pool| NEEDED.iter().all(|&role| pool[role].is_some())),
        }
    }
}

/// The pools of the scopes that have CL1, CL2 or a mapped line.
/// An `m` or a `frame` elsewhere is a core's own.
fn pools(header: &Header, map: &Map) -> BTreeMap<usize, Pool> {
    let mapped: Vec<_> = map.iter().flatten().flatten().map(|&line| header.net(line)).collect();
    let mut pools = BTreeMap::<usize, Pool>::new();
    for (channel, declared) in header.channels.iter().enumerate() {
        for (role, rank, bit) in roles(declared) {
            let (line, best) =
                (Line { channel, bit }, &mut pools.entry(declared.scope).or_default()[role]);
            if !mapped.contains(&header.net(line)) && best.is_none_or(|(other, _)| rank > other) {
                *best = Some((rank, line));
            }
        }
    }
    let scopes: Vec<_> =
        map.iter().flatten().flatten().map(|line| header.channels[line.channel].scope).collect();
    pools.retain(|scope, pool| pool[CL1].or(pool[CL2]).is_some() || scopes.contains(scope));
    for scope in scopes {
        pools.entry(scope).or_default();
    }
    pools
}

/// What the map gives, and the rest from the pool.
fn fit(pool: &Pool, map: &Map) -> Lines {
    let is_mapped = |role: usize| map[role].is_some();
    let belongs = |role: usize, rank| match role {
        // D0 alone in the map is a panel with one data line.
        1..=3 if is_mapped(D0) => (1..=3).any(is_mapped),
        1..=3 => pool[D0].is_none_or(|(first, _)| first == rank),
        _ => true,
    };
    std::array::from_fn(|role| {
        map[role]
            .unwrap_or(pool[role].filter(|&(rank, _)| belongs(role, rank)).map(|(_, line)| line))
    })
}

fn missing(lines: &Lines) -> Vec<&'static str> {
    let has_four = lines[1..4].iter().any(Option::is_some);
    let needed = NEEDED.into_iter().chain((1..4).filter(|_| has_four));
    needed.filter(|&role| lines[role].is_none()).map(|role| ROLES[role]).collect()
}

/// The port's lines. Of the scopes that have them all, the outermost is nearest to the glass.
pub fn find(header: &Header, map: &Map) -> Result<Lines, InputError> {
    let fits: Vec<_> =
        pools(header, map).iter().map(|(&scope, pool)| (scope, fit(pool, map))).collect();
    let preference = |(scope, lines): &&(usize, Lines)| {
        let mapped = map.iter().flatten().flatten();
        let mapped = mapped.filter(|line| header.channels[line.channel].scope == *scope).count();
        (missing(lines).len(), Reverse(mapped), header.outwards(*scope).count())
    };
    let nothing = (ROOT, Lines::default());
    let best = fits.iter().min_by_key(preference).unwrap_or(&nothing);
    if let missing @ [_, ..] = &missing(&best.1)[..] {
        return Err(InputError::new(format!(
            "found no channel for {} of the panel port; {}; say which is which, as in `--map {}=CHANNEL`",
            missing.join(", "),
            header.listing(),
            missing.join("=CHANNEL,")
        )));
    }
    let nets = |lines: &Lines| NEEDED.map(|role| lines[role].map(|line| header.net(line)));
    let is_same = |one: &&(usize, Lines)| nets(&one.1) == nets(&best.1);
    if let Some(rival) =
        fits.iter().find(|one| preference(one) == preference(&best) && !is_same(one))
    {
        let [one, other] =
            [best, rival].map(|one| one.1[CL1].map(|line| header.name(line)).unwrap_or_default());
        return Err(InputError::new(format!(
            "the file has more than one panel port; choose with `--map cl1=…`, as {} or {}",
            shortened(&one),
            shortened(&other)
        )));
    }
    // A testbench may leave M or DISPOFF* of the same port unconnected.
    let mut lines = best.1;
    for (_, same) in fits.iter().filter(is_same) {
        (FLM..=DISPOFF).for_each(|role| lines[role] = lines[role].or(same[role]));
    }
    Ok(lines)
}
