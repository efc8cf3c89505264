//! The decoder beside sigrok's SPI decoder, on the same VCD.

use super::workload::{REPEATS, best_of};
use crate::playback::{self, CaptureOptions, Listener, Options};
use crate::tools::{self, Workshop};
use crate::{Error, Transfer};
use hd667xx_io::output::OutputFile;
use std::io::{self, BufWriter, PipeWriter, Write};
use std::path::Path;
use std::time::Instant;

/// How fast a capture was decoded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoding {
    /// The size of the capture.
    pub bytes: u64,
    /// The seconds that `decode` took.
    pub seconds: f64,
    /// The seconds that sigrok-cli took, if it was asked for.
    pub sigrok_seconds: Option<Result<f64, Error>>,
}

/// Prints the traffic as the command does, and counts its bytes.
struct Printer(BufWriter<PipeWriter>, usize);

impl Listener for Printer {
    fn transfer(&mut self, transfer: &Transfer) {
        if writeln!(self.0, "{}", transfer.to_text(0)).is_ok() {
            self.1 += transfer.bytes.len();
        }
    }
}

/// Decodes the capture into a pipe that another thread reads, as sigrok-cli's is. Returns its bytes.
fn decode_and_print(path: &Path) -> Result<usize, Error> {
    let (mut reader, writer) =
        io::pipe().map_err(|error| Error::Failed(format!("cannot make a pipe: {error}")))?;
    std::thread::scope(|scope| {
        scope.spawn(move || io::copy(&mut reader, &mut io::sink()));
        let mut printer = Printer(BufWriter::new(writer), 0);
        playback::decode(
            path,
            &CaptureOptions::default(),
            &hd667xx_font::BUILT_IN,
            &Options::default(),
            &mut printer,
        )?;
        Ok(printer.1)
    })
}

/// Lines of text at 500 kHz. Two samples a bit is the least, and so the kindest to sigrok, whose
/// work grows with the samples. Returns the transfers.
fn write_capture(file: &mut impl Write, size: u64) -> io::Result<usize> {
    let names = "$var wire 1 c SCK $end\n$var wire 1 d MOSI $end\n$var wire 1 s CS $end\n";
    write!(
        file,
        "$timescale 1 us $end\n$scope module analyser $end\n{names}$upscope $end\n$enddefinitions $end\n#0 1c 1d 1s\n"
    )?;
    let (mut time, mut written, mut transfers) = (0u64, 0, 0);
    while written < size {
        let mut text = String::new();
        let mut sample = |changes: &str| {
            time += 1;
            text += &format!("#{time} {changes}\n");
        };
        sample("0s");
        for byte in b"\x72A line of text. " {
            for bit in (0..8).rev() {
                sample(if byte >> bit & 1 == 0 { "0c 0d" } else { "0c 1d" });
                sample("1c");
            }
        }
        sample("1s");
        file.write_all(text.as_bytes())?;
        (written, transfers) = (written + text.len() as u64, transfers + 1);
    }
    writeln!(file, "#{}", time + 10).map(|()| transfers)
}

/// Makes a serial capture of about `size` bytes, and decodes it: once, or beside sigrok, as often
/// as that. Both print what they find.
pub fn decoding(size: u64, with_sigrok: bool) -> Result<Decoding, Error> {
    let (workshop, mut transfers) = (Workshop::new(&[])?, 0);
    let path = workshop.path().join("capture.vcd");
    OutputFile::create(&path)?
        .finish(|file| write_capture(file, size).map(|count| transfers = count))?;
    let time = |who: &str, expected: usize, decode: &dyn Fn() -> Result<usize, Error>| {
        let quickest = best_of(if with_sigrok { REPEATS } else { 1 }, || {
            let started = Instant::now();
            match decode()? {
                found if found == expected => Ok(started.elapsed()),
                found => Err(Error::Failed(format!("{who} found {found} of {expected} bytes"))),
            }
        });
        quickest.map(|time| time.as_secs_f64())
    };
    let sigrok = || {
        let arguments =
            "-I vcd -i capture.vcd -P spi:clk=SCK:mosi=MOSI:cs=CS:cpol=1:cpha=1 -A spi=mosi-data";
        let printed = tools::run(workshop.command("sigrok-cli").args(arguments.split(' ')))?;
        Ok(printed.lines().filter(|line| line.starts_with("spi-1:")).count())
    };
    Ok(Decoding {
        bytes: path.metadata().map_or(size, |file| file.len()),
        seconds: time("decode", 16 * transfers, &|| decode_and_print(&path))?,
        // It lists the start bytes too.
        sigrok_seconds: with_sigrok.then(|| time("sigrok-cli", 17 * transfers, &sigrok)),
    })
}
