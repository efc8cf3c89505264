//! Reset, clear, the register outputs, sleep and standby.

use crate::CLK_PERIOD;
use crate::regress::Bench;
use hd667xx_chips::Field;
use hd667xx_waveforms::pins::{Drive, Outputs};
use hd667xx_waveforms::time::US;

/// HD66726 "Reset Function", from a state in which every bit is the opposite.
pub async fn reset_state(bench: Bench) {
    let opposite = |field| {
        format!(
            " {field}={}",
            !bench.spec.reset_value(field) & ((1 << bench.spec.width(field)) - 1)
        )
    };
    let fields: String = bench
        .spec
        .fields()
        .filter(|field| !matches!(field, Field::Slp | Field::Stb))
        .map(opposite)
        .collect();
    bench
        .play(format!(
            "data 55 55\n set{fields}\n wait 30 clocks\n reset\n set SLP=1 STB=1\n reset"
        ))
        .await;
    let outputs = bench.sim.pins().outputs;
    let expected = Outputs {
        drive: Drive { m: outputs.drive.m, ..Drive::default() },
        kst_n: outputs.kst_n,
        irq_n: true,
        ..Outputs::default()
    };
    assert_eq!(outputs, expected);

    // The model compares the picture, which shows every other field.
    bench.play("data 41 42 43\n cmd 34").await;
    let rows = bench.figures().reset_rows.min(bench.spec.commons);
    assert_eq!(bench.frame().await.rows.len(), rows);

    // Nothing is taken while RESET* is low.
    bench.sim.drive(|pins| pins.reset_n = false);
    bench.play("wait 1 us\n cmd 1F\n data FF\n reset\n cmd 34").await;
    bench.frame().await;
    assert_eq!(bench.sim.pins().outputs.drive.contrast, 0);
}

/// HD66726 "Clear Display" and "Return Home".
pub async fn clear_display(bench: Bench) {
    let mut lines = bench.random_text().await;
    bench.play("set I/D=0\n at cgram 5\n cmd 02\n data 20").await;
    let cell = (1 << bench.spec.cell_width) - 1;
    lines[0] = std::array::from_fn(|row| lines[0][row] & !cell | bench.glyphs(0, b" ")[row]);
    bench.expect_lines("home", &lines).await;

    // Just after an edge of the oscillator, so that the count of clocks is exact.
    let next_clock = || {
        bench.setup.clocks(bench.setup.clocks_by(bench.sim.now()) as f64 + 1.0) - bench.sim.now()
    };
    bench.play("at cgram 5").await;
    bench.sim.wait(next_clock() + US).await;
    bench.play("cmd 01\n data 58\n wait 83 clocks").await;
    bench.sim.wait(next_clock() + US).await;
    assert!(!bench.takes_instructions().await, "ready after 84 clocks");
    bench.sim.wait(next_clock() + US).await;
    assert!(bench.takes_instructions().await, "busy after 85 clocks");
    bench.play("data 41 42").await;
    if bench.spec.has_segment_rows {
        bench.store("ddram", 0x40, &[0; 40]).await;
    }
    lines.fill(bench.text_line(b""));
    lines[0] = bench.text_line(b"AB");
    bench.expect_lines("cleared", &lines).await;
    if bench.spec.readable {
        bench.play(format!("at ddram 2\n expect {}", "20 ".repeat(78))).await;
    }

    // What standby would take is dropped too.
    bench.play("cmd 01 0B 75\n wait 86 clocks").await;
    assert!(bench.takes_instructions().await, "it took power control while it was busy");
    assert_eq!(bench.sim.pins().outputs.port, 0, "it took port control while it was busy");
}

/// Each follows its instruction within 20 `clk`, and leaves the others alone.
pub async fn register_outputs(bench: Bench) {
    type Level = fn(&Outputs) -> u8;
    let pins: [(Field, Level); 6] = [
        (Field::Amp, |outputs| outputs.drive.amp.into()),
        (Field::Ct, |outputs| outputs.drive.contrast),
        (Field::Bs, |outputs| outputs.drive.bias),
        (Field::Bt, |outputs| outputs.drive.boost),
        (Field::Pt, |outputs| outputs.port),
        (Field::Dcc, |outputs| outputs.dcc.into()),
    ];
    let mut expected = [0; 6];
    for (index, (field, _)) in
        pins.iter().enumerate().filter(|(_, (field, _))| bench.spec.has(*field))
    {
        for value in 0..1 << bench.spec.width(*field) {
            bench.play(format!("set {field}={value}")).await;
            expected[index] = value;
            assert_eq!(
                pins.map(|(_, pin)| pin(&bench.sim.pins().outputs)),
                expected,
                "after {field}={value}"
            );
        }
    }
}

/// Every byte in both banks, dashes included. The model says what each must do.
pub async fn every_instruction(bench: Bench) {
    bench.random_lines().await;
    let low_bits = bench.random(0..8) as u8;
    for step in 0..16 {
        for sw in [0x11, 0x15] {
            // One of each group after another, so that the frame shows what a stray write did.
            let in_turn = |group: u8| group << 3 | (low_bits + step + group * 3) & 7;
            // A later write or one of the same bits would hide that, so then they come backwards and at random.
            let at_random = |group: u8| group << 3 | bench.random(0..8) as u8;
            let bytes: Vec<u8> = match step < 8 {
                true => (3..16).map(in_turn).collect(),
                false => (3..16).rev().map(at_random).collect(),
            };
            let display_on = [0x11, 0x34 | step & 3];
            // An address that is taken for the instruction 80 below it would invert that one's fields.
            let addresses = |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|byte| byte ^ 0x87));
            let (early, late) = (addresses(&bytes), addresses(&display_on));
            let in_view = [0x80, 0xC3];
            let all = [&[sw][..], &bytes, &early, &display_on, &late, &in_view];
            bench.host.write(false, &all.concat()).await;
            assert!(!bench.frame().await.rows.is_empty());
        }
    }
    // The HD66741 ignores these four, and the others select DDRAM with them.
    bench
        .play("cmd 11 23\n at cgram 9\n cmd 02 01\n wait 86 clocks\n cmd 80 91 90\n data 7E")
        .await;
    bench.frame().await;
    assert!(bench.takes_instructions().await);
}

async fn drops_all_but_power_and_port(bench: &Bench, mode: &str) {
    let lines = bench.random_lines().await;
    bench.play(format!("wait 40 clocks\n set {mode}=1\n wait 1 us")).await;
    let drive = bench.sim.pins().outputs.drive;
    assert_eq!((drive.on, drive.seg, drive.com), (false, 0, 0));
    assert!(!bench.takes_instructions().await, "{mode}=1 let contrast through");
    bench
        .play(
            "cmd 01 02 07 14 27 2F 30 38 47 49 51 5B 67 7F A0 C5\n data FF FF\n cmd 75\n wait 1 us",
        )
        .await;
    assert_eq!(bench.sim.pins().outputs.port, if bench.spec.has(Field::Pt) { 5 } else { 0 });
    if bench.spec.readable {
        bench.play("read 2").await;
    }
    let woke =
        bench.sim.timeout(bench.setup.clocks(100), bench.sim.edge(|pins| pins.outputs.drive)).await;
    assert_eq!(woke, None, "the drive pins moved");
    // HD66726 figure 59.
    bench.play("cmd 03\n wait 10 ms").await;
    assert!(!bench.sim.pins().outputs.drive.on, "start oscillation alone woke it");
    bench.play(format!("set {mode}=0")).await;
    bench.expect_lines("after waking", &lines).await;
}

/// HD66726 "Sleep Mode".
pub async fn sleep(bench: Bench) {
    drops_all_but_power_and_port(&bench, "SLP").await;
    if bench.spec.has(Field::Dcc) || bench.spec.has(Field::CWaveform) {
        bench.play("set SW=1 SLP=1\n cmd 72\n wait 1 us").await;
        let outputs = bench.sim.pins().outputs;
        assert_eq!((outputs.port, outputs.dcc), (5, false), "port control passes only while SW=0");
    }
}

/// HD66726 "Standby Mode".
pub async fn standby(bench: Bench) {
    drops_all_but_power_and_port(&bench, "STB").await;
}

/// The logic rests between its events, or every simulation would be 100 times slower.
pub async fn idle(bench: Bench) {
    bench.blank_display().await;
    let before = bench.sim.clocks_run();
    let frame = bench.frames(2).await.remove(0);
    // The work goes with the oscillator's edges, so the frame is taken at the datasheet's rate.
    let speed = bench.setup.oscillator_hz / bench.figures().oscillator_hz;
    let clocks_in_a_frame = ((frame.end() - frame.start()) as f64 * speed) as u64 / CLK_PERIOD;
    let run = bench.sim.clocks_run() - before;
    assert!(run < clocks_in_a_frame / 25, "{run} clocks were not idle");
}
