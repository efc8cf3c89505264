//! Every register field of the family, in the bundles that take them to the blocks.

use hd667xx_kit::prelude::*;

/// Hands the list to the macro `$then`. A field is its signal's name and type, and its `Field`.
macro_rules! with_settings {
    ($then:ident) => {
        $then! {
            /// The power modes.
            power: Power {
                /// D: display on.
                d: bool = D,
                /// SLP: sleep.
                slp: bool = Slp,
                /// STB: standby.
                stb: bool = Stb,
            }
            /// What the dot matrix shows.
            picture: Picture {
                /// NL: the duty.
                nl: Word<4> = Nl,
                /// GR: graphics, and not text.
                gr: bool = Gr,
                /// ROM: every line uses the second font bank.
                rom: bool = Rom,
                /// RL: the lines that use the second font bank.
                rl: Word<5> = Rl,
                /// SE: the lines that scroll sideways.
                se: Word<4> = Se,
                /// SQ: how far, in threes of dots.
                sq: Word<3> = Sq,
                /// SB: segments can blink.
                sb: bool = Sb,
                /// REV: inverts the dot matrix.
                rev: bool = Rev,
            }
            /// The cursor.
            style: CursorStyle {
                /// LC: it takes its whole line.
                lc: bool = Lc,
                /// C: underline.
                c: bool = C,
                /// B: blinking block.
                b: bool = B,
                /// B/W: inverted.
                black_white: bool = BlackWhite,
            }
            /// Vertical scroll.
            scroll: Scroll {
                /// SN: the first line.
                sn: Word<4> = Sn,
                /// SL: the first raster row.
                sl: Word<3> = Sl,
                /// PS: the lines at the top that stay.
                ps: Word<2> = Ps,
                /// DL: the lines of double height.
                dl: Word<10> = Dl,
            }
            /// Where the rows are on the common pins.
            placement: Placement {
                /// CEN: starts one line down.
                cen: bool = Cen,
                /// CN: starts two lines down, or one up.
                cn: Word<2> = Cn,
                /// CMS: the commons are in reverse order.
                cms: bool = Cms,
            }
            /// Blinking and polarity.
            waveform: Waveform {
                /// BL: blinks half as fast.
                bl: bool = Bl,
                /// B/C: n-line inversion.
                c_waveform: bool = CWaveform,
                /// EOR: each frame inverts too.
                eor: bool = Eor,
                /// NW: the rows between inversions, less one.
                nw: Word<5> = Nw,
            }
            /// The key scan.
            key_settings: KeySettings {
                /// IRE: a key interrupts.
                ire: bool = Ire,
                /// KF: the length of a strobe.
                kf: Word<2> = Kf,
            }
            /// The fields that go straight to pins.
            pins: PinSettings {
                /// PT: the output ports.
                pt: Word<3> = Pt,
                /// AMP: the amplifiers and the booster run.
                amp: bool = Amp,
                /// CT: the contrast.
                ct: Word<6> = Ct,
                /// BS: the bias.
                bs: Word<3> = Bs,
                /// BT: the booster's factor.
                bt: Word<2> = Bt,
                /// DCC: the booster's clock.
                dcc: bool = Dcc,
            }
            /// The rest.
            others: OtherSettings {
                /// I/D: the address counts up.
                increment: bool = Increment,
                /// RDM: a read leaves the address.
                rdm: bool = Rdm,
                /// SGS: the segments are in reverse order.
                sgs: bool = Sgs,
                /// SW: the second bank of instructions.
                sw: bool = Sw,
            }
        }
    };
}
pub(super) use with_settings;

macro_rules! bundles {
    ($(#[doc = $about:expr] $group:ident: $bundle:ident { $(#[doc = $doc:expr] $name:ident: $type:ty = $field:ident,)* })*) => {
        $(bundle! { #[doc = $about] pub struct $bundle { $(#[doc = $doc] $name: $type,)* } })*
    };
}

with_settings!(bundles);
