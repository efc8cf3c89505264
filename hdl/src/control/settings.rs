//! Every register field of the family, in the bundles that take them to the blocks.

use hd667xx_kit::prelude::*;

/// Hands the list to the macro `$then`. A field is its signal's name and type, and its `Field`.
macro_rules! with_settings {
    ($then:ident) => {
        $then! {
            power: Power { d: bool = D, slp: bool = Slp, stb: bool = Stb }
            picture: Picture {
                nl: Word<4> = Nl, gr: bool = Gr, rom: bool = Rom, rl: Word<5> = Rl, se: Word<4> = Se,
                sq: Word<3> = Sq, sb: bool = Sb, rev: bool = Rev
            }
            style: CursorStyle { lc: bool = Lc, c: bool = C, b: bool = B, black_white: bool = BlackWhite }
            scroll: Scroll { sn: Word<4> = Sn, sl: Word<3> = Sl, ps: Word<2> = Ps, dl: Word<10> = Dl }
            placement: Placement { cen: bool = Cen, cn: Word<2> = Cn, cms: bool = Cms }
            waveform: Waveform { bl: bool = Bl, c_waveform: bool = CWaveform, eor: bool = Eor, nw: Word<5> = Nw }
            key_settings: KeySettings { ire: bool = Ire, kf: Word<2> = Kf }
            pins: PinSettings {
                pt: Word<3> = Pt, amp: bool = Amp, ct: Word<6> = Ct, bs: Word<3> = Bs, bt: Word<2> = Bt,
                dcc: bool = Dcc
            }
            others: OtherSettings { increment: bool = Increment, rdm: bool = Rdm, sgs: bool = Sgs, sw: bool = Sw }
        }
    };
}
pub(super) use with_settings;

macro_rules! bundles {
    ($($group:ident: $bundle:ident { $($name:ident: $type:ty = $field:ident),* })*) => {
        $(bundle! { pub struct $bundle { $($name: $type,)* } })*
    };
}

with_settings!(bundles);
