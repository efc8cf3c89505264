//! The five chips and their fixed dimensions.

/// A member of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// 72 × 26 pins: text, graphics, icons and key scan.
    Hd66724,
    /// 96 × 26 pins: text, graphics, icons and key scan.
    Hd66725,
    /// 96 × 42 pins: text, graphics, icons and key scan.
    Hd66726,
    /// 80 × 18 pins: text and segments; write only.
    Hd66704,
    /// 128 × 80 pins: graphics only.
    Hd66741,
}

/// The frame that one value of NL selects.
#[derive(Clone, Copy)]
pub(crate) struct Timing {
    /// Rows in a frame.
    pub duty: u32,
    /// Oscillator clocks in a row.
    pub row_clocks: u32,
}

impl Part {
    pub(crate) fn segments(self) -> usize {
        match self {
            Self::Hd66724 => 72,
            Self::Hd66725 | Self::Hd66726 => 96,
            Self::Hd66704 => 80,
            Self::Hd66741 => 128,
        }
    }

    pub(crate) fn commons(self) -> usize {
        match self {
            Self::Hd66724 | Self::Hd66725 => 26,
            Self::Hd66726 => 42,
            Self::Hd66704 => 18,
            Self::Hd66741 => 80,
        }
    }

    pub(crate) fn has_keys(self) -> bool {
        matches!(self, Self::Hd66724 | Self::Hd66725 | Self::Hd66726)
    }

    /// Whether there is a DDRAM, and with it clear display and return home.
    pub(crate) fn has_text(self) -> bool {
        self != Self::Hd66741
    }

    pub(crate) fn address_mask(self) -> u16 {
        match self {
            Self::Hd66704 => 0x7F,
            Self::Hd66741 => 0x7FF,
            _ => 0x3FF,
        }
    }

    /// Table 22, HD66726 table 21, HD66704 table 15. An NL beyond the end of a
    /// list gives its last entry.
    #[rustfmt::skip]
    pub(crate) fn timing(self, nl: u16) -> Timing {
        let by_nl: &[(u32, u32)] = match self {
            Self::Hd66724 | Self::Hd66725 => &[(2, 200), (10, 40), (18, 24), (26, 16)],
            Self::Hd66726 => &[(2, 340), (10, 68), (18, 38), (26, 26), (34, 20), (42, 16)],
            Self::Hd66704 => &[(2, 180), (3, 120), (4, 90), (4, 90), (11, 32), (18, 20)],
            Self::Hd66741 => &[
                (8, 128), (16, 64), (24, 43), (32, 32), (40, 26),
                (48, 21), (56, 18), (64, 16), (72, 16), (80, 16),
            ],
        };
        let (duty, row_clocks) = by_nl[usize::from(nl).min(by_nl.len() - 1)];
        Timing { duty, row_clocks }
    }
}
