//! Seeded random firmware.

use hd667xx_chips::{Bus, Chip, Field};
use hd667xx_script::{Action, Overrides, Script, hex};
use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};

/// Many have the letters that are start bytes too.
const TEXTS: [&str; 12] = [
    "Hi there",
    "proper paper",
    "12:45",
    "Temp 21.5 C",
    "pr",
    "rpm 3400",
    "READY",
    "mp4 repair",
    "Battery low",
    "p0 r1 p2",
    "Inbox (3)",
    "prepare report",
];

pub fn random_bytes(random: &mut StdRng, count: usize) -> Vec<u8> {
    (0..count).map(|_| random.random()).collect()
}

fn drawing(chip: Chip, random: &mut StdRng) -> String {
    let spec = chip.spec();
    if spec.has_text() && random.random_bool(0.8) {
        let address = random.random_range(0..2) * spec.text_stride + random.random_range(0..2) * 2;
        return format!("at ddram {address:X}\ntext \"{}\"", TEXTS.choose(random).unwrap());
    }
    let count = random.random_range(5..if spec.data_pins == 4 { 9 } else { 40 });
    let address = if spec.has_text() { 0 } else { random.random_range(0..10) * 128 };
    format!("at cgram {address:X}\ndata {}", hex(&random_bytes(random, count)))
}

/// A start-up and a few drawings, in one of several orders. Returns the script's text too.
pub fn ordinary(chip: Chip, bus: Bus, random: &mut StdRng) -> (String, Vec<Action>) {
    let spec = chip.spec();
    let mut parts = vec!["set AMP=1".to_string(), "set D=1".into()];
    parts.extend((0..random.random_range(1..5)).map(|_| drawing(chip, random)));
    let optional = [
        format!("set CT={}", random.random_range(0..32)),
        format!("set BS={} BT=1", random.random_range(0..3)),
        "set CMS=1 SGS=1".into(),
    ];
    parts.extend(optional.into_iter().filter(|_| random.random_bool(0.5)));
    parts.shuffle(random);
    let opening = [
        (spec.has(Field::Sb), "set SB=1"),
        (spec.has_text() && random.random_bool(0.4), "clear"),
        (spec.has_icons(), "set NL=2"),
    ];
    let opening = opening.iter().filter(|line| line.0).map(|line| line.1.to_string());
    let text = Vec::from_iter(opening.chain(parts)).join("\n");
    let actions = compile(chip, bus, &text);
    (text, actions)
}

/// Without the reset that every script begins with.
pub fn compile(chip: Chip, bus: Bus, text: &str) -> Vec<Action> {
    let overrides = Overrides { chip: Some(chip), bus: Some(bus), ..Overrides::default() };
    let script = Script::parse(text, &overrides).unwrap();
    script.steps()[1..].iter().map(|step| step.action.clone()).collect()
}

/// Any instructions and any data, in transfers that are rightly framed.
pub fn wild(random: &mut StdRng) -> Vec<Action> {
    let transfers = (0..random.random_range(1..30)).map(|_| {
        let (rs, count) = (random.random(), random.random_range(1..12));
        // A zero nibble may put a 4-bit bus out of step.
        let bytes = random_bytes(random, count).into_iter().map(|byte| byte.max(1));
        Action::Write { rs, bytes: bytes.collect() }
    });
    transfers.collect()
}
