//! The usual names of a panel port's pins.

use crate::capture::header::Channel;
use crate::capture::names::{Rank, readings, span};

/// The roles as `--map` spells them, in the order of the board's `panel_0` to `panel_8`.
pub const ROLES: [&str; 9] = ["d0", "d1", "d2", "d3", "cl2", "cl1", "flm", "m", "dispoff"];
pub const D0: usize = 0;
pub const CL2: usize = 4;
pub const CL1: usize = 5;
pub const FLM: usize = 6;
pub const M: usize = 7;
pub const DISPOFF: usize = 8;

/// The surest name of each role comes first.
const CONTROLS: [(usize, &[&str]); 5] = [
    (CL2, &["cl2", "xscl", "xck", "cp"]),
    (CL1, &["cl1", "lp", "load"]),
    (FLM, &["flm", "yd", "frame"]),
    (M, &["m", "fr", "df", "ac"]),
    (DISPOFF, &["dispoff", "dispoffn", "ndispoff", "dispoffb", "doff", "doffn", "disp"]),
];
const DATA: [&str; 5] = ["d", "data", "db", "di", "din"];
/// The rank of a role's surest name.
pub const SURE: Rank = 8;
/// Added for `panel_`, which outweighs `lcd_`.
const MARKED_PANEL: Rank = 16;

/// The role and rank of a key, unless it is a data line's.
pub fn control(key: &str) -> Option<(usize, Rank)> {
    CONTROLS.iter().find_map(|&(role, names)| Some((role, rank_among(names, key)?)))
}

fn rank_among(names: &[&str], key: &str) -> Option<Rank> {
    names.iter().position(|&name| name == key).map(|place| SURE - place as Rank)
}

/// The roles of the bits of a channel, each with its rank and its bit.
pub fn roles(channel: &Channel) -> Vec<(usize, Rank, u32)> {
    let width = channel.width;
    if ![1, 4, 9].contains(&width) {
        return Vec::new();
    }
    let name = span(&channel.name).filter(|_| width > 1).map_or(&*channel.name, |span| span.0);
    let read = |(key, extra): (String, Rank)| {
        let unmarked = key.strip_prefix("panel").or(key.strip_prefix("stn"));
        let (bare, extra) = unmarked.map_or((&*key, extra), |bare| (bare, MARKED_PANEL));
        if let Some((role, rank)) = control(bare).filter(|_| width == 1) {
            return Some(vec![(role, rank + extra, 0)]);
        }
        let stem = bare.trim_end_matches(|c: char| c.is_ascii_digit());
        let (rank, count) = match stem {
            "" if key.starts_with("panel")
                && (width > 1 || channel.range.is_some() || !bare.is_empty()) =>
            {
                (SURE, ROLES.len())
            }
            _ => (rank_among(&DATA, stem).filter(|_| width <= 4)?, 4),
        };
        let number = |bit| match width {
            1 => bare[stem.len()..].parse().unwrap_or(channel.index(0)),
            _ => channel.index(bit) - channel.index(0).min(channel.index(width - 1)),
        };
        let role = |bit| usize::try_from(number(bit)).ok().filter(|&role| role < count);
        Some((0..width).filter_map(|bit| Some((role(bit)?, rank + extra, bit))).collect())
    };
    readings(name).into_iter().find_map(read).unwrap_or_default()
}
