use super::*;

#[test]
fn strobes_follow_table_26() {
    for kf in 0..4 {
        let mut model = chip(Hd66725, &[0x68 | kf]);
        for clock in 0..600 {
            assert_eq!(model.strobes(false), 0x0F ^ (1 << (clock / (8 << kf) % 4)));
            model.clock(1);
        }
    }
}

#[test]
fn a_key_is_stored_as_its_pulse_ends_even_in_sleep() {
    let mut model = chip(Hd66726, &[0x6C, 0x0A]);
    model.set_keys([0, 0, 0x20, 0]);
    model.clock(23);
    assert!(model.irq_n(false));
    model.clock(1);
    assert!(!model.irq_n(false));
    assert_eq!([1, 2, 6].map(|index| model.read_serial(false, index).value), [0, 0x20, 0x20]);
}

#[test]
fn standby_watches_kst0_or_every_key() {
    let mut model = chip(Hd66724, &[0x6C]);
    model.clock(12);
    cmd(&mut model, &[0x09]);
    model.set_keys([0, 1, 0, 0]);
    assert_eq!((model.strobes(false), model.irq_n(false)), (0x0E, true));
    assert_eq!((model.strobes(true), model.irq_n(true)), (0x00, false));
}

#[test]
fn only_the_hd66726_strobes_during_reset() {
    for (part, strobes) in [(Hd66724, 0x0E), (Hd66726, 0x0D), (Hd66741, 0x0F)] {
        let mut model = chip(part, &[]);
        model.set_keys([0xFF; 4]);
        model.set_reset(true);
        model.clock(8);
        assert_eq!(model.strobes(false), strobes);
        model.set_reset(false);
        assert_eq!(model.peek_serial(false, 0).value, 0);
    }
}
