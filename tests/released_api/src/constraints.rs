//! `hd667xx-constraints`.

use crate::shapes::Auto;
use hd667xx_constraints::{Board, CLOCK_MHZ, Output, Pin};
use std::fmt::Debug;

const _: u32 = CLOCK_MHZ;

plain_variants! { Board => Cu, CuV2 }
const _: [Board; 2] = Board::ALL;
implements!(Board: Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! {
    const Board::name: fn(Board) -> &'static str;
    Board::pcf: fn(Board, Output) -> String;
}
fn board_pins(it: Board, output: Output) -> impl Iterator<Item = Pin> {
    Board::pins(it, output)
}

plain_variants! { Output => Panel, Direct }
implements!(Output: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Pin => signal: &'static str, connector: &'static str, ball: &'static str }
implements!(Pin: Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! { Pin::is_pulled_up: fn(&Pin) -> bool; }

#[test]
fn a_signal_is_on_its_pin() {
    let cs = Board::Cu.pins(Output::Panel).find(|pin| pin.signal == "cs_n");
    assert_eq!(cs, Some(Pin { signal: "cs_n", connector: "A3", ball: "L1" }));
    assert!(Board::Cu.pcf(Output::Panel).contains("set_io -pullup yes cs_n L1\n"));
    assert_eq!(CLOCK_MHZ, 100);
}
