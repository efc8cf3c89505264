//! What carries bytes to a board and back.

use crate::protocol::BAUD;
use hd667xx_io::input::InputError;
use serialport::{ClearBuffer, SerialPort};
use std::io::{self, ErrorKind};
use std::time::Duration;

pub trait Cable: Send {
    fn send(&mut self, bytes: &[u8], patience: Duration) -> io::Result<()>;

    /// Waits for at least one byte, and returns how many came; 0 if none did in time.
    fn receive(&mut self, bytes: &mut [u8], patience: Duration) -> io::Result<usize>;

    /// The time that has passed on a board that is only simulated.
    fn simulated_time(&self) -> Option<Duration> {
        None
    }
}

/// How this system names a board's serial port.
pub const PORT_NAMES: &str = if cfg!(target_os = "macos") {
    "If it has two ports, use the second, which is like /dev/cu.usbserial-XXXX1"
} else if cfg!(windows) {
    "If it has two ports, use the second, which is the higher COM number in Device Manager"
} else {
    "If it has two ports, use the second, such as /dev/ttyUSB1"
};

pub fn open(name: &str, timeout: Duration) -> Result<Box<dyn SerialPort>, InputError> {
    let opened = serialport::new(name, BAUD).timeout(timeout).open();
    opened.and_then(|port| port.clear(ClearBuffer::All).map(|()| port)).map_err(|error| {
        let advice = "Is the board plugged in, and may you use the port?";
        InputError::new(format!(
            "cannot open the port: {error}. {advice} {PORT_NAMES}. `--port simulated` needs no board"
        ))
        .in_file(name.as_ref())
    })
}

impl Cable for Box<dyn SerialPort> {
    fn send(&mut self, bytes: &[u8], patience: Duration) -> io::Result<()> {
        self.set_timeout(patience)?;
        self.write_all(bytes)
    }

    fn receive(&mut self, bytes: &mut [u8], patience: Duration) -> io::Result<usize> {
        self.set_timeout(patience)?;
        match self.read(bytes) {
            Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(0),
            other => other,
        }
    }
}
