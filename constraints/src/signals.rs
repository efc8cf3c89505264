//! The signals that a board's file can give a pin.

/// The port that leads to the glass. A board's file has a table for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Port {
    /// For an STN module with row and column drivers.
    Panel,
    /// For bare segment glass.
    Direct,
    /// For an SPI colour module.
    Tft,
}

impl Port {
    /// All three.
    pub const ALL: [Port; 3] = [Port::Panel, Port::Direct, Port::Tft];

    /// The name of its table, and of its option.
    pub const fn name(self) -> &'static str {
        match self {
            Port::Panel => "panel",
            Port::Direct => "direct",
            Port::Tft => "tft",
        }
    }
}

/// Which way a pin goes, as the FPGA sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// It is read.
    In,
    /// It is driven.
    Out,
    /// It is driven at times, and otherwise released.
    InOut,
}

/// A key of a table of pins.
#[derive(Clone, Copy)]
pub struct Signal {
    pub key: &'static str,
    /// Its name in the Verilog, without a number.
    pub role: &'static str,
    /// The number of its first pin there, if the name has numbers.
    pub first: Option<usize>,
    /// The most pins that it has. With more than one, it is a list.
    pub most: usize,
    /// The fewest that a table must give it.
    pub fewest: usize,
    pub direction: Direction,
}

const fn single(key: &'static str, direction: Direction) -> Signal {
    Signal { key, role: key, first: None, most: 1, fewest: 0, direction }
}

const fn list(key: &'static str, most: usize, direction: Direction) -> Signal {
    Signal { first: Some(0), most, ..single(key, direction) }
}

const fn needed(signal: Signal) -> Signal {
    Signal { fewest: 1, ..signal }
}

const fn panel(key: &'static str, first: usize) -> Signal {
    Signal { role: "panel", first: Some(first), ..needed(single(key, Out)) }
}

const fn tft(key: &'static str, role: &'static str) -> Signal {
    Signal { role, ..needed(single(key, Out)) }
}

use Direction::{In, InOut, Out};

pub const CLOCK: Signal = Signal { role: "clk", ..needed(single("pin", In)) };
const READY: Signal = single("ready_n", Out);

const COMMON: &[Signal] = &[
    single("usb_rx", In),
    single("usb_tx", Out),
    single("button_n", In),
    list("led", 8, Out),
    list("high", 8, Out),
    single("reset_n", In),
    needed(single("cs_n", In)),
    needed(single("e_wr_scl", In)),
    needed(single("rw_rd_sda", InOut)),
    single("rs", In),
    list("im", 3, In),
    list("db", 8, InOut),
    list("kst_n", 4, InOut),
    single("irq_n", InOut),
    list("port", 3, Out),
    READY,
];
const PANEL: &[Signal] = &[
    Signal { most: 4, ..panel("d", 0) },
    panel("cl2", 4),
    panel("cl1", 5),
    panel("flm", 6),
    panel("m", 7),
    panel("dispoff_n", 8),
    READY,
];
const DIRECT: &[Signal] =
    &[needed(list("common", 4, InOut)), needed(list("segment", 51, Out)), READY];
const TFT: &[Signal] = &[
    tft("sck", "tft_sck"),
    tft("mosi", "tft_mosi"),
    Signal { fewest: 0, ..tft("cs_n", "tft_cs_n") },
    tft("dc", "tft_dc"),
    tft("rst_n", "tft_rst_n"),
    READY,
];

/// The keys of a port's table, or of `[pins]`.
pub fn of(port: Option<Port>) -> &'static [Signal] {
    match port {
        None => COMMON,
        Some(Port::Panel) => PANEL,
        Some(Port::Direct) => DIRECT,
        Some(Port::Tft) => TFT,
    }
}

/// Whether the FPGA's pull-up is on: for all that it reads or only pulls low, but the clock.
pub fn is_pulled_up(signal: &str) -> bool {
    let driven =
        ["clk", "led", "high", "usb_tx", "ready_n", "port", "panel", "common", "segment", "tft"];
    !driven.iter().any(|driven| signal.starts_with(driven))
}
