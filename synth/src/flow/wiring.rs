//! The wiring table of a build.

use crate::{Build, Glass};
use hd667xx_chips::Field;
use hd667xx_constraints::Board;

const PANEL_PINS: [&str; 9] =
    ["D0", "D1", "D2", "D3", "CL2", "CL1", "FLM", "M", "DISPOFF*, with 10 kΩ to GND"];

/// What a signal goes to, unless it is on the board itself or this build has no use for it.
fn destination(build: &Build, signal: &str) -> Option<String> {
    let spec = build.chip.spec();
    let keys = spec.has_keys();
    let stem = signal.trim_end_matches(|c: char| c.is_ascii_digit() || "[]_".contains(c));
    let number: usize = signal[stem.len()..].trim_matches(['[', ']', '_']).parse().unwrap_or(0);
    let has_i80 = spec.buses.iter().any(|bus| bus.is_i80());
    let id = |is_id: bool| if is_id && number == 0 { "/ID" } else { "" };
    Some(match (stem, build.glass) {
        ("reset_n", _) => "host: RESET*".into(),
        ("cs_n", _) => if spec.rs_is_cs { "host: RS/CS*" } else { "host: CS*" }.into(),
        ("rs", _) if !spec.rs_is_cs => "host: RS".into(),
        ("e_wr_scl", _) => if has_i80 { "host: E/WR*/SCL" } else { "host: E/SCL" }.into(),
        ("rw_rd_sda", _) => if spec.readable { "host: RW/RD*/SDA" } else { "host: SDA" }.into(),
        ("im", _) if [spec.data_pins == 8 || !spec.id_on_db0, true, has_i80][number] => {
            format!("strap: IM{number}{}", id(!spec.id_on_db0))
        }
        ("db", _) if keys => format!("host: DB{number}; or keys: KIN{number}"),
        ("db", _) if number < spec.data_pins.into() => {
            format!("host: DB{number}{}", id(spec.id_on_db0))
        }
        ("kst_n", _) if keys => format!("keys: KST{number}, open drain"),
        ("irq_n", _) if keys => "host: IRQ*, open drain".into(),
        ("port", _) if spec.has(Field::Pt) => format!("PORT{number}"),
        ("panel", Glass::Panel(panel)) if number >= 4 || number < panel.data_bits => {
            format!("panel: {}", PANEL_PINS[number])
        }
        ("common", _) if number < 2 || !spec.has_icons() => {
            format!("glass: common {}, with 47 kΩ each to 3.3 V and GND", number + 1)
        }
        ("segment", _) => format!("glass: segment {}", number + 1),
        _ => return None,
    })
}

pub fn table(build: &Build, board: Board) -> String {
    let row = |pin: hd667xx_constraints::Pin| {
        Some(format!(
            "| {} | {} | {} |\n",
            pin.connector,
            destination(build, pin.signal)?,
            pin.ball
        ))
    };
    let buses: Vec<String> = build
        .chip
        .spec()
        .buses
        .iter()
        .map(|bus| format!("{:03b} {bus}", bus.mode_pins(false)))
        .collect();
    format!(
        "# {} on the Alchitry Cu ({})\n\n\
         This build has not run on hardware. **No pin tolerates 5 V**: a 5 V host needs level shifters, and a 5 V\n\
         panel a 74HCT buffer. Join the grounds.\n\n\
         The straps are pulled up; tie one to GND for a 0. IM2–0: {}.\n\n\
         | Connector pin | Goes to | FPGA ball |\n|---|---|---|\n{}",
        build.chip,
        board.name(),
        buses.join(", "),
        board.pins(build.output()).filter_map(row).collect::<String>()
    )
}
