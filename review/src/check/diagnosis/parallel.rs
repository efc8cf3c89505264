//! The mistakes of a host on a parallel bus.

use super::cause::{Cause, Evidence};
use super::firmware_score::text_bits;
use super::frames::{Frames, Reading};
use super::window::{Sample, Window, is_byte, is_most, slips};
use crate::follower::Seen;
use hd667xx_chips::{Bus, Command, Registers};
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::traffic::{Decoder, Event, Events};

/// What a chip strapped for `bus` would take from these wires.
pub fn decode(window: &Window, bus: Bus, samples: impl Iterator<Item = Sample>) -> Events {
    let chip = window.setup.chip;
    let (mut decoder, mut events) = (Decoder::new(chip, bus, false), Events::new());
    let mut registers = Registers::after_reset(chip);
    decoder.set_resolution(window.resolution.unwrap_or(0));
    if window.begins_within_byte {
        decoder.begin_within_byte();
    }
    for (time, wires) in samples {
        let known = events.len();
        decoder.set_single_nibbles(registers.single_nibble_writes());
        decoder.feed(time, wires, &mut events);
        for (_, event) in &events[known..] {
            match event {
                Event::Reset(true) => registers = Registers::after_reset(chip),
                Event::Write(byte) if !byte.rs => _ = registers.follow(byte.value),
                _ => {}
            }
        }
    }
    events
}

pub fn causes(window: &Window) -> impl Iterator<Item = Evidence> {
    let rules = [serial_traffic, other_strobes, writes_as_reads, swapped_data_lines];
    rules.into_iter().filter_map(|rule| rule(window))
}

/// Whether E or WR* rests at the level at which it should pulse. It is at rest as CS* falls, or on a
/// bus without CS*, as RS changes and where the capture begins and ends.
pub fn rests_active(window: &Window) -> bool {
    let active = !window.setup.bus.is_i80();
    let awake = || window.samples.iter().map(|sample| sample.1).filter(|wires| wires.reset_n);
    let levels_at = |moves: fn(Wires, Wires) -> bool| {
        let pairs = awake().zip(awake().skip(1)).filter(|&(before, now)| moves(before, now));
        pairs.map(|(before, _)| before.e_wr_scl).collect::<Vec<_>>()
    };
    let mut levels = levels_at(|before, now| before.cs_n && !now.cs_n);
    if levels.is_empty() || window.setup.chip.spec().rs_is_cs {
        levels = levels_at(|before, now| before.rs != now.rs && before.e_wr_scl == now.e_wr_scl);
        levels.extend(
            awake().next().into_iter().chain(awake().next_back()).map(|wires| wires.e_wr_scl),
        );
        if levels.len() < 3 {
            return false;
        }
    }
    10 * levels.iter().filter(|&&level| level == active).count() >= 9 * levels.len()
}

fn serial_traffic(window: &Window) -> Option<Evidence> {
    let first = window.samples.first()?.1.rw_rd_sda;
    window.samples.iter().find(|(_, wires)| wires.rw_rd_sda != first)?;
    let frames = Frames::cut(window.samples, window.setup.chip.spec().timing(Bus::Serial));
    let transfers = Vec::from_iter(frames.selected().filter(|frame| frames.is_transfer(frame)));
    is_most(transfers.len(), frames.selected().count()).then_some(())?;
    let id = frames.words(transfers[0]).next()?.value & 4 != 0;
    let Reading { events, left_over } = Reading::of(id, &frames, frames.selected());
    window.evidence(
        Cause::SerialTraffic,
        transfers.iter().map(|frame| frame.start),
        events,
        left_over,
    )
}

fn other_strobes(window: &Window) -> Option<Evidence> {
    let bus = window.setup.bus;
    let is_other = |other: &Bus| {
        *other != Bus::Serial
            && other.is_i80() != bus.is_i80()
            && other.is_four_bit() == bus.is_four_bit()
    };
    let other = Bus::ALL.into_iter().find(is_other).filter(|_| rests_active(window))?;
    // A pin that never moves is tied, or was not captured, and so stands at the level for writing.
    let first = window.samples.first()?.1.rw_rd_sda;
    let is_tied = window.samples.iter().all(|(_, wires)| wires.rw_rd_sda == first);
    let samples = window.samples.iter().map(|&(time, wires)| {
        (time, Wires { rw_rd_sda: if is_tied { other.is_i80() } else { wires.rw_rd_sda }, ..wires })
    });
    // On a 4-bit bus the capture may begin with either nibble.
    let steps = [false, true].into_iter().filter(|&within| !within || bus.is_four_bit());
    let readings = steps.map(|begins_within_byte| {
        decode(&Window { begins_within_byte, ..*window }, other, samples.clone())
    });
    let events = readings.min_by_key(|events| slips(events))?;
    let times: Vec<_> =
        events.iter().filter(|(_, event)| is_byte(event)).map(|one| one.0).collect();
    window.evidence(Cause::OtherStrobes, times, events, 0)
}

/// Whether a run of reads carries what the host drove, and not what the chip would answer.
fn is_driven_by_host(window: &Window, before: Option<&Seen>, run: &[Seen]) -> bool {
    let reads = run.iter().filter_map(|seen| match seen.event {
        Event::Read(byte) => Some((byte, seen.answer?)),
        _ => None,
    });
    let judged: Vec<_> = reads.clone().filter(|(_, answer)| !answer.dummy).collect();
    let wrong: Vec<_> = judged.iter().filter(|(byte, answer)| byte.value != answer.value).collect();
    // Pins that float read alike.
    if 2 * wrong.len() <= judged.len() || wrong.iter().all(|one| one.0.value == wrong[0].0.value) {
        return false;
    }
    let is_addressed = before.is_none_or(|seen| match seen.event {
        Event::Write(byte) if !byte.rs => matches!(
            window.setup.chip.spec().decode(byte.value, false),
            Command::AddressLow(_) | Command::AddressHigh(..) | Command::Home
        ),
        _ => false,
    });
    // RAM may have been written before the capture. But then the dummy is no part of the text.
    let values: Vec<_> = reads.map(|(byte, _)| byte.value).collect();
    let is_text =
        values[0] != values[1] && text_bits(&values[..1]) > 0.0 && text_bits(&values) >= 6.0;
    wrong.iter().filter(|(byte, _)| !byte.rs).count() >= 2 || !is_addressed || is_text
}

fn writes_as_reads(window: &Window) -> Option<Evidence> {
    let is_read = |seen: &Seen| matches!(seen.event, Event::Read(_));
    let (mut events, mut times, mut before, mut wrong) = (Events::new(), Vec::new(), None, 0);
    for run in window.seen.chunk_by(|a, b| is_read(a) == is_read(b)) {
        let is_writing = is_read(&run[0]) && is_driven_by_host(window, before, run);
        for seen in run {
            wrong += usize::from(
                matches!((seen.event, seen.answer), (Event::Read(byte), Some(answer)) if !answer.dummy && byte.value != answer.value),
            );
            events.push(match seen.event {
                Event::Read(byte) if is_writing => {
                    times.push(seen.time);
                    (seen.time, Event::Write(byte))
                }
                event => (seen.time, event),
            });
        }
        before = run.last();
    }
    is_most(times.len(), wrong).then_some(())?;
    (window.firmware_score(&events).bits() >= window.firmware_score(&window.events()).bits() - 1.0)
        .then_some(())?;
    window.evidence(Cause::WritesAsReads, times, events, 0)
}

fn swapped_data_lines(window: &Window) -> Option<Evidence> {
    let (bus, taken) = (window.setup.bus, window.firmware_score(&window.events()));
    let turned = |db: u8| db.reverse_bits().rotate_left(if bus.is_four_bit() { 4 } else { 0 });
    let samples =
        window.samples.iter().map(|&(time, wires)| (time, Wires { db: turned(wires.db), ..wires }));
    let events = decode(window, bus, samples);
    let mended = window.firmware_score(&events);
    // Graphics can look like anything, so the instructions must speak for it by themselves.
    let is_likely = mended.instruction_bits >= taken.instruction_bits.max(0.0) + 4.0
        && mended.bits() >= taken.bits().max(0.0) + 8.0
        && mended.has_lit >= taken.has_lit;
    let first = events.iter().find(|(_, event)| is_byte(event)).filter(|_| is_likely)?.0;
    window.evidence(Cause::SwappedDataLines, [first], events, 0)
}
