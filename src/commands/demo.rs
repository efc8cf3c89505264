use super::run::Printer;
use crate::console::{self, Progress};
use crate::options::{BUS, CHIP, Simulator};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_drawing::Drawing;
use hd667xx_io::output;
use hd667xx_testbench::script::{AnyOverrides, Script};
use hd667xx_testbench::{Error, playback};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  hd667xx demo\n  hd667xx demo --chip hd66741 --out pictures")]
pub struct Demo {
    /// The chip
    #[arg(long, value_parser = CHIP, default_value = "hd66726")]
    chip: AnyChip,
    /// The bus [default: serial]
    #[arg(long, value_parser = BUS)]
    bus: Option<Bus>,
    /// The folder for the pictures, the waveform and the review page
    #[arg(long, default_value = "hd667xx-demo", value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    simulator: Simulator,
}

impl Demo {
    pub fn run(self) -> Result<(), Error> {
        let script =
            Script::demo(self.chip, &AnyOverrides { bus: self.bus, ..AnyOverrides::NONE })?;
        let [png, gif, vcd, html, svg] = ["png", "gif", "vcd", "html", "svg"]
            .map(|end| self.out.join(self.chip.name()).with_extension(end));
        let mut options = playback::Options::default();
        (options.pictures, options.vcd, options.report) =
            (vec![png.clone(), gif.clone()], Some(vcd.clone()), Some(html.clone()));
        options.strict = true;
        let drawing = hd667xx_drawing::demo(self.chip);
        options.face = drawing
            .map(|text| Drawing::parse(text, self.chip))
            .transpose()?
            .map(|drawing| drawing.face);
        let summary = playback::run(
            &script,
            &self.simulator.design(self.chip)?,
            &options,
            &mut Printer(Progress::new()),
        )?;
        console::show_glass(&summary.shades);
        let mut files =
            vec![("picture", png), ("animation", gif), ("waveform", vcd), ("review page", html)];
        if let Some(text) = drawing {
            // One that is there may have been drawn on.
            if !svg.exists() {
                output::write(&svg, text)?;
            }
            files.push(("drawing", svg));
        }
        for (what, file) in files {
            console::say(format_args!("{what:>11}: {}", file.display()));
        }
        console::conclude(&summary.verdict)
    }
}
