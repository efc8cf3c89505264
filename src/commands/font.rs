use crate::console;
use crate::options::{CHIP, FILE_LIMIT, font_error};
use hd667xx_chips::Chip;
use hd667xx_font::convert::{self, Converted};
use hd667xx_io::Error;
use hd667xx_io::input::{InputError, decode_text, read_bytes};
use hd667xx_io::output;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hd667xx font --out sheet.png           the built-in font, to look at or to paint in
  hd667xx font sheet.png --out mine.bin  an image for --font
  hd667xx font 5x8.bdf --chip hd66704 --out mine.bin")]
pub struct Font {
    /// A .bdf font, a .png sheet, .txt art or an EPROM image [default: the built-in font]
    input: Option<PathBuf>,
    /// By extension: a .png sheet, .txt art, or a .bin EPROM image
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The chip, whose cells are five dots wide on the hd66704 and six on the others
    #[arg(long, value_parser = CHIP, default_value = "hd66726")]
    chip: Chip,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn load(file: &Path, cell_width: usize) -> Result<Converted, InputError> {
    let bytes = read_bytes(file, FILE_LIMIT)?;
    let converted = match extension(file).as_str() {
        "bdf" => convert::from_bdf(&decode_text(&bytes), cell_width),
        "png" => convert::from_sheet(&bytes, cell_width),
        "txt" => convert::from_art(&decode_text(&bytes)),
        _ => convert::from_eprom(&bytes).map(|image| Converted { image, notes: Vec::new() }),
    };
    converted.map_err(|error| font_error(file, error))
}

impl Font {
    pub fn run(self) -> Result<(), Error> {
        if !self.chip.spec().has_text() {
            return Err(InputError::new(format!(
                "the {} has no font, only graphics; leave out --chip",
                self.chip
            ))
            .into());
        }
        output::refuse_clashes(self.input.as_deref(), [self.out.as_path()])?;
        let built_in =
            || Ok(Converted { image: Box::new(hd667xx_font::BUILT_IN), notes: Vec::new() });
        let Converted { image, notes } = self
            .input
            .as_ref()
            .map_or_else(built_in, |file| load(file, self.chip.spec().cell_width))?;
        let bytes = match extension(&self.out).as_str() {
            "png" => convert::to_sheet(&image),
            "txt" => convert::to_art(&image).into_bytes(),
            "bin" | "rom" | "eprom" => image.to_vec(),
            _ => {
                return Err(InputError::new(
                    "the extension does not say what to write; use .bin, .png or .txt",
                )
                .in_file(&self.out)
                .into());
            }
        };
        notes.iter().for_each(|note| console::warn(format_args!("note: {note}")));
        Ok(output::write(&self.out, bytes)?)
    }
}
