//! The options that say what a core drives, for `synth` and `verilog`.

use crate::console;
use crate::options::{Named, input_file, pair};
use clap::Args;
use hd667xx_chips::AnyChip;
use hd667xx_drawing::Drawing;
use hd667xx_io::input::InputError;
use hd667xx_synth::{Build, Glass, Panel, Tft, TftController};
use hd667xx_testbench::script;
use std::path::PathBuf;

const CONTROLLER: Named<TftController> =
    Named("TFT controller", &TftController::ALL, TftController::name);

fn size(text: &str) -> Result<(usize, usize), &'static str> {
    pair(text, &['x', 'X', '×']).ok_or("write a width and a height, as in 240x128")
}

fn colour(text: &str) -> Result<[u8; 3], &'static str> {
    let digits = text.trim().trim_start_matches('#').trim_start_matches("0x");
    let is_colour = digits.len() == 6 && digits.chars().all(|digit| digit.is_ascii_hexdigit());
    let value = u32::from_str_radix(digits, 16).ok().filter(|_| is_colour);
    let [_, red, green, blue] =
        value.ok_or("write red, green and blue in hexadecimal, as in FFB000")?.to_be_bytes();
    Ok([red, green, blue])
}

#[derive(Args)]
pub struct GlassOptions {
    /// The oscillator [default: the chip's nominal one]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    osc: Option<f64>,
    /// Drives bare segment glass at 1/2 to 1/4 duty
    #[arg(long, conflicts_with_all = ["PanelOptions", "TftOptions", "zoom"])]
    direct: bool,
    /// The display's dots for each of the chip's, each way [default: as many as fit and keep up]
    #[arg(long, value_name = "N")]
    zoom: Option<usize>,
    #[command(flatten)]
    panel: PanelOptions,
    #[command(flatten)]
    tft: TftOptions,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "STN panel")]
struct PanelOptions {
    /// Drives an STN module of this many dots, up to 640x240 [default: 160x80, or 160x128 for a taller chip]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    panel: Option<Option<(usize, usize)>>,
    /// Its data pins: 1 or 4 [default: 4]
    #[arg(long, value_name = "N")]
    data_bits: Option<usize>,
    /// D0 is the leftmost of four dots, and not D3
    #[arg(long)]
    d0_leftmost: bool,
    /// Flips M every N rows [default: once a frame]
    #[arg(long, value_name = "N")]
    inversion: Option<usize>,
    /// CL2 [default: 2MHz for four data bits, 400kHz for one, or the least that keeps up]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    shift_clock: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "TFT module")]
#[group(conflicts_with = "PanelOptions", requires = "tft")]
struct TftOptions {
    /// Drives an SPI colour module with this controller
    #[arg(long, value_parser = CONTROLLER, value_name = "CONTROLLER")]
    tft: Option<TftController>,
    /// Its pixels, long side first [default: 320x240]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    tft_size: Option<(usize, usize)>,
    /// Shows this drawing of your glass, and not the plain dots
    #[arg(long = "glass", value_name = "FILE.svg", value_parser = input_file())]
    drawing: Option<PathBuf>,
    /// The colour of a lit dot [default: 162028]
    #[arg(long, value_name = "RRGGBB", value_parser = colour)]
    ink: Option<[u8; 3]>,
    /// The colour of the rest [default: B2C49C]
    #[arg(long, value_name = "RRGGBB", value_parser = colour)]
    paper: Option<[u8; 3]>,
    /// The most for SCK [default: 15MHz for the st7789, 10MHz for the ili9341]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    spi_clock: Option<f64>,
    /// For a module that shows the picture upside down
    #[arg(long)]
    tft_turn: bool,
    /// For one that shows a negative
    #[arg(long)]
    tft_invert: bool,
    /// For one that shows red for blue
    #[arg(long)]
    tft_swap: bool,
}

impl GlassOptions {
    pub fn names_a_port(&self) -> bool {
        self.direct || self.panel.panel.is_some() || self.tft.tft.is_some()
    }

    pub fn describes_a_port(&self) -> bool {
        self.zoom.is_some() || self.panel != PanelOptions::default()
    }

    pub fn names_an_oscillator(&self) -> bool {
        self.osc.is_some()
    }

    fn panel(&self, usual: Glass) -> Panel {
        let usual =
            if let Glass::Panel(panel) = usual { (panel.width, panel.height) } else { (160, 80) };
        let (options, (width, height)) = (&self.panel, self.panel.panel.flatten().unwrap_or(usual));
        let mut panel = Panel::new(width, height);
        (panel.data_bits, panel.d0_leftmost, panel.zoom) =
            (options.data_bits.unwrap_or(panel.data_bits), options.d0_leftmost, self.zoom);
        (panel.inversion_rows, panel.shift_hz) = (options.inversion, options.shift_clock);
        panel
    }

    fn tft(&self) -> Option<Tft> {
        let (options, mut tft) = (&self.tft, Tft::new(self.tft.tft?));
        (tft.width, tft.height) = options.tft_size.unwrap_or((tft.width, tft.height));
        (tft.ink, tft.paper) = (options.ink.unwrap_or(tft.ink), options.paper.unwrap_or(tft.paper));
        (tft.zoom, tft.spi_hz) = (self.zoom, options.spi_clock);
        (tft.turned, tft.inverted, tft.swapped) =
            (options.tft_turn, options.tft_invert, options.tft_swap);
        Some(tft)
    }

    /// It prints the notes on the drawing.
    pub fn build(&self, chip: AnyChip) -> Result<Build, InputError> {
        let mut build = Build::new(chip);
        build.glass =
            if self.direct { Glass::Direct } else { Glass::Panel(self.panel(build.glass)) };
        (build.tft, build.oscillator_hz) = (self.tft(), self.osc.unwrap_or(build.oscillator_hz));
        if let Some(file) = &self.tft.drawing {
            let drawing = Drawing::load(file, chip)?;
            drawing
                .notes
                .iter()
                .for_each(|note| console::warn(format_args!("note: {}: {note}", file.display())));
            build.face = Some(drawing.face);
        }
        Ok(build)
    }
}
