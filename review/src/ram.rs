//! What the reference model's RAM holds, as text.

use crate::follower::memory_of;
use crate::transcript::as_text;
use hd667xx_chips::Ram;
use hd667xx_model::Model;
use hd667xx_script::hex;

const BYTES_IN_A_LINE: u16 = 16;

/// Some bytes of a RAM, with their text if they are DDRAM's. `--` was never written.
pub fn contents(model: &Model, ram: Ram, addresses: &[u16]) -> String {
    let bytes = Vec::from_iter(addresses.iter().map(|&at| model.stored(memory_of(ram), at)));
    let digits = bytes.iter().map(|byte| byte.map_or("--".into(), |byte| hex(&[byte])));
    let codes = Vec::from_iter(bytes.iter().map(|byte| byte.unwrap_or(0)));
    Vec::from_iter(digits).join(" ") + &as_text(ram, &codes)
}

/// Lines of [`contents`], each after its address. Lines that hold one byte throughout are joined.
pub fn listing(model: &Model, ram: Ram, addresses: &[u16]) -> Vec<String> {
    let filling = |line: &[u16]| {
        let mut bytes = line.iter().map(|&at| model.stored(memory_of(ram), at));
        bytes.next().filter(|&first| bytes.all(|byte| byte == first))
    };
    let lines = addresses.chunk_by(|&a, &b| b == a + 1 && b % BYTES_IN_A_LINE != 0);
    let lines = Vec::from_iter(lines);
    let runs = lines.chunk_by(|a, b| filling(a).is_some() && filling(a) == filling(b));
    let text = |run: &[&[u16]]| {
        let all = run.concat();
        let (first, last) = (all[0], all[all.len() - 1]);
        match filling(&all) {
            Some(None) if last > first => format!("{ram} {first:03X} to {last:03X}: never written"),
            Some(Some(byte)) if run.len() > 1 => {
                format!("{ram} {first:03X} to {last:03X}: all {byte:02X}")
            }
            _ => format!("{ram} {first:03X}: {}", contents(model, ram, &all)),
        }
    };
    runs.map(text).collect()
}
