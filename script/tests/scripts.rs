//! Scripts read alike however they were saved, and no input upsets the reader.

use hd667xx_script::{Action, Overrides, Script};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const PLAIN: &str = "chip hd66725 # café\ncmd 0C 34\ndata 48 69 2C 7B\nset NL=2 I/D=0\ntext \"a # b\"\nwait 10 ms\n";

fn actions(bytes: impl AsRef<[u8]>) -> Vec<Action> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Script::load(file.path(), &Overrides::default())
        .unwrap()
        .steps()
        .iter()
        .skip(1)
        .map(|step| step.action.clone())
        .collect()
}

#[test]
fn the_plain_script_means_what_it_says() {
    let write = |rs, bytes: &[u8]| Action::Write { rs, bytes: bytes.into() };
    let expected = [
        write(false, &[0x0C, 0x34]),
        write(true, b"Hi,{"),
        write(false, &[0x20, 0x3A]),
        write(true, b"a # b"),
        Action::Wait(10_000_000_000),
    ];
    assert_eq!(actions(PLAIN), expected);
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{FEFF}{}", PLAIN.replace('\n', "\r\n"));
    let latin1 = PLAIN.chars().map(|character| character as u8).collect();
    let others = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PLAIN, u16::to_le_bytes),
        latin1,
    ];
    for saved in
        others.into_iter().chain([marked, PLAIN.replace('\n', "\r")].map(String::into_bytes))
    {
        assert_eq!(actions(saved), actions(PLAIN));
    }
}

#[test]
fn pasted_c_reads_alike() {
    let pasted = "CHIP\tHD66725\n\tCmd 0x0c, 34h,\ndata static const uint8_t hi[4] = {\n  0x48, /* H */ 0b01101001, // i\n  ',', '{',\n};\n\
                  set nl = 0x2, id=0\nTEXT “a # b”\nwait 10MS";
    assert_eq!(actions(pasted), actions(PLAIN));
    assert_eq!(
        actions("data 0x48,\n  0x69, 0x2C,\n0x7B\ncmd {0x0C};"),
        actions("data 48 69 2C 7B\ncmd 0C")
    );
}

#[test]
fn no_mangled_script_panics_the_reader() {
    let words: Vec<&str> = "chip bus id osc cmd data set clear fill at text read expect press release scan keys wait reset nibble bits other pace \
        hd66704 hd66741 m68-4 ddram segram cgram2 NL=7 DL10=1 DL0=1 CT255=1 = , { } \" ' \\ \\x é ｱ 0x 0b 0h FF 4FF -1 1e999 NaN inf 4294967296 \
        65536 0 1 3 ms s frames clocks open /* */ // # \n \n \n \n"
        .split(' ')
        .collect();
    let (mut random, mut accepted) = (StdRng::seed_from_u64(1), 0);
    for _ in 0..30_000 {
        let mut text: Vec<String> = PLAIN.split_inclusive([' ', '\n']).map(Into::into).collect();
        for _ in 0..random.random_range(1..6) {
            let (place, word) =
                (random.random_range(0..text.len()), words.choose(&mut random).unwrap());
            text[place] = format!("{word}{}", ["", " ", "\n"].choose(&mut random).unwrap());
        }
        match Script::parse(&text.concat(), &Overrides::default()) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.line.is_some(), "{error}"),
        }
    }
    assert!(accepted > 100);
}
