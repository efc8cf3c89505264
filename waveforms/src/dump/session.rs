//! Writes a waveform as a sigrok session, which PulseView opens. That has only single lines, and a
//! sample of all of them at every tick.

use super::kind::{Kind, Variable};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// The period of the cores' `clk`, in nanoseconds.
const TICK: u64 = 10;
/// PulseView keeps every sample in memory, and these are 4 GB.
const MOST_SAMPLES: u64 = 1_000_000_000;
/// The samples in one file of the archive: 4 MiB, as sigrok's own have.
const PART: usize = 1 << 20;
/// The pins that a session has, which fit in 32 lines. `seg` and `com` are too wide.
const PINS: [&str; 15] = [
    "reset_n",
    "cs_n",
    "rs",
    "e_wr_scl",
    "rw_rd_sda",
    "db",
    "im",
    "kst_n",
    "irq_n",
    "port",
    "osc",
    "drive",
    "frame",
    "m",
    "amp",
];

pub struct Session {
    /// Its index is written last, so it is drafted in a file that can seek.
    archive: ZipWriter<BufWriter<File>>,
    /// By variable: its first line and its width, if it has lines.
    lines: Vec<Option<(usize, usize)>>,
    sample: u32,
    samples: u64,
    part: Vec<[u8; 4]>,
    parts: u32,
}

fn options() -> SimpleFileOptions {
    SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(1))
}

impl Session {
    pub fn new(comment: &str, variables: &[Variable]) -> io::Result<Session> {
        let (mut names, mut lines) = (Vec::new(), Vec::new());
        for Variable { scopes, name, kind } in variables {
            let (Kind::Wire(width), [_], true) = (*kind, &scopes[..], PINS.contains(name)) else {
                lines.push(None);
                continue;
            };
            lines.push(Some((names.len(), width)));
            names.extend(
                (0..width).map(|bit| {
                    if width == 1 { name.to_string() } else { format!("{name}[{bit}]") }
                }),
            );
        }
        let mut archive = ZipWriter::new(BufWriter::new(tempfile::tempfile()?));
        archive.start_file("version", options())?;
        archive.write_all(b"2")?;
        archive.start_file("metadata", options())?;
        writeln!(
            archive,
            "# {comment}\n[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1"
        )?;
        writeln!(
            archive,
            "total probes={}\nsamplerate={} MHz\ntotal analog=0",
            names.len(),
            1000 / TICK
        )?;
        for (line, name) in (1..).zip(names) {
            writeln!(archive, "probe{line}={name}")?;
        }
        writeln!(archive, "unitsize=4")?;
        Ok(Session { archive, lines, sample: 0, samples: 0, part: Vec::new(), parts: 0 })
    }

    /// Holds the present levels until this time.
    pub fn advance(&mut self, nanoseconds: u64) -> io::Result<()> {
        if nanoseconds / TICK > MOST_SAMPLES {
            return Err(io::Error::new(
                io::ErrorKind::FileTooLarge,
                "a sigrok session holds at most 10 s, and this lasts longer, so write .vcd or .fst",
            ));
        }
        self.fill(nanoseconds / TICK)
    }

    fn fill(&mut self, samples: u64) -> io::Result<()> {
        while self.samples < samples {
            let count = (samples - self.samples).min((PART - self.part.len()) as u64);
            self.part.resize(self.part.len() + count as usize, self.sample.to_le_bytes());
            self.samples += count;
            if self.part.len() == PART {
                self.write_part()?;
            }
        }
        Ok(())
    }

    fn write_part(&mut self) -> io::Result<()> {
        self.parts += 1;
        self.archive.start_file(format!("logic-1-{}", self.parts), options())?;
        self.archive.write_all(self.part.as_flattened())?;
        self.part.clear();
        Ok(())
    }

    pub fn set(&mut self, variable: usize, value: u64) {
        if let Some((first, width)) = self.lines[variable] {
            let mask = ((1 << width) - 1) << first;
            self.sample = self.sample & !mask | (value as u32) << first & mask;
        }
    }

    pub fn finish(mut self, out: &mut impl Write) -> io::Result<()> {
        self.fill(self.samples + 1)?;
        if !self.part.is_empty() {
            self.write_part()?;
        }
        let mut draft = self.archive.finish()?.into_inner()?;
        draft.rewind()?;
        io::copy(&mut draft, out).map(drop)
    }
}
