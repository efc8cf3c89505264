use crate::console;
use crate::options::{CHIP, FILE_LIMIT, font_error, input_file};
use hd667xx_chips::AnyChip;
use hd667xx_font::convert::{self, Converted};
use hd667xx_io::Error;
use hd667xx_io::input::{InputError, decode_text, extension, peek_bytes, read_bytes};
use hd667xx_io::output::OutputFile;
use std::io::Write;
use std::path::{Path, PathBuf};

const SIGNATURE: &str =
    "\n// `hd667xx font` replaces this file only if the CRC of the lines above is still ";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hd667xx font --out sheet.png           the built-in font, to look at or to paint in
  hd667xx font sheet.png --out mine.bin  an image for --font
  hd667xx font 5x8.bdf --chip hd66704 --out mine.bin")]
pub struct Font {
    /// A .bdf font, a .png sheet, .txt art or an EPROM image [default: the built-in font]
    #[arg(value_parser = input_file())]
    input: Option<PathBuf>,
    /// By extension: a .png sheet, .txt art, or a .bin EPROM image
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The chip, whose cells are five dots wide on the hd66704 and six on the others
    #[arg(long, value_parser = CHIP, default_value = "hd66726")]
    chip: AnyChip,
}

/// The extension, or for a pipe the one that suits its content.
fn format_of(file: &Path, bytes: &[u8]) -> String {
    if file.extension().is_some() {
        return extension(file);
    }
    let text = decode_text(bytes);
    let is_text = !text.contains(|c: char| c.is_control() && !c.is_whitespace());
    String::from(match bytes {
        [0x89, b'P', b'N', b'G', ..] => "png",
        _ if text.trim_start().starts_with("STARTFONT") => "bdf",
        _ if is_text && bytes.len() != hd667xx_font::EPROM_BYTES => "txt",
        _ => "bin",
    })
}

fn load(file: &Path, cell_width: usize) -> Result<Converted, InputError> {
    let bytes = read_bytes(file, FILE_LIMIT)?;
    let converted = match format_of(file, &bytes).as_str() {
        "bdf" => convert::from_bdf(&decode_text(&bytes), cell_width),
        "png" => convert::from_sheet(&bytes, cell_width),
        "txt" => convert::from_art(&decode_text(&bytes)),
        _ => convert::from_eprom(&bytes).map(|image| Converted { image, notes: Vec::new() }),
    };
    converted.map_err(|error| font_error(file, error))
}

/// Art that has been edited looks like any other, so its last line says what it was.
fn signed(art: String) -> String {
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(art.as_bytes());
    format!("{art}{SIGNATURE}{checksum:08X}.\n")
}

/// Whether a file is as this command wrote it, so that it holds nobody's work.
fn is_unedited(file: &[u8], extension: &str) -> bool {
    match extension {
        _ if file.is_empty() => true,
        "png" => {
            convert::from_sheet(file, 6).is_ok_and(|font| convert::to_sheet(&font.image) == file)
        }
        "txt" => {
            let text = decode_text(file);
            let is_signed = |(art, _): (&str, _)| signed(art.into()) == text;
            text.rsplit_once(SIGNATURE).is_some_and(is_signed)
                || text == convert::to_art(&hd667xx_font::BUILT_IN)
        }
        _ => file.len() == hd667xx_font::EPROM_BYTES,
    }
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
        let built_in =
            || Ok(Converted { image: Box::new(hd667xx_font::BUILT_IN), notes: Vec::new() });
        let Converted { image, notes } = self
            .input
            .as_ref()
            .map_or_else(built_in, |file| load(file, self.chip.spec().cell_width))?;
        let bytes = match extension(&self.out).as_str() {
            "png" => convert::to_sheet(&image),
            "txt" => signed(convert::to_art(&image)).into_bytes(),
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
        let file = OutputFile::create(&self.out)?;
        let is_kept = |old: Vec<u8>| old == bytes || is_unedited(&old, &extension(&self.out));
        if self.out.is_file() && !peek_bytes(&self.out, FILE_LIMIT).is_ok_and(is_kept) {
            let message = "it has been edited, or is not from this command; choose another name, or remove it first";
            return Err(InputError::new(message).in_file(&self.out).into());
        }
        Ok(file.finish(|file| file.write_all(&bytes))?)
    }
}
