//! Labelled and plain sheets.

mod common;

use common::{encode_png, glyph, random_image};
use hd667xx_font::BUILT_IN;
use hd667xx_font::convert::{from_sheet, to_sheet};
use png::{BitDepth::*, ColorType::*};

fn plain(
    image: &[u8; 8192],
    (across, down): (usize, usize),
    columns: usize,
    zoom: usize,
) -> Vec<u8> {
    let (width, height) = (across * columns * zoom, down * 8 * zoom);
    let pixel = |index| {
        let (x, y) = (index % width / zoom, index / width / zoom);
        let (cell_x, cell_y) = (x / columns, y / 8);
        let rows = glyph(image, cell_y % 16 * 16 + cell_x % 16, cell_x / 16 + cell_y / 16);
        rows[y % 8] >> (columns - 1 - x % columns) & 1
    };
    encode_png(width, height, Indexed, Eight, &(0..width * height).map(pixel).collect::<Vec<_>>())
}

#[test]
fn images_round_trip() {
    for (image, cell_width) in
        [(BUILT_IN, 6), (BUILT_IN, 5), (random_image(1), 6), (random_image(2), 5)]
    {
        assert_eq!(*from_sheet(&to_sheet(&image), cell_width).unwrap().image, image);
    }
}

#[test]
fn a_sheet_survives_being_saved_in_another_colour_type() {
    let image = random_image(3);
    let mut decoder = png::Decoder::new(std::io::Cursor::new(to_sheet(&image)));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut rgb).unwrap();
    let rgba: Vec<_> =
        rgb.chunks(3).flat_map(|pixel| [pixel[0], pixel[1], pixel[2], 255]).collect();
    let deep: Vec<_> = rgba.iter().flat_map(|&sample| [sample; 2]).collect();
    for (colour, depth, data) in [(Rgb, Eight, rgb), (Rgba, Eight, rgba), (Rgba, Sixteen, deep)] {
        let png = encode_png(frame.width as usize, frame.height as usize, colour, depth, &data);
        assert_eq!(*from_sheet(&png, 6).unwrap().image, image);
    }
}

#[test]
fn every_plain_layout_is_read() {
    for grid in [(16, 16), (16, 32), (32, 16)] {
        for (columns, zoom) in [(6, 1), (6, 2), (5, 1), (5, 3)] {
            let mut image = random_image(4).map(|row| row & ((1 << columns) - 1));
            let font = from_sheet(&plain(&image, grid, columns, zoom), 6).unwrap();
            if grid == (16, 16) {
                image[4096..].copy_from_slice(&BUILT_IN[4096..]);
            }
            assert_eq!(*font.image, image, "{grid:?} {columns} {zoom}");
        }
    }
}

#[test]
fn a_five_dot_chip_gets_the_columns_that_are_used() {
    let right = random_image(5).map(|row| row & 0x1F);
    for drawn in [right, right.map(|row| row << 1)] {
        assert_eq!(*from_sheet(&plain(&drawn, (16, 32), 6, 1), 5).unwrap().image, right);
    }
    let wide = from_sheet(&plain(&random_image(5), (16, 32), 6, 1), 5).unwrap();
    assert!(wide.notes[0].contains("does not show"));
}

#[test]
fn a_light_on_dark_sheet_is_pointed_out() {
    let font = from_sheet(&plain(&BUILT_IN.map(|row| !row), (16, 16), 6, 1), 6).unwrap();
    assert!(font.notes[0].contains("invert"));
}

#[test]
fn a_wrong_size_lists_the_right_ones() {
    let message =
        from_sheet(&encode_png(97, 128, Grayscale, Eight, &[0; 97 * 128]), 6).unwrap_err().message;
    for size in ["97x128", "1296x832", "96x128", "80x256", "192x128"] {
        assert!(message.contains(size), "{message}");
    }
}
