//! gzip, sigrok's sessions and FST.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use hd667xx_waveforms::dump::{Dump, Format, Style, Subject};
use hd667xx_waveforms::glass::Supply;
use hd667xx_waveforms::pins::{Inputs, Outputs, Wires};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use zip::write::SimpleFileOptions;

use super::*;

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Two bytes a sample, with SCL, SDA and CS* in bits 0, 1 and 9.
const METADATA: &[u8] = b"[device 1]\ncapturefile=logic-1\nsamplerate=2 MHz\nprobe1=SCL\nprobe2=SDA\nprobe10=CS\nunitsize=2\n";

/// Random levels of the bus, and our own waveform of them.
fn waveform(format: Format, random: &mut StdRng) -> (Vec<(Time, Wires)>, Vec<u8>) {
    let subject = Subject {
        chip: Chip::Hd66724,
        bus: Bus::I80x8,
        id: false,
        oscillator_hz: 32e3,
        supply: Supply::Boosted(3.0),
        dot: (0, 0),
    };
    let mut style = Style::default();
    (style.format, style.is_modelled) = (format, true);
    let mut dump = Dump::with_style(Vec::new(), subject, style).unwrap();
    let (mut changes, mut time) = (Vec::new(), 0);
    for step in 0..random.random_range(1..200) {
        let [reset_n, cs_n, rs, rw_rd_sda] = random.random();
        let wires =
            Wires { reset_n, cs_n, rs, e_wr_scl: step % 2 == 0, rw_rd_sda, db: random.random() };
        dump.feed(time, &Inputs { wires, osc: false, im: 0b110 }, &Outputs::default()).unwrap();
        changes.push((time, wires));
        time += 10 * NS * random.random_range(1..300);
    }
    (changes, dump.finish(time).unwrap().0)
}

#[test]
fn each_format_gives_back_the_levels_that_went_in() {
    let mut random = StdRng::seed_from_u64(1);
    for round in 0..60 {
        let (changes, file) =
            waveform([Format::Vcd, Format::Fst, Format::Sigrok][round % 3], &mut random);
        let read = read(if round % 2 == 0 { gzip(file) } else { file });
        assert_eq!(Vec::from_iter(read.samples.iter().map(|one| (one.time, one.wires))), changes);
        assert_eq!((read.layout.chip, read.layout.bus), (Chip::Hd66724, Bus::I80x8));
    }
}

#[test]
fn a_sample_may_lie_across_two_parts_of_a_session() {
    let parts: [&[u8]; 2] = [&[3, 2, 3, 2, 3], &[0, 2, 0, 2, 0]];
    let whole =
        read(zip(&[("logic-1-2", parts[1]), ("metadata", METADATA), ("logic-1-1", parts[0])]));
    assert_eq!((&*whole.serial(), whole.times()), ("111 110 010", vec![0, US, 1500 * NS]));
    assert_eq!((whole.summary.end, whole.summary.resolution), (2 * US, 500 * NS));
    // The first version of the format.
    assert_eq!(
        read(zip(&[("metadata", METADATA), ("logic-1", &parts.concat())])).samples,
        whole.samples
    );
    refused(
        zip(&[("metadata", METADATA), ("logic-1-1", parts[0]), ("logic-1-3", parts[1])]),
        "part 2",
    );
    refused(zip(&[("xl/workbook.xml", b"")]), "no sigrok session");
}

#[test]
fn gzip_that_is_cut_off_is_read_up_to_there_and_damage_is_refused() {
    let rows: String = (0..5000).map(|n| format!("{n},{},1,0\n", n % 2)).collect();
    let mut file = gzip(format!("time,scl,sda,cs\n{rows}"));
    let cut = read(&file[..file.len() / 2]);
    assert!(cut.has_note("cut off") && (1000..4000).contains(&cut.samples.len()));
    // Here the last row is whole, so only the missing trailer tells.
    assert!(read(&file[..file.len() - 8]).has_note("cut off") && !read(&file).has_note("cut off"));
    let checksum = file.len() - 6;
    file[checksum] ^= 1;
    refused(&file, "the archive is damaged");
    refused(gzip(gzip(LOGIC_2)), "compressed twice");
}

#[test]
fn the_limits_hold_for_what_a_file_unpacks_to() {
    // Members of gzip follow one another, so these unpack to 200 MiB.
    let flood = |start: &str, piece: &[u8]| {
        [gzip(start), gzip(piece.repeat((1 << 20) / piece.len())).repeat(200)].concat()
    };
    refused(flood("time,", b"a"), "limit of 1 MiB");
    refused(flood("$comment ", &[&[b'a'; 1023][..], b" "].concat()), "128 MiB of definitions");
    refused(zip(&[("metadata", &vec![b' '; 2 << 20])]), "limit of 1 MiB");

    // An FST file says how large its definitions and its times are, in the words before and after them.
    let file = waveform(Format::Fst, &mut StdRng::seed_from_u64(2)).1;
    let word = |at: usize| u64::from_be_bytes(file[at..at + 8].try_into().unwrap()) as usize;
    let blocks = std::iter::successors(Some(0), |&at| {
        Some(at + 1 + word(at + 1)).filter(|&at| at < file.len())
    });
    let blocks: Vec<_> = blocks.collect();
    let block = |kind| *blocks.iter().find(|&&at| file[at] == kind).unwrap();
    let end_of_changes = block(8) + 1 + word(block(8) + 1);
    for (at, limit) in
        [(block(6) + 9, "128 MiB of definitions"), (end_of_changes - 24, "256 MiB in one block")]
    {
        let mut huge = file.clone();
        huge[at + 2] = 1;
        refused(huge, limit);
    }
}

#[test]
fn damage_to_an_archive_never_panics() {
    let mut random = StdRng::seed_from_u64(3);
    let [vcd, fst, session] =
        [Format::Vcd, Format::Fst, Format::Sigrok].map(|format| waveform(format, &mut random).1);
    let foreign =
        std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/cases/layouts/simulator.fst"))
            .unwrap();
    let seeds = [gzip(vcd), fst, session, foreign];
    let mut accepted = 0;
    for round in 0..8000 {
        let mut file = seeds[round % seeds.len()].clone();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..file.len());
            match random.random_range(0..20) {
                0 => file.truncate(at + 1),
                1 => file.insert(at, random.random()),
                2..8 => file[at] = [0, 0x7F, 0x80, 0xFF][random.random_range(0..4)],
                _ => file[at] ^= 1 << random.random_range(0..8),
            }
        }
        if let Ok(read) = try_read(&file, &Options::default()) {
            assert!(
                read.times().is_sorted_by(|a, b| a < b) && read.summary.resolution > 0,
                "round {round}"
            );
            accepted += 1;
        }
    }
    assert!((100..7000).contains(&accepted), "{accepted}");
}
