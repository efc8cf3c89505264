use crate::options::{CHIP, FontOption};
use hd667xx_chips::Chip;
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_io::output::{self, OutputFile};
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hd667xx verilog --chip hd66726 --out hd66726.v
  hd667xx verilog --chip hd66704 --font mine.bin --out ip/hd66704.v --core ip/hd66704.core")]
pub struct Verilog {
    /// The chip
    #[arg(long, value_parser = CHIP, default_value = "hd66726")]
    chip: Chip,
    /// The Verilog file
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Also writes a FuseSoC core file, in the Verilog's folder or above it
    #[arg(long, value_name = "FILE.core")]
    core: Option<PathBuf>,
    /// One module, but for the memories, and not one for each block
    #[arg(long)]
    flat: bool,
    #[command(flatten)]
    font: FontOption,
}

impl Verilog {
    pub fn run(self) -> Result<(), Error> {
        let font = self.font.load()?;
        output::refuse_other_format(&self.out, "v")?;
        output::refuse_clashes(
            self.font.file.as_deref(),
            [&self.out].into_iter().chain(&self.core).map(PathBuf::as_path),
        )?;
        let mut core = None;
        if let Some(path) = &self.core {
            let [verilog, folder] = [&self.out, &path.with_file_name(".")]
                .map(|path| std::path::absolute(path).unwrap_or_default());
            let outside = || {
                InputError::new("FuseSoC takes files only from the core file's folder and below; move it beside the Verilog").in_file(path)
            };
            let relative = verilog.strip_prefix(&folder).map_err(|_| outside())?;
            core = Some((
                OutputFile::create(path)?,
                hd667xx_hdl::fusesoc_core(self.chip, &relative.to_string_lossy()),
            ));
        }
        let export = if self.flat { hd667xx_hdl::flat_verilog } else { hd667xx_hdl::verilog };
        output::write(&self.out, export(self.chip, &font))?;
        Ok(core
            .map_or(Ok(()), |(file, text)| file.finish(|file| file.write_all(text.as_bytes())))?)
    }
}
