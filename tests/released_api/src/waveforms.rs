//! `hd667xx-waveforms`.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_chips::{Bus, Chip, Spec};
use hd667xx_waveforms::capture::{Capture, Layout, Options, Sample, Summary};
use hd667xx_waveforms::dump::{Dump, Subject};
use hd667xx_waveforms::glass::{Frame, Framer, Glass, Levels, Material, Row, Supply, Voltages};
use hd667xx_waveforms::gtkwave::{save_file, transfer_names};
use hd667xx_waveforms::input::{InputError, decode_text, quoted, read_bytes, utf16_flavour};
use hd667xx_waveforms::output::{OutputFile, refuse_clashes, unwritable, write};
use hd667xx_waveforms::picture::{Animation, Bitmap, Shades};
use hd667xx_waveforms::pins::{Drive, Inputs, Outputs, Wires};
use hd667xx_waveforms::report::{Heading, Kind, Remark, Report};
use hd667xx_waveforms::time::{MS, NS, SECOND, Time, US, duration, instant};
use hd667xx_waveforms::traffic::{
    Byte, Decoder, Event, Events, Misfit, Request, Slip, Violation, Violations,
};
use std::fmt::{Debug, Display};
use std::io;
use std::path::{Path, PathBuf};

const _: Time = MS;
const _: Time = NS;
const _: Time = SECOND;
const _: Time = US;
same!(Time, u64);
same!(Levels, hd667xx_waveforms::report::Levels);
same!(Events, Vec<(Time, Event)>);
functions! {
    save_file: fn(Chip, &Path, &Path, &Path) -> String;
    transfer_names: fn(&[String]) -> String;
    decode_text: fn(&[u8]) -> String;
    quoted: fn(&str) -> String;
    read_bytes: fn(&Path, u64) -> Result<Vec<u8>, InputError>;
    utf16_flavour: fn(&[u8]) -> Option<&'static encoding_rs::Encoding>;
    unwritable: fn(&Path, &io::Error) -> InputError;
    duration: fn(Time) -> String;
    instant: fn(Time, i64) -> String;
}
fn call_refuse_clashes<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), InputError> {
    refuse_clashes(inputs, outputs)
}
fn call_write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), InputError> {
    write(path, bytes)
}

implements!(Capture: Unpin);
functions! {
    Capture::open: fn(&Path, &Options) -> Result<Capture, InputError>;
    Capture::from_reader: fn(Box<dyn io::Read>, &Options) -> Result<Capture, InputError>;
    Capture::layout: fn(&Capture) -> &Layout;
    Capture::origin: fn(&Capture) -> i64;
    Capture::bytes_read: fn(&Capture) -> u64;
    Capture::next_sample: fn(&mut Capture) -> Result<Option<Sample>, InputError>;
    Capture::finish: fn(Capture) -> Summary;
}

literal! { Layout =>
    chip: Chip, bus: Bus, id: Option<bool>, oscillator_hz: Option<f64>,
    channels: Vec<(&'static str, String)>, has_reset: bool, sample_period: Option<Time>,
}
implements!(Layout: Clone, Debug, PartialEq, Auto);

literal! { Options =>
    chip: Option<Chip>, bus: Option<Bus>, map: Option<String>, sample_rate: Option<f64>,
}
implements!(Options: Clone, Debug, Default, Auto);

literal! { Sample => time: Time, wires: Wires, miso: Option<bool>, known: bool }
implements!(Sample: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Summary => end: Time, resolution: Time, notes: Vec<String> }
implements!(Summary: Clone, Debug, PartialEq, Eq, Auto);

implements!(Dump<Vec<u8>>: Auto);
fn dump<W: io::Write>() {
    let _: fn(W, Subject) -> io::Result<Dump<W>> = Dump::new;
    let _: fn(&mut Dump<W>, Time, &Inputs, &Outputs) -> io::Result<()> = Dump::feed;
    let _: fn(&mut Dump<W>, Time, &str) -> io::Result<()> = Dump::label;
    let _: fn(Dump<W>, Time) -> io::Result<(W, Vec<String>)> = Dump::finish;
}

literal! { Subject =>
    chip: Chip, bus: Bus, id: bool, oscillator_hz: f64, supply: Supply, dot: (usize, usize),
}
implements!(Subject: Clone, Copy, Debug, Auto);

literal! { Frame => rows: Vec<Row> }
implements!(Frame: Clone, Debug, Default, PartialEq, Eq, Auto);
functions! {
    Frame::start: fn(&Frame) -> Time;
    Frame::end: fn(&Frame) -> Time;
    Frame::order: fn(&Frame) -> Vec<usize>;
    Frame::row: fn(&Frame, usize) -> Option<&Row>;
    Frame::seg: fn(&Frame, usize) -> u128;
    Frame::is_lit: fn(&Frame, usize, usize) -> bool;
}

implements!(Framer: Default, Auto);
functions! { Framer::feed: fn(&mut Framer, Time, &Drive) -> Option<Frame>; }

implements!(Glass: Auto);
functions! {
    Glass::new: fn(Chip, Material) -> Glass;
    Glass::changed: fn(&mut Glass, Time);
    Glass::last_frame: fn(&Glass) -> Option<&Frame>;
    Glass::bitmap: fn(&Glass) -> Bitmap;
    Glass::moving: fn(&Glass) -> Shades;
    Glass::still: fn(&Glass) -> Shades;
}
fn glass_feed<'a>(it: &'a mut Glass, time: Time, pins: &Drive) -> Option<&'a Frame> {
    Glass::feed(it, time, pins)
}

literal! { Levels => u: f32, bias: f32 }
implements!(Levels: Clone, Copy, Debug, Default, PartialEq, Auto);
functions! {
    Levels::new: fn(&Spec, Supply, &Drive) -> Levels;
    Levels::common: fn(Levels, bool, bool) -> f32;
    Levels::segment: fn(Levels, bool, bool) -> f32;
    Levels::rms: fn(Levels, bool, usize) -> f32;
}

literal! { Material => supply: Supply, threshold: Option<f32> }
implements!(Material: Clone, Copy, Debug, Default, PartialEq, Auto);

literal! { Row => start: Time, end: Time, pins: Drive }
implements!(Row: Clone, Copy, Debug, PartialEq, Eq, Auto);

variants! { Supply => Boosted(f32), External(f32) }
implements!(Supply: Clone, Copy, Debug, PartialEq, Default, Auto);

implements!(Voltages: Clone, Debug, Auto);
functions! {
    Voltages::new: fn(&'static Spec, Supply) -> Voltages;
    Voltages::add: fn(&mut Voltages, &Frame);
    Voltages::dc: fn(&Voltages, usize, usize) -> f64;
    Voltages::rms: fn(&Voltages, usize, usize) -> f64;
}

literal! { InputError => file: Option<PathBuf>, line: Option<usize>, message: String }
implements!(InputError: Clone, Debug, PartialEq, Eq, Display, std::error::Error, Auto);
functions! {
    InputError::at_line: fn(InputError, usize) -> InputError;
    InputError::in_file: fn(InputError, &Path) -> InputError;
    InputError::unreadable: fn(&Path, &io::Error) -> InputError;
}
fn input_error_new(message: impl Into<String>) -> InputError {
    InputError::new(message)
}

implements!(OutputFile: io::Write, Auto);
functions! {
    OutputFile::create: fn(&Path) -> Result<OutputFile, InputError>;
    OutputFile::path: fn(&OutputFile) -> &Path;
    OutputFile::commit: fn(OutputFile) -> Result<(), InputError>;
}
fn output_file_finish(
    it: OutputFile,
    contents: impl FnOnce(&mut OutputFile) -> io::Result<()>,
) -> Result<(), InputError> {
    OutputFile::finish(it, contents)
}

implements!(Animation<Vec<u8>>: Auto);
fn animation<W: io::Write>() {
    let _: fn(W, &Shades) -> io::Result<Animation<W>> = Animation::new;
    let _: fn(&Animation<W>, Time) -> bool = Animation::is_due;
    let _: fn(&mut Animation<W>, Time, &Shades) -> io::Result<()> = Animation::add;
    let _: fn(Animation<W>, Time, &Shades) -> io::Result<W> = Animation::finish;
}

implements!(Bitmap: Clone, Debug, PartialEq, Eq, Display, Auto);
functions! {
    Bitmap::rows: fn(&Bitmap) -> &[u128];
    Bitmap::is_lit: fn(&Bitmap, usize, usize) -> bool;
    Bitmap::to_pbm: fn(&Bitmap) -> String;
    Bitmap::beside: fn(&Bitmap, &Bitmap) -> String;
}
fn bitmap_from_fn(width: usize, height: usize, segments: impl FnMut(usize) -> u128) -> Bitmap {
    Bitmap::from_fn(width, height, segments)
}

implements!(Shades: Clone, Debug, Auto);
functions! {
    Shades::to_terminal: fn(&Shades, bool) -> String;
    Shades::at: fn(&Shades, usize, usize) -> f32;
}
fn shades_write_png(it: &Shades, out: impl io::Write) -> io::Result<()> {
    Shades::write_png(it, out)
}

literal! { Drive =>
    seg: u128, com: u128, m: bool, frame: bool, on: bool, amp: bool, contrast: u8, bias: u8,
    boost: u8,
}
implements!(Drive: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);
functions! { Drive::selected: fn(&Drive) -> Option<usize>; }

literal! { Inputs => wires: Wires, osc: bool, im: u8 }
implements!(Inputs: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Outputs =>
    drive: Drive, db_out: u8, db_oe: u8, sda_out: bool, sda_oe: bool, kst_n: u8, irq_n: bool,
    port: u8, dcc: bool,
}
implements!(Outputs: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);

literal! { Wires => reset_n: bool, cs_n: bool, rs: bool, e_wr_scl: bool, rw_rd_sda: bool, db: u8 }
implements!(Wires: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Heading =>
    title: String, chip: Chip, bus: Bus, oscillator_hz: f64, origin: i64, source: String,
}
implements!(Heading: Clone, Debug, PartialEq, Auto);

plain_variants! { Kind => Instruction, Data, Read, Reset, Fault }
implements!(Kind: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Remark =>
    is_hint: bool, code: String, time: Time, place: String, what: String, fix: String, count: u64,
}
implements!(Remark: Clone, Debug, PartialEq, Eq, Auto);

implements!(Report: Auto);
functions! {
    Report::new: fn(Heading) -> Report;
    Report::wires: fn(&mut Report, Time, Wires);
    Report::transfer: fn(&mut Report, Time, Time, Kind, &[u8], &str, Option<usize>);
    Report::register: fn(&mut Report, Time, &str, &str);
    Report::drive: fn(&mut Report, Time, &Drive, Levels);
    Report::is_full: fn(&Report) -> bool;
    Report::resume: fn(&mut Report);
    Report::finish:
        fn(Report, Time, &[Remark], &[String], &mut dyn io::Write) -> io::Result<()>;
}

literal! { Byte => start: Time, rs: bool, value: u8, index: usize }
implements!(Byte: Clone, Copy, Debug, PartialEq, Eq, Auto);

implements!(Decoder: Auto);
functions! {
    Decoder::new: fn(Chip, Bus, bool) -> Decoder;
    Decoder::set_single_nibbles: fn(&mut Decoder, bool);
    Decoder::set_resolution: fn(&mut Decoder, Time);
    Decoder::late_writes: fn(&Decoder) -> u64;
    Decoder::feed: fn(&mut Decoder, Time, Wires, &mut Events);
    Decoder::request: fn(&Decoder) -> Option<Request>;
    Decoder::finish: fn(&mut Decoder, Time, bool, &mut Events);
    Decoder::violations: fn(&Decoder) -> &Violations;
}

variants! { Event =>
    Reset(bool), Write(Byte), Read(Byte), OtherId(u8), BadStartByte(u8, Misfit), PartialByte(u8),
    NibbleSlip(Slip), LoneNibble(bool, u8), Skipped(usize), ..
}
implements!(Event: Clone, Copy, Debug, PartialEq, Eq, Auto);

plain_variants! { Misfit => LsbFirst, OtherEdge, Unexplained }
implements!(Misfit: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Request => rs: bool, index: usize, bits_done: u32 }
implements!(Request: Clone, Copy, Debug, PartialEq, Eq, Auto);

plain_variants! { Slip => MixedByte, Resynchronised, HalfByte }
implements!(Slip: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Violation =>
    symbol: &'static str, meaning: &'static str, measured: Time, limit: Time, at: Time, count: u64,
}
implements!(Violation: Clone, Copy, Debug, PartialEq, Eq, Auto);

implements!(Violations: Default, Auto);
functions! { Violations::beyond: fn(&Violations, Time) -> Vec<Violation>; }

#[test]
fn a_table_is_read_as_samples() -> Fallible {
    let table = "Time [s],SCK,MOSI,CS#\n0.000001,1,1,1\n0.000003,1,1,0\n0.000004,1,1,0\n";
    let mut capture = Capture::from_reader(Box::new(table.as_bytes()), &Options::default())?;
    assert_eq!(capture.layout().bus, Bus::Serial);
    let mut selects = Vec::new();
    while let Some(sample) = capture.next_sample()? {
        selects.push((sample.time, sample.wires.cs_n));
    }
    assert_eq!(selects, [(0, true), (2 * US, false)]);
    assert_eq!(capture.finish().end, 3 * US);
    assert_eq!([NS, US, MS, SECOND], [1, 2, 3, 4].map(|power| 1000_u64.pow(power)));
    assert_eq!(duration(1250 * US), "1.25 ms");
    Ok(())
}

#[test]
fn wires_become_bytes() {
    let (mut decoder, mut events) = (Decoder::new(Chip::Hd66726, Bus::M68x8, false), Events::new());
    for (time, e_wr_scl) in [(0, false), (US, true), (2 * US, false)] {
        let wires =
            Wires { reset_n: true, cs_n: false, rs: false, e_wr_scl, rw_rd_sda: false, db: 0x34 };
        decoder.feed(time, wires, &mut events);
    }
    assert!(matches!(events[..], [(_, Event::Write(Byte { value: 0x34, rs: false, .. }))]));
}

#[test]
fn drive_pins_become_a_picture() -> Fallible {
    let mut glass = Glass::new(Chip::Hd66704, Material::default());
    for (time, com) in [(0, 1), (1000, 2), (2000, 1)] {
        glass.feed(time, &Drive { seg: com, com, frame: com == 1, on: true, ..Drive::default() });
    }
    assert!(glass.bitmap().is_lit(1, 1) && !glass.bitmap().is_lit(1, 0));

    let folder = tempfile::tempdir()?;
    let png = folder.path().join("glass.png");
    OutputFile::create(&png)?.finish(|file| glass.still().write_png(file))?;
    assert!(read_bytes(&png, 1 << 20)?.starts_with(b"\x89PNG"));
    Ok(())
}

#[test]
fn a_review_page_is_written() -> Fallible {
    let mut report = Report::new(Heading {
        title: "hello.lcd".into(),
        chip: Chip::Hd66726,
        bus: Bus::Serial,
        oscillator_hz: 50e3,
        origin: 0,
        source: "Simulated from the script.".into(),
    });
    report.transfer(MS, MS + 16 * US, Kind::Instruction, &[0x0C], "Power control AMP=1", Some(1));
    let mut page = Vec::new();
    report.finish(2 * MS, &[], &[], &mut page)?;
    assert!(page.starts_with(b"<!doctype html>"));
    Ok(())
}
