//! The tables against themselves, the package and rust-hdl's board support.

use hd667xx_constraints::{Board, Output, Pin};
use rust_hdl::prelude::{Atom, Constraint};
use rust_hdl_bsp_alchitry_cu::pins;
use std::collections::BTreeSet;

/// The I/O balls of the iCE40HX8K in the CB132 package, from IceStorm's chip database.
const BALLS: &str = "A1 A2 A3 A4 A5 A6 A7 A10 A11 A12 B1 B14 C1 C3 C4 C5 C6 C7 C9 C10 C11 C12 C14 D1 D3 D4 D5 \
    D6 D7 D9 D10 D11 D12 D14 E1 E4 E11 E12 E14 F3 F4 F11 F12 F14 G1 G3 G4 G11 G12 G14 H1 H3 H4 H11 H12 J1 J3 J11 \
    J12 K3 K4 K11 K12 K14 L1 L4 L5 L6 L8 L9 L12 L14 M1 M3 M4 M6 M7 M9 M11 M12 N1 N14 P1 P2 P3 P4 P5 P7 P8 P9 P10 \
    P11 P12 P13 P14";
/// These go to the configuration flash.
const FLASH_BALLS: [&str; 4] = ["M11", "P11", "P12", "P13"];

#[test]
fn nothing_clashes_and_every_ball_exists() {
    for board in Board::ALL {
        for (output, count) in [(Output::Panel, 12 + 24 + 9 + 1), (Output::Direct, 12 + 79)] {
            let pins: Vec<Pin> = board.pins(output).collect();
            for column in [|pin: &Pin| pin.signal, |pin: &Pin| pin.connector, |pin: &Pin| pin.ball]
            {
                assert_eq!(
                    pins.iter().map(column).collect::<BTreeSet<_>>().len(),
                    count,
                    "{board:?} {output:?}"
                );
            }
            assert_eq!(pins.len(), count);
            for pin in pins {
                assert!(
                    BALLS.split_whitespace().any(|ball| ball == pin.ball)
                        && !FLASH_BALLS.contains(&pin.ball),
                    "{pin:?}"
                );
            }
        }
    }
}

#[test]
fn the_first_revision_agrees_with_the_board_support_package() {
    let ball = |signal: String| {
        Board::Cu.pins(Output::Panel).find(|pin| pin.signal == signal).unwrap().ball
    };
    let located = pins::clock().constraints().into_iter().map(|pin| ("clk".into(), pin));
    for (signal, pin) in located.chain(
        pins::leds().constraints().into_iter().map(|pin| (format!("led[{}]", pin.index), pin)),
    ) {
        assert!(
            matches!(pin.constraint, Constraint::Location(location) if location == ball(signal))
        );
    }
    for pin in Board::Cu.pins(Output::Direct).filter(|pin| pin.connector.starts_with('A')) {
        assert_eq!(pins::map_alchitry_pin_to_cu_pad(pin.connector), pin.ball, "{pin:?}");
    }
}

#[test]
fn key_lines_are_pulled_up_and_the_glass_is_not() {
    let pcf = Board::CuV2.pcf(Output::Panel);
    let pulled = |signal: &str| pcf.contains(&format!("-pullup yes {signal} "));
    assert_eq!(
        ["db_0", "kst_n_3", "cs_n", "panel_8", "clk"].map(pulled),
        [true, true, true, false, false]
    );
}

#[test]
fn the_released_builds_keep_their_pins() {
    let tables = [include_str!("released/cu.tsv"), include_str!("released/cu-v2.tsv")];
    for (board, table) in Board::ALL.into_iter().zip(tables) {
        for (output, column) in [(Output::Panel, 2), (Output::Direct, 3)] {
            let rows = table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t')));
            let released = rows.map(|row| (row[column], row[0], row[1])).filter(|pin| pin.0 != "-");
            let pins = board.pins(output).filter(|pin| pin.signal != "ready_n");
            let pins = pins.map(|pin| (pin.signal, pin.connector, pin.ball));
            assert_eq!(BTreeSet::from_iter(pins), BTreeSet::from_iter(released));
        }
    }
}
