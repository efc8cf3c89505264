//! The RAMs and the address counter.

use crate::regress::Bench;
use hd667xx_chips::{Bus, Ram};
use hd667xx_script::hex;

/// Every byte of every RAM holds its own value, and reset leaves all but DDRAM alone.
pub async fn read_back(bench: Bench) {
    let contents: Vec<_> =
        bench.spec.rams.iter().map(|map| (map.ram, bench.random_bytes(map.size()))).collect();
    for (ram, bytes) in &contents {
        bench
            .play(format!(
                "at {} 0\n expect {}",
                ram.name(),
                if *ram == Ram::Ddram { "20" } else { "00" }
            ))
            .await;
        bench.store(ram.name(), 0, bytes).await;
    }
    for (ram, bytes) in &contents {
        if *ram != Ram::Ddram {
            bench.play("reset").await;
        }
        // The counter wraps however it came to the end, and not only if it was set just before it.
        let (all, again) = (hex(bytes), hex(&bytes[..2]));
        bench.play(format!("at {} 0\n expect {all} {again}", ram.name())).await;
        // Downwards it must take no other address for the start of a page.
        let backwards = hex(&Vec::from_iter(bytes.iter().rev().copied()));
        let first = hex(&bytes[..1]);
        bench.play(format!("set I/D=0\n at {} 0\n expect {first} {backwards}", ram.name())).await;
        bench.play("set I/D=1").await;
    }
}

/// HD66726 figure 24. We assume that a dummy is 00.
pub async fn dummy_reads(bench: Bench) {
    let (ram, serial) = (bench.spec.rams[0].ram.name(), bench.setup.bus == Bus::Serial);
    let dummies = if serial { 2 } else { 1 };
    bench.play(format!("at {ram} 4\n data 11 22 33 44 55 66\n at {ram} 4")).await;
    assert_eq!(bench.host.read(true, dummies + 2).await, [0, 0, 0x11, 0x22][2 - dummies..]);
    // Only the serial bus has dummies again, and neither another instruction nor RS=0 brings one.
    bench.play("cmd 19").await;
    assert_eq!(bench.host.read(false, 1).await, [0]);
    assert_eq!(bench.host.read(true, 2 * dummies - 1).await.last(), Some(&0x33));
    bench.play("data AA").await;
    assert_eq!(bench.host.read(true, dummies + 1).await[dummies], 0x55);
    bench.play(format!("at {ram} 4\n expect 11 22 33 AA 55 66")).await;
    if serial {
        // A byte that is not read to its end does not move the counter.
        let start = hd667xx_chips::start_byte(bench.setup.id, true, true);
        bench.play(format!("at {ram} 4\n bits {start:08b} {}\n expect 11", "z".repeat(23))).await;
    }
}

/// On a parallel bus, whatever sets the address brings a dummy, even if it is the same address.
pub async fn new_dummies(bench: Bench) {
    let (ram, has_text) = (bench.spec.rams[0].ram.name(), bench.spec.has_text());
    let upper = if has_text { "cmd 80" } else { "cmd A0" };
    let cleared = if has_text { 0x20 } else { 0x11 };
    let ways =
        [(upper, 0x22), ("cmd C1", 0x22), ("reset", cleared), ("cmd 02", 0x11), ("clear", 0x20)];
    for (way, expected) in ways.into_iter().take(if has_text { 5 } else { 3 }) {
        bench.play(format!("at {ram} 0\n data 11 22\n at {ram} 0\n expect 11\n {way}")).await;
        assert_eq!(bench.host.read(true, 2).await, [0, expected], "after `{way}`");
    }
}

/// While the chip is busy, asleep or in standby, a read gives 00 and leaves the counter alone.
pub async fn refused_reads(bench: Bench) {
    let ram = bench.spec.rams[0].ram.name();
    for mode in ["SLP", "STB"] {
        bench
            .play(format!("at {ram} 0\n data 11 22\n at {ram} 0\n expect 11\n set {mode}=1"))
            .await;
        assert_eq!(bench.host.read(true, 4).await, [0; 4], "with {mode}=1");
        bench.play(format!("set {mode}=0\n expect 22")).await;
    }
    if bench.spec.has_text() {
        bench.play("cmd 01\n wait 3 clocks").await;
        assert_eq!(bench.host.read(true, 4).await, [0; 4], "during clear");
        bench.play("wait 85 clocks\n data 41\n at ddram 0\n expect 41 20").await;
    }
}

/// HD66741 "Entry Mode".
pub async fn read_modify_write(bench: Bench) {
    bench.play("at cgram 7F\n data 0F F0\n set RDM=1\n at cgram 7F\n expect 0F 0F\n data 1F\n expect F0\n data F1").await;
    bench.play("set RDM=0\n at cgram 7F\n expect 1F F1").await;
}

/// The counter skips the gaps and wraps, both ways, and each half of an address acts at once.
pub async fn address_counter(bench: Bench) {
    bench.blank_display().await;
    if !bench.spec.readable {
        return on_the_glass(&bench).await;
    }
    for map in bench.spec.rams {
        let (ram, ends) =
            (map.ram.name(), (1..=map.pages).map(|page| (page - 1) * map.stride + map.length - 1));
        for last in ends {
            let next = (last + 1).next_multiple_of(map.stride) % (map.pages * map.stride);
            let [a, b, c, d] = [0; 4].map(|_| hex(&bench.random_bytes(1)));
            bench
                .play(format!(
                    "set I/D=1\n at {ram} {last:X}\n data {a} {b}\n at {ram} {next:X}\n expect {b}"
                ))
                .await;
            bench.play(format!("set I/D=0\n at {ram} {next:X}\n expect {b} {a}\n at {ram} {next:X}\n data {c} {d}")).await;
            bench.play(format!("at {ram} {last:X}\n expect {d}")).await;
        }
    }
    bench.play("set I/D=1\n at cgram 45\n data 5A\n at cgram 05\n data A5\n at cgram 05\n cmd A1\n expect 5A\n cmd C5 A0\n expect A5").await;
}

/// Of the instructions below 80, only clear and home move the counter.
pub async fn address_is_kept(bench: Bench) {
    for (sw, value) in [(0x11, "15"), (0x15, "0A")] {
        // Each is followed by a wake-up, in case it was sleep or standby.
        let bytes: Vec<u8> = (0x03..0x80).flat_map(|byte| [sw, byte, 0x0C]).collect();
        bench.play(format!("at cgram 5\n cmd {}\n data {value}\n reset", hex(&bytes))).await;
        if bench.spec.readable {
            bench.play(format!("at cgram 5\n expect {value}")).await;
        } else {
            // The model compares the custom character.
            bench.blank_display().await;
            bench.store("ddram", 0, &[0]).await;
            assert!(
                bench.frame().await.rows.iter().any(|row| row.pins.seg != 0),
                "the byte is lost"
            );
        }
    }
}

/// HD66704 tables 16 and 17.
async fn on_the_glass(bench: &Bench) {
    bench.play("at cgram F\n data 11 1F\n at ddram 73\n data 00 41\n at ddram 13\n data 58 42 00 01\n cmd 80 D4\n data 58").await;
    bench.play("set I/D=0\n at ddram 0\n data 41 00\n at ddram 20\n data 42 58 58 58 58 43").await;
    let mut lines = [bench.text_line(b"A              C"), bench.text_line(b"B\0\x01")];
    lines[1][0] |= 0b11111 << 5;
    lines[1][7] |= 0b10001 << 10;
    bench.expect_lines("wrapped text", &lines).await;
}

/// An access where there is no RAM changes no stored byte, and reads 00.
pub async fn no_ram(bench: Bench) {
    let spec = bench.spec;
    for map in spec.rams {
        let outside =
            (0..spec.address_bits).map(|bit| 1 << bit).chain([map.length, spec.address_mask()]);
        for address in
            outside.filter(|&address| address <= spec.address_mask() && !map.contains(address))
        {
            let bytes = spec.address_bytes(map.ram, address).unwrap_or_default();
            bench.play(format!("cmd {0}\n data FF\n cmd {0}\n expect 00", hex(&bytes))).await;
        }
    }
    // Wherever such a write might land: the start, the middle and the end of each page.
    for map in spec.rams {
        let blank = if map.ram == Ram::Ddram { "20" } else { "00" };
        for address in map.addresses().filter(|address| {
            address % 64 == 0 || (address + 1) % map.stride == map.length % map.stride
        }) {
            bench.play(format!("at {} {address:X}\n expect {blank}", map.ram.name())).await;
        }
    }
    // The counter counts on where there is no RAM, both ways, until it comes to a page.
    for map in spec.rams.iter().filter(|map| map.pages > 1 && map.stride > map.length + 3) {
        for steps in [2, 3, map.stride - map.length] {
            let (first, last) = (map.stride, map.length - 1);
            for (up, from, to) in [(1, first - steps, first), (0, last + steps, last)] {
                let start = hex(&spec.address_bytes(map.ram, from).unwrap_or_default());
                let (ram, lost) = (map.ram.name(), "FF ".repeat(steps.into()));
                bench.play(format!("set I/D={up}\n cmd {start}\n data {lost}{steps:02X}")).await;
                bench.play(format!("at {ram} {to:X}\n expect {steps:02X}")).await;
            }
        }
    }
}
