//! Every register field of the family. Those that a chip lacks are constant zeros.

use super::field::FieldRegister;
use crate::kit::*;
use hd667xx_chips::{Field, Spec};

macro_rules! registers {
    (flags { $($flag:ident $flag_field:ident,)* } numbers { $($name:ident $field:ident $width:literal,)* }) => {
        #[derive(LogicInterface, Default)]
        pub struct Settings {
            pub increment: Signal<Out, bool>,
            $(pub $flag: Signal<Out, bool>,)*
            $(pub $name: Signal<Out, Word<$width>>,)*
        }

        impl Stepped for Settings {}

        #[macro_rules_derive(Step!)]
        #[derive(LogicBlock, Default)]
        pub struct Registers {
            pub clock: Signal<In, Clock>,
            pub reset: Signal<In, bool>,
            /// Clear display also sets I/D.
            pub clear: Signal<In, bool>,
            pub write_awake: Signal<In, bool>,
            pub write_in_sleep: Signal<In, bool>,
            pub write_in_standby: Signal<In, bool>,
            pub value: Signal<In, Word<8>>,
            pub now: Settings,
            increment: FieldRegister<1>,
            $($flag: FieldRegister<1>,)*
            $($name: FieldRegister<$width>,)*
            writes: Signal<Local, Word<3>>,
            command: Signal<Local, Word<9>>,
            _activity: Activity,
        }

        impl Registers {
            pub fn new(spec: &Spec) -> Self {
                Self {
                    increment: FieldRegister::new(spec, Field::Increment),
                    $($flag: FieldRegister::new(spec, Field::$flag_field),)*
                    $($name: FieldRegister::new(spec, Field::$field),)*
                    ..Default::default()
                }
            }
        }

        registers!(@logic increment $($flag)* $($name)*; $($flag)*; $($name)*);
    };
    (@logic $($every:ident)*; $($flag:ident)*; $($name:ident)*) => {
        impl Logic for Registers {
            #[hdl_gen]
            fn update(&mut self) {
                self.writes.next = 0.into();
                self.writes.next = self.writes.val()
                    .replace_bit(0, self.write_awake.val())
                    .replace_bit(1, self.write_in_sleep.val())
                    .replace_bit(2, self.write_in_standby.val());
                self.command.next = bit_cast::<9, 8>(self.value.val()).replace_bit(8, self.sw.value.val().any());
                $(
                    self.$every.clock.next = self.clock.val();
                    self.$every.reset.next = self.reset.val();
                    self.$every.writes.next = self.writes.val();
                    self.$every.command.next = self.command.val();
                )*
                self.increment.reset.next = self.reset.val() || self.clear.val();
                self.now.increment.next = self.increment.value.val().any();
                $(self.now.$flag.next = self.$flag.value.val().any();)*
                $(self.now.$name.next = self.$name.value.val();)*
            }
        }
    };
}

registers! {
    flags {
        cms Cms, sgs Sgs, amp Amp, slp Slp, stb Stb, sw Sw, rom Rom, rev Rev, gr Gr, sb Sb, rdm Rdm,
        black_white BlackWhite, c C, b B, d D, cen Cen, bl Bl, lc Lc, ire Ire, dcc Dcc,
        c_waveform CWaveform, eor Eor,
    }
    numbers {
        ct Ct 6, bt Bt 2, bs Bs 3, nl Nl 4, cn Cn 2, dl Dl 10, sn Sn 4, sl Sl 3, ps Ps 2, se Se 4,
        sq Sq 3, rl Rl 5, kf Kf 2, pt Pt 3, nw Nw 5,
    }
}
