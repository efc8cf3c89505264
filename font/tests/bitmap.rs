//! PNG and PBM pictures.

mod common;

use common::encode_png;
use hd667xx_font::convert::bitmap;
use png::{BitDepth::*, ColorType::*};

#[test]
fn every_kind_of_png_gives_dark_light_light() {
    for (colour, depth, data) in [
        (Grayscale, One, &[0b0110_0000][..]),
        (Grayscale, Two, &[0b0110_1100]),
        (Grayscale, Four, &[0x78, 0xF0]),
        (Grayscale, Eight, &[127, 128, 255]),
        (Grayscale, Sixteen, &[0x7F, 0xFF, 0x80, 0, 0xFF, 0]),
        (GrayscaleAlpha, Eight, &[0, 128, 0, 127, 255, 255]),
        (Indexed, Two, &[0b0100_1000]),
        (Rgb, Eight, &[255, 0, 255, 0, 255, 0, 255, 255, 0]),
        (Rgba, Eight, &[0, 0, 0, 255, 0, 0, 0, 0, 255, 255, 255, 255]),
    ] {
        let picture = bitmap(&encode_png(3, 1, colour, depth, data)).unwrap();
        assert_eq!(picture.dark, [true, false, false], "{colour:?} {depth:?}");
    }
}

#[test]
fn every_kind_of_pbm_gives_the_same_picture() {
    for bytes in [
        &b"P1 3 2 100011"[..],
        b"\xEF\xBB\xBFP1\r\n# note\r\n3 2\r\n1 0 0 # row\r\n0 1 1\r\n",
        b"P4\n# note\n3 2\n\x9F\x60",
        b"P4\r\n3 2\r\n\x80\x60",
        b"P4 3 2# note\n\x80\x60",
    ] {
        let picture = bitmap(bytes).unwrap();
        assert_eq!((picture.width, picture.height), (3, 2));
        assert_eq!(picture.dark, [true, false, false, false, true, true]);
    }
}

#[test]
fn raw_pixels_may_look_like_blanks_or_comments() {
    for bytes in [b"P4 8 1\n\n", b"P4 8 1\r\n", b"P4 8 1\n#"] {
        let dark = bitmap(bytes).unwrap().dark;
        assert_eq!(dark.iter().fold(0, |bits, &dot| bits << 1 | u8::from(dot)), bytes[7]);
    }
}

#[test]
fn bad_pictures_say_why() {
    let wide = encode_png(4097, 1, Grayscale, Eight, &[0; 4097]);
    for (bytes, line, part) in [
        (&b""[..], None, "empty"),
        (b"GIF89a", None, "neither"),
        (&wide, None, "4097x1"),
        (&wide[..20], None, "damaged"),
        (b"P4 4000000000 4000000000 ", None, "over the limit"),
        (b"P1 0 1", None, "at least one"),
        (b"P1\n3 x", Some(2), "height"),
        (b"P1\n2 1\n1 2", Some(3), "`2`"),
        (b"P1\n2 1\n1 0\n1", Some(4), "more than 2x1"),
        (b"P1 2 2 101", None, "3 of its 4"),
        (b"P4 9 2 abc", None, "3 of its 4"),
    ] {
        let error = bitmap(bytes).unwrap_err();
        assert!(error.line == line && error.message.contains(part), "{error:?}");
    }
}

#[test]
fn truncation_never_panics() {
    let png = encode_png(4, 4, Indexed, Eight, &[1; 16]);
    for bytes in [&png[..], b"P1\n# a\n2 1\n1 0", b"P4\r\n# a\r\n9 1\r\nab"] {
        for end in 0..bytes.len() {
            let _ = bitmap(&bytes[..end]);
        }
    }
}
