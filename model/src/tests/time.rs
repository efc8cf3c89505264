use super::*;

#[test]
fn the_scan_plays_frames_in_order() {
    for part in PARTS {
        let mut model = chip(part, &[0x29, 0x34]);
        assert_eq!((model.scan(), model.clocks_to_next_row()), (None, Some(1)));
        model.clock(1);
        for number in 0..40 {
            for (index, row) in model.frame(number).into_iter().enumerate() {
                assert_eq!(model.scan(), Some(Scan { row, m: number % 2 == 0, first: index == 0 }));
                model.clock(model.row_clocks().into());
            }
        }
        cmd(&mut model, &[0x30]);
        assert_eq!((model.scan(), model.clocks_to_next_row()), (None, None));
    }
}

#[test]
fn blink_synchronisation_restarts_the_next_frame() {
    let mut model = chip(Hd66704, &[0x29, 0x34]);
    model.clock(1 + 360 * 40);
    cmd(&mut model, &[0x70]);
    model.clock(20);
    assert_eq!(model.scan().unwrap().row.seg, 0);
    model.clock(340);
    assert_eq!((model.scan().unwrap().row.seg, model.blink_syncs()), (0x1F, 2));
}

#[test]
fn dc_matches_the_closed_formula() {
    let mut biased = 0;
    for (nl, nw, eor) in (0..640u16).map(|i| ((i / 64) as u8, (i % 32) as u8, (i / 32 % 2) as u8)) {
        let low = [0x38 | nl & 7, 0x78 | nw & 7];
        let mut model = chip(Hd66741, &low);
        cmd(&mut model, &[0x14, 0x38 | nl >> 3, 0x78 | eor << 2 | nw >> 3]);
        assert!(!model.leaves_dc());
        cmd(&mut model, &[0x71]);
        let (duty, n) = (model.duty().trailing_zeros(), (nw + 1).trailing_zeros());
        assert_eq!(model.leaves_dc(), if eor == 1 { duty == n } else { duty > n });
        biased += u32::from(model.leaves_dc());
    }
    assert_eq!(biased, 307);
}

/// Random traffic never panics, and a jump in time equals its single edges.
#[test]
fn jumps_equal_single_edges() {
    let mut seed = 1u64;
    for part in PARTS {
        let mut models = [chip(part, &[]), chip(part, &[])];
        for _ in 0..20_000 {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let [action, byte, a, b, c, ..] = seed.to_be_bytes();
            let clocks = u64::from(a) << (b % 4);
            for (model, single) in models.iter_mut().zip([false, true]) {
                model.set_reset(action == 0 && byte < 64);
                match action % 8 {
                    0 if single => (0..clocks).for_each(|_| model.clock(1)),
                    0 => model.clock(clocks),
                    1 => model.set_keys([byte, a, b, c]),
                    2 => _ = model.read_parallel(true),
                    3 => _ = model.write(false, if a < 128 { 0x0C } else { 0x34 }),
                    _ => _ = model.write(a < 100, byte),
                }
            }
            let [jumped, stepped] = models.each_ref().map(|model| {
                let keys = (model.strobes(false), model.peek_serial(false, c.into()));
                (model.scan(), model.clocks_to_next_row(), model.busy(), keys)
            });
            assert_eq!(jumped, stepped);
            if action == 1 {
                let mut model = models[0].clone();
                model.clock(u64::MAX);
                model.clock(u64::MAX);
                model.frame(u64::MAX);
                model.unwritten_on_glass();
            }
        }
    }
}
