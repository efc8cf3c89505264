//! The causes that can be named.

use super::lines::{CS, Line, RESET, RS, SECOND, STROBE};
use crate::check::finding::Code;
use hd667xx_chips::{AnyChip, Bus, is_start_byte};
use hd667xx_waveforms::time::Time;
use hd667xx_waveforms::traffic::Events;
use std::ops::Range;

/// One mistake that explains a whole capture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    // Of the lines.
    Swapped(Line, Line),
    Inverted(Line),
    Stuck(Line, bool),
    /// With the level that wins where the two differ, if that can be told.
    Bridged(Line, Line, Option<bool>),
    Undefined(Line),
    /// No data line moves at all.
    StuckData,
    ReversedData,
    InvertedData,
    /// Each data line is so many places too high.
    RotatedData(u8),
    // Of a serial bus.
    /// With whether the chip would take each bit too late, and not just be at risk.
    SpiMode(bool),
    /// So many bits too many come before the start byte.
    Shift(i8),
    LsbFirst,
    OtherId,
    /// The transfers of instructions and of data begin with these bytes, which may be the same.
    StartBytes([u8; 2]),
    CsPerByte,
    /// CS* rises between some of a transfer's bytes.
    CsWithin,
    CsEarly,
    CsLeftLow,
    NineBitWords,
    NoStartByte,
    /// With its address.
    I2c(u8),
    // Of a parallel bus.
    SerialTraffic,
    /// The strobes of the other parallel bus.
    OtherStrobes,
    FourBits,
    /// RS, or the data from this line up, has its level only so many strobes later. That is a fact of
    /// `unexplained`, since the wires do not show what holds it up.
    Late(Line, usize),
    NibbleOrder,
    /// A stray nibble, which `nibble-slip` names without any search.
    OtherStep,
    WritesAsReads,
    // Of the firmware.
    Chip(AnyChip),
    NoBusyFlag,
    /// With how many reads, and of how many.
    OnlyDummyReads([usize; 2]),
    // Of the capture.
    /// With the cycle of the clock or strobe.
    TimeUnit(Time),
    /// With the pin, and the width of its shortest pulse.
    Glitch(&'static str, Time),
    /// With the time between two samples, and how many pulses last only one, of how many.
    Undersampled(Time, [usize; 2]),
}

/// A cause, and what speaks for it.
#[derive(Clone)]
pub struct Evidence {
    pub cause: Cause,
    /// A second one that is needed as well.
    pub also: Option<Cause>,
    /// What the search undid to find it.
    pub undone: Vec<Cause>,
    /// Another cause of its kind fits nearly as well.
    pub is_open: bool,
    /// The first times that it shows, and how many there are.
    pub times: Vec<Time>,
    pub count: u64,
    /// What the host meant to send, if that can be told.
    pub mended: Option<Events>,
}

impl Evidence {
    pub fn at(cause: Cause, times: impl IntoIterator<Item = Time>) -> Option<Evidence> {
        let times = Vec::from_iter(times);
        let (count, undone) = (times.len() as u64, Vec::new());
        (count > 0).then_some(Evidence {
            cause,
            also: None,
            undone,
            is_open: false,
            times,
            count,
            mended: None,
        })
    }
}

use Cause::*;

impl Cause {
    pub fn code(self) -> Code {
        match self {
            Inverted(CS) => Code::CsInverted,
            Swapped(..) | Inverted(_) | InvertedData | RotatedData(_) | NibbleOrder => {
                Code::Miswired
            }
            // Sound firmware may happen to leave RS or a data line alone, but no other.
            Stuck(..=RS, _) | StuckData => Code::LikelyStuckLine,
            Stuck(..) => Code::StuckLine,
            Bridged(_, ..=RS, _) => Code::LikelyBridgedLines,
            Bridged(..) => Code::BridgedLines,
            Undefined(_) => Code::UndefinedLevel,
            ReversedData => Code::SwappedDataLines,
            SpiMode(_) => Code::SpiMode,
            Shift(_) => Code::BitShift,
            StartBytes(bytes) if bytes.into_iter().all(is_start_byte) => Code::LikelyWrongStartByte,
            LsbFirst | OtherId | StartBytes(_) => Code::WrongStartByte,
            CsPerByte | CsWithin => Code::CsPerByte,
            CsEarly => Code::CsEarly,
            CsLeftLow => Code::CsLeftLow,
            NineBitWords => Code::NineBitWords,
            NoStartByte => Code::NoStartByte,
            I2c(_) | SerialTraffic | OtherStrobes | FourBits | WritesAsReads => Code::WrongBus,
            Late(..) => Code::Unexplained,
            OtherStep => Code::NibbleSlip,
            Chip(_) => Code::WrongChip,
            NoBusyFlag => Code::NoBusyFlag,
            OnlyDummyReads(_) => Code::OnlyDummyReads,
            TimeUnit(_) => Code::BusTiming,
            Glitch(..) => Code::Glitch,
            Undersampled(..) => Code::Undersampled,
        }
    }

    /// The bits that it takes to name it: more where it is one of many, or rare.
    pub fn cost(self) -> f32 {
        match self {
            Swapped(..) | Bridged(..) | StartBytes(_) => 5.0,
            Inverted(..RS) | RotatedData(_) | InvertedData | Shift(2.. | ..-1) | Stuck(..RS, _) => {
                4.0
            }
            _ => 2.0,
        }
    }

    /// What it makes of the levels of the lines, among which these are the `data` lines.
    pub fn on_lines(self, bits: u16, data: Range<Line>) -> u16 {
        let (width, all) = (data.len() as u8, (1 << data.end) - (1 << data.start));
        let set = |mask: u16, level: bool| if level { bits | mask } else { bits & !mask };
        let differ = |a: Line, b: Line| (bits >> a ^ bits >> b) & 1 == 1;
        match self {
            Swapped(a, b) if differ(a, b) => bits ^ (1 << a | 1 << b),
            Inverted(line) => bits ^ 1 << line,
            Stuck(line, level) => set(1 << line, level),
            Bridged(a, b, Some(winner)) if differ(a, b) => set(1 << a | 1 << b, winner),
            ReversedData => bits.reverse_bits() >> (16 - data.end - data.start),
            InvertedData => bits ^ all,
            RotatedData(places) => (bits << places | bits >> (width - places)) & all,
            _ => bits,
        }
    }

    /// Whether it changes only what each byte holds or means.
    pub fn is_of_bytes(self) -> bool {
        matches!(
            self,
            Swapped(_, ..RS)
                | Inverted(..RS)
                | Stuck(..RS, _)
                | Bridged(_, ..RS, _)
                | ReversedData
                | InvertedData
                | RotatedData(_)
                | NibbleOrder
                | Chip(_)
        )
    }

    /// Whether it is undone on the wires themselves, before any byte is read.
    pub fn is_of_wires(self) -> bool {
        matches!(self, Swapped(_, RS..) | Inverted(RS..))
    }

    /// Whether the start bytes that it brings into their places can hardly be so by chance.
    pub fn has_telling_starts(self) -> bool {
        !matches!(self, StartBytes(_) | Shift(..0) | CsWithin | Chip(_))
    }

    pub fn is_of_reset(self) -> bool {
        matches!(self, Glitch("RESET*", _) | Inverted(RESET) | Stuck(RESET, _) | Swapped(_, RESET))
    }

    /// Whether part of each byte is lost for good.
    pub fn loses_bits(self) -> bool {
        matches!(self, Stuck(..RS, _) | Bridged(..))
    }

    /// Whether the mended traffic rests on a guess at what kind of byte each is.
    pub fn is_guessed(self) -> bool {
        matches!(
            self,
            CsPerByte | CsWithin | CsLeftLow | NoStartByte | WritesAsReads | Stuck(RS, _)
        ) || matches!(self, StartBytes([first, second]) if first == second)
    }

    /// Whether it shows in the shape of the transfers, whatever their bytes.
    pub fn is_plain(self, bus: Bus) -> bool {
        match self {
            Swapped(..) | Inverted(CS) => bus == Bus::Serial,
            Inverted(STROBE) => true,
            _ => matches!(
                self,
                SpiMode(_)
                    | LsbFirst
                    | OtherId
                    | CsPerByte
                    | CsEarly
                    | CsLeftLow
                    | NineBitWords
                    | SerialTraffic
                    | OtherStrobes
            ),
        }
    }

    /// Whether one host can make both mistakes, and they can be told from each other.
    pub fn goes_with(self, other: Cause) -> bool {
        let is_framing =
            |cause: Cause| cause.is_guessed() || matches!(cause, NineBitWords | SerialTraffic);
        let is_loose = |cause: Cause| {
            matches!(cause, NoStartByte | Stuck(RS, _) | SerialTraffic | NineBitWords)
        };
        match (self, other) {
            (Shift(_), Shift(_)) | (SpiMode(_), SpiMode(_)) | (Late(..), _) | (_, Late(..)) => {
                false
            }
            (StartBytes(_), cause) | (cause, StartBytes(_)) => cause.chip().is_some(),
            (Chip(_), cause) | (cause, Chip(_)) => {
                cause.chip().is_none() && !cause.loses_bits() && !is_loose(cause)
            }
            // Bits that are made up would turn any byte into a letter.
            (Shift(..0), cause) | (cause, Shift(..0)) => !is_framing(cause),
            (Bridged(a, b, _), Bridged(c, d, _)) => (a, b) != (c, d),
            _ if is_framing(self) && is_framing(other) => false,
            _ => {
                (self.is_of_wires() || !is_loose(other)) && (other.is_of_wires() || !is_loose(self))
            }
        }
    }

    pub fn chip(self) -> Option<AnyChip> {
        if let Chip(chip) = self { Some(chip) } else { None }
    }

    /// Whether times that are too short come of it too.
    pub fn upsets_timing(self) -> bool {
        matches!(
            self,
            TimeUnit(_)
                | Swapped(_, SECOND..)
                | Inverted(STROBE | CS)
                | Bridged(_, STROBE.., _)
                | SpiMode(_)
                | Shift(_)
                | CsEarly
                | I2c(_)
                | SerialTraffic
                | OtherStrobes
                | Glitch(..)
                | Undersampled(..)
        )
    }
}
