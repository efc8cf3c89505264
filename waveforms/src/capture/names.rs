//! The usual names of the pins.

use crate::input::quoted;

/// What a line does, going by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Scl,
    E,
    Wr,
    /// The pin that is any of those three.
    EWrScl,
    Sda,
    Rw,
    Rd,
    /// The pin that is any of those three.
    RwRdSda,
    Miso,
    Cs,
    Rs,
    /// The HD66704's pin that is both.
    RsCs,
    Reset,
    Db(u8),
    /// A data line under a name that is often something else, such as sigrok's default `D3`.
    D(u8),
    Im(u8),
    Osc,
    SdaOe,
    SdaOut,
    DbOe(u8),
    DbOut(u8),
}

/// The roles of `--map`.
pub const MAP_ROLES: [(&str, Role); 18] = [
    ("scl", Role::Scl),
    ("sda", Role::Sda),
    ("miso", Role::Miso),
    ("cs", Role::Cs),
    ("rs", Role::Rs),
    ("e", Role::E),
    ("rw", Role::Rw),
    ("wr", Role::Wr),
    ("rd", Role::Rd),
    ("reset", Role::Reset),
    ("db0", Role::Db(0)),
    ("db1", Role::Db(1)),
    ("db2", Role::Db(2)),
    ("db3", Role::Db(3)),
    ("db4", Role::Db(4)),
    ("db5", Role::Db(5)),
    ("db6", Role::Db(6)),
    ("db7", Role::Db(7)),
];

/// The ports of a core that the glass sees, which are roles of `--map` too.
pub const DRIVE_PINS: [&str; 9] =
    ["seg", "com", "m", "frame", "drive", "amp", "contrast", "bias", "boost"];

impl Role {
    /// Its name in `--map`, or nothing.
    pub fn name(self) -> &'static str {
        MAP_ROLES.iter().find(|(_, role)| *role == self).map_or("", |(name, _)| name)
    }

    fn is_active_low(self) -> bool {
        matches!(self, Role::Cs | Role::Wr | Role::Rd | Role::Reset | Role::Rw | Role::RsCs)
    }
}

/// How sure a name is. Of two lines with one role, the higher is taken.
pub type Rank = u8;
/// A name that often means something else, such as `clk`.
pub const DOUBTFUL: Rank = 0;
const USUAL: Rank = 2;
/// Added for a mark such as `_n`: `reset_n` is likelier to be RESET* than `reset`.
const MARKED_LOW: Rank = 1;
/// Added for `spi_`: `spi_clk` is no system clock.
const MARKED_SPI: Rank = 2;
/// Added for `lcd_`.
const MARKED_LCD: Rank = 6;

/// A name without case or punctuation.
pub fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn single(key: &str) -> Option<(Role, Rank)> {
    let role = match key {
        "clk" | "clock" => return Some((Role::Scl, DOUBTFUL)),
        "data" => return Some((Role::Sda, DOUBTFUL)),
        "en" | "enable" => return Some((Role::E, DOUBTFUL)),
        "a0" => return Some((Role::Rs, DOUBTFUL)),
        "scl" | "sck" | "sclk" => Role::Scl,
        "sda" | "mosi" | "sdi" | "din" | "datain" | "copi" | "sdio" => Role::Sda,
        "miso" | "cipo" => Role::Miso,
        "cs" | "ss" | "chipselect" => Role::Cs,
        "rs" | "dc" => Role::Rs,
        "e" => Role::E,
        "rw" | "rnw" => Role::Rw,
        "wr" => Role::Wr,
        "rd" => Role::Rd,
        "reset" | "rst" | "res" => Role::Reset,
        "rscs" | "csrs" => Role::RsCs,
        "ewrscl" | "ewr" | "escl" => Role::EWrScl,
        "rwrdsda" | "rwrd" | "rwsda" => Role::RwRdSda,
        "osc" => Role::Osc,
        "sdaoe" => Role::SdaOe,
        "sdaout" => Role::SdaOut,
        _ => return None,
    };
    Some((role, USUAL))
}

/// A bus: the role of each line, the number of lines, and the rank.
pub type Family = (fn(u8) -> Role, u8, Rank);

fn family(key: &str) -> Option<Family> {
    Some(match key {
        "db" => (Role::Db, 8, USUAL),
        "dbin" => (Role::Db, 8, DOUBTFUL),
        "d" | "data" => (Role::D, 8, USUAL),
        "im" => (Role::Im, 3, USUAL),
        "dboe" => (Role::DbOe, 8, USUAL),
        "dbout" => (Role::DbOut, 8, USUAL),
        _ => return None,
    })
}

/// A channel's name, for a message. Its end says the most, so a long one loses its start.
pub fn shortened(name: &str) -> String {
    match name.char_indices().nth_back(39) {
        Some((at @ 1.., first)) => quoted(&format!("…{}", &name[at + first.len_utf8()..])),
        _ => quoted(name),
    }
}

/// What Vivado and Quartus put between scopes.
pub const BETWEEN_SCOPES: [char; 2] = ['/', '|'];

/// A name, and then its last three, two and one parts. A slash may also be part of a pin's own
/// name, as in `R/W` and `E/WR*/SCL`.
fn endings(name: &str) -> impl Iterator<Item = &str> {
    let starts: Vec<_> = name.rmatch_indices(BETWEEN_SCOPES).take(3).collect();
    std::iter::once(name).chain(starts.into_iter().rev().map(|(at, _)| &name[at + 1..]))
}

/// The scopes that a name spells out before the pin's own.
pub fn own_scopes(name: &str) -> impl Iterator<Item = &str> {
    let is_pin = |ending: &&str| {
        let is_known = |key: &str| single_pin(key).is_some() || family(key).is_some();
        own_readings(ending).iter().any(|(key, _)| is_known(key))
    };
    let pin = match name.contains(BETWEEN_SCOPES) {
        true => endings(name).find(is_pin).or(endings(name).last()).unwrap_or(name),
        false => name,
    };
    name[..name.len() - pin.len()].split(BETWEEN_SCOPES).filter(|part| !part.is_empty())
}

/// The keys that a name may stand for as its scopes, prefixes and suffixes are dropped, with what
/// they add to its rank.
pub fn readings(name: &str) -> Vec<(String, Rank)> {
    endings(name).flat_map(own_readings).collect()
}

fn own_readings(name: &str) -> Vec<(String, Rank)> {
    let unscoped = name.rsplit('.').next().unwrap_or(name);
    let words: Vec<_> = unscoped.split(|c: char| !c.is_alphanumeric()).map(key).collect();
    let mut words: Vec<_> = words.iter().map(String::as_str).filter(|w| !w.is_empty()).collect();
    let mut readings = vec![(key(name), 0)];
    let mut rank = 0;
    // No usual name has more words, and the work would grow with their square.
    while (1..8).contains(&words.len()) {
        readings.push((words.concat(), rank));
        let first = words[0].trim_end_matches(|c: char| c.is_ascii_digit());
        match (first, words[words.len() - 1]) {
            ("lcd" | "glcd" | "disp" | "display" | "hd", _) => rank = MARKED_LCD,
            ("spi", _) => rank = rank.max(MARKED_SPI),
            ("i" | "o" | "io" | "tb" | "pin", _) => {}
            // Vivado and Quartus add the last three.
            (_, "i" | "o" | "io" | "pin" | "ibuf" | "obuf" | "reg0") => {
                words.pop();
                continue;
            }
            _ => break,
        }
        words.remove(0);
    }
    for (prefix, rank) in [("lcd", MARKED_LCD), ("spi", MARKED_SPI)] {
        readings.extend(key(unscoped).strip_prefix(prefix).map(|rest| (rest.into(), rank)));
    }
    readings
}

/// The role and rank of a key, and whether a letter marks it as active low.
fn single_pin(key: &str) -> Option<(Role, Rank, bool)> {
    let bare = [key.strip_prefix('n'), key.strip_suffix(['n', 'b', 'l', 'x'])];
    let low = bare.into_iter().flatten().filter_map(single).find(|one| one.0.is_active_low());
    let (role, rank) = single(key).or(low).or_else(|| numbered(key))?;
    Some((role, rank, low.is_some()))
}

/// The role of a one-bit channel.
pub fn role_of(name: &str) -> Option<(Role, Rank)> {
    let has_sign = name.contains(['#', '*', '~', '!']) || name.starts_with('/');
    readings(name).into_iter().find_map(|(key, extra)| {
        let (role, rank, is_low) = single_pin(&key)?;
        let is_marked = role == Role::Reset && (has_sign || is_low);
        Some((role, rank + extra + if is_marked { MARKED_LOW } else { 0 }))
    })
}

/// Whether a channel is the drive pin `pin`: also as `seg_out`, or as one bit such as `seg12`.
pub fn drive_pin(name: &str, pin: &str) -> bool {
    let is_pin = |(key, _): &(String, Rank)| {
        let is_wide = ["seg", "com"].contains(&pin);
        let key = key.trim_end_matches(|c: char| is_wide && c.is_ascii_digit());
        key.strip_prefix(pin).is_some_and(|rest| ["", "out", "pad", "pads", "pins"].contains(&rest))
    };
    // A dump may have a million names, and few of them come near.
    name.as_bytes().windows(pin.len()).any(|part| part.eq_ignore_ascii_case(pin.as_bytes()))
        && readings(name).iter().any(is_pin)
}

/// `db5`.
fn numbered(key: &str) -> Option<(Role, Rank)> {
    let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
    let ((role, count, rank), number) = (family(stem)?, key[stem.len()..].parse().ok()?);
    (number < count).then(|| (role(number), rank))
}

/// `D4-D7` or `DB7..4`: the name of the first line without its number, and the two numbers.
pub fn span(name: &str) -> Option<(&str, u8, u8)> {
    let (from, to) = ["..", "-", "–", ":"].into_iter().find_map(|dash| name.rsplit_once(dash))?;
    let (from, to) = (from.trim(), to.trim());
    let stem = from.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = to.trim_start_matches(|c: char| !c.is_ascii_digit());
    let (from, to): (u8, u8) = (from[stem.len()..].parse().ok()?, digits.parse().ok()?);
    Some((stem, from.min(to), from.max(to)))
}

pub fn family_of(name: &str) -> Option<Family> {
    readings(name).into_iter().find_map(|(key, extra)| {
        family(&key).map(|(role, count, rank)| (role, count, rank + extra))
    })
}

/// The width of a table's column whose title gives no range.
pub fn column_width(title: &str) -> u32 {
    match (span(title), family_of(title)) {
        (Some((stem, low, high @ ..32)), _) if family_of(stem).is_some() => (high - low + 1).into(),
        // `DATA` is one wire of a serial bus.
        (_, Some((role, count, _))) if role(0) != Role::D(0) => count.into(),
        _ => 1,
    }
}
