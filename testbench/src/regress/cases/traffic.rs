//! The scan under a bus that never rests. The reference model judges every row meanwhile.
//!
//! The oscillator is fast, so that rows come often. An access lasts one `clk` inside the core, so
//! each test goes on until rows have met accesses at every distance several times over.

use crate::CLK_PERIOD;
use crate::regress::Bench;
use hd667xx_chips::{Bus, Field, RamMap};
use hd667xx_script::hex;
use hd667xx_waveforms::time::NS;

/// Rows for each `clk` that a byte takes on the bus.
const ROUNDS: u64 = 8;

/// Shows random contents of every RAM, at the duty whose rows are the shortest.
async fn show_everything(bench: &Bench) {
    bench.blank_display().await;
    for map in bench.spec.rams {
        bench.store(map.ram.name(), 0, &bench.random_bytes(map.size())).await;
    }
}

/// Repeats `burst` while enough rows pass. Between bursts the picture's mode may change.
async fn keep_busy(bench: &Bench, reading: bool, burst: impl AsyncFn(RamMap)) {
    let (spec, bus) = (bench.spec, bench.setup.bus);
    let strobe = if reading { spec.timing(bus).read } else { spec.timing(bus).write };
    let cycles = if bus == Bus::Serial { 8 } else { 1 << u8::from(bus.is_four_bit()) };
    let rows = ROUNDS * cycles * u64::from(strobe.cycle) * NS / CLK_PERIOD;
    let modes: &[&str] = match (spec.has_text(), spec.has(Field::Gr)) {
        (false, _) => &["REV=0"],
        (true, false) => &["C=0", "C=1 B=1", "C=0 B=0 B/W=1"],
        (true, true) => &["GR=0", "GR=1", "GR=0 C=1 B=1", "C=0 B=0 B/W=1"],
    };
    let judged = || bench.scoreboard.borrow().rows_judged();
    show_everything(bench).await;
    for mode in modes {
        bench.play(format!("set {mode}")).await;
        let (first, mut bursts) = (judged(), 0);
        while judged() - first < (rows / modes.len() as u64).max(2 * spec.commons as u64) {
            burst(spec.rams[bench.random(0..spec.rams.len())]).await;
            bench.sim.wait(bench.random(0..CLK_PERIOD as usize) as u64).await;
            if bench.scoreboard.borrow().has_failed() {
                return;
            }
            bursts += 1;
            assert!(bursts < 10 * rows, "the scan has stopped, or its rows cannot be judged");
        }
    }
}

fn somewhere(bench: &Bench, map: RamMap) -> String {
    let address = map.addresses().nth(bench.random(0..map.size())).unwrap_or(0);
    format!("at {} {address:X}", map.ram.name())
}

/// Each dot shows its value from before a write or from after it.
pub async fn writes_during_the_scan(bench: Bench) {
    keep_busy(&bench, false, async |map| {
        let bytes = hex(&bench.random_bytes(bench.random(8..48)));
        bench.play(format!("{}\n data {bytes}", somewhere(&bench, map))).await;
    })
    .await;
}

/// Reads disturb no dot, and the scan disturbs no read.
pub async fn reads_during_the_scan(bench: Bench) {
    keep_busy(&bench, true, async |map| {
        let (count, keys) = (bench.random(8..48), bench.random(1..4));
        bench.play(format!("{}\n read {count}\n keys {keys}", somewhere(&bench, map))).await;
    })
    .await;
}

/// Nor do instructions that leave the picture as it is, or transfers to another device.
pub async fn instructions_during_the_scan(bench: Bench) {
    keep_busy(&bench, false, async |map| {
        // Contrast control 2, power control with AMP either way, and the lower address.
        let harmless = |byte: &u8| {
            [0x18 | byte >> 5, 0x08 | byte >> 5 & 4, 0xC0 | byte >> 2][usize::from(byte % 3)]
        };
        let bytes: Vec<u8> = bench.random_bytes(24).iter().map(harmless).collect();
        bench.play(format!("{}\n cmd {}", somewhere(&bench, map), hex(&bytes))).await;
        if bench.setup.bus == Bus::Serial || !bench.spec.rs_is_cs {
            bench.host.write_elsewhere(&bench.random_bytes(2)).await;
        }
    })
    .await;
}

/// Keys that move all the time, read all the time, with every pulse width and through standby.
pub async fn moving_keys(bench: Bench) {
    for _ in 0..400 {
        let (mut keys, byte) = (bench.sim.pins().keys, bench.random_bytes(1)[0]);
        match bench.random(0..12) {
            0 => bench.host.write(false, &[0x68 | byte & 7]).await,
            1 => bench.play(format!("set STB={}", u8::from(byte < 64))).await,
            2 | 3 => keys = [0; 4],
            4..8 => keys[bench.random(0..4)] = byte,
            _ => _ = bench.host.read(false, bench.random(1..6)).await,
        }
        bench.sim.press(keys);
        bench.sim.wait(bench.random(0..bench.setup.clocks(16) as usize) as u64).await;
    }
}
