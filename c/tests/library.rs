//! The library through its C functions.
#![allow(unsafe_code)]

use hd667xx::*;
use std::ffi::{CStr, CString, c_char, c_int};
use std::path::{Path, PathBuf};
use std::ptr::{null, null_mut};

// As in the header.
const RESET: c_int = 0;
const CS: c_int = 1;
const RS: c_int = 2;
const WR: c_int = 3;
const RD: c_int = 4;
const IRQ: c_int = 5;
const DB0: c_int = 8;
const PORT0: c_int = 16;

fn open(chip: &str, bus: &str, options: &str) -> *mut Chip {
    let [chip, bus, options] = [chip, bus, options].map(|text| CString::new(text).unwrap());
    unsafe { hd667xx_open(chip.as_ptr(), bus.as_ptr(), options.as_ptr()) }
}

fn error() -> String {
    unsafe { CStr::from_ptr(hd667xx_error()) }.to_string_lossy().into_owned()
}

fn transfer(lcd: *mut Chip, bytes: &[u8]) -> Vec<u8> {
    unsafe {
        hd667xx_set_pin(lcd, CS, 0);
        let received =
            bytes.iter().map(|&byte| hd667xx_spi(lcd, byte).try_into().unwrap()).collect();
        hd667xx_set_pin(lcd, CS, 1);
        hd667xx_wait_ns(lcd, 100);
        received
    }
}

/// One string of each finding.
fn of_findings(lcd: *mut Chip, part: fn(&Finding) -> *const c_char) -> Vec<String> {
    let mut findings = null();
    let count = unsafe { hd667xx_findings(lcd, &mut findings) } as usize;
    let string = |index| {
        unsafe { CStr::from_ptr(part(&*findings.add(index))) }.to_string_lossy().into_owned()
    };
    (0..count).map(string).collect()
}

fn codes(lcd: *mut Chip) -> Vec<String> {
    of_findings(lcd, |finding| finding.code)
}

/// Shows "Hello" on an HD66726.
const HELLO: [&[u8]; 4] = [b"\x70\x80\xC0", b"\x72Hello", b"\x70\x3B\x16\x11", b"\x70\x0C\x34"];

#[test]
fn a_select_that_never_falls_is_one_mistake_and_has_no_probe() {
    let lcd = open("hd66726", "serial", "");
    for bytes in HELLO {
        bytes.iter().for_each(|&byte| _ = unsafe { hd667xx_spi(lcd, byte) });
        unsafe { hd667xx_wait_ns(lcd, 10_000) };
    }
    assert_eq!(codes(lcd), ["stuck-line", "no-traffic"]);
    let cause = &of_findings(lcd, |finding| finding.text)[0];
    assert!(cause.contains("CS* is always high") && cause.contains("Hello"), "{cause}");
    assert!(!["the next", "probe", "gets away"].iter().any(|word| cause.contains(word)), "{cause}");
    unsafe { hd667xx_close(lcd) };
}

#[test]
fn a_mode_that_works_by_luck_is_not_said_to_have_spoilt_the_picture() {
    let lcd = open("hd66726", "serial", "");
    unsafe { hd667xx_spi_setup(lcd, 1_000_000, 2) };
    HELLO.iter().for_each(|bytes| _ = transfer(lcd, bytes));
    assert!(unsafe { CStr::from_ptr(hd667xx_glass(lcd)) }.to_string_lossy().contains("█▀▀▀█"));
    let cause = &of_findings(lcd, |finding| finding.text)[0];
    assert!(cause.contains("spi-mode") && cause.contains("gets away with"), "{cause}");
    assert!(!cause.contains("sample") && !cause.contains("probably"), "{cause}");
    // What it shows may rest on the keys that it reads.
    transfer(lcd, b"\x71\0\0\0\0");
    assert!(of_findings(lcd, |finding| finding.text)[0].contains("would probably have shown"));
    unsafe { hd667xx_close(lcd) };
}

#[test]
fn a_chip_file_is_opened_by_its_path() {
    let lcd = open("../examples/chips/graphic_128x64.toml", "serial", "");
    assert_eq!(unsafe { (hd667xx_width(lcd), hd667xx_height(lcd)) }, (128, 64));
    unsafe { hd667xx_close(lcd) };
    assert!(open("Cargo.toml", "serial", "").is_null() && error().starts_with("Cargo.toml:1: "));
}

#[test]
fn an_emulator_sees_the_glass_in_no_time() {
    let (lcd, mut shades) = (open("hd66726", "serial", "vci 3"), [0; 96 * 42]);
    let mut bar_after = |bytes: &[u8]| unsafe {
        transfer(lcd, bytes);
        hd667xx_wait_ns(lcd, 33_000_000);
        let before = hd667xx_time_ns(lcd);
        assert_eq!(hd667xx_shades(lcd, 0, shades.as_mut_ptr(), shades.len()), 0);
        assert_eq!(hd667xx_time_ns(lcd), before);
        shades[4 * 96 + 2]
    };
    assert_eq!([&b"\x72H"[..], b"\x70\x16\x0C\x34", b"\x70\x01"].map(&mut bar_after), [0, 255, 0]);
    unsafe { hd667xx_close(lcd) };
}

#[test]
fn spi_works_in_modes_0_and_3_and_the_others_are_found_out() {
    for mode in 0..4 {
        let lcd = open("hd66726", "serial", "vci 3");
        assert_eq!(unsafe { hd667xx_spi_setup(lcd, 2_000_000, mode) }, 0);
        for bytes in [
            &b"\x72Hi"[..],
            b"\x70\xB0\xC0",
            &[&[0x72, 7][..], &[0; 95]].concat(),
            b"\x70\x16\x0C\x34\x6C\x80\xC0",
        ] {
            transfer(lcd, bytes);
        }
        if mode == 0 || mode == 3 {
            assert_eq!(transfer(lcd, b"\x73\0\0\0\0")[3..], *b"Hi");
            let (mut dots, mut shades) = ([9; 96 * 42], [9; 96 * 42]);
            unsafe {
                assert_eq!(
                    [hd667xx_width(lcd), hd667xx_height(lcd), hd667xx_get_pin(lcd, IRQ)],
                    [96, 42, 1]
                );
                hd667xx_key(lcd, 2, 5, 1);
                assert!(hd667xx_dots(lcd, dots.as_mut_ptr(), dots.len()) > 20);
                assert_eq!(
                    [
                        hd667xx_shades(lcd, 64, shades.as_mut_ptr(), shades.len()),
                        hd667xx_get_pin(lcd, IRQ)
                    ],
                    [0, 0]
                );
                assert!(CStr::from_ptr(hd667xx_glass(lcd)).to_string_lossy().contains("█▀▀▀█"));
            }
            assert_eq!(dots[4 * 96..][..7], [0, 1, 1, 1, 1, 1, 0]);
            assert!((115..140).contains(&shades[0]) && shades[1] == 0 && shades[4 * 96 + 1] == 255);
            assert_eq!(transfer(lcd, b"\x71\0\0\0\0")[1..], [0, 0, 0x20, 0]);
            assert_eq!(codes(lcd), [""; 0]);
        }
        assert_eq!(unsafe { hd667xx_close(lcd) } > 0, mode == 1 || mode == 2, "mode {mode}");
    }
}

#[test]
fn the_pins_make_a_parallel_bus_and_show_the_port() {
    let lcd = open("hd66741", "i80-8", "");
    let cycle = |rs: c_int, byte: Option<u8>| unsafe {
        let strobe = if byte.is_some() { WR } else { RD };
        let levels = (0..8).map(|bit| (DB0 + bit, c_int::from(byte.unwrap_or(0xFF)) >> bit & 1));
        [(RS, rs), (CS, 0)]
            .into_iter()
            .chain(levels)
            .chain([(strobe, 0)])
            .for_each(|(pin, level)| assert_eq!(hd667xx_set_pin(lcd, pin, level), 0));
        hd667xx_wait_ns(lcd, 300);
        let seen = (0..8).fold(0, |byte, bit| byte | hd667xx_get_pin(lcd, DB0 + bit) << bit);
        hd667xx_set_pin(lcd, strobe, 1);
        hd667xx_wait_ns(lcd, 300);
        seen
    };
    for (rs, byte) in [(0, 0xA0), (0, 0xC0), (1, 0x5A), (0, 0xC0), (0, 0x75)] {
        cycle(rs, Some(byte));
    }
    assert_eq!([cycle(1, None), cycle(1, None)], [0, 0x5A]);
    assert_eq!([0, 1, 2].map(|bit| unsafe { hd667xx_get_pin(lcd, PORT0 + bit) }), [1, 0, 1]);
    assert_eq!(codes(lcd), ["blank-display"]);
    assert_eq!(unsafe { hd667xx_close(lcd) }, 1);
}

#[test]
fn firmware_that_never_selects_the_chip_does_not_pass() {
    let [serial, parallel, quiet] =
        ["serial", "i80-8", "serial"].map(|bus| open("hd66726", bus, ""));
    for level in (0..20).map(|edge| edge % 2) {
        unsafe {
            (
                hd667xx_spi(serial, 0x70),
                hd667xx_set_pin(parallel, WR, level),
                hd667xx_wait_ns(parallel, 500),
            )
        };
    }
    assert_eq!([codes(serial), codes(parallel)], [["no-traffic"]; 2]);
    assert_eq!([serial, parallel, quiet].map(|lcd| unsafe { hd667xx_close(lcd) }), [1; 3]);
}

#[test]
fn the_options_state_the_supply_and_name_the_files() {
    let folder = tempfile::tempdir().unwrap();
    let [svg, png] = ["a b.svg", "a.png"].map(|name| folder.path().join(name));
    std::fs::write(&svg, r#"<svg xmlns="http://www.w3.org/2000/svg" width="900" height="7"><rect id="com0-seg0" width="5" height="5"/></svg>"#).unwrap();
    let lcd = open(
        "HD66704",
        "serial",
        &format!("vci 3.3;id=1\n glass {}; out {};", svg.display(), png.display()),
    );
    transfer(lcd, b"\x74\x0C");
    assert_eq!(codes(lcd), ["supply-range"]);
    assert_eq!(unsafe { hd667xx_close(lcd) }, 1);
    assert_eq!(std::fs::read(png).unwrap()[16..24], [0, 0, 3, 132, 0, 0, 0, 7]);
}

#[test]
fn nor_does_one_that_moves_no_pin_never_releases_reset_or_uses_spi_on_a_parallel_bus() {
    let judged = |bus, firmware: fn(*mut Chip)| {
        let lcd = open("hd66726", bus, "");
        firmware(lcd);
        let mut findings = null();
        assert!(unsafe { hd667xx_findings(lcd, &mut findings) } > 0);
        let text = unsafe { CStr::from_ptr((*findings).text) }.to_string_lossy().into_owned();
        let codes = codes(lcd);
        assert!(unsafe { hd667xx_close(lcd) } > 0);
        (codes, text)
    };
    for bus in ["serial", "i80-8", "m68-4"] {
        let (codes, text) = judged(bus, |_| {});
        assert!(codes == ["no-traffic"] && text.contains("never pulsed"), "{text}");
        let (codes, text) = judged(bus, |lcd| _ = unsafe { hd667xx_set_pin(lcd, RESET, 0) });
        assert!(codes == ["no-traffic"] && text.contains("RESET* was never released"), "{text}");
    }
    let (codes, _) = judged("i80-8", |lcd| _ = unsafe { hd667xx_spi(lcd, 0x70) });
    assert_eq!(codes, ["no-traffic", "wrong-bus"]);
}

#[test]
fn every_wrong_call_is_an_error_with_its_cause() {
    for ([chip, bus, options], words) in [
        (["hd44780", "serial", ""], "no chip"),
        (["hd66704", "i80-8", ""], "i80-8"),
        (["hd66726", "serial", "vdd 3"], "Did you mean"),
        (["hd66726", "serial", "vci"], "needs a value"),
        (["hd66726", "serial", "vci 3, out a.png"], "`;` between"),
        (["hd66726", "serial", "osc 1Hz"], "kHz"),
        (["hd66726", "serial", "out a.jpg"], "a.jpg"),
        (["hd66726", "serial", "glass none.svg"], "none.svg"),
    ] {
        assert!(open(chip, bus, options).is_null() && error().contains(words), "{}", error());
    }
    let (lcd, mut small) = (open("hd66704", "m68-4", ""), [0; 9]);
    let fails = |result: c_int, words: &str| {
        assert!(result == -1 && error().contains(words), "{words}: {result}, {}", error())
    };
    unsafe {
        assert!(
            hd667xx_open(null(), null(), null()).is_null() && hd667xx_glass(null_mut()).is_null()
        );
        fails(hd667xx_spi(null_mut(), 0), "NULL");
        fails(hd667xx_close(null_mut()), "NULL");
        for pin in [-1, IRQ, 6, DB0 + 4, PORT0, c_int::MAX] {
            fails(hd667xx_get_pin(lcd, pin), "no pin");
            fails(hd667xx_set_pin(lcd, pin, 1), "no pin");
        }
        fails(hd667xx_set_pin(lcd, CS, 0), "that pin is its RS");
        fails(hd667xx_spi(lcd, 0), "serial bus");
        fails(hd667xx_spi_setup(lcd, 0, 3), "hertz");
        fails(hd667xx_spi_setup(lcd, 1000, -1), "mode");
        fails(hd667xx_key(lcd, 0, 0, 1), "have keys");
        fails(hd667xx_wait_ns(lcd, u64::MAX), "an hour");
        fails(hd667xx_dots(lcd, small.as_mut_ptr(), small.len()), "1440 bytes");
        fails(hd667xx_shades(lcd, 1, null_mut(), 9999), "1440 bytes");
        let before = hd667xx_time_ns(lcd);
        assert_eq!([hd667xx_wait_ns(lcd, 1234), hd667xx_findings(lcd, null_mut())], [0, 2]);
        assert_eq!((hd667xx_time_ns(lcd) - before, hd667xx_close(lcd)), (1234, 2));
    }
}

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

#[test]
fn the_header_declares_exactly_the_functions_that_there_are() {
    let names = |file: &str, is_one: fn(&str) -> bool| {
        let text = std::fs::read_to_string(source(file)).unwrap();
        let name = |line: &str| {
            line.split('(').next().unwrap().rsplit([' ', '*']).next().unwrap().to_string()
        };
        Vec::from_iter(text.lines().filter(|line| is_one(line)).map(name))
    };
    let declared = names("include/hd667xx.h", |line| line.ends_with(");"));
    assert_eq!(declared, names("src/lib.rs", |line| line.contains("extern \"C\" fn")));
    assert!(declared.len() > 10);
}
