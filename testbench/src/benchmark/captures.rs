//! The decoder beside sigrok's SPI decoder, on the same VCD.

use crate::playback::{self, CaptureOptions, Listener, Options};
use crate::tools::{self, Workshop};
use crate::{Error, Transfer};
use hd667xx_waveforms::output::OutputFile;
use std::io::{self, Write};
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

struct ByteCount(usize);

impl Listener for ByteCount {
    fn transfer(&mut self, transfer: &Transfer) {
        self.0 += transfer.bytes.len();
    }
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

/// Makes a serial capture of about `size` bytes, and decodes it.
pub fn decoding(size: u64, with_sigrok: bool) -> Result<Decoding, Error> {
    let (workshop, mut transfers) = (Workshop::new(&[])?, 0);
    let path = workshop.path().join("capture.vcd");
    OutputFile::create(&path)?
        .finish(|file| write_capture(file, size).map(|count| transfers = count))?;
    let check = |who: &str, found: usize, expected: usize| {
        if found == expected {
            Ok(())
        } else {
            Err(Error::Failed(format!("{who} found {found} of {expected} bytes")))
        }
    };

    let (started, mut count) = (Instant::now(), ByteCount(0));
    playback::decode(
        &path,
        &CaptureOptions::default(),
        &hd667xx_font::BUILT_IN,
        &Options::default(),
        &mut count,
    )?;
    let seconds = started.elapsed().as_secs_f64();
    check("decode", count.0, 16 * transfers)?;
    let sigrok = || {
        let (started, decoder) = (Instant::now(), "spi:clk=SCK:mosi=MOSI:cs=CS:cpol=1:cpha=1");
        let printed = tools::run(workshop.command("sigrok-cli").args([
            "-I",
            "vcd",
            "-i",
            "capture.vcd",
            "-P",
            decoder,
            "-A",
            "spi=mosi-data",
        ]))?;
        let seconds = started.elapsed().as_secs_f64();
        check(
            "sigrok-cli",
            printed.lines().filter(|line| line.starts_with("spi-1:")).count(),
            17 * transfers,
        )
        .map(|()| seconds)
    };
    Ok(Decoding {
        bytes: path.metadata().map_or(size, |file| file.len()),
        seconds,
        sigrok_seconds: with_sigrok.then(sigrok),
    })
}
