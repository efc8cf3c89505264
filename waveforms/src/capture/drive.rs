//! Finds a core's drive pins in a capture, and reads them.

use hd667xx_io::counted;
use std::collections::BTreeSet;

use hd667xx_chips::AnyChip;

use super::group::{Group, groups};
use super::header::Header;
use super::levels::{Levels, Probe, Probes};
use super::map::Map;
use super::names::{DRIVE_PINS, drive_pin, shortened};
use crate::input::InputError;
use crate::pins::Drive;

/// The drive pins at one instant. A pin that was not captured is 0 in both parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DriveSample {
    /// Their levels, with 0 for X and Z.
    pub pins: Drive,
    /// The bits that are X or Z.
    pub unknown: Drive,
}

/// The groups whose names are those of a drive pin.
fn named(header: &Header, pin: &str) -> Vec<Group> {
    let is_pin = |&channel: &usize| drive_pin(&header.channels[channel].name, pin);
    groups(header, (0..header.channels.len()).filter(is_pin))
}

fn width(chip: AnyChip, pin: &str) -> usize {
    match pin {
        "seg" => chip.spec().segments,
        "com" => chip.spec().commons,
        "contrast" => 6,
        "bias" => 3,
        "boost" => 2,
        _ => 1,
    }
}

/// The chip that has as many segment and common pins as the innermost scope with both.
pub fn chip_by_pins(header: &Header) -> Option<AnyChip> {
    let [segments, commons] = ["seg", "com"].map(|pin| named(header, pin));
    let by_scope: BTreeSet<_> = commons.iter().map(|com| (com.scope, com.lines.len())).collect();
    let fits = segments.iter().flat_map(|seg| {
        let fits = |&chip: &AnyChip| {
            seg.lines.len() == width(chip, "seg")
                && by_scope.contains(&(seg.scope, width(chip, "com")))
        };
        AnyChip::BUILT_IN
            .iter()
            .copied()
            .filter(fits)
            .map(|chip| (header.outwards(seg.scope).count(), chip))
    });
    let fits: BTreeSet<_> = fits.collect();
    let &(depth, chip) = fits.last()?;
    (fits.iter().filter(|fit| fit.0 == depth).count() == 1).then_some(chip)
}

/// The scopes in which to look for the pins of the bus in `bus_scope`, from the core outwards.
///
/// A design may break a pin on its way out, so the search goes as near to the glass as it can. It
/// stops below a scope that holds other drive pins too, since those may be the source.
fn scopes(header: &Header, bus_scope: usize, holders: &BTreeSet<usize>) -> Vec<usize> {
    let is_within = |inner, outer| header.outwards(inner).any(|scope| scope == outer);
    let is_ours = |scope| is_within(bus_scope, scope) || is_within(scope, bus_scope);
    let is_only_ours =
        |&outer: &usize| holders.iter().all(|&scope| is_ours(scope) || !is_within(scope, outer));
    let around: Vec<usize> = header
        .outwards(bus_scope)
        .take_while(is_only_ours)
        .filter(|scope| holders.contains(scope))
        .collect();
    let is_outermost =
        |&&scope: &&usize| !header.outwards(scope).skip(1).any(|outer| holders.contains(&outer));
    match Vec::from_iter(holders.iter().filter(is_outermost))[..] {
        [&only] if around.is_empty() => vec![only],
        _ => around,
    }
}

/// Notes on what may be nearer to the glass than the `chosen` pins, unless `--map` chose them.
fn doubts(
    header: &Header,
    map: &Map,
    chip: AnyChip,
    candidates: &[Vec<Group>],
    chosen: &[Option<&Group>],
) -> Vec<String> {
    const MOST_NAMED: usize = 6;
    let is_around = |outer, inner: &Group| header.outwards(inner.scope).any(|scope| scope == outer);
    let nets = |group: &Group| Vec::from_iter(group.lines.iter().map(|&line| header.net(line)));
    let is_whole = chosen[..2].iter().all(Option::is_some);
    let mut doubts = Vec::new();
    for (index, pin) in ["seg", "com"].into_iter().enumerate() {
        let used = chosen[index].filter(|_| is_whole);
        if used.is_some() && map.drive(pin).is_some() {
            continue;
        }
        let misfit = candidates[index].iter().find(|one| {
            used.is_none_or(|used| {
                one.lines.len() != width(chip, pin) && is_around(one.scope, used)
            })
        });
        doubts.extend(misfit.map(|one| format!(
            "did not use {}, of {}: the {chip}'s drive pins are one `seg` of {} bits and one `com` of {}; check `--chip`, which takes a chip file too, or name them with `--map`",
            shortened(&one.name), counted(one.lines.len(), "bit"), width(chip, "seg"), width(chip, "com")
        )));
        let Some(used) = used else { continue };
        let outside: BTreeSet<usize> = header.outwards(used.scope).skip(1).collect();
        let channels = (0..header.channels.len())
            .filter(|&channel| outside.contains(&header.channels[channel].scope));
        let rivals = groups(header, channels)
            .into_iter()
            .filter(|one| one.lines.len() == used.lines.len() && nets(one) != nets(used));
        let rivals: Vec<String> = rivals.take(MOST_NAMED).map(|one| shortened(&one.name)).collect();
        if !rivals.is_empty() {
            doubts.push(format!(
                "did not use {}, as wide as {} and further out; say which goes to the glass with `--map {pin}=…`",
                rivals.join(" or "),
                shortened(&used.name)
            ));
        }
    }
    if let ([Some(seg), Some(com), Some(m), ..], None) = (chosen, map.drive("m"))
        && [seg, com].iter().any(|pin| pin.scope != m.scope && is_around(pin.scope, m))
    {
        doubts.push(format!(
            "{} is further in than `seg` or `com`; say which signal takes it to the glass with `--map m=…`",
            shortened(&m.name)
        ));
    }
    doubts
}

/// The probes on the drive pins.
pub struct DriveWiring {
    /// In the order of [`DRIVE_PINS`]; empty for a pin that was not captured.
    probes: [Vec<Probe>; DRIVE_PINS.len()],
    mask: Levels,
    previous: Option<Levels>,
    /// Each pin that was captured, with the name of its channel.
    pub channels: Vec<(&'static str, String)>,
    /// Other signals may be the ones that reach the glass.
    pub is_in_doubt: bool,
}

impl DriveWiring {
    /// The wiring, if the capture has all of `seg` and `com`.
    pub fn find(
        header: &Header,
        map: &Map,
        (chip, bus_scope): (AnyChip, usize),
        probes: &mut Probes,
        notes: &mut Vec<String>,
    ) -> Result<Option<DriveWiring>, InputError> {
        let candidates = DRIVE_PINS.map(|pin| named(header, pin));
        let whole = |index: usize| {
            candidates[index]
                .iter()
                .filter(move |one| one.lines.len() == width(chip, DRIVE_PINS[index]))
        };
        let mapped = ["seg", "com"].into_iter().filter_map(|pin| Some(map.drive(pin)??.scope));
        let holders = whole(0).chain(whole(1)).map(|one| one.scope).chain(mapped).collect();
        let scopes = scopes(header, bus_scope, &holders);

        let mut chosen: Vec<Option<&Group>> = Vec::new();
        for (index, pin) in DRIVE_PINS.into_iter().enumerate() {
            // Of `seg` and `seg_out` in one scope, the later is the nearer to the glass.
            let in_scope = |index, scope| whole(index).rfind(|one| one.scope == scope);
            let mut found = scopes.iter().filter_map(|&scope| in_scope(index, scope));
            let net = |group: Option<&Group>| group.map(|group| header.net(group.lines[0]));
            let by_name = match pin {
                // A wrapper may delay the rows, so this must belong with the `com` that is read.
                "frame" => found.find(|one| net(in_scope(1, one.scope)) == net(chosen[1])),
                // Outside the core this name is too often something else.
                "drive" => found.next(),
                _ => found.next_back(),
            };
            let group = map.drive(pin).unwrap_or(by_name);
            if let Some(group) = group.filter(|group| group.lines.len() != width(chip, pin)) {
                return Err(InputError::new(format!(
                    "`--map` gives {pin} the {} of {}, and the {chip} has {}; check `--chip`",
                    counted(group.lines.len(), "bit"),
                    shortened(&group.name),
                    width(chip, pin)
                )));
            }
            chosen.push(group);
        }

        if ["seg", "com"].iter().any(|pin| matches!(map.drive(pin), Some(None))) {
            return Ok(None);
        }
        let doubts = doubts(header, map, chip, &candidates, &chosen);
        let is_in_doubt = !doubts.is_empty();
        notes.extend(doubts);
        if chosen[..2].iter().any(Option::is_none) {
            return Ok(None);
        }
        let lines = |index: usize| chosen[index].iter().flat_map(|group| &group.lines);
        let probes: [Vec<Probe>; DRIVE_PINS.len()] = std::array::from_fn(|index| {
            lines(index).map(|&line| probes.attach(header.net(line))).collect()
        });
        let names = DRIVE_PINS.into_iter().zip(&chosen);
        Ok(Some(DriveWiring {
            mask: Levels::mask(probes.iter().flatten().copied()),
            probes,
            previous: None,
            is_in_doubt,
            channels: names
                .filter_map(|(pin, group)| Some((pin, (*group)?.name.clone())))
                .collect(),
        }))
    }

    /// The pins, if they have changed since it was last asked.
    pub fn change(&mut self, levels: &Levels) -> Option<DriveSample> {
        let now = levels.within(&self.mask);
        if self.previous.replace(now) == Some(now) {
            return None;
        }
        let read = |level: Option<bool>| {
            let [seg, com, m, frame, on, amp, contrast, bias, boost] =
                self.probes.each_ref().map(|probes| {
                    probes
                        .iter()
                        .rev()
                        .fold(0, |bits, &probe| bits << 1 | u128::from(now.get(probe) == level))
                });
            let [m, frame, on, amp] = [m, frame, on, amp].map(|bit| bit != 0);
            let [contrast, bias, boost] = [contrast, bias, boost].map(|bits| bits as u8);
            Drive { seg, com, m, frame, on, amp, contrast, bias, boost }
        };
        Some(DriveSample { pins: read(Some(true)), unknown: read(None) })
    }
}
