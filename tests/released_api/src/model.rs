//! `hd667xx-model`.

use crate::shapes::Auto;
use hd667xx_model::{Controls, Memory, Model, Outcome, Part, Read, Row, Scan};
use std::fmt::Debug;

literal! { Controls =>
    drive: bool, amp: bool, contrast: u8, bias: u8, boost: u8, port: u8, dcc: bool,
}
implements!(Controls: Clone, Copy, Debug, PartialEq, Eq, Default, Auto);

plain_variants! { Memory => Ddram, Cgram, Cgram2, Segram }
implements!(Memory: Clone, Copy, Debug, PartialEq, Eq, Auto);

implements!(Model: Clone, Auto);
functions! {
    Model::write: fn(&mut Model, bool, u8) -> Outcome;
    Model::peek_parallel: fn(&Model, bool) -> Read;
    Model::read_parallel: fn(&mut Model, bool) -> Read;
    Model::peek_serial: fn(&Model, bool, usize) -> Read;
    Model::read_serial: fn(&mut Model, bool, usize) -> Read;
    Model::single_nibble_writes: fn(&Model) -> bool;
    Model::clocks_to_next_row: fn(&Model) -> Option<u64>;
    Model::scan: fn(&Model) -> Option<Scan>;
    Model::frame: fn(&Model, u64) -> Vec<Row>;
    Model::row_clocks: fn(&Model) -> u32;
    Model::duty: fn(&Model) -> u32;
    Model::controls: fn(&Model) -> Controls;
    Model::field: fn(&Model, &str) -> Option<u16>;
    Model::address: fn(&Model) -> (Memory, u16);
    Model::busy: fn(&Model) -> bool;
    Model::strobes: fn(&Model, bool) -> u8;
    Model::irq_n: fn(&Model, bool) -> bool;
    Model::unwritten_on_glass: fn(&Model) -> Option<(Memory, u16)>;
    Model::blink_syncs: fn(&Model) -> u64;
    Model::leaves_dc: fn(&Model) -> bool;
    Model::new: fn(Part, &[u8; 8192]) -> Model;
    Model::set_reset: fn(&mut Model, bool);
    Model::clock: fn(&mut Model, u64);
    Model::set_keys: fn(&mut Model, [u8; 4]);
}

plain_variants! { Outcome => Done, Busy, Asleep, NoRam }
implements!(Outcome: Clone, Copy, Debug, PartialEq, Eq, Auto);

plain_variants! { Part => Hd66724, Hd66725, Hd66726, Hd66704, Hd66741 }
implements!(Part: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Read => value: u8, dummy: bool, unwritten: bool, outcome: Outcome }
implements!(Read: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Row => com: usize, seg: u128 }
implements!(Row: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Scan => row: Row, m: bool, first: bool }
implements!(Scan: Clone, Copy, Debug, PartialEq, Eq, Auto);

#[test]
fn a_letter_shows_once_clear_is_over() {
    let mut font = [0; 8192];
    font[usize::from(b'T') << 4] = 0b011111;
    let mut lcd = Model::new(Part::Hd66726, &font);
    lcd.write(false, 0x01);
    assert_eq!(lcd.write(true, b'T'), Outcome::Busy);
    lcd.clock(85);
    assert_eq!(lcd.write(true, b'T'), Outcome::Done);
    assert_eq!(lcd.address(), (Memory::Ddram, 1));
    let rows = lcd.frame(0);
    assert_eq!((rows.len(), rows[1].seg), (34, 0b111110));
}
