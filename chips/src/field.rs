//! The register fields of the family.

use core::fmt;

macro_rules! fields {
    ($($variant:ident $name:literal $doc:literal,)*) => {
        /// A register field. No chip has them all; see [`Spec::width`](crate::Spec::width).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Field {
            $(#[doc = $doc] $variant,)*
        }

        impl Field {
            /// Every field, in the order of the instructions.
            pub const ALL: &[Field] = &[$(Field::$variant),*];

            /// The datasheets' name.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Field::$variant => $name,)*
                }
            }
        }
    };
}

fields! {
    Cms "CMS" "Reverses the common pins.",
    Sgs "SGS" "Reverses the segment pins.",
    Amp "AMP" "Turns the booster and the voltage followers on.",
    Slp "SLP" "Sleep.",
    Stb "STB" "Standby.",
    Sw "SW" "Selects the second meaning of the banked instructions.",
    Ct "CT" "Contrast.",
    Bt "BT" "Boost factor.",
    Bs "BS" "Bias.",
    Rom "ROM" "Font bank of all lines.",
    Rev "REV" "Black-white reversal.",
    Increment "I/D" "I/D: the address counter counts up.",
    Gr "GR" "Graphics mode.",
    Sb "SB" "Two bits a segment, for blinking.",
    Rdm "RDM" "Reads leave the address counter alone.",
    BlackWhite "B/W" "B/W: the reversing cursor.",
    C "C" "The underline cursor.",
    B "B" "The blinking cursor.",
    D "D" "Display on.",
    Cen "CEN" "Centres the picture.",
    Bl "BL" "Slow blinking.",
    Lc "LC" "The cursor marks its whole line.",
    Nl "NL" "Display lines, and with them the duty.",
    Cn "CN" "Centring or bottom line.",
    Dl "DL" "Double height; bit 0 is the first line.",
    Sn "SN" "The line at the top.",
    Sl "SL" "The raster row at the top.",
    Ps "PS" "Lines that do not scroll.",
    Sse "SSE" "Selects SE4 and SE3 in place of SE2 and SE1.",
    Se "SE" "Lines that scroll horizontally; bit 0 is the first line.",
    Sq "SQ" "Horizontal scroll, in threes of dots.",
    Rl "RL" "Font bank of each line; bit 0 is the first line.",
    Ire "IRE" "Key interrupt enable.",
    Kf "KF" "Key scan period.",
    Pt "PT" "The output port.",
    Dcc "DCC" "Booster clock.",
    CWaveform "B/C" "B/C: n-line inversion.",
    Nw "NW" "Rows between inversions, less one.",
    Eor "EOR" "Adds frame inversion to n-line inversion.",
}

impl Field {
    /// The field of that name, in any letter case and with or without its slash.
    pub fn from_name(name: &str) -> Option<Field> {
        fn letters(name: &str) -> impl Iterator<Item = u8> {
            name.bytes().filter(|&b| b != b'/').map(|b| b.to_ascii_uppercase())
        }
        Field::ALL.iter().copied().find(|field| letters(field.name()).eq(letters(name)))
    }

    /// The number that the datasheets give to bit 0: DL1, but CT0.
    pub const fn first_bit_number(self) -> u8 {
        matches!(self, Field::Dl | Field::Rl | Field::Se) as u8
    }

    /// Whether sleep lets the field be written.
    pub const fn writable_in_sleep(self) -> bool {
        self.writable_in_standby() || matches!(self, Field::Kf)
    }

    /// Whether standby lets the field be written.
    pub const fn writable_in_standby(self) -> bool {
        matches!(self, Field::Amp | Field::Slp | Field::Stb | Field::Ire | Field::Pt)
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
