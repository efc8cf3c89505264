//! A file or a stream, unpacked, and read from its start as often as that is needed.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use flate2::read::MultiGzDecoder;
use tempfile::SpooledTempFile;

use crate::input::InputError;

/// The most that is ever put into a temporary file.
const LARGEST_COPY: u64 = 1 << 30;
/// Of a stream, this much is kept in memory and not in a temporary file.
const IN_MEMORY: usize = 4 << 20;
/// An FST file that was compressed as a whole has a type and two lengths before its gzip stream.
const FST_WRAPPER: usize = 17;

pub fn unreadable(error: io::Error) -> InputError {
    InputError::new(match error.kind() {
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            format!("the archive is damaged ({error}); copy or export it again")
        }
        io::ErrorKind::Other => format!("cannot read it: {error}"),
        _ => format!("cannot read it: {error}; check the path"),
    })
}

/// How one reading of the file is going.
#[derive(Default)]
pub struct Progress {
    bytes: AtomicU64,
    is_cut_off: AtomicBool,
}

impl Progress {
    /// Of the file as it is stored.
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Relaxed)
    }

    /// Whether a compressed stream stopped before its end.
    pub fn is_cut_off(&self) -> bool {
        self.is_cut_off.load(Relaxed)
    }
}

/// Tells its [`Progress`] what it reads.
pub struct Counted<R>(R, Arc<Progress>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.bytes.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

impl<R: Seek> Seek for Counted<R> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }
}

/// Unpacks gzip. A file that is cut off ends at the cut, as a plain one does.
struct Gunzip(MultiGzDecoder<Box<dyn Read>>, Arc<Progress>);

impl Read for Gunzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).or_else(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                self.1.is_cut_off.store(true, Relaxed);
                Ok(0)
            }
            _ => Err(error),
        })
    }
}

/// A pipe, and a copy of what has come through it unless that grew too long.
struct Stream {
    reader: Box<dyn Read>,
    copy: Option<SpooledTempFile>,
    length: u64,
}

/// Reads a [`Stream`] from this place on.
struct Replay(Rc<RefCell<Stream>>, u64);

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Stream { reader, copy, length } = &mut *self.0.borrow_mut();
        let count = if self.1 < *length {
            let copy = copy.as_mut().ok_or_else(|| {
                io::Error::other("this stream is too long to be read twice, so save it as a file")
            })?;
            copy.seek(SeekFrom::Start(self.1))?;
            copy.read(buffer)?
        } else {
            let count = reader.read(buffer)?;
            *length += count as u64;
            // Once the `Input` is gone, nobody can ask for the start again.
            let is_wanted = Rc::strong_count(&self.0) > 1 && *length <= LARGEST_COPY;
            copy.take_if(|copy| !is_wanted || copy.write_all(&buffer[..count]).is_err());
            count
        };
        self.1 += count as u64;
        Ok(count)
    }
}

/// What a file holds, once it is unpacked.
pub enum Content {
    Text(Box<dyn Read>),
    Zip(Counted<File>),
    Fst(Counted<File>),
}

enum Origin {
    File(File),
    Stream(Rc<RefCell<Stream>>),
}

/// Where a capture comes from. A new reading of it ends the one before.
pub struct Input(Origin);

impl Input {
    pub fn file(file: File) -> Input {
        match file.metadata().is_ok_and(|metadata| metadata.is_file()) {
            true => Input(Origin::File(file)),
            false => Input::stream(Box::new(file)),
        }
    }

    pub fn stream(reader: Box<dyn Read>) -> Input {
        let copy = Some(SpooledTempFile::new(IN_MEMORY));
        Input(Origin::Stream(Rc::new(RefCell::new(Stream { reader, copy, length: 0 }))))
    }

    /// Starts a reading. The first bytes decide the format.
    pub fn read(&self) -> Result<(Content, Arc<Progress>), InputError> {
        let progress = Arc::default();
        Ok((self.unpack(&progress).map_err(unreadable)?, progress))
    }

    fn unpack(&self, progress: &Arc<Progress>) -> io::Result<Content> {
        let (stored, mut file): (Box<dyn Read>, _) = match &self.0 {
            Origin::File(file) => (Box::new(rewound(file)?), Some(file)),
            Origin::Stream(stream) => (Box::new(Replay(Rc::clone(stream), 0)), None),
        };
        let gunzip = |reader| peek(Gunzip(MultiGzDecoder::new(reader), Arc::clone(progress)));
        let (mut start, mut reader) = peek(Counted(stored, Arc::clone(progress)))?;
        if start.starts_with(b"\x1F\x8B") {
            ((start, reader), file) = (gunzip(reader)?, None);
        }
        if start.starts_with(b"\xFE\0\0\0") {
            reader.read_exact(&mut [0; FST_WRAPPER])?;
            ((start, reader), file) = (gunzip(reader)?, None);
        }
        let content = match start[..] {
            [b'P', b'K', 3, 4, ..] => Content::Zip,
            [0, 0, 0, 0, 0, 0, 0, 0x01, 0x49, ..] => Content::Fst,
            _ => return Ok(Content::Text(reader)),
        };
        // Both have their index at the end.
        Ok(content(match file {
            Some(file) => Counted(rewound(file)?, Arc::clone(progress)),
            None => Counted(copied(reader)?, Arc::default()),
        }))
    }
}

fn rewound(file: &File) -> io::Result<File> {
    let mut file = file.try_clone()?;
    file.rewind().map(|()| file)
}

/// The first bytes, and a reader that still begins with them.
fn peek(mut reader: impl Read + 'static) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut start = Vec::new();
    reader.by_ref().take(9).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

fn copied(reader: impl Read) -> io::Result<File> {
    let mut copy = tempfile::tempfile()?;
    if io::copy(&mut reader.take(LARGEST_COPY + 1), &mut copy)? > LARGEST_COPY {
        let advice = "it unpacks to more than the limit of 1 GiB, so unpack it into a file first";
        return Err(io::Error::other(advice));
    }
    rewound(&copy)
}
