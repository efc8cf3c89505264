use super::ports::GlassOptions;
use crate::console::{self, say};
use crate::options::{CHIP, FontOption, Named};
use hd667xx_chips::AnyChip;
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_io::output::{self, OutputFile};
use hd667xx_synth::{CoreFiles, CpuBus, Export};
use hd667xx_testbench::script;
use std::io::Write;
use std::path::{Path, PathBuf};

const HOST: Named<CpuBus> = Named("CPU bus", CpuBus::ALL, CpuBus::name);

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hd667xx verilog --chip hd66726 --out hd66726.v
  hd667xx verilog --chip hd66704 --font mine.bin --out ip/hd66704.v --core ip/hd66704.core
  hd667xx verilog --chip hd66726 --tft st7789 --clock 25MHz --out hd66726_tft.v
  hd667xx verilog --chip hd66726 --host wishbone --clock 50MHz --out lcd.v --header lcd.h --sdc lcd.sdc")]
pub struct Verilog {
    /// The chip
    #[arg(long, value_parser = CHIP, default_value = "hd66726")]
    chip: AnyChip,
    /// The Verilog file
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Puts the chip on a CPU's bus, with its oscillator
    #[arg(long, value_parser = HOST, value_name = "BUS")]
    host: Option<CpuBus>,
    /// Also writes that top's registers and the chip's instructions, for C
    #[arg(long, value_name = "FILE.h", requires = "host")]
    header: Option<PathBuf>,
    /// Also writes the timing constraints
    #[arg(long, value_name = "FILE")]
    sdc: Option<PathBuf>,
    /// Also writes a FuseSoC core file, in the other files' folder or above it
    #[arg(long, value_name = "FILE.core")]
    core: Option<PathBuf>,
    /// One module, but for the memories, and not one for each block
    #[arg(long)]
    flat: bool,
    /// No initial values, for an ASIC or an FPGA without them; the input `por_n` takes their place
    #[arg(long)]
    no_init: bool,
    #[command(flatten)]
    font: FontOption,
    /// The frequency of `clk`, for the oscillator, the bus times and the constraints [default: 100MHz]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    clock: Option<f64>,
    #[command(flatten)]
    glass: GlassOptions,
}

/// The path from the core file's folder to `file`.
fn beside(core: &Path, file: &Path) -> Result<String, InputError> {
    let [file, folder] =
        [file, &core.with_file_name(".")].map(|path| std::path::absolute(path).unwrap_or_default());
    let outside = |_| {
        InputError::new("FuseSoC takes files only from the core file's folder and below; move it beside the Verilog, the header and the constraints").in_file(core)
    };
    Ok(hd667xx_io::input::portable(file.strip_prefix(&folder).map_err(outside)?))
}

impl Verilog {
    fn export(&self) -> Result<Export, InputError> {
        let has_port = self.glass.names_a_port();
        if !has_port && self.glass.describes_a_port() {
            return Err(InputError::new(
                "these options are a display's; add --panel, --direct or --tft",
            ));
        } else if !has_port && self.host.is_none() && self.glass.names_an_oscillator() {
            return Err(InputError::new(
                "the core by itself has no oscillator; add --host, --panel, --direct or --tft",
            ));
        }
        let mut build = self.glass.build(self.chip)?;
        (build.font, build.clock_hz) = (self.font.load()?, self.clock.unwrap_or(build.clock_hz));
        let mut export = Export::new(build);
        (export.has_port, export.host, export.states_times) =
            (has_port, self.host, self.clock.is_some());
        (export.flat, export.no_init) = (self.flat, self.no_init);
        Ok(export)
    }

    fn core_file(&self, export: &Export, core: &Path) -> Result<String, InputError> {
        let optional =
            |file: &Option<PathBuf>| file.as_ref().map(|file| beside(core, file)).transpose();
        let (verilog, sdc, header) =
            (beside(core, &self.out)?, optional(&self.sdc)?, optional(&self.header)?);
        let mut files = CoreFiles::default();
        (files.verilog, files.sdc, files.header) = (&verilog, sdc.as_deref(), header.as_deref());
        Ok(export.fusesoc_core(files))
    }

    pub fn run(self) -> Result<(), Error> {
        let export = self.export()?;
        export.notes()?.iter().for_each(|note| console::warn(format_args!("note: {note}")));
        output::refuse_other_format(&self.out, "v")?;
        self.header.iter().try_for_each(|file| output::refuse_other_format(file, "h"))?;
        self.sdc.iter().try_for_each(|file| output::refuse_other_format(file, "sdc"))?;

        let mut texts = vec![(&self.out, export.verilog()?)];
        texts.extend(self.header.as_ref().zip(export.header()));
        if let Some(file) = &self.sdc {
            texts.push((file, export.sdc()?));
        }
        if let Some(file) = &self.core {
            texts.push((file, self.core_file(&export, file)?));
        }
        output::refuse_clashes([], texts.iter().map(|(file, _)| file.as_path()))?;
        // If one cannot be written, none is.
        let files = texts
            .iter()
            .map(|(file, _)| OutputFile::create(file))
            .collect::<Result<Vec<_>, _>>()?;
        for (file, (_, text)) in files.into_iter().zip(&texts) {
            file.finish(|file| file.write_all(text.as_bytes()))?;
        }
        if let Some(times) = export.bus_times().filter(|_| export.states_times && !export.has_port)
        {
            say(times.trim_end());
        }
        Ok(())
    }
}
