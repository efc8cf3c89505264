use super::*;

#[test]
fn each_chip_has_its_own_fields() {
    let all = "CMS SGS AMP SLP STB SW CT BT BS I/D D NL DL ROM REV GR SB RDM B/W C B CEN BL LC \
               CN SN SL PS SSE SE SQ RL IRE KF PT DCC B/C NW EOR AD";
    for (part, own) in [
        (Hd66724, "ROM GR B/W C B CEN LC SN SL SSE SE SQ IRE KF PT"),
        (Hd66726, "REV GR B/W C B CEN LC SN SL RL IRE KF PT"),
        (Hd66704, "ROM SB B/W C B BL LC"),
        (Hd66741, "REV RDM CN SN SL PS PT DCC B/C NW EOR"),
    ] {
        let model = chip(part, &[]);
        let found: Vec<_> = all.split(' ').filter(|name| model.field(name).is_some()).collect();
        assert_eq!(found.join(" "), format!("CMS SGS AMP SLP STB SW CT BT BS I/D D NL DL {own}"));
    }
}

#[test]
fn sw_and_sse_select_the_bits_of_their_own_instruction() {
    let model = chip(Hd66725, &[0x12, 0x1D, 0x15, 0x1B, 0x59, 0x5E]);
    let Controls { contrast, boost, bias, .. } = model.controls();
    assert_eq!((contrast, boost, bias, model.field("SE")), (0b10101, 1, 3, Some(0b1001)));

    let Controls { boost, bias, .. } = chip(Hd66704, &[0x16, 0x1E]).controls();
    assert_eq!((boost, bias), (1, 2));

    let model = chip(Hd66741, &[0x32, 0x41, 0x14, 0x31, 0x42, 0x24]);
    assert_eq!((model.field("DL"), model.field("CT")), (Some(0b10_0101_0001), Some(32)));
}

#[test]
fn the_counter_skips_gaps_and_wraps() {
    for (part, set, from, to) in [
        (Hd66725, [0x81, 0xCF], 0x04F, 0x000),
        (Hd66725, [0xA1, 0xDF], 0x05F, 0x100),
        (Hd66724, [0xAD, 0xDF], 0x35F, 0x000),
        (Hd66724, [0xB1, 0xC7], 0x047, 0x000),
        (Hd66726, [0x91, 0xDF], 0x05F, 0x000),
        (Hd66704, [0x80, 0xD3], 0x13, 0x20),
        (Hd66704, [0xA0, 0xCF], 0x0F, 0x00),
        (Hd66741, [0xB3, 0xFF], 0x4FF, 0x000),
    ] {
        let mut model = chip(part, &set);
        data(&mut model, &[0]);
        assert_eq!(model.address().1, to);
        cmd(&mut model, &[0x20]);
        data(&mut model, &[0]);
        assert_eq!(model.address().1, from);
    }
}

#[test]
fn outside_ram_the_counter_just_counts() {
    for part in PARTS {
        let mut model = chip(part, &[0xBF, 0xFF]);
        assert_eq!(model.write(true, 0), Outcome::NoRam);
        assert_eq!(model.address().1, 0);
    }
}

#[test]
fn reads_follow_figure_24() {
    let mut model = chip(Hd66726, &[0xA0]);
    data(&mut model, &[1, 2, 3]);
    cmd(&mut model, &[0xC0]);
    assert!(model.read_parallel(true).dummy);
    assert_eq!(model.read_parallel(true).value, 1);
    cmd(&mut model, &[0x34]);
    assert_eq!(model.read_parallel(true).value, 2);
    let reads = [0, 1, 2, 3].map(|index| model.read_serial(true, index));
    assert_eq!(reads.map(|read| read.dummy), [true, true, false, false]);
    assert_eq!((reads[2].value, reads[3].unwritten), (3, true));
}

#[test]
fn rdm_holds_the_counter_for_read_modify_write() {
    let mut model = chip(Hd66741, &[0x14, 0x22, 0xC5]);
    model.read_parallel(true);
    model.read_parallel(true);
    assert_eq!(model.address(), (Memory::Cgram, 5));
    data(&mut model, &[1]);
    assert_eq!(model.address(), (Memory::Cgram, 6));
}

#[test]
fn clear_and_reset_take_85_clocks() {
    let mut model = chip(Hd66724, &[0x20, 0xA1, 0x01]);
    for _ in 0..2 {
        model.clock(84);
        assert_eq!(model.write(false, 0x34), Outcome::Busy);
        assert_eq!(model.write(false, 0x00), Outcome::Done);
        model.clock(1);
        assert_eq!(model.peek_serial(true, 2).value, 0x20);
        assert_eq!((model.address(), model.field("I/D")), ((Memory::Ddram, 0), Some(1)));
        model.set_reset(true);
        model.clock(1000);
        model.set_reset(false);
    }
    assert!(!chip(Hd66741, &[0x01]).busy());
}

#[test]
fn sleep_and_standby_take_only_their_lists() {
    for (part, setup, bases) in [
        (Hd66726, &[0x0A][..], &[0x08, 0x68, 0x70][..]),
        (Hd66704, &[0x0A], &[0x08]),
        (Hd66741, &[0x0A], &[0x08, 0x70]),
        (Hd66741, &[0x14, 0x0A], &[0x08]),
    ] {
        for byte in 1..=0xFF {
            let done = chip(part, setup).write(false, byte) == Outcome::Done;
            assert_eq!(done, bases.contains(&(byte & 0xF8)), "{part:?} {byte:02X}");
        }
    }
    let mut model = chip(Hd66724, &[0x09, 0x03, 0x68, 0x75]);
    assert_eq!(model.write(false, 0x6D), Outcome::Asleep);
    assert_eq!((model.field("IRE"), model.field("KF")), (Some(1), Some(0)));
    assert_eq!(model.write(true, 0), Outcome::Asleep);
}
