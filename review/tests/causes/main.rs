//! The diagnosis, on seeded random firmware that makes one mistake or none.
//!
//! `CAPTURES=2000 cargo test -p hd667xx-review --test causes -- --nocapture` prints the rates.

mod firmware;
mod host;

use firmware::{compile, ordinary, random_bytes, wild};
use hd667xx_chips::{Bus, Chip};
use hd667xx_review::{CaptureOptions, Code, Listener, Options, Summary, Transfer, decode};
use hd667xx_script::Action;
use host::{Host, Mistake};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const NAMES: &str = "SCK,MOSI,CS";
const CAUSES: [Code; 21] = [
    Code::StuckLine,
    Code::LikelyStuckLine,
    Code::BridgedLines,
    Code::LikelyBridgedLines,
    Code::UndefinedLevel,
    Code::Miswired,
    Code::BitShift,
    Code::NoBusyFlag,
    Code::WrongChip,
    Code::CsPerByte,
    Code::CsEarly,
    Code::CsLeftLow,
    Code::CsInverted,
    Code::NoStartByte,
    Code::NineBitWords,
    Code::SpiMode,
    Code::WrongBus,
    Code::SwappedDataLines,
    Code::OnlyDummyReads,
    Code::Undersampled,
    Code::Glitch,
];

/// How many captures each test makes.
fn captures() -> usize {
    std::env::var("CAPTURES").map_or(100, |count| count.parse().unwrap())
}

/// Every chip on each of its buses that `fits`, over and over, each time with a seed of its own.
fn cases(fits: impl Fn(Chip, Bus) -> bool) -> impl Iterator<Item = (Chip, Bus, StdRng)> {
    let all = Chip::ALL
        .into_iter()
        .flat_map(|chip| chip.spec().buses.iter().map(move |&bus| (chip, bus)));
    let fitting: Vec<_> = all.filter(|&(chip, bus)| fits(chip, bus)).collect();
    let seeded = fitting.into_iter().cycle().zip(0..).take(captures());
    seeded.map(|((chip, bus), seed)| (chip, bus, StdRng::seed_from_u64(seed)))
}

/// The bytes of the transfers.
#[derive(Default)]
struct Bytes(Vec<u8>);

impl Listener for Bytes {
    fn transfer(&mut self, transfer: &Transfer) {
        self.0.extend(&transfer.bytes);
    }
}

fn try_review(chip: Chip, table: &str) -> Result<(Summary, Vec<u8>), String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, table).unwrap();
    let (mut given, mut bytes) = (CaptureOptions::default(), Bytes::default());
    given.reader.chip = Some(chip);
    let summary =
        decode(file.path(), &given, &hd667xx_font::BUILT_IN, &Options::default(), &mut bytes);
    Ok((summary.map_err(|error| error.to_string())?, bytes.0))
}

fn review(chip: Chip, table: &str) -> Summary {
    try_review(chip, table).unwrap().0
}

fn capture(
    chip: Chip,
    bus: Bus,
    mistake: Option<Mistake>,
    actions: &[Action],
    random: &mut StdRng,
) -> String {
    let mut host = Host::new(chip, bus, mistake, random);
    host.play(actions);
    host.capture(NAMES)
}

/// The cause that was named. It must come first, and a second one next.
fn cause(summary: &Summary) -> Option<Code> {
    let is_cause = |finding: &hd667xx_review::Finding| {
        CAUSES.contains(&finding.code) || finding.what.contains("But for this")
    };
    let mut later = summary.findings.iter().skip_while(|one| is_cause(one));
    assert!(!later.any(is_cause), "{:#?}", summary.findings);
    summary.findings.first().filter(|first| is_cause(first)).map(|first| first.code)
}

/// Firmware that also reads two bytes back, if the chip can do that.
fn with_read(chip: Chip, bus: Bus, text: &str) -> Vec<Action> {
    let read =
        if chip.spec().readable { "at cgram 1\ndata 5A C3\nat cgram 1\nexpect 5A C3" } else { "" };
    compile(chip, bus, &format!("{text}\n{read}"))
}

/// Holds the rate at which `mistake` is named as `code` against `least` percent, on every chip and bus
/// where it can occur. At most 2% may get another cause.
fn measure(mistake: Mistake, code: Code, least: usize, fits: impl Fn(Chip, Bus) -> bool) {
    let (mut right, mut wrong, mut pictures, mut caught) = (0, 0, 0, Vec::new());
    for (chip, bus, mut random) in cases(&fits) {
        let (text, mut actions) = ordinary(chip, bus, &mut random);
        if mistake == Mistake::OnlyDummyReads {
            actions = with_read(chip, bus, &text);
        }
        let table = capture(chip, bus, Some(mistake), &actions, &mut random);
        let summary = review(chip, &table);
        match cause(&summary) {
            Some(named) if named == code => {
                let sound = review(chip, &capture(chip, bus, None, &actions, &mut random)).bitmap;
                let is_blank = sound.rows().iter().all(|&row| row == 0);
                pictures += usize::from(
                    summary.findings[0]
                        .but_for
                        .as_ref()
                        .map_or(is_blank, |picture| *picture == sound),
                );
                right += 1;
                caught.push((chip, bus));
            }
            named => wrong += usize::from(named.is_some()),
        }
    }
    let percent = |count: usize| 100.0 * count as f64 / captures() as f64;
    let has_picture = ![Mistake::Undersampled, Mistake::OnlyDummyReads].contains(&mistake);
    let pictured =
        has_picture.then(|| format!(", {:.1}% with the right picture", percent(pictures)));
    println!(
        "{mistake:?}: {:.1}% right, {:.1}% wrong{}",
        percent(right),
        percent(wrong),
        pictured.unwrap_or_default()
    );
    assert!(percent(right) >= least as f64 && percent(wrong) <= 2.0, "{mistake:?}");
    assert!(cases(&fits).all(|(chip, bus, _)| caught.contains(&(chip, bus))), "{mistake:?}");
    assert!(!has_picture || 2 * pictures >= right, "{mistake:?}");
}

fn serial(_: Chip, bus: Bus) -> bool {
    bus == Bus::Serial
}

#[test]
fn mistakes_with_cs() {
    measure(Mistake::CsPerByte, Code::CsPerByte, 95, serial);
    measure(Mistake::CsEarly, Code::CsEarly, 95, serial);
    measure(Mistake::CsLeftLow, Code::CsLeftLow, 95, serial);
    measure(Mistake::CsInverted, Code::CsInverted, 95, serial);
}

#[test]
fn mistakes_with_the_bits() {
    measure(Mistake::NineBitWords, Code::NineBitWords, 95, serial);
    measure(Mistake::SpiMode, Code::SpiMode, 95, serial);
    measure(Mistake::LsbFirst, Code::WrongStartByte, 95, serial);
    measure(Mistake::NoStartByte, Code::NoStartByte, 88, serial);
}

#[test]
fn mistakes_on_a_parallel_bus() {
    measure(Mistake::OtherStrobes, Code::WrongBus, 95, |_, bus| bus != Bus::Serial);
    measure(Mistake::RwLeftHigh, Code::WrongBus, 90, |chip, bus| {
        chip.spec().readable && bus != Bus::Serial
    });
    measure(Mistake::SwappedDataLines, Code::SwappedDataLines, 95, |_, bus| bus != Bus::Serial);
}

#[test]
fn mistakes_on_any_bus() {
    measure(Mistake::OnlyDummyReads, Code::OnlyDummyReads, 95, |chip, _| chip.spec().readable);
    measure(Mistake::Glitch, Code::Glitch, 95, |_, _| true);
    measure(Mistake::Undersampled, Code::Undersampled, 90, |_, _| true);
}

#[test]
fn correct_traffic_has_no_cause() {
    let mut blamed = Vec::new();
    for (number, (chip, bus, mut random)) in cases(|_, _| true).chain(cases(serial)).enumerate() {
        let (text, plain) = ordinary(chip, bus, &mut random);
        for (kind, actions) in
            [plain, with_read(chip, bus, &text), wild(&mut random)].into_iter().enumerate()
        {
            let table = capture(chip, bus, None, &actions, &mut random);
            let named = cause(&review(chip, &table));
            blamed.extend(named.map(|code| (number, kind, chip, bus, code)));
        }
    }
    println!("correct traffic: {} of {} blamed", blamed.len(), 6 * captures());
    // Random instructions can look like a mistake, but must seldom do so.
    assert!(blamed.iter().all(|one| one.1 == 2) && blamed.len() <= captures() / 500, "{blamed:?}");
}

#[test]
fn another_devices_traffic_gets_no_advice_and_shows_its_bytes() {
    let mut blamed = 0;
    for (chip, bus, mut random) in cases(serial) {
        let counts =
            Vec::from_iter((0..random.random_range(5..60)).map(|_| random.random_range(1..6)));
        let transfers =
            Vec::from_iter(counts.into_iter().map(|count| random_bytes(&mut random, count)));
        let actions = Vec::from_iter(
            transfers.iter().map(|bytes| Action::Write { rs: true, bytes: bytes.clone() }),
        );
        let table = capture(chip, bus, Some(Mistake::NoStartByte), &actions, &mut random);
        let (summary, bytes) = try_review(chip, &table).unwrap();
        if cause(&summary).is_some() {
            blamed += 1;
        } else if transfers.concat().iter().all(|byte| byte & 0xF8 != 0x70) {
            assert_eq!(bytes, transfers.concat());
            assert_eq!(summary.findings[0].code, Code::Unexplained);
        }
    }
    println!("random bytes: {blamed} of {} blamed", captures());
    assert!(100 * blamed <= captures());
}

#[test]
fn a_serial_bus_is_found_among_unnamed_channels() {
    for (number, (chip, bus, mut random)) in cases(serial).enumerate() {
        let (_, actions) = ordinary(chip, bus, &mut random);
        let mistakes = [
            None,
            Some(Mistake::CsPerByte),
            Some(Mistake::CsInverted),
            Some(Mistake::SpiMode),
            None,
            None,
        ];
        let table = capture(chip, bus, mistakes[number % mistakes.len()], &actions, &mut random);
        // The three lines go among thirteen that change at random, each at a pace of its own.
        let places = rand::seq::index::sample(&mut random, 16, 3).into_vec();
        let paces: [f64; 16] = std::array::from_fn(|_| 0.5f64.powi(random.random_range(1..12)));
        let (mut levels, mut unnamed) = (
            [0; 16],
            format!(
                "Time [ns],{}\n",
                Vec::from_iter((0..16).map(|n| format!("Channel {n}"))).join(",")
            ),
        );
        for row in table.lines().skip(1) {
            let cells: Vec<_> = row.split(',').collect();
            (0..16).for_each(|line| levels[line] ^= u8::from(random.random_bool(paces[line])));
            (0..3).for_each(|role| levels[places[role]] = cells[1 + role].parse().unwrap());
            unnamed +=
                &format!("{},{}\n", cells[0], levels.map(|level| level.to_string()).join(","));
        }
        let (summary, bytes) =
            try_review(chip, &unnamed).unwrap_or_else(|error| panic!("{number}: {error}"));
        let map =
            format!("scl=Channel {},sda=Channel {},cs=Channel {}", places[0], places[1], places[2]);
        assert!(
            summary.notes.iter().any(|note| note.contains(&map)),
            "{number}: {map} {:?}",
            summary.notes
        );
        assert_eq!(bytes, try_review(chip, &table).unwrap().1);
    }
}

#[test]
fn unnamed_channels_with_nothing_for_the_chip_are_refused() {
    let mut taken = 0;
    for (chip, bus, mut random) in cases(serial) {
        let actions = wild(&mut random);
        let mut host = Host::new(chip, bus, Some(Mistake::NoStartByte), &mut random);
        host.play(&actions);
        match try_review(chip, &host.capture("D0,D1,D2")) {
            Ok(_) => taken += 1,
            Err(error) => assert!(error.contains("the channels are `D0`, `D1`, `D2`"), "{error}"),
        }
    }
    // One transfer in 32 begins with 01110 by chance, and some of these captures have only a few.
    println!("unnamed random bytes: {taken} of {} taken", captures());
    assert!(30 * taken <= captures());
}

#[test]
fn a_capture_that_starts_between_two_nibbles_finds_its_step() {
    let mut found = 0;
    for (chip, bus, mut random) in cases(|_, bus| bus.is_four_bit()) {
        let (text, _) = ordinary(chip, bus, &mut random);
        let table =
            capture(chip, bus, None, &compile(chip, bus, &format!("cmd 19\n{text}")), &mut random);
        let (whole, bytes) = try_review(chip, &table).unwrap();
        assert!(!whole.notes.iter().any(|note| note.contains("between two nibbles")));
        // From the row in which CS* has risen for the first time.
        let mut rows = table.lines();
        let titles = rows.next().unwrap();
        let is_idle = |row: &&str| row.split(',').nth(4) == Some("1");
        let rest: Vec<_> = rows.skip_while(is_idle).skip_while(|row| !is_idle(row)).collect();
        let (cut, rest) = try_review(chip, &format!("{titles}\n{}\n", rest.join("\n"))).unwrap();
        found += usize::from(
            rest == bytes[1..] && cut.findings.iter().all(|one| one.code != Code::NibbleSlip),
        );
    }
    println!("step found in {found} of {}", captures());
    assert!(100 * found >= 99 * captures());
}
