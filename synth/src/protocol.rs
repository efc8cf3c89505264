//! What the bridge and `send` agree on.
//!
//! A request is `SYNC`, a sequence number, a count of words, the words, and a CRC of all after
//! `SYNC`. The bridge plays it only if it is whole. The reply is `ACCEPTED` or `REFUSED`, the
//! sequence number, the chip's number, one byte for each `READ`, and a CRC of all that. Words and
//! CRCs go high byte first.

pub const BAUD: u32 = 1_000_000;
pub const SYNC: u8 = 0xA5;
pub const ACCEPTED: u8 = 0x06;
pub const REFUSED: u8 = 0x15;
pub const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
/// The most words in one request, since their count is one byte.
pub const MOST_WORDS: usize = 255;

/// Does nothing, and fills the rest of the demo ROM.
pub const NOTHING: u16 = 0x0000;
/// With any of the three bits below.
pub const PINS: u16 = 0x0100;
pub const OWN_BUS: u16 = 1;
pub const RESET_HIGH: u16 = 2;
pub const CS_HIGH: u16 = 4;
/// With the byte.
pub const WRITE: u16 = 0x0200;
pub const READ: u16 = 0x0300;
/// With the strobe in bits 9 and 8, and the keys that are down.
pub const KEYS: u16 = 0x0400;
/// With the microseconds.
pub const WAIT: u16 = 0x8000;
