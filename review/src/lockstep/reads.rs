//! The bytes that a core is read for.

use crate::follower::Seen;
use hd667xx_waveforms::traffic::Event;

/// How a read differs from the model's, if it is one and does.
pub fn wrong_read(seen: &Seen) -> Option<String> {
    let (Event::Read(byte), Some(answer)) = (seen.event, seen.answer) else { return None };
    (byte.value != answer.value).then(|| {
        let ((ram, address), rs) = (seen.address, u8::from(byte.rs));
        let read = if answer.dummy { "a dummy read" } else { "a read" };
        format!(
            "{read} with RS={rs} at {ram} {address:03X} gave {:02X}, and the model {:02X}",
            byte.value, answer.value
        )
    })
}
