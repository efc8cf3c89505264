//! What `hd667xx-waveforms` gained.

use crate::shapes::Auto;
use hd667xx_chips::{BusTiming, Chip, Registers};
use hd667xx_waveforms::capture::{
    Capture, Change, DriveSample, Options, PanelCapture, PanelPins, Port, Sample, Summary,
};
use hd667xx_waveforms::dump::{Dump, Format, Internal, SignalDump, Style, Subject, is_pin};
use hd667xx_waveforms::glass::Glass;
use hd667xx_waveforms::gtkwave::{block_groups, save_file_with, signals_save_file};
use hd667xx_waveforms::input::InputError;
use hd667xx_waveforms::output::refuse_other_format;
use hd667xx_waveforms::picture::{Bitmap, Face, Layout, Look, Pixel, Raster, Shades};
use hd667xx_waveforms::pins::Drive;
use hd667xx_waveforms::report::Report;
use hd667xx_waveforms::time::{CLK_PERIOD, Time};
use hd667xx_waveforms::traffic::{Decoder, Event};
use std::fmt::{Debug, Display};
use std::path::Path;
use std::sync::Arc;

const _: Time = CLK_PERIOD;
functions! {
    is_pin: fn(Chip, &Internal) -> bool;
    block_groups: fn(Chip, Format, &[Internal]) -> String;
    save_file_with: fn(Chip, [&Path; 3], &str) -> String;
    signals_save_file: fn(&str, &Path, &[Internal], Time, Time) -> String;
    refuse_other_format: fn(&Path, &str) -> Result<(), InputError>;
}

functions! {
    Capture::open_in_unit: fn(&Path, &Options, Option<f64>) -> Result<Capture, InputError>;
    Capture::knows_chip: fn(&Capture) -> bool;
    Capture::next_samples: fn(&mut Capture, &mut Vec<Sample>) -> Result<(), InputError>;
    Capture::drive_channels: fn(&Capture) -> &[(&'static str, String)];
    Capture::drive_is_in_doubt: fn(&Capture) -> bool;
    Capture::strobe_edges: fn(&Capture) -> u64;
    Capture::next_change: fn(&mut Capture) -> Result<Option<Change>, InputError>;
}

fields! { Change => time: Time, bus: Option<Sample>, drive: Option<DriveSample> }
implements!(Change: Clone, Copy, Debug, PartialEq, Eq, Auto);

fields! { DriveSample => pins: Drive, unknown: Drive }
implements!(DriveSample: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);

implements!(PanelCapture: Unpin);
functions! {
    PanelCapture::channels: fn(&PanelCapture) -> &[(&'static str, String)];
    PanelCapture::origin: fn(&PanelCapture) -> i64;
    PanelCapture::bytes_read: fn(&PanelCapture) -> u64;
    PanelCapture::next_pins: fn(&mut PanelCapture) -> Result<Option<PanelPins>, InputError>;
    PanelCapture::finish: fn(PanelCapture) -> Summary;
}

fields! { PanelPins =>
    time: Time, cl1: Option<bool>, cl2: Option<bool>, flm: bool, m: bool, is_on: bool, data: u8,
    floating: u8,
}
implements!(PanelPins: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);

variants! { Port => Bus(Box<Capture>), Panel(Box<PanelCapture>) }
implements!(Port: Unpin);
functions! { Port::open: fn(&Path, &Options, Option<f64>, bool) -> Result<Port, InputError>; }

fn dump_with_style<W: std::io::Write>(
    out: W,
    subject: Subject,
    style: Style,
) -> std::io::Result<Dump<W>> {
    Dump::with_style(out, subject, style)
}
fn dump_feed_internals<W: std::io::Write>(
    it: &mut Dump<W>,
    time: Time,
    words: Option<&[u64]>,
) -> std::io::Result<()> {
    Dump::feed_internals(it, time, words)
}

plain_variants! { Format => Vcd, Fst, Sigrok, .. }
implements!(Format: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);
functions! {
    Format::of: fn(&Path) -> Format;
    Format::extension: fn(Format) -> &'static str;
}

fields! { Internal => path: String, width: usize, states: Vec<String>, is_register: bool }
implements!(Internal: Clone, Debug, Default, PartialEq, Eq, Auto);
functions! {
    Internal::new: fn(&str, usize) -> Internal;
    Internal::place: fn(&Internal) -> (Vec<&str>, &str);
}

implements!(SignalDump<Vec<u8>>: Auto);
fn signal_dump_new<W: std::io::Write>(
    out: W,
    top: &str,
    signals: &[Internal],
) -> std::io::Result<SignalDump<W>> {
    SignalDump::new(out, top, signals)
}
fn signal_dump_change<W: std::io::Write>(
    it: &mut SignalDump<W>,
    time: Time,
    signal: usize,
    words: Option<&[u64]>,
) -> std::io::Result<()> {
    SignalDump::change(it, time, signal, words)
}
fn signal_dump_finish<W: std::io::Write>(it: SignalDump<W>, time: Time) -> std::io::Result<W> {
    SignalDump::finish(it, time)
}

fields! { Style => format: Format, is_modelled: bool, internals: Vec<Internal> }
implements!(Style: Clone, Debug, Default, Auto);

fields! { Glass => look: Look }

functions! {
    Bitmap::width: fn(&Bitmap) -> usize;
    Bitmap::differing_dots: fn(&Bitmap, &Bitmap) -> Vec<(usize, usize)>;
    Bitmap::difference: fn(&Bitmap, &Bitmap) -> String;
    Bitmap::to_terminal: fn(&Bitmap) -> String;
}
fn bitmap_write_difference_png(
    it: &Bitmap,
    actual: &Bitmap,
    out: impl std::io::Write,
) -> std::io::Result<()> {
    Bitmap::write_difference_png(it, actual, out)
}

implements!(Face: Clone, PartialEq, Eq, Debug, Auto);
functions! {
    Face::new: fn(Chip, usize, Vec<Pixel>) -> Option<Face>;
    Face::chip: fn(&Face) -> Chip;
    Face::size: fn(&Face) -> (usize, usize);
    Face::pixels: fn(&Face) -> &[Pixel];
    Face::turned: fn(&Face) -> Face;
}

implements!(Layout: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);
functions! {
    Layout::of: fn(&Registers, bool) -> Layout;
    Layout::size: fn(&Layout) -> (usize, usize);
    Layout::dot_at: fn(&Layout, usize, usize) -> Option<(usize, usize)>;
}

literal! { Look => layout: Layout, face: Option<Arc<Face>> }
implements!(Look: Clone, Debug, Auto);

literal! { Pixel => clear: [u8; 3], dark: [u8; 3], dot: Option<(u8, u8)> }
const _: Pixel = Pixel::PLAIN;
implements!(Pixel: Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! { Pixel::mixed: fn(&Pixel, f32) -> [u8; 3]; }

implements!(Raster: Clone, Debug, PartialEq, Eq, Display, Auto);
functions! {
    Raster::new: fn(usize, usize) -> Raster;
    Raster::size: fn(&Raster) -> (usize, usize);
    Raster::add: fn(&mut Raster, &[Vec<bool>]);
    Raster::is_blank: fn(&Raster) -> bool;
    Raster::last_frame: fn(&Raster) -> Shades;
    Raster::with_gray: fn(&Raster) -> Shades;
    Raster::to_pbm: fn(&Raster) -> String;
}

functions! {
    Shades::look: fn(&Shades) -> &Look;
    Shades::at_place: fn(&Shades, usize, usize) -> Option<f32>;
    Shades::to_braille: fn(&Shades, bool) -> String;
}

functions! { Report::set_look: fn(&mut Report, Look); }

functions! {
    Decoder::set_timing: fn(&mut Decoder, BusTiming);
    Decoder::longest_cycle: fn(&Decoder) -> Option<(Time, Time)>;
    Decoder::report_ignored_bytes: fn(&mut Decoder);
    Decoder::begin_within_byte: fn(&mut Decoder);
    Decoder::last_byte_start: fn(&Decoder) -> Option<Time>;
}

variants! { Event => Ignored(u8), .. }
