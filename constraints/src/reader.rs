//! Reads a board's file.

use crate::board::{BoardFile, Clock, Family, Fpga, Wire};
use crate::signals::{self, Port, Signal};
use hd667xx_io::counted;
use hd667xx_io::input::{InputError, decode_text, quoted, read_bytes};
use hd667xx_io::table::{self, Entry, Result, Table, suggestion};
use std::path::Path;

const FILE_LIMIT: u64 = 1 << 20;
const FILES: [&str; BoardFile::BUILT_IN.len()] = [
    include_str!("../boards/cu.toml"),
    include_str!("../boards/cu-v2.toml"),
    include_str!("../boards/icebreaker.toml"),
    include_str!("../boards/ulx3s.toml"),
    include_str!("../boards/ulx3s-v31.toml"),
];
/// The clocks with which an ECP5 can read its flash, in MHz. The first is its default.
const CONFIG_MHZ: [f64; 6] = [2.4, 4.8, 9.7, 19.4, 38.8, 62.0];
/// The devices that have room for a core.
const ICE40: [&str; 6] = ["lp4k", "lp8k", "hx4k", "hx8k", "u4k", "up5k"];
const ECP5: [&str; 10] =
    ["12k", "25k", "45k", "85k", "um-25k", "um-45k", "um-85k", "um5g-25k", "um5g-45k", "um5g-85k"];
/// With all their pins, these are vectors in the Verilog.
const VECTORS: [&str; 3] = ["led", "im", "port"];

/// Such a word can go into a tool's arguments and its constraints.
fn is_plain(word: &str) -> bool {
    !word.is_empty() && word.chars().all(|letter| letter.is_ascii_alphanumeric())
}

fn fpga(table: &Table) -> Result<Fpga> {
    let (device, package) = (table.need("device")?, table.need("package")?);
    let (name, devices) = (device.text()?.to_lowercase(), [&ICE40[..], &ECP5].concat());
    let Some(&known) = devices.iter().find(|&&known| name.trim_start_matches("ice40") == known)
    else {
        let advice = suggestion(&name, &devices);
        return Err(
            device.error(format_args!("is no iCE40 or ECP5 with room for a core; {advice}"))
        );
    };
    let text = package.text()?;
    if !is_plain(text) {
        return Err(package.error("must be as nextpnr names it, such as \"sg48\" or \"CABGA381\""));
    }
    let (family, name) = match ICE40.contains(&known) {
        true => (Family::Ice40, text.to_lowercase()),
        false => (Family::Ecp5, text.to_uppercase()),
    };
    let config_mhz = match table.get("config_mhz") {
        None => (family == Family::Ecp5).then_some(CONFIG_MHZ[0]),
        Some(entry) if family != Family::Ecp5 => return Err(entry.error("is only for an ECP5")),
        Some(entry) => {
            let asked = entry.number(0.0..=1e3).ok().filter(|mhz| CONFIG_MHZ.contains(mhz));
            Some(asked.ok_or_else(|| entry.error("must be 2.4, 4.8, 9.7, 19.4, 38.8 or 62"))?)
        }
    };
    Ok(Fpga { family, device: known, package: name, config_mhz, line: package.line })
}

fn clock(table: &Table) -> Result<Clock> {
    let (input, pll) = (table.need("mhz")?, table.get("pll_mhz"));
    let logic = pll.unwrap_or(input);
    let clock = Clock {
        mhz: input.number(1.0..=400.0)?,
        pll_mhz: pll.map(|entry| entry.number(12.0..=100.0)).transpose()?,
        pll_at_pad: table.get("pll_at_pad").map_or(Ok(false), Entry::flag)?,
        line: logic.line,
    };
    // The USB link divides the clock down to its 1 Mbaud.
    let mhz = clock.logic_mhz();
    if !(12.0..=100.0).contains(&mhz.round()) || (mhz / mhz.round() - 1.0).abs() > 0.005 {
        let cure = if pll.is_some() { "" } else { "; `pll_mhz` can make one" };
        return Err(logic.error(format_args!(
            "is {mhz}, and the logic needs a whole number of MHz from 12 to 100, within 0.5%{cure}"
        )));
    }
    Ok(clock)
}

/// `"M1"`, or `"M1 (A2)"` with the connector's pin. An LED or the button may have `!` before it.
fn wire(entry: Entry, signal: Signal, index: usize, port: Option<Port>) -> Result<Wire> {
    let (text, Signal { role, direction, .. }) = (entry.text()?, signal);
    let (ball, label) = text.split_once('(').unwrap_or((text, ")"));
    let (is_inverted, ball) = (ball.starts_with('!'), ball.trim_start_matches('!').trim());
    let Some(label) = label.strip_suffix(')').filter(|_| is_plain(ball)) else {
        return Err(entry.error(format_args!(
            "has {}, which is no pin; write the FPGA's, as in \"M1\", or with the connector's, \"M1 (A2)\"",
            quoted(text)
        )));
    };
    if is_inverted && !["led", "button_n"].contains(&role) {
        return Err(entry.error("has a `!`, but only an LED or the button can be inverted"));
    }
    let is_labelled = !label.trim().is_empty();
    let connector = match (label.trim(), role) {
        ("", "clk") => "CLOCK".into(),
        ("", "button_n") => "RESET".into(),
        ("", "usb_rx" | "usb_tx") => role.to_uppercase(),
        ("", "led") => format!("LED{index}"),
        ("", _) => ball.into(),
        (label, _) => label.into(),
    };
    let (index, ball) = (signal.first.unwrap_or(0) + index, ball.to_uppercase());
    let signal = signal.first.map_or(role.into(), |_| format!("{role}_{index}"));
    let line = entry.line;
    Ok(Wire {
        signal,
        role,
        index,
        direction,
        is_inverted,
        ball,
        connector,
        is_labelled,
        port,
        line,
    })
}

fn wires_of(table: &Table, signal: Signal, port: Option<Port>) -> Result<Vec<Wire>> {
    let entry = table.get(signal.key);
    let entries = match entry {
        Some(list) if signal.most > 1 => list.list()?,
        _ => Vec::from_iter(entry),
    };
    if let Some(extra) = entries.get(signal.most) {
        return Err(extra.error(format_args!("has at most {}", counted(signal.most, "pin"))));
    }
    // An empty text leaves a pin out.
    let given = entries.into_iter().enumerate().filter(|(_, entry)| entry.text() != Ok(""));
    let mut wires: Vec<Wire> =
        given.map(|(index, entry)| wire(entry, signal, index, port)).collect::<Result<_>>()?;
    if wires.len() < signal.fewest {
        return Err(table.lacks(signal.key));
    }
    if let Some(straps) = entry.filter(|_| signal.key == "im" && matches!(wires.len(), 1 | 2)) {
        return Err(straps.error("needs all three pins; without any, `synth --bus` picks the bus"));
    }
    if VECTORS.contains(&signal.role) && wires.len() == signal.most {
        wires.iter_mut().for_each(|wire| wire.signal = format!("{}[{}]", wire.role, wire.index));
    }
    Ok(wires)
}

fn refuse_clashes(board: &BoardFile) -> Result<()> {
    let is_one_label =
        |a: &Wire, b: &Wire| a.is_labelled && b.is_labelled && a.connector == b.connector;
    for port in Port::ALL {
        let mut wires = Vec::from_iter(board.pins(port));
        wires.sort_by_key(|wire| wire.line);
        for (place, wire) in wires.iter().enumerate() {
            let clashes = |other: &&&Wire| {
                other.ball == wire.ball || other.signal == wire.signal || is_one_label(other, wire)
            };
            let Some(other) = wires[..place].iter().find(clashes) else { continue };
            let message = if other.signal == wire.signal {
                format!("`{}` has a pin already, in line {}", wire.role, other.line)
            } else if other.ball == wire.ball {
                format!("pin {} is taken already, in line {}", wire.ball, other.line)
            } else {
                format!(
                    "the connector's {} is taken already, in line {}",
                    quoted(&wire.connector),
                    other.line
                )
            };
            return Err(InputError::new(message).at_line(wire.line));
        }
    }
    Ok(())
}

fn board(path: &Path, text: &str) -> Result<BoardFile> {
    let (entries, ports) = (table::parse(text)?, Port::ALL.map(Port::name));
    let keys = ["title", "note", "loader", "start_ms", "fpga", "clock", "pins"];
    let top = Table::top(text, &entries, &[&keys[..], &ports].concat())?;
    let words = |key| top.get(key).map(Entry::text).transpose();
    let fpga = fpga(&top.need("fpga")?.table(&["device", "package", "config_mhz"])?)?;
    let clock_table = top.need("clock")?.table(&["pin", "mhz", "pll_mhz", "pll_at_pad"])?;

    let mut wires = wires_of(&clock_table, signals::CLOCK, None)?;
    let of_ports =
        Port::ALL.into_iter().filter_map(|port| Some((Some(port), top.get(port.name())?)));
    for (port, entry) in [(None, top.need("pins")?)].into_iter().chain(of_ports) {
        let table = entry.table(&Vec::from_iter(signals::of(port).iter().map(|one| one.key)))?;
        for &signal in signals::of(port) {
            wires.extend(wires_of(&table, signal, port)?);
        }
    }
    if let [half] = Vec::from_iter(wires.iter().filter(|wire| wire.role.starts_with("usb")))[..] {
        let message = "the link to the computer needs both `usb_rx` and `usb_tx`";
        return Err(InputError::new(message).at_line(half.line));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let board = BoardFile {
        path: path.into(),
        text: text.into(),
        title: words("title")?.unwrap_or(&name).into(),
        name,
        note: words("note")?.map(Into::into),
        loader: words("loader")?.unwrap_or("").split_whitespace().map(Into::into).collect(),
        start_ms: top.get("start_ms").map(|entry| entry.number(0.0..=60e3)).transpose()?,
        fpga,
        clock: clock(&clock_table)?,
        wires,
    };
    refuse_clashes(&board).map(|()| board)
}

impl BoardFile {
    /// The names of the boards that come with the project.
    pub const BUILT_IN: &[&str] = &["cu", "cu-v2", "icebreaker", "ulx3s", "ulx3s-v31"];
    /// The first four of them.
    pub const SHIPPED: [&str; 4] = ["cu", "cu-v2", "icebreaker", "ulx3s"];

    /// A built-in one by its name, or else the file at this path.
    pub fn find(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        let is_named = |name: &&str| path.as_os_str().eq_ignore_ascii_case(name);
        if let Some(index) = Self::BUILT_IN.iter().position(is_named) {
            return Self::parse(Path::new(Self::BUILT_IN[index]), FILES[index]);
        }
        let word = path.to_string_lossy();
        if !path.exists() && !word.contains(['.', '/', '\\']) {
            return Err(InputError::new(format!(
                "there is no board {}; give {}, or a board's .toml file",
                quoted(&word),
                Self::BUILT_IN.join(", ")
            )));
        }
        Self::parse(path, &decode_text(&read_bytes(path, FILE_LIMIT)?))
    }

    /// The board that `text` describes. `path` gives it its name.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        board(path, text).map_err(|error| error.in_file(path))
    }
}
