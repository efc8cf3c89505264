//! The ways to read a serial bus: its bits, then its words, and then its transfers.

use super::cause::{Cause, Evidence};
use super::frames::{Bit, Frame, Frames, Phase, START_BITS, Word, events, words};
use super::reading::{PROOF, Reading, is_most, median};
use super::split::split;
use super::unmarked::guess_rs;
use super::window::Window;
use hd667xx_chips::{is_start_byte, start_byte};
use hd667xx_script::AnySetup;

/// The bits that come while CS* is low once, and their words.
type Bits<'a> = (&'a Frame, &'a [Bit]);
type Transfer<'a> = (&'a Frame, Vec<Word>);

/// The traffic as it would be without these causes, unless the wires rule one of them out.
pub fn read(window: &Window, causes: &[Cause]) -> Option<Reading> {
    let (has, mut setup) = (|cause: Cause| causes.contains(&cause), window.setup);
    let own = window
        .frames
        .is_none()
        .then(|| Frames::cut(window.samples, setup.chip.spec().timing(setup.bus)));
    let frames = window.frames.or(own.as_ref())?;
    let shift = causes
        .iter()
        .find_map(|cause| if let Cause::Shift(bits) = cause { Some(*bits) } else { None });
    // A bit that comes late or early looks shifted, but has another cure.
    let changes = frames.changes();
    let [is_late, is_early] =
        [changes.while_high, changes.before_rise].map(|part| is_most(part, changes.all));
    let is_too_late = is_late && is_most(changes.while_high - changes.within_hold, changes.all);
    let edge = match () {
        () if has(Cause::SpiMode(true)) => Some(is_too_late.then_some(Phase::Falling)?),
        () if has(Cause::SpiMode(false)) => Some(is_early.then_some(Phase::Earlier)?),
        () => None,
    };
    if has(Cause::OtherStep) || shift.is_some() && (is_late || is_early) && edge.is_none() {
        return None;
    } else if has(Cause::NineBitWords) {
        return nine_bit_words(frames, setup.id).filter(|_| shift.is_none());
    }
    setup.id ^= has(Cause::OtherId);

    let (mut signs, mut times) = (0.0, Vec::new());
    let mut bits = Vec::from_iter(frames.selected().map(|frame| (frame, frames.bits(frame))));
    if has(Cause::CsEarly) {
        (bits, signs) = with_tails(frames)?;
        times.extend(
            bits.iter().filter(|(frame, bits)| bits.len() > frame.bits.len()).map(|one| one.0.end),
        );
    }
    let transfers = Vec::from_iter(bits.into_iter().map(|(frame, bits)| {
        let phase = edge.or_else(|| frames.phase(frame));
        let bits = shifted(bits, shift.unwrap_or(0));
        let order = if has(Cause::LsbFirst) { u8::reverse_bits } else { std::convert::identity };
        let words = words(&bits, phase.unwrap_or(Phase::Before));
        (frame, Vec::from_iter(words.map(|word| Word { value: order(word.value), ..word })))
    }));
    let starts = causes
        .iter()
        .find_map(|cause| if let Cause::StartBytes(bytes) = cause { Some(*bytes) } else { None });
    let mut reading = match starts {
        Some(starts) => other_start_bytes(&setup, starts, &transfers),
        _ if has(Cause::CsPerByte) => cs_per_byte(&setup, &transfers)?,
        _ if has(Cause::CsWithin) => cs_within(setup.id, &transfers)?,
        _ if has(Cause::CsLeftLow) => cs_left_low(window, frames, &transfers)?,
        _ if has(Cause::NoStartByte) => no_start_byte(&setup, frames, &transfers)?,
        _ => {
            let mut reading = Reading::default();
            transfers.iter().for_each(|one| reading.add(setup.id, one.1.iter().copied()));
            // Two chips may share the wires.
            let is_shared =
                has(Cause::OtherId) && !Reading::of(!setup.id, frames).events.is_empty();
            Some(Reading { times, ..reading }).filter(|_| !is_shared)?
        }
    };
    if reading.times.is_empty() {
        reading.times.extend(transfers.iter().map(|one| one.0.start));
    }
    Some(Reading { signs: reading.signs + signs, ..reading })
}

/// Without so many bits at the start, or with those of a start byte that are missing there.
fn shifted(bits: &[Bit], extra: i8) -> Vec<Bit> {
    let missing = [false, true, true].into_iter().take(usize::from(extra.min(0).unsigned_abs()));
    let kept = bits.iter().copied().skip(extra.max(0) as usize);
    missing.map(|level| Bit::missing(bits[0].time, level)).chain(kept).collect()
}

/// SDA moves as SCL rises, and the bytes are right only by luck.
pub fn risky_edge(window: &Window, frames: &Frames) -> Option<Evidence> {
    let changes = frames.changes();
    let is_risky = is_most(changes.while_high, changes.all)
        && changes.all >= 3
        && 4 * changes.within_hold >= changes.all;
    let readings = [Phase::Falling, Phase::Before].into_iter().filter(|_| is_risky).map(|phase| {
        let mut reading = Reading::default();
        frames
            .selected()
            .for_each(|frame| reading.add(window.setup.id, words(frames.bits(frame), phase)));
        Reading { times: frames.selected().map(|frame| frame.start).collect(), ..reading }
    });
    let reading = readings.max_by_key(|reading| reading.events.len())?;
    (reading.events.len() > 2 * reading.left_over)
        .then(|| window.evidence(Cause::SpiMode(false), reading))?
}

/// The bits of `frame`, with those up to the end of a byte that run on at the same pace once CS*
/// has risen. Says too whether SCL stops there.
fn with_tail<'a>(
    frames: &'a Frames,
    frame: &Frame,
    next: Option<&Frame>,
) -> Option<(&'a [Bit], bool)> {
    let next = next.filter(|next| !next.is_selected && next.start == frame.end)?;
    let run = &frames.bits[frame.bits.start..next.bits.end];
    let gaps = |bits: &'a [Bit]| bits.windows(2).map(|pair| pair[1].time - pair[0].time);
    let own = frame.bits.len();
    // As long as between two of its bytes, and the time that it takes to move CS*.
    let cycle = median(gaps(&run[..own.max(2)]))?;
    let patience = gaps(&run[..own]).max().unwrap_or(0).saturating_add(cycle.saturating_mul(3));
    let length = gaps(&run[own - 1..]).take_while(|&gap| gap <= patience).count();
    let missing = 8 - own % 8;
    (length >= missing).then(|| (&run[..own + missing], length == missing))
}

/// Each transfer with the bits that run on after CS* has risen, and the signs that they belong to it.
fn with_tails(frames: &Frames) -> Option<(Vec<Bits<'_>>, f32)> {
    let whole =
        frames.all.iter().enumerate().filter(|(_, frame)| frame.is_selected && frame.is_opened);
    let tails = Vec::from_iter(
        whole.map(|(at, frame)| (frame, with_tail(frames, frame, frames.all.get(at + 1)))),
    );
    let cut =
        Vec::from_iter(tails.iter().filter_map(|&(frame, tail)| Some((frame.bits.len(), tail?))));
    let broken = cut.iter().filter(|(bits, _)| *bits < 16 || !bits.is_multiple_of(8)).count();
    // Another device may get a byte just after each transfer, but then SCL goes on.
    let stopping = cut.iter().filter(|(_, (_, stops))| *stops).count();
    let last = |(_, (bits, _)): &(usize, (&[Bit], bool))| {
        words(bits, Phase::Before).last().map(|word| word.value)
    };
    let is_alike = cut.len() > 1 && cut.iter().all(|one| last(one) == last(&cut[0]));
    let signs = if 3 * broken >= cut.len() {
        16.0
    } else if stopping < cut.len() || is_alike {
        -8.0
    } else {
        0.0
    };
    let bits =
        tails.iter().map(|&(frame, tail)| (frame, tail.map_or(frames.bits(frame), |tail| tail.0)));
    (is_most(cut.len(), tails.len()) && 5 * (stopping + broken) >= cut.len())
        .then(|| (bits.collect(), signs))
}

fn is_per_byte(transfers: &[Transfer]) -> bool {
    let single = transfers.iter().filter(|one| one.0.bits.len() == 8).count();
    single >= 2 && 10 * single >= 9 * transfers.len()
}

fn cs_per_byte(setup: &AnySetup, transfers: &[Transfer]) -> Option<Reading> {
    let words = Vec::from_iter(transfers.iter().flat_map(|one| one.1.iter().copied()));
    // Nothing but start bytes is what is left when CS* rises a byte early.
    let start_bytes = words.iter().filter(|word| is_start_byte(word.value)).count();
    let is_possible = is_per_byte(transfers) && 4 * start_bytes < 3 * words.len();
    is_possible.then(|| Reading { times: Vec::new(), ..split(setup, &words) })
}

/// Joins each transfer that lacks a start byte to the one before.
fn cs_within(id: bool, transfers: &[Transfer]) -> Option<Reading> {
    let (mut joined, mut times, mut lone) = (Vec::<Vec<Word>>::new(), Vec::new(), 0);
    for (frame, words) in transfers {
        let is_open = words.first().is_some_and(|word| is_start_byte(word.value));
        match joined.last_mut() {
            Some(last) if last.len() == 1 || !is_open => {
                lone += usize::from(last.len() == 1 && !is_open);
                last.extend(words);
                times.push(frame.start);
            }
            _ => joined.push(words.clone()),
        }
    }
    let is_whole = |one: &&Transfer| one.0.bits.len().is_multiple_of(8);
    let is_possible = times.len() >= 2
        && transfers.iter().filter(is_whole).count() == transfers.len()
        && !is_per_byte(transfers);
    let mut reading = Reading { times, ..Reading::default() };
    joined.iter().for_each(|words| reading.add(id, words.iter().copied()));
    // A start byte by itself is of no use to a host that means it so, but noise has a few.
    let is_habit = 2 * lone >= joined.len() && 8 * lone >= transfers.len();
    reading.signs += if is_habit { START_BITS * lone.min(4) as f32 } else { 0.0 };
    is_possible.then_some(reading)
}

/// The bytes that may stand for the start bytes of instructions and of data: the one or two that
/// begin nearly every transfer, unless they are right for either ID.
pub fn start_byte_pairs(frames: &Frames) -> Vec<[u8; 2]> {
    let whole = frames
        .selected()
        .filter(|frame| frame.bits.len() >= 16 && frame.bits.len().is_multiple_of(8));
    let mut counts: [(usize, u8); 256] = std::array::from_fn(|byte| (0, byte as u8));
    whole
        .filter_map(|frame| frames.words(frame).next())
        .for_each(|word| counts[usize::from(word.value)].0 += 1);
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let [(most, a), (next, b), ..] = counts;
    let pairs = if next == 0 { vec![[a, a]] } else { vec![[a, b], [b, a]] };
    let is_usual = most + next >= 3 && 6 * (most + next) >= 5 * frames.selected().count();
    let is_right =
        |pair: &[u8; 2]| pair[0] & !4 == start_byte(false, false, false) && pair[1] == pair[0] | 2;
    pairs.into_iter().filter(|pair| is_usual && !is_right(pair)).collect()
}

fn other_start_bytes(setup: &AnySetup, starts: [u8; 2], transfers: &[Transfer]) -> Reading {
    let parts = transfers.iter().filter_map(|one| one.1.split_first());
    let payloads = Vec::from_iter(
        parts.filter(|(first, rest)| starts.contains(&first.value) && !rest.is_empty()).map(
            |(first, rest)| (rest, (starts[0] != starts[1]).then_some(first.value == starts[1])),
        ),
    );
    let reading = guess_rs(setup.chip, &payloads);
    Reading { signs: reading.signs + START_BITS * payloads.len().min(4) as f32, ..reading }
}

fn cs_left_low(window: &Window, frames: &Frames, transfers: &[Transfer]) -> Option<Reading> {
    let (setup, opener) = (&window.setup, start_byte(window.setup.id, false, false));
    if let [(frame, _)] = transfers
        && !frame.is_opened
    {
        // The capture begins after CS* fell, at any bit of any byte.
        let bits = frames.bits(frame);
        let from = |skipped| split(setup, &Vec::from_iter(words(&bits[skipped..], Phase::Before)));
        let merit = |reading: &Reading| window.score(&reading.events).bits() + reading.signs;
        return (0..8.min(bits.len()))
            .map(from)
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))
            .filter(|one| !one.times.is_empty());
    }
    let first = |transfer: &Transfer| transfer.1.first().map(|word| word.value);
    let is_write = |transfer: &&Transfer| first(transfer).is_some_and(|byte| byte & !2 == opener);
    let inner =
        |one: &Transfer| one.1.iter().skip(2).filter(|word| word.value & !2 == opener).count();
    let is_frequent = |starts: usize| starts >= 2 || starts > 0 && 2 * starts >= transfers.len();
    // A host that raises CS* between an address and its data does so rightly.
    let is_switch =
        |pair: &&[Transfer]| [first(&pair[0]), first(&pair[1])] == [Some(opener), Some(opener | 2)];
    let switches = transfers.windows(2).filter(is_switch).count();
    let most = transfers.iter().filter(is_write).map(inner).sum();
    (is_frequent(most) && 16 * switches <= most).then_some(())?;
    let mut reading = Reading::default();
    for transfer in transfers {
        let known = reading.events.len();
        reading.add(setup.id, transfer.1.iter().copied());
        if is_write(&transfer) {
            let parts = split(setup, &transfer.1);
            reading.events.splice(known.., parts.events);
            reading.times.extend(parts.times);
        }
    }
    reading.signs += START_BITS / 2.0 * reading.times.len().min(6) as f32;
    Some(reading).filter(|one| is_frequent(one.times.len()) && 16 * switches <= one.times.len())
}

fn nine_bit_words(frames: &Frames, id: bool) -> Option<Reading> {
    // A transfer with a stray pulse of SCL can have that length too.
    let is_nine = |frame: &&Frame| frame.bits.len().is_multiple_of(9);
    let unopened =
        frames.selected().filter(is_nine).filter(|frame| frames.phase(frame).is_none()).count();
    let all = frames.selected().count();
    (is_most(frames.selected().filter(is_nine).count(), all) && 3 * unopened > all).then_some(())?;
    let mut reading = Reading::default();
    for frame in frames.selected().filter(is_nine) {
        for word in frames.bits(frame).chunks(9) {
            let start = start_byte(id, word[0].level(Phase::Before), false);
            reading.events.extend(events(start, words(&word[1..], Phase::Before)));
        }
        reading.times.push(frame.start);
    }
    // One stray bit makes a byte nine bits long as well, but not several bytes nine bits each.
    let is_telling = |frame: &&Frame| frame.bits.len() > 9 && !frame.bits.len().is_multiple_of(8);
    let telling = frames.selected().filter(is_nine).filter(is_telling).count();
    Some(Reading { signs: if telling >= 3 { PROOF } else { START_BITS }, ..reading })
}

/// Takes each transfer for instructions or for data: by a D/C line, or else as it reads best.
fn no_start_byte(setup: &AnySetup, frames: &Frames, transfers: &[Transfer]) -> Option<Reading> {
    let troubled =
        Vec::from_iter(transfers.iter().map(|one| one.0).filter(|frame| !frames.is_sound(frame)));
    let whole = troubled.iter().filter(|frame| frame.bits.len().is_multiple_of(8)).count();
    (is_most(whole, troubled.len()) && frames.misplaced_start().is_none()).then_some(())?;
    // Where most transfers lack it, a byte that looks like a start byte is only a letter.
    let trusts_starts = !is_most(troubled.len(), transfers.len());
    let has_line =
        !trusts_starts && whole >= 4 && troubled.iter().any(|frame| frame.rs != troubled[0].rs);
    let marked = Vec::from_iter(transfers.iter().map(|(frame, words)| {
        match trusts_starts && frames.is_sound(frame) {
            true => (&words[1..], Some(words[0].value & 2 != 0)),
            false => (&words[..], has_line.then_some(frame.rs)),
        }
    }));
    let reading = guess_rs(setup.chip, &marked);
    let signs = if has_line {
        PROOF
    } else if trusts_starts {
        Reading::of(setup.id, frames).signs
    } else {
        0.0
    };
    Some(Reading {
        times: troubled.iter().map(|frame| frame.start).collect(),
        signs: signs + reading.signs,
        ..reading
    })
}
