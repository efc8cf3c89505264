//! The `--map` option, for a panel port.

use super::names::{D0, ROLES, control};
use crate::capture::header::{Header, Line};
use crate::capture::map::find_lines;
use crate::capture::names::key;
use crate::input::{InputError, quoted};

/// By role: the line that the user gave it, which may be none.
pub type Map = [Option<Option<Line>>; ROLES.len()];

/// The entries of a map.
pub fn entries(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim).filter(|entry| !entry.is_empty())
}

/// The role that an entry begins with. `d` counts as `d0`.
pub fn role_of(entry: &str) -> Option<usize> {
    let role = key(entry.split('=').next()?);
    let data = || ROLES.iter().position(|&name| name == role).or(is_data(&role).then_some(D0));
    control(&role).map(|(role, _)| role).or_else(data)
}

fn is_data(role: &str) -> bool {
    matches!(role, "d" | "data")
}

pub fn parse(text: &str, header: &Header) -> Result<Map, InputError> {
    let mut map = Map::default();
    for entry in entries(text) {
        add(&mut map, entry, header).map_err(|problem| {
            InputError::new(format!("`--map` entry {}: {problem}", quoted(entry)))
        })?;
    }
    Ok(map)
}

fn add(map: &mut Map, entry: &str, header: &Header) -> Result<(), String> {
    let (Some(first), Some((role, value))) = (role_of(entry), entry.split_once('=')) else {
        return Err(
            "write ROLE=CHANNEL; a panel's roles are cl1, cl2, flm, m, dispoff, d0 to d3 and d"
                .into(),
        );
    };
    let value = value.trim().trim_matches(['"', '\'']);
    let lines = match value.eq_ignore_ascii_case("none") {
        true => vec![None],
        false => find_lines(header, value)?.into_iter().map(Some).collect(),
    };
    match (lines.len(), is_data(&key(role))) {
        (1, _) | (4, true) => {}
        (_, true) => return Err("d needs 1 or 4 lines, as in `d=D0` or `d=D0-D3`".into()),
        _ => return Err("that is more than one line; choose one, as in `port[0]`".into()),
    }
    for (role, line) in (first..).zip(lines) {
        let net = line.map(|line| header.net(line));
        let has_net = |other: &Option<Option<Line>>| {
            other.flatten().is_some_and(|other| Some(header.net(other)) == net)
        };
        if map[role].is_some() {
            return Err(format!("{} is given twice; keep one", ROLES[role]));
        } else if let Some(other) = map.iter().position(has_net) {
            return Err(format!("that channel is already {}; choose another", ROLES[other]));
        }
        map[role] = Some(line);
    }
    Ok(())
}
