//! `live`, from a pipe and in a pseudo-terminal.

mod pipe;
#[cfg(unix)]
mod terminal;

/// How long a test waits for an answer before it fails. It measures no speed.
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(120);

const ON: &str = "set NL=5 BT=2 AMP=1 D=1";
