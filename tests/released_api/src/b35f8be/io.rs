//! `hd667xx-io`.

use crate::shapes::Auto;
use hd667xx_io::Error;
use hd667xx_io::input::{InputError, decode_text, quoted, read_bytes, utf16_flavour};
use hd667xx_io::output::{OutputFile, refuse_clashes, refuse_other_format, unwritable, write};
use hd667xx_io::tools::{ToolError, Workshop, attempt, require, run};
use std::fmt::{Debug, Display};
use std::path::Path;
use std::process::Command;

same!(Error, hd667xx_testbench::Error);
same!(InputError, hd667xx_waveforms::input::InputError);
same!(OutputFile, hd667xx_waveforms::output::OutputFile);
functions! {
    decode_text: fn(&[u8]) -> String;
    quoted: fn(&str) -> String;
    read_bytes: fn(&Path, u64) -> Result<Vec<u8>, InputError>;
    utf16_flavour: fn(&[u8]) -> Option<&'static encoding_rs::Encoding>;
    refuse_other_format: fn(&Path, &str) -> Result<(), InputError>;
    unwritable: fn(&Path, &std::io::Error) -> InputError;
    attempt: fn(&mut Command) -> Result<(bool, String), ToolError>;
    require: fn(&[&str]) -> Result<(), ToolError>;
    run: fn(&mut Command) -> Result<String, ToolError>;
}
fn call_refuse_clashes<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), InputError> {
    refuse_clashes(inputs, outputs)
}
fn call_write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), InputError> {
    write(path, bytes)
}

variants! { ToolError =>
    Missing { program: String }, LeftOut { feature: &'static str },
    Failed { program: String, cause: String }, ..
}
implements!(ToolError: Clone, Debug, PartialEq, Eq, Display, std::error::Error, Auto);
implements!(Error: From<ToolError>);
functions! {
    ToolError::not_started: fn(&Command, &std::io::Error) -> ToolError;
    ToolError::failure: fn(&Command, &str) -> ToolError;
}

implements!(Workshop: Auto);
functions! {
    Workshop::new: fn(&[(&str, &str)]) -> Result<Workshop, Error>;
    Workshop::path: fn(&Workshop) -> &Path;
    Workshop::read: fn(&Workshop, &str) -> Result<Vec<u8>, Error>;
    Workshop::read_text: fn(&Workshop, &str) -> Result<String, Error>;
    Workshop::command: fn(&Workshop, &str) -> Command;
}
fn workshop_write(it: &Workshop, name: &str, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    Workshop::write(it, name, contents)
}
