//! Cuts a stream of any size into lines or words, in one buffer.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::input::unreadable;
use crate::input::{InputError, decode_text, quoted, utf16_flavour};

/// The longest line of a table, or word of a VCD.
const LONGEST: usize = 1 << 20;
/// How much is read at a time.
const BLOCK: usize = 1 << 16;

/// A text being read. The ranges that it returns are valid until the next one.
pub struct Text {
    reader: Box<dyn Read>,
    /// How much has come from the reader.
    length: u64,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    exhausted: bool,
    /// The line of the byte at `start`.
    next_line: usize,
    /// The line of the last line or word.
    line: usize,
    previous: u8,
}

impl Text {
    pub fn new(mut file: Box<dyn Read>) -> Result<Text, InputError> {
        let mut first = Vec::new();
        file.by_ref().take(BLOCK as u64).read_to_end(&mut first).map_err(unreadable)?;
        let utf16 = utf16_flavour(&first);
        if first.starts_with("\u{FEFF}".as_bytes()) {
            first.drain(..3);
        }
        let whole = Cursor::new(first).chain(file);
        let mut text = Text {
            reader: match utf16 {
                Some(_) => Box::new(
                    DecodeReaderBytesBuilder::new().encoding(utf16).strip_bom(true).build(whole),
                ),
                None => Box::new(whole),
            },
            length: 0,
            buffer: vec![0; 2 * BLOCK],
            start: 0,
            end: 0,
            exhausted: false,
            next_line: 1,
            line: 1,
            previous: b'\n',
        };
        while text.end < BLOCK && text.refill()? {}
        Ok(text)
    }

    /// Some of what has not been read yet.
    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// What follows the last word, and that word's line.
    pub fn after_word(&self) -> (&[u8], usize) {
        (self.ahead(), self.next_line)
    }

    /// Passes over `length` bytes of that, which end with a word in this `line`.
    pub fn skip_words(&mut self, length: usize, line: usize) {
        if length > 0 {
            (self.start, self.line, self.next_line) = (self.start + length, line, line);
        }
    }

    pub fn get(&self, range: Range<usize>) -> &[u8] {
        &self.buffer[range]
    }

    /// The bytes so far, once unpacked.
    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn line_number(&self) -> usize {
        self.line
    }

    /// An error at the last line or word.
    pub fn error(&self, message: impl Into<String>) -> InputError {
        InputError::new(message).at_line(self.line)
    }

    /// Whether the last line or word ran into the end of the file, and so may be incomplete.
    pub fn ran_out(&self) -> bool {
        self.exhausted && self.start == self.end
    }

    /// At the end of the file: whether its last line has a line end.
    pub fn ended_cleanly(&self) -> bool {
        self.next_line > self.line
    }

    /// The next line that has any bytes, without its end.
    #[inline]
    pub fn line(&mut self) -> Result<Option<Range<usize>>, InputError> {
        self.piece(|byte| matches!(byte, b'\n' | b'\r'), |rest| memchr::memchr2(b'\n', b'\r', rest))
    }

    /// The next run of bytes between white space.
    #[inline]
    pub fn word(&mut self) -> Result<Option<Range<usize>>, InputError> {
        self.piece(|byte| byte <= b' ', |rest| rest.iter().position(|&byte| byte <= b' '))
    }

    /// The rest of the line of the last word.
    pub fn rest_of_line(&mut self) -> Result<String, InputError> {
        let rest = self.piece(|_| false, |rest| memchr::memchr2(b'\n', b'\r', rest))?;
        Ok(rest.map(|rest| decode(self.get(rest))).unwrap_or_default())
    }

    #[inline(always)]
    fn piece(
        &mut self,
        is_gap: impl Fn(u8) -> bool,
        find_gap: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<Option<Range<usize>>, InputError> {
        loop {
            if self.start == self.end && !self.refill()? {
                return Ok(None);
            }
            let byte = self.buffer[self.start];
            if !is_gap(byte) {
                break;
            }
            self.next_line += usize::from(byte == b'\r' || byte == b'\n' && self.previous != b'\r');
            self.previous = byte;
            self.start += 1;
        }
        (self.line, self.previous) = (self.next_line, 0);
        let mut length = 0;
        loop {
            let gap = find_gap(&self.buffer[self.start + length..self.end]);
            length = gap.map_or(self.end - self.start, |gap| length + gap);
            if length > LONGEST {
                return Err(self.error(
                    "this line is longer than the limit of 1 MiB; is the file a VCD or CSV capture?",
                ));
            }
            if gap.is_some() || !self.refill()? {
                self.start += length;
                return Ok(Some(self.start - length..self.start));
            }
        }
    }

    /// Reads more, keeping what is unread. False at the end of the file.
    #[cold]
    fn refill(&mut self) -> Result<bool, InputError> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < self.end + BLOCK {
            self.buffer.resize(self.end + BLOCK, 0);
        }
        while !self.exhausted {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => {
                    (self.end, self.length) = (self.end + count, self.length + count as u64);
                    return Ok(true);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
        Ok(false)
    }
}

/// A piece of the file as a string.
pub fn decode(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| decode_text(bytes), str::to_owned)
}

/// A piece of the file, for a message.
pub fn quote(bytes: &[u8]) -> String {
    quoted(&decode(bytes))
}
