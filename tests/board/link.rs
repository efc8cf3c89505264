//! The USB link, through a pseudo-terminal into the simulated board.

use crate::rig::{Rig, quick};
use hd667xx_chips::{Bus, Chip};
use hd667xx_synth::Link;
use hd667xx_testbench::Error;
use hd667xx_testbench::playback::Listener;
use hd667xx_testbench::script::{Outcome, Script};
use hd667xx_waveforms::time::{Time, US};
use serialport::{SerialPort, TTYPort};
use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Generous, since the simulated board is far slower than a real one.
const PATIENCE: Duration = Duration::from_secs(120);

/// What the cable does to the byte of that number: `None` loses it.
type Cable = fn(usize, u8) -> Option<u8>;
const SOUND: Cable = |_, byte| Some(byte);

/// The bytes that the changes of the TX pin have completed by `now`, at 1 Mbaud.
fn received(changes: &mut Vec<(Time, bool)>, now: Time) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some(&(start, _)) =
        changes.iter().find(|change| !change.1).filter(|change| change.0 + 10 * US <= now)
    {
        let level = |bit: u64| {
            changes.iter().rfind(|change| change.0 <= start + bit * US + US / 2).unwrap().1
        };
        assert!(level(9), "no stop bit");
        bytes.push((1..9).rev().fold(0, |byte, bit| byte << 1 | u8::from(level(bit))));
        changes.retain(|change| change.0 > start + 9 * US + US / 2);
    }
    bytes
}

fn be_the_board(
    chip: Chip,
    mut port: TTYPort,
    [to_board, from_board]: [Cable; 2],
    stop: &AtomicBool,
) {
    let (rig, mut buffer, mut tx, mut level) =
        (Rig::new(&quick(chip), Bus::I80x8), [0; 1024], Vec::new(), true);
    let (mut sent, mut answered) = (0.., 0..);
    port.set_timeout(Duration::ZERO).unwrap();
    while !stop.load(Ordering::Relaxed) {
        let count = port.read(&mut buffer).unwrap_or(0);
        for byte in buffer[..count].iter().filter_map(|&byte| to_board(sent.next()?, byte)) {
            for bit in 0..10 {
                rig.shared.lock().unwrap().usb_rx_low =
                    (0x200 | u16::from(byte) << 1) >> bit & 1 == 0;
                rig.wait(US);
            }
        }
        rig.wait(100 * US);
        tx.extend(
            rig.take_changes()
                .into_iter()
                .map(|(time, pins)| (time, pins.usb_tx))
                .filter(|change| std::mem::replace(&mut level, change.1) != change.1),
        );
        let reply: Vec<u8> = received(&mut tx, rig.sim.now())
            .into_iter()
            .filter_map(|byte| from_board(answered.next()?, byte))
            .collect();
        if !reply.is_empty() {
            port.write_all(&reply).unwrap();
        }
    }
}

#[derive(Default)]
struct Reads(Vec<Vec<u8>>);

impl Listener for Reads {
    fn read(&mut self, _: usize, outcome: &Outcome) {
        self.0.push(outcome.actual.clone());
    }
}

/// The failed expectations and the reads of `text`, compiled for `chip`, on a board with an HD66726.
fn send(
    chip: Chip,
    text: &str,
    cables: [Cable; 2],
    patience: Duration,
) -> Result<(Vec<String>, Vec<Vec<u8>>), Error> {
    let (script, (near, far), stop) = (
        Script::parse(text, &quick(chip).overrides())?,
        TTYPort::pair().unwrap(),
        AtomicBool::new(false),
    );
    let (name, mut reads) = (far.name().unwrap(), Reads::default());
    std::thread::scope(|scope| {
        scope.spawn(|| be_the_board(Chip::Hd66726, near, cables, &stop));
        let failures =
            Link::open(&name, patience).and_then(|mut link| link.play(&script, &mut reads));
        stop.store(true, Ordering::Relaxed);
        Ok((failures?, reads.0))
    })
}

const HELLO: &str = "text \"Hello\"\n at ddram 1\n read 4";

#[test]
fn a_script_plays_with_its_reads_keys_and_expectations() {
    let pattern: String = (0..300).map(|index| format!(" {:02X}", index * 7 % 256)).collect();
    let text = format!(
        "{HELLO}\n at cgram 0\n data{pattern}\n at cgram 0\n expect{pattern}\n press 2 5\n wait 40 clocks\n scan 00 00 20 00\n at ddram 0\n expect 00"
    );
    let (failures, reads) = send(Chip::Hd66726, &text, [SOUND; 2], PATIENCE).unwrap();
    assert_eq!(reads[0], b"ello");
    assert_eq!(failures, ["script:12: expected 00, but read 48"]);
}

#[test]
fn a_request_with_a_damaged_or_lost_byte_is_sent_again() {
    let damages: Cable = |index, byte| Some(if index == 30 { byte ^ 4 } else { byte });
    let loses: Cable = |index, byte| (index != 5).then_some(byte);
    for cable in [damages, loses] {
        assert_eq!(send(Chip::Hd66726, HELLO, [cable, SOUND], PATIENCE).unwrap().1, [b"ello"]);
    }
}

#[test]
fn a_damaged_reply_is_an_error() {
    let damages: Cable = |index, byte| Some(if index == 11 { byte ^ 1 } else { byte });
    assert!(
        send(Chip::Hd66726, HELLO, [SOUND, damages], PATIENCE)
            .unwrap_err()
            .to_string()
            .contains("the reply is damaged")
    );
}

#[test]
fn a_reply_that_is_cut_short_is_an_error() {
    let (mut near, far) = TTYPort::pair().unwrap();
    near.set_timeout(PATIENCE).unwrap();
    let board = std::thread::spawn(move || {
        near.read_exact(&mut [0; 5]).and_then(|()| near.write_all(&[0x06, 0x01])).map(|()| near)
    });
    let error = Link::open(&far.name().unwrap(), Duration::from_secs(3)).err().unwrap();
    assert!(error.to_string().contains("were lost"), "{error}");
    board.join().unwrap().unwrap();
}

#[test]
fn a_silent_board_an_absent_one_and_the_wrong_chip_are_named() {
    let silent =
        send(Chip::Hd66726, HELLO, [|_, _| None, SOUND], Duration::from_secs(1)).unwrap_err();
    assert!(matches!(silent, Error::Failed(message) if message.contains("does not answer")));
    let folder = tempfile::tempdir().unwrap();
    let absent = Link::open(folder.path().join("tty").to_str().unwrap(), PATIENCE).err().unwrap();
    assert!(absent.to_string().contains("Is the board plugged in"));
    let wrong = send(Chip::Hd66725, HELLO, [SOUND; 2], PATIENCE).unwrap_err();
    assert!(wrong.to_string().contains("the board holds an HD66726"));
}
