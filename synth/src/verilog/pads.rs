//! A board's top module: the pins that its file gives it, around the logic. The pull-ups are in the
//! constraints.

use super::pll;
use crate::build::Build;
use crate::glass::Glass;
use hd667xx_chips::Bus;
use hd667xx_constraints::{BoardFile, Direction, Port, Wire};
use hd667xx_io::counted;
use hd667xx_io::input::InputError;
use std::ops::Range;

/// The logic's outputs and their widths, but for those to the glass.
const OUTPUTS: [(&str, usize); 10] = [
    ("usb_tx", 1),
    ("ready_n", 1),
    ("led", 8),
    ("db_out", 8),
    ("db_oe", 8),
    ("sda_out", 1),
    ("sda_oe", 1),
    ("kst_n", 4),
    ("irq_n", 1),
    ("port", 3),
];
const TFT_PINS: [&str; 5] = ["tft_sck", "tft_mosi", "tft_cs_n", "tft_dc", "tft_rst_n"];

fn glass_outputs(port: Port) -> &'static [(&'static str, usize)] {
    match port {
        Port::Panel => &[("panel_pins", 9)],
        Port::Direct => &[("common_level", 1), ("common_enable", 4), ("segments", 51)],
        _ => &[("tft_pins", 5)],
    }
}

/// The data pins of a parallel bus.
pub fn data_pins(build: &Build, bus: Bus) -> Range<usize> {
    let all = usize::from(build.any_chip().spec().data_pins);
    match bus {
        Bus::Serial => 0..0,
        _ if bus.is_four_bit() => all - 4..all,
        _ => 0..all,
    }
}

fn has_pin(build: &Build, board: &BoardFile, role: &str, index: usize) -> bool {
    board.pins(build.port()).any(|wire| (wire.role, wire.index) == (role, index))
}

/// A pin that `bus` needs, and that the board lacks.
pub fn lacking_pin(build: &Build, board: &BoardFile, bus: Bus) -> Option<String> {
    let has = |role, index| has_pin(build, board, role, index);
    let lacks_rs = bus != Bus::Serial && !build.any_chip().spec().rs_is_cs && !has("rs", 0);
    let data = data_pins(build, bus).find(|&index| !has("db", index));
    data.map(|index| format!("DB{index}")).or(lacks_rs.then(|| "RS".into()))
}

/// The pins that `build` uses, or an error if the board lacks one that it needs.
pub fn wires<'a>(build: &Build, board: &'a BoardFile) -> Result<Vec<&'a Wire>, InputError> {
    let (port, spec) = (build.port(), build.any_chip().spec());
    let mut wires = Vec::from_iter(board.pins(port));
    let has = |role, index| has_pin(build, board, role, index);
    let lacks = |what: String| Err(board.error(None, what));
    if !wires.iter().any(|wire| wire.port.is_some()) {
        let has_table = |&other: &Port| board.pins(other).any(|wire| wire.port.is_some());
        let other = Port::ALL.into_iter().find(has_table);
        let advice =
            other.map_or(String::new(), |other| format!("; or build with --{}", other.name()));
        return lacks(format!(
            "it has no [{}] table, which gives that port its pins{advice}",
            port.name()
        ));
    }
    if let (Port::Panel, Glass::Panel(panel)) = (port, build.glass)
        && !(0..panel.data_bits).all(|index| has("panel", index))
    {
        return lacks(format!(
            "`d` of [panel] needs {}; see --data-bits",
            counted(panel.data_bits, "pin")
        ));
    }
    if let Some((bus, _)) = build.straps {
        if let Some(pin) = lacking_pin(build, board, bus) {
            return lacks(format!(
                "the {bus} bus needs a pin for {pin} in [pins]; the list `db` starts at DB0, and \"\" leaves a pin out"
            ));
        }
        let data = data_pins(build, bus);
        let has_keys = bus == Bus::Serial && spec.has_keys() && has("kst_n", 0);
        wires.retain(|wire| match wire.role {
            "im" => false,
            "db" => has_keys || data.contains(&wire.index),
            _ => true,
        });
    }
    Ok(wires)
}

/// What drives an output or an inout.
fn driver(wire: &Wire) -> String {
    let Wire { role, index, .. } = *wire;
    let when = |enable: String, level: String| format!("{enable} ? {level} : 1'bz");
    match role {
        "high" => "1'b1".into(),
        "usb_tx" | "ready_n" => format!("logic_{role}"),
        "led" | "port" => {
            format!("{}logic_{role}[{index}]", if wire.is_inverted { "!" } else { "" })
        }
        "rw_rd_sda" => when("logic_sda_oe".into(), "logic_sda_out".into()),
        "db" => when(format!("logic_db_oe[{index}]"), format!("logic_db_out[{index}]")),
        // Open drain, so that two pressed keys cannot short two strobes.
        "kst_n" => when(format!("!logic_kst_n[{index}]"), "1'b0".into()),
        "irq_n" => when("!logic_irq_n".into(), "1'b0".into()),
        "panel" => format!("logic_panel_pins[{index}]"),
        "common" => when(format!("logic_common_enable[{index}]"), "logic_common_level".into()),
        "segment" => format!("logic_segments[{index}]"),
        _ => format!("logic_tft_pins[{}]", TFT_PINS.iter().take_while(|&&pin| pin != role).count()),
    }
}

fn declaration(wire: &Wire, wires: &[&Wire]) -> Option<String> {
    let direction = match wire.direction {
        Direction::In => "input",
        Direction::Out => "output",
        Direction::InOut => "inout",
    };
    let width = wires.iter().filter(|other| other.role == wire.role).count();
    match wire.signal.contains('[') {
        false => Some(format!("  {direction} wire {}", wire.signal)),
        true if wire.index == 0 => {
            Some(format!("  {direction} wire [{}:0] {}", width - 1, wire.role))
        }
        true => None,
    }
}

/// The top, around the module `logic`.
pub fn top(build: &Build, board: &BoardFile, logic: &str) -> Result<String, InputError> {
    let wires = wires(build, board)?;
    // A pin that the board lacks is high, as if it were pulled up, but for the straps.
    let (mode, id) = build.straps.map_or((0, true), |(bus, id)| (bus.mode_pins(id), id));
    let level = |role: &str, index: usize| match wires
        .iter()
        .find(|wire| (wire.role, wire.index) == (role, index))
    {
        Some(wire) => format!("{}{}", if wire.is_inverted { "!" } else { "" }, wire.signal),
        None if role == "im" => format!("1'b{}", mode >> index & 1),
        None if (role, index, build.any_chip().spec().id_on_db0) == ("db", 0, true) => {
            format!("1'b{}", u8::from(id))
        }
        None => "1'b1".into(),
    };
    let vector = |role: &str, width: usize| {
        format!(
            "{{{}}}",
            Vec::from_iter((0..width).rev().map(|index| level(role, index))).join(", ")
        )
    };

    let outputs = [&OUTPUTS[..], glass_outputs(build.port())].concat();
    let mut ports = vec![
        ".clock(logic_clock)".into(),
        format!(".button_n({} & clock_is_steady)", level("button_n", 0)),
        format!(".im({})", vector("im", 3)),
        format!(".db_in({})", vector("db", 8)),
    ];
    let inputs = ["usb_rx", "reset_n", "cs_n", "rs", "e_wr_scl", "rw_rd_sda"];
    ports.extend(inputs.map(|input| format!(".{input}({})", level(input, 0))));
    ports.extend(outputs.iter().map(|(output, _)| format!(".{output}(logic_{output})")));
    let nets = outputs.iter().map(|&(output, width)| match width {
        1 => format!("  wire logic_{output};\n"),
        _ => format!("  wire [{}:0] logic_{output};\n", width - 1),
    });
    let driven = wires.iter().filter(|wire| wire.direction != Direction::In);
    let driven = driven.map(|wire| format!("  assign {} = {};\n", wire.signal, driver(wire)));
    Ok(format!(
        "module {} (\n{}\n);\n  wire logic_clock, clock_is_steady;\n{}\n{}\n  {logic} board (\n    {}\n  );\n\n{}endmodule\n",
        build.top(),
        Vec::from_iter(wires.iter().filter_map(|wire| declaration(wire, &wires))).join(",\n"),
        String::from_iter(nets),
        pll::clock(board)?,
        ports.join(",\n    "),
        String::from_iter(driven),
    ))
}
