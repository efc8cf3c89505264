//! A register for each field.

use super::decoder::FieldWrite;
use super::field::FieldRegister;
use super::settings::*;
use hd667xx_chips::{Field, Spec};
use hd667xx_kit::prelude::*;

macro_rules! registers {
    ($(#[doc = $_:expr] $group:ident: $bundle:ident { $(#[doc = $doc:expr] $name:ident: $type:ty = $field:ident,)* })*) => {
        /// The fields of the instruction set (HD66726 table 30), by their datasheet names.
        #[macro_rules_derive(DocumentedBlock!)]
        #[derive(Default)]
        pub struct Registers {
            pub clock: Signal<In, Clock>,
            pub reset: Signal<In, bool>,
            /// Clear display also sets I/D.
            pub clear: Signal<In, bool>,
            pub write: FieldWrite<In>,
            /// The instruction byte.
            pub value: Signal<In, Word<8>>,
            $(pub $group: $bundle<Out>,)*
            $($(#[doc = $doc] $name: FieldRegister<{ <$type>::BITS }>,)*)*
            /// An instruction has come, from bit 0 for the fields that are written only while awake,
            /// in sleep too, and in standby too.
            writes: Signal<Local, Word<3>>,
            /// The instruction byte, with SW above it.
            command: Signal<Local, Word<9>>,
        }

        impl Registers {
            pub fn new(spec: &Spec) -> Self {
                Self { $($($name: FieldRegister::new(spec, Field::$field),)*)* ..Default::default() }
            }
        }

        impl Logic for Registers {
            #[hdl_gen]
            fn update(&mut self) {
                self.writes.next = 0.into();
                self.writes.next = self.writes.val()
                    .replace_bit(0, self.write.awake.val())
                    .replace_bit(1, self.write.in_sleep.val())
                    .replace_bit(2, self.write.in_standby.val());
                self.command.next = bit_cast::<9, 8>(self.value.val()).replace_bit(8, self.sw.value.val().any());
                $($(
                    self.$name.clock.next = self.clock.val();
                    self.$name.reset.next = self.reset.val();
                    self.$name.writes.next = self.writes.val();
                    self.$name.command.next = self.command.val();
                    self.$group.$name.next = self.$name.value.val().into();
                )*)*
                self.increment.reset.next = self.reset.val() || self.clear.val();
            }
        }
    };
}

with_settings!(registers);
