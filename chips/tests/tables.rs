//! The tables against figures that the datasheets print.

use hd667xx_chips::{Chip, Field, Field::*, Ram, Registers, leaves_dc};

fn bytes(registers: &mut Registers, changes: &[(Field, u16)]) -> Vec<u8> {
    let mut sent = Vec::new();
    registers.set(changes, |byte| sent.push(byte));
    sent
}

#[test]
fn set_selects_the_bank_and_restores_it() {
    let mut registers = Registers::after_reset(Chip::Hd66726);
    assert_eq!(bytes(&mut registers, &[(Ct, 20)]), [0x12, 0x1C]);
    assert_eq!(bytes(&mut registers, &[(Bs, 1)]), [0x14, 0x19, 0x12]);
    assert_eq!(bytes(&mut registers, &[(Sw, 1)]), [0x14]);
    assert_eq!(bytes(&mut registers, &[(Ct, 9)]), [0x11, 0x19, 0x14]);
}

#[test]
fn set_wakes_first_and_sleeps_last() {
    let mut registers = Registers::after_reset(Chip::Hd66726);
    assert_eq!(bytes(&mut registers, &[(Slp, 1), (Nl, 1)]), [0x39, 0x0A]);
    assert_eq!(bytes(&mut registers, &[(Nl, 2), (Slp, 0)]), [0x08, 0x3A]);
}

#[test]
fn set_writes_the_hd66741_test_bits_as_the_datasheet_asks() {
    let mut registers = Registers::after_reset(Chip::Hd66741);
    assert_eq!(bytes(&mut registers, &[(Rev, 1), (Rdm, 1)]), [0x14, 0x22, 0x10, 0x27]);
}

#[test]
fn every_value_of_every_field_arrives_and_disturbs_no_other() {
    for chip in Chip::ALL {
        for field in chip.spec().fields().filter(|&field| field != Sse) {
            for value in 0..1 << chip.spec().width(field) {
                let before = Registers::after_reset(chip);
                let mut after = before.clone();
                after.set(&[(field, value)], |_| {});
                for other in chip.spec().fields().filter(|&other| other != Sse) {
                    let expected = if other == field { value } else { before.get(other) };
                    assert_eq!(after.get(other), expected, "{chip}: {other} after {field}={value}");
                }
            }
        }
    }
}

#[test]
fn addresses_are_encoded_as_in_the_instruction_lists() {
    let bytes = |chip: Chip, ram, address| chip.spec().address_bytes(ram, address);
    assert_eq!(bytes(Chip::Hd66726, Ram::Cgram, 0x35F), Some([0xAD, 0xDF]));
    assert_eq!(bytes(Chip::Hd66726, Ram::Cgram2, 0), Some([0x90, 0xC0]));
    assert_eq!(bytes(Chip::Hd66704, Ram::Ddram, 0x73), Some([0x81, 0xF3]));
    assert_eq!(bytes(Chip::Hd66741, Ram::Cgram, 0x4FF), Some([0xB3, 0xFF]));
    assert_eq!(bytes(Chip::Hd66724, Ram::Cgram2, 0), None);
}

#[test]
fn contrast_resistors_match_the_tables() {
    let resistor = |chip: Chip, ct| chip.spec().contrast_resistor(ct);
    assert_eq!([0, 16, 31].map(|ct| resistor(Chip::Hd66726, ct)), [3.2, 1.6, 0.1]);
    assert_eq!([0, 7, 8, 31].map(|ct| resistor(Chip::Hd66704, ct)), [2.5, 2.5, 2.4, 0.1]);
    assert_eq!([1, 32, 63].map(|ct| resistor(Chip::Hd66741, ct)), [3.15, 1.6, 0.05]);
}

#[test]
fn of_the_640_n_line_settings_307_leave_dc() {
    let duties = Chip::Hd66741.spec().duties.iter();
    let settings = duties.flat_map(|duty| (0..64).map(|n| (duty.rows, n / 2 + 1, n % 2 == 1)));
    assert_eq!(settings.filter(|&(rows, lines, eor)| leaves_dc(rows, lines, eor)).count(), 307);
}
