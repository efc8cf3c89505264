//! `hd667xx-review`.

use crate::shapes::Auto;
use hd667xx_chips::Ram;
use hd667xx_font::Font;
use hd667xx_io::Error;
use hd667xx_review::{
    CaptureOptions, Code, Comparison, Current, Finding, Internals, Listener, Options, PanelSummary,
    Place, Summary, Traffic, Transfer, TransferKind, compare, decode, decode_bus, decode_panel,
};
use hd667xx_script::{Conditions, Script};
use hd667xx_waveforms::capture::{Capture, PanelCapture};
use hd667xx_waveforms::picture::{Bitmap, Face, Raster};
use hd667xx_waveforms::time::Time;
use std::fmt::{Debug, Display};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

same!(CaptureOptions, hd667xx_testbench::playback::CaptureOptions);
same!(Code, hd667xx_testbench::Code);
same!(Finding, hd667xx_testbench::Finding);
same!(dyn Listener, dyn hd667xx_testbench::playback::Listener);
same!(Options, hd667xx_testbench::playback::Options);
same!(Place, hd667xx_testbench::Place);
same!(Summary, hd667xx_testbench::playback::Summary);
same!(Transfer, hd667xx_testbench::Transfer);
same!(TransferKind, hd667xx_testbench::TransferKind);
functions! {
    compare: fn(&Traffic, &Traffic) -> Comparison;
    decode:
        fn(&Path, &CaptureOptions, &Font, &Options, &mut dyn Listener) -> Result<Summary, Error>;
    decode_bus: fn(Capture, &Path, &CaptureOptions, &Font, &Options, &mut dyn Listener)
        -> Result<Summary, Error>;
    decode_panel:
        fn(PanelCapture, &Path, bool, &Options, &mut dyn Listener) -> Result<PanelSummary, Error>;
}

fields! { CaptureOptions => time_unit: Option<f64> }

plain_variants! { Code =>
    ShortReset, EarlyAfterReset, BusyAfterClear, OscillatorNotSettled, IgnoredAsleep,
    InhibitedSetting, AddressOutOfRange, UnwrittenRam, BlankDisplay, DcOnGlass, WrongStartByte,
    PartialByte, NibbleSlip, BusTiming, ReadMismatch, TextInCgram, TextOverrun, TextWithoutSb,
    Hd44780StartUp, ContrastInBias, DoubleHeightCut, DriveVoltage, DriveMismatch, NoTraffic,
    EmptyScript, UnevenRows, PanelWiring, CsPerByte, CsInverted, NoStartByte, NineBitWords,
    WrongBus, CsEarly, CsLeftLow, SpiMode, SwappedDataLines, OnlyDummyReads, Undersampled, Glitch,
    SupplyRange, AssumedSupplyRange, OscillatorRange, StaleKeys, RamWrapped, EntryModeUnset,
    BoostWithoutAmp, KeysWithoutNop, SlowScl, ..
}

fields! { Comparison =>
    is_alike: bool, transfer: Option<[Option<(Place, String)>; 2]>,
    registers: Vec<(&'static str, [String; 2])>, ram: Vec<(Ram, u16, [String; 2])>,
    pictures: [Bitmap; 2],
}
implements!(Comparison: Clone, Debug, Auto);

fields! { Current => last: f32, mean: f32 }
implements!(Current: Clone, Copy, Debug, Default, PartialEq, Display, Auto);

fields! { Finding => but_for: Option<Bitmap> }
functions! {
    Finding::empty_script: fn(&Script) -> Option<Finding>;
    Finding::to_text_at: fn(&Finding, &str) -> String;
}

fields! { Internals => blocks: Vec<String>, pauses: Vec<Range<Time>> }
implements!(Internals: Clone, Debug, Default, Auto);

fields! { Options =>
    internals: Option<Internals>, conditions: Conditions, face: Option<Arc<Face>>, is_turned: bool,
    keeps_traffic: bool,
}
functions! {
    Options::shown_face: fn(&Options) -> Option<Arc<Face>>;
    Options::settled: fn(&Options, Conditions) -> Options;
}

fields! { PanelSummary =>
    channels: Vec<(&'static str, String)>, picture: Option<Raster>, frame_hz: Option<f64>,
    cl2_hz: Option<f64>, inversion: Option<String>, dc_checked: bool, findings: Vec<Finding>,
    notes: Vec<String>, origin: i64,
}
implements!(PanelSummary: Clone, Debug, Auto);

functions! { Place::to_text: fn(Place, &Path, i64) -> String; }

fields! { Summary =>
    failed_at: Option<Time>, model_pictures: Option<[Bitmap; 2]>, is_modelled: bool,
    pins_checked: bool, is_powered: bool, current: Current, traffic: Option<Traffic>,
}

implements!(Traffic: Clone, Debug, Auto);
functions! { Traffic::count: fn(&Traffic) -> u64; }

functions! { Transfer::to_text: fn(&Transfer, i64) -> String; }

#[test]
fn every_code_keeps_its_name() {
    let names = [
        (Code::ShortReset, "short-reset"),
        (Code::EarlyAfterReset, "early-after-reset"),
        (Code::BusyAfterClear, "busy-after-clear"),
        (Code::OscillatorNotSettled, "oscillator-not-settled"),
        (Code::IgnoredAsleep, "ignored-asleep"),
        (Code::InhibitedSetting, "inhibited-setting"),
        (Code::AddressOutOfRange, "address-out-of-range"),
        (Code::UnwrittenRam, "unwritten-ram"),
        (Code::BlankDisplay, "blank-display"),
        (Code::DcOnGlass, "dc-on-glass"),
        (Code::WrongStartByte, "wrong-start-byte"),
        (Code::PartialByte, "partial-byte"),
        (Code::NibbleSlip, "nibble-slip"),
        (Code::BusTiming, "bus-timing"),
        (Code::ReadMismatch, "read-mismatch"),
        (Code::TextInCgram, "text-in-cgram"),
        (Code::TextOverrun, "text-overrun"),
        (Code::TextWithoutSb, "text-without-sb"),
        (Code::Hd44780StartUp, "hd44780-start-up"),
        (Code::ContrastInBias, "contrast-in-bias"),
        (Code::DoubleHeightCut, "double-height-cut"),
        (Code::DriveVoltage, "drive-voltage"),
        (Code::DriveMismatch, "drive-mismatch"),
        (Code::NoTraffic, "no-traffic"),
        (Code::EmptyScript, "empty-script"),
        (Code::UnevenRows, "uneven-rows"),
        (Code::PanelWiring, "panel-wiring"),
        (Code::CsPerByte, "cs-per-byte"),
        (Code::CsInverted, "cs-inverted"),
        (Code::NoStartByte, "no-start-byte"),
        (Code::NineBitWords, "nine-bit-words"),
        (Code::WrongBus, "wrong-bus"),
        (Code::CsEarly, "cs-early"),
        (Code::CsLeftLow, "cs-left-low"),
        (Code::SpiMode, "spi-mode"),
        (Code::SwappedDataLines, "swapped-data-lines"),
        (Code::OnlyDummyReads, "only-dummy-reads"),
        (Code::Undersampled, "undersampled"),
        (Code::Glitch, "glitch"),
        (Code::SupplyRange, "supply-range"),
        (Code::AssumedSupplyRange, "supply-range"),
        (Code::OscillatorRange, "oscillator-range"),
        (Code::StaleKeys, "stale-keys"),
        (Code::RamWrapped, "ram-wrapped"),
        (Code::EntryModeUnset, "entry-mode-unset"),
        (Code::BoostWithoutAmp, "boost-without-amp"),
        (Code::KeysWithoutNop, "keys-without-nop"),
        (Code::SlowScl, "slow-scl"),
    ];
    for (code, name) in names {
        assert_eq!(code.name(), name);
    }
}
