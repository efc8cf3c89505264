//! One register field, decoded as the chip's instruction table says.

use hd667xx_chips::{Field, Spec};
use hd667xx_kit::prelude::*;

/// `W` is the field's width on the chip where it is widest. Bits that this chip lacks read 0.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct FieldRegister<const W: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    /// The write pulses of [`Decoder`](super::Decoder), from bit 0: awake, in sleep, in standby.
    pub writes: Signal<In, Word<3>>,
    /// The instruction byte, with SW above it.
    pub command: Signal<In, Word<9>>,
    pub value: Signal<Out, Word<W>>,
    write_pulse: Parameter<Word<2>>,
    /// For each bit: the commands that write it, and where in them it stands.
    masks: Vec<Parameter<Word<9>>>,
    codes: Vec<Parameter<Word<9>>>,
    positions: Vec<Parameter<Word<2>>>,
    reset_values: Vec<Parameter<bool>>,
    bits: Vec<DFF<bool>>,
}

impl<const W: usize> FieldRegister<W> {
    pub fn new(spec: &Spec, field: Field) -> Self {
        let pulse = u8::from(field.writable_in_sleep()) + u8::from(field.writable_in_standby());
        let mut register = Self { write_pulse: number(pulse), ..Default::default() };
        for bit in 0..spec.width(field) {
            let rows = spec.instructions.iter();
            let places = rows.flat_map(|row| row.places().map(move |place| (row, place)));
            for (row, (position, ..)) in
                places.filter(|(_, place)| (place.1, place.2) == (field, bit)).take(1)
            {
                // SW and SSE are themselves the bit that tells two rows of the table apart.
                let mask = row.mask & !(1 << position);
                register.masks.push(number(u16::from(mask) | u16::from(row.sw.is_some()) << 8));
                register.codes.push(number(
                    u16::from(row.code & mask) | u16::from(row.sw == Some(true)) << 8,
                ));
                register.positions.push(number(position));
                register.reset_values.push((spec.reset_value(field) >> bit & 1 != 0).into());
                register.bits.push(DFF::default());
            }
        }
        register
    }
}

impl<const W: usize> Logic for FieldRegister<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.value.next = 0.into();
        for i in 0..self.bits.len() {
            self.bits[i].clock.next = self.clock.val();
            self.bits[i].d.next = self.bits[i].q.val();
            if self.reset.val() {
                self.bits[i].d.next = self.reset_values[i].val();
            } else if self.writes.val().get_bit(self.write_pulse.val().index())
                && (self.command.val() & self.masks[i].val()) == self.codes[i].val()
            {
                self.bits[i].d.next = self.command.val().get_bit(self.positions[i].val().index());
            }
            self.value.next = self.value.val().replace_bit(i, self.bits[i].q.val());
        }
    }
}
