use super::*;

/// The leftmost `width` dots of a row.
fn dots(model: &Model, frame: u64, index: usize, width: usize) -> String {
    let seg = model.frame(frame)[index].seg;
    (0..width).map(|x| if seg >> x & 1 != 0 { '#' } else { '.' }).collect()
}

#[test]
fn glyphs_come_from_the_font_and_cgram() {
    // The "A" of table 9, as code 91 in bank 1.
    let mut model = chip(Hd66726, &[0xAC, 0xC6]);
    data(&mut model, &[0x00, 0x7E, 0x11, 0x11, 0x11, 0x7E]);
    cmd(&mut model, &[0x02]);
    data(&mut model, &[b'Y', 0x91]);
    assert_eq!(dots(&model, 0, 1, 12), ".#...#......");
    cmd(&mut model, &[0x61]);
    assert_eq!(dots(&model, 0, 1, 12), "######..###.");
    assert_eq!(dots(&model, 0, 5, 12), "######.#####");
}

#[test]
fn commons_follow_the_pin_tables() {
    for (part, setup, index, pin) in [
        (Hd66724, &[0x32][..], 17, 1),
        (Hd66724, &[0x32, 0x06], 1, 16),
        (Hd66724, &[0x38], 1, 25),
        (Hd66726, &[0x3D, 0x32, 0x06], 40, 33),
        (Hd66741, &[0x14, 0x3B], 0, 16),
        (Hd66741, &[0x14, 0x3D], 0, 72),
        (Hd66741, &[0x14, 0x3D, 0x06], 8, 79),
    ] {
        assert_eq!(chip(part, setup).frame(0)[index].com, pin);
    }
}

#[test]
fn hd66741_lines_follow_the_partial_scroll_table() {
    for (ps, sn, dl, expected) in [
        (0, 2, 0, [3, 4, 5, 6, 7, 8, 9, 10, 1, 2]),
        (1, 0, 0, [1, 1, 2, 3, 4, 5, 6, 7, 8, 9]),
        (2, 3, 0, [1, 2, 4, 5, 6, 7, 8, 9, 10, 3]),
        (3, 4, 0, [1, 2, 3, 5, 6, 7, 8, 9, 10, 4]),
        (0, 1, 2, [2, 2, 3, 4, 5, 6, 7, 8, 9, 10]),
    ] {
        let mut model = chip(Hd66741, &[0x48 | sn, 0x40 | dl, 0x14, 0x50 | ps]);
        for line in 0..10 {
            cmd(&mut model, &[0xA0 + 2 * line, 0xC0 + line]);
            data(&mut model, &[0xFF]);
        }
        let lines: Vec<_> =
            model.frame(0).iter().step_by(8).map(|row| row.seg.ilog2() + 1).collect();
        assert_eq!(lines, expected);
    }
}

#[test]
fn scrolling_counts_source_dots() {
    let mut model = chip(Hd66725, &[0x41, 0x53, 0x59, 0x61]);
    data(&mut model, b"Y");
    let rows = model.frame(0);
    assert_eq!([rows[1].seg, rows[2].seg, rows[3].seg], [1 << 95 | 2, 1 << 95 | 2, 1]);
}

#[test]
fn cursors() {
    for (part, cursor, lc, marked, plain) in [
        (Hd66726, 0x29, 0x30, "######.", ".#...#."),
        (Hd66726, 0x2C, 0x30, "#.###..", ".#...#."),
        (Hd66726, 0x29, 0x31, ".......", ".#...#."),
        (Hd66726, 0x2C, 0x31, "#.###.#", "#.###.#"),
        (Hd66704, 0x29, 0x31, "#######", "#...#.."),
    ] {
        let mut model = chip(part, &[if part == Hd66704 { 0x23 } else { 0x22 }]);
        data(&mut model, b"Y");
        cmd(&mut model, &[0x02, cursor, lc]);
        assert_eq!([dots(&model, 31, 1, 7), dots(&model, 32, 1, 7)], [marked, plain]);
    }
    assert_eq!(chip(Hd66725, &[0x2A, 0xC8]).frame(32)[8].seg, 0x3F << 48);
    assert_eq!(chip(Hd66725, &[0x2A, 0xA0]).frame(32)[8].seg, 0);
}

#[test]
fn gray_levels_follow_table_15_without_dc() {
    let percents = [0, 100, 34, 38, 41, 44, 47, 50, 50, 53, 56, 59, 63, 66, 69, 72];
    for (code, percent) in (0..).zip(percents) {
        let mut model = chip(Hd66725, &[0xB0]);
        data(&mut model, &[code]);
        let lit = |first| (first..64).step_by(2).filter(|&n| model.frame(n)[0].seg == 1).count();
        assert_eq!(lit(0), lit(1));
        assert_eq!((lit(0) * 100 + 16) / 32, percent);
    }
}

#[test]
fn icons_blink_as_in_table_16() {
    let mut model = chip(Hd66724, &[0x38, 0xB0]);
    data(&mut model, &[0x00, 0xE0, 0xF0, 0x80, 0x70, 0x60]);
    let seen = [0, 16, 32, 48].map(|frame| dots(&model, frame, 1, 6));
    assert_eq!(seen, [".####.", ".#.##.", "..#.#.", "....#."]);
}

#[test]
fn hd66704_segments_follow_its_tables_6_and_7() {
    let mut model = chip(Hd66704, &[0x38]);
    data(&mut model, &[0x9E]);
    cmd(&mut model, &[0x23, 0x32]);
    data(&mut model, &[0b0011_0101]);
    assert_eq!([dots(&model, 63, 0, 8), dots(&model, 64, 0, 8)], ["#..#.#.#", "#..#..##"]);
}

#[test]
fn hd66704_mirrors_its_second_line() {
    let mut model = chip(Hd66704, &[0x23, 0xA0, 0xC8]);
    data(&mut model, &[0x1E]);
    cmd(&mut model, &[0x80, 0xE0]);
    data(&mut model, &[0x03]);
    assert_eq!(dots(&model, 0, 8, 5), "####.");
    cmd(&mut model, &[0x3E]);
    assert_eq!(dots(&model, 0, 8, 5), ".####");
}

#[test]
fn only_visible_bytes_count_as_unwritten() {
    let mut model = chip(Hd66724, &[0x39, 0x23, 0xB0]);
    assert_eq!(model.unwritten_on_glass(), Some((Memory::Segram, 0)));
    data(&mut model, &[0; 72]);
    cmd(&mut model, &[0xA0]);
    data(&mut model, &[0; 72]);
    assert_eq!(model.unwritten_on_glass(), None);
    cmd(&mut model, &[0x59, 0x61]);
    assert_eq!(model.unwritten_on_glass(), Some((Memory::Cgram, 72)));
}
