//! The formats of a waveform, behind one way to write them.

use super::kind::{Kind, Variable};
#[cfg(feature = "archives")]
use super::session::Session;
use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType,
    FstVarDirection, FstVarType, FstWriteError,
};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;
use vcd::{IdCode, TimescaleUnit, VarType};

/// FST's changes are kept in memory until there are this many bytes of them.
const FST_BLOCK: usize = 4 << 20;

/// A waveform's format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text, which every viewer reads.
    #[default]
    Vcd,
    /// GTKWave's compressed format.
    Fst,
    /// A sigrok session, for PulseView. It has the pins but for `seg` and `com`, at 100 MHz.
    Sigrok,
}

impl Format {
    /// FST if the name ends in `.fst`, a session if in `.sr`, and else VCD.
    pub fn of(path: &Path) -> Self {
        let ending = path.extension().unwrap_or_default();
        let is_named = |format: &Format| ending.eq_ignore_ascii_case(format.extension());
        [Format::Fst, Format::Sigrok].into_iter().find(is_named).unwrap_or_default()
    }

    /// The usual ending of a file's name.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Vcd => "vcd",
            Format::Fst => "fst",
            Format::Sigrok => "sr",
        }
    }
}

/// A line of a header.
enum Entry<'a> {
    Enter(&'a str),
    Leave,
    Variable(&'a str, Kind),
}

fn entries<'a>(variables: &[Variable<'a>]) -> Vec<Entry<'a>> {
    let (mut entries, mut open): (_, &[&str]) = (Vec::new(), &[]);
    for Variable { scopes, name, kind } in variables {
        let shared = open.iter().zip(scopes).take_while(|(a, b)| a == b).count();
        entries.extend(open[shared..].iter().map(|_| Entry::Leave));
        entries.extend(scopes[shared..].iter().map(|scope| Entry::Enter(scope)));
        entries.push(Entry::Variable(name, *kind));
        open = scopes;
    }
    entries.extend(open.iter().map(|_| Entry::Leave));
    entries
}

enum Body {
    /// With the code of each variable.
    Vcd(Vec<String>),
    /// FST's header is completed last, so it is drafted in a file that can seek.
    Fst(Box<FstBodyWriter<BufWriter<File>>>, Vec<FstSignalId>),
    #[cfg(feature = "archives")]
    Sigrok(Box<Session>),
}

/// A waveform that is being written. Its variables go by their place in the header.
pub struct WaveFile<W> {
    out: W,
    body: Body,
    kinds: Vec<Kind>,
    /// In nanoseconds.
    stamped: Option<u64>,
    digits: Vec<u8>,
}

fn io_error(error: FstWriteError) -> io::Error {
    match error {
        FstWriteError::Io(error) => error,
        other => io::Error::other(other),
    }
}

fn vcd_header(out: impl Write, comment: &str, entries: &[Entry]) -> io::Result<Body> {
    let (mut writer, mut codes) = (vcd::Writer::new(out), Vec::<IdCode>::new());
    writer.comment(comment)?;
    writer.timescale(1, TimescaleUnit::NS)?;
    for entry in entries {
        let range = |width| (width > 1).then(|| vcd::ReferenceIndex::Range(width as i32 - 1, 0));
        match *entry {
            Entry::Enter(scope) => writer.add_module(scope)?,
            Entry::Leave => writer.upscope()?,
            Entry::Variable(name, kind) => codes.push(match kind {
                Kind::Wire(bits) => writer.add_var(VarType::Wire, bits as u32, name, range(bits)),
                Kind::Register(bits) => {
                    writer.add_var(VarType::Reg, bits as u32, name, range(bits))
                }
                Kind::Real => writer.add_var(VarType::Real, 64, name, None),
                Kind::Text(_) => writer.add_var(VarType::String, 1, name, None),
            }?),
        }
    }
    writer.enddefinitions()?;
    Ok(Body::Vcd(codes.iter().map(IdCode::to_string).collect()))
}

fn fst_header(comment: &str, entries: &[Entry]) -> Result<Body, FstWriteError> {
    let info = FstInfo {
        start_time: 0,
        timescale_exponent: -9,
        version: comment.into(),
        date: String::new(),
        file_type: FstFileType::Verilog,
    };
    let mut header = FstHeaderWriter::new(BufWriter::new(tempfile::tempfile()?), &info)?;
    let mut ids = Vec::new();
    for entry in entries {
        match *entry {
            Entry::Enter(scope) => header.scope(scope, "", FstScopeType::Module)?,
            Entry::Leave => header.up_scope()?,
            Entry::Variable(name, kind) => {
                let (bits, kind) = match kind {
                    Kind::Wire(bits) => (bits, FstVarType::Wire),
                    Kind::Register(bits) => (bits, FstVarType::Reg),
                    Kind::Real => (0, FstVarType::Real),
                    Kind::Text(characters) => (8 * characters, FstVarType::Reg),
                };
                let (name, signal) = match bits {
                    0 => (name.into(), FstSignalType::real()),
                    1 => (name.into(), FstSignalType::bit_vec(1)),
                    _ => (format!("{name} [{}:0]", bits - 1), FstSignalType::bit_vec(bits as u32)),
                };
                ids.push(header.var(name, signal, kind, FstVarDirection::Implicit, None)?);
            }
        }
    }
    Ok(Body::Fst(Box::new(header.finish()?), ids))
}

impl<W: Write> WaveFile<W> {
    pub fn new(
        mut out: W,
        format: Format,
        comment: &str,
        variables: &[Variable],
    ) -> io::Result<Self> {
        let body = match format {
            Format::Vcd => vcd_header(&mut out, comment, &entries(variables))?,
            Format::Fst => fst_header(comment, &entries(variables)).map_err(io_error)?,
            #[cfg(not(feature = "archives"))]
            Format::Sigrok => {
                return Err(io::Error::other("that needs the Cargo feature `archives`"));
            }
            #[cfg(feature = "archives")]
            Format::Sigrok => Body::Sigrok(Box::new(Session::new(comment, variables)?)),
        };
        let kinds = variables.iter().map(|variable| variable.kind).collect();
        Ok(WaveFile { out, body, kinds, stamped: None, digits: Vec::new() })
    }

    /// The changes that follow are at this time, or at the latest so far.
    pub fn stamp(&mut self, nanoseconds: u64) -> io::Result<()> {
        if self.stamped.is_some_and(|stamped| stamped >= nanoseconds) {
            return Ok(());
        }
        self.stamped = Some(nanoseconds);
        match &mut self.body {
            Body::Vcd(_) => vcd::Writer::new(&mut self.out).timestamp(nanoseconds),
            Body::Fst(body, _) => {
                if body.size() > FST_BLOCK {
                    body.flush().map_err(io_error)?;
                }
                body.time_change(nanoseconds).map_err(io_error)
            }
            #[cfg(feature = "archives")]
            Body::Sigrok(session) => session.advance(nanoseconds),
        }
    }

    /// Writes `digits`. The vcd crate would write them one by one.
    fn change(&mut self, variable: usize, prefix: &str) -> io::Result<()> {
        match &mut self.body {
            Body::Vcd(codes) => {
                let gap = if prefix.is_empty() { "" } else { " " };
                let [prefix, gap, code] = [prefix, gap, &codes[variable]].map(str::as_bytes);
                [prefix, &self.digits, gap, code, b"\n"]
                    .iter()
                    .try_for_each(|part| self.out.write_all(part))
            }
            Body::Fst(body, ids) => {
                body.signal_change(ids[variable], &self.digits).map_err(io_error)
            }
            #[cfg(feature = "archives")]
            Body::Sigrok(_) => Ok(()),
        }
    }

    /// Sets a wire or a register to `words`, the lowest first, or to unknown.
    pub fn bits(&mut self, variable: usize, words: Option<&[u64]>) -> io::Result<()> {
        let (Kind::Wire(width) | Kind::Register(width)) = self.kinds[variable] else {
            return Ok(());
        };
        #[cfg(feature = "archives")]
        if let Body::Sigrok(session) = &mut self.body {
            session.set(variable, words.map_or(0, |words| words[0]));
            return Ok(());
        }
        let digit = |bit: usize| {
            words.map_or(b'x', |words| b'0' + (words[bit / 64] >> (bit % 64) & 1) as u8)
        };
        self.digits.clear();
        self.digits.extend((0..width).rev().map(digit));
        self.change(variable, if width == 1 { "" } else { "b" })
    }

    /// The same, but by name for a variable that holds `states`.
    pub fn value(
        &mut self,
        variable: usize,
        states: &[String],
        words: Option<&[u64]>,
    ) -> io::Result<()> {
        match words {
            value if states.is_empty() => self.bits(variable, value),
            None => self.text(variable, "x"),
            Some(value) => match states.get(value[0] as usize) {
                Some(name) => self.text(variable, name),
                None => self.text(variable, &value[0].to_string()),
            },
        }
    }

    fn text(&mut self, variable: usize, text: &str) -> io::Result<()> {
        self.digits.clear();
        match (&self.body, self.kinds[variable]) {
            (Body::Fst(..), Kind::Text(characters)) => {
                let padded = text.bytes().chain(std::iter::repeat(b' ')).take(characters);
                self.digits.extend(
                    padded.flat_map(|byte| (0..8).rev().map(move |bit| b'0' + (byte >> bit & 1))),
                );
            }
            _ => self.digits.extend(text.bytes()),
        }
        self.change(variable, "s")
    }

    pub fn real(&mut self, variable: usize, value: f64) -> io::Result<()> {
        self.digits.clear();
        match self.body {
            Body::Vcd(_) => write!(self.digits, "{value}")?,
            _ => self.digits.extend(value.to_le_bytes()),
        }
        self.change(variable, "r")
    }

    pub fn finish(mut self) -> io::Result<W> {
        match self.body {
            Body::Vcd(_) => {}
            Body::Fst(body, _) => {
                let mut draft = body.finish().map_err(io_error)?.into_inner()?;
                draft.rewind()?;
                io::copy(&mut draft, &mut self.out)?;
            }
            #[cfg(feature = "archives")]
            Body::Sigrok(session) => session.finish(&mut self.out)?,
        }
        self.out.flush()?;
        Ok(self.out)
    }
}
