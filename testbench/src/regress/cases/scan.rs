//! The timing generator, the order of the pins, and the polarity.

use crate::regress::Bench;
use hd667xx_chips::{Chip, Field};
use hd667xx_waveforms::glass::{Frame, Supply, Voltages};
use hd667xx_waveforms::time::SECOND;

/// HD66726 table 34, HD66724 table 36, HD66704 table 21, HD66741 table 7; and the B waveform.
pub async fn frame_frequency(bench: Bench) {
    let by_nl: &[(usize, u32)] = match bench.setup.chip {
        Chip::Hd66724 | Chip::Hd66725 => &[(2, 80), (10, 80), (18, 74), (26, 77)],
        Chip::Hd66726 => &[(2, 74), (10, 74), (18, 73), (26, 74), (34, 74), (42, 74)],
        Chip::Hd66704 => &[(2, 88), (3, 88), (4, 88), (4, 88), (11, 91), (18, 88)],
        Chip::Hd66741 => &[
            (8, 73),
            (16, 73),
            (24, 73),
            (32, 73),
            (40, 72),
            (48, 74),
            (56, 74),
            (64, 73),
            (72, 65),
            (80, 59),
        ],
    };
    for nl in 0..1 << bench.spec.width(Field::Nl) {
        bench.play(format!("set NL={nl} D=1")).await;
        let ((rows, hertz), frames) = (by_nl[nl.min(by_nl.len() - 1)], bench.frames(2).await);
        let measured = SECOND as f64 / (frames[0].end() - frames[0].start()) as f64;
        assert!((measured - f64::from(hertz)).abs() < 1.0, "NL={nl} gives {measured} Hz");
        assert_eq!(frames[0].rows.len(), rows, "NL={nl}");
        let polarities =
            frames.iter().map(|frame| frame.rows.iter().filter(|row| row.pins.m).count());
        assert!(
            [[0, rows], [rows, 0]].iter().any(|flipping| polarities.clone().eq(*flipping)),
            "M with NL={nl}"
        );
    }
}

/// HD66726 table 20, HD66724 table 21 and the HD66741's pin table: where COM1 is, and what follows.
pub async fn common_pins(bench: Bench) {
    // The setting, then the pin number of COM1 for CMS=0 and CMS=1.
    let table: &[(&str, [usize; 2])] = match bench.setup.chip {
        Chip::Hd66724 | Chip::Hd66725 => &[("CEN=0", [1, 24]), ("CEN=1", [9, 16])],
        Chip::Hd66726 => &[("CEN=0", [1, 40]), ("CEN=1", [9, 32])],
        Chip::Hd66704 => &[("DL=0", [1, 18])],
        Chip::Hd66741 => {
            &[("CN=0", [1, 80]), ("CN=1", [17, 64]), ("CN=2", [73, 8]), ("CN=3", [1, 80])]
        }
    };
    let (top, last) = (bench.top(), bench.spec.commons - 1);
    let pins = bench.spec.commons - 2 * top;
    bench.random_lines().await;
    for (setting, com1) in table {
        // The largest duty, and one that leaves commons unselected (HD66741 table 9).
        for (cms, nl) in [(0, bench.tallest().0), (1, bench.tallest().0), (0, 3), (1, 1)] {
            bench.play(format!("set {setting} CMS={cms} NL={nl}")).await;
            let (rows, step) =
                (usize::from(bench.spec.duties[nl].rows) - 2 * top, [1, pins - 1][cms]);
            let mut expected: Vec<usize> =
                (0..rows).map(|row| (com1[cms] - 1 + row * step) % pins + top).collect();
            if bench.spec.has_icons() {
                expected = [vec![cms * last], expected, vec![(1 - cms) * last]].concat();
            }
            assert_eq!(bench.frame().await.order(), expected, "{setting} CMS={cms} NL={nl}");
        }
    }
}

/// HD66726 table 10: SGS reverses the segment pins.
pub async fn segment_pins(bench: Bench) {
    let lines = bench.random_lines().await;
    bench.expect_lines("SGS=0", &lines).await;
    bench.play("set SGS=1").await;
    let reversed =
        lines.iter().flatten().map(|dots| dots.reverse_bits() >> (128 - bench.spec.segments));
    bench.expect_rows("SGS=1", reversed).await;
}

pub(super) fn voltages(bench: &Bench, frames: &[Frame]) -> Voltages {
    let mut voltages = Voltages::new(bench.spec, Supply::Boosted(3.0));
    frames.iter().for_each(|frame| voltages.add(frame));
    voltages
}

/// Von = u·√((a² + N − 1) / N) and Voff = u·√(((a − 2)² + N − 1) / N), with u = VLCD / (a + VR).
pub async fn dot_voltages(bench: Bench) {
    // With BS=1, BT=1 and CT=24: a, the boost factor and VR, from each datasheet's tables.
    let (a, boost, vr): (f64, f64, f64) = match bench.setup.chip {
        Chip::Hd66724 | Chip::Hd66725 => (6.0, 2.0, 0.8),
        Chip::Hd66726 => (7.0, 2.0, 0.8),
        Chip::Hd66704 => (4.0, 3.0, 0.8),
        Chip::Hd66741 => (9.5, 4.0, 2.0),
    };
    bench.random_lines().await;
    bench.play("set BS=1 BT=1 CT=24").await;
    let frames = bench.frames(2).await;
    let (measured, n, u) =
        (voltages(&bench, &frames), frames[0].rows.len() as f64, 3.0 * boost / (a + vr));
    for (com, seg) in
        (0..bench.spec.commons).flat_map(|com| (0..bench.spec.segments).map(move |seg| (com, seg)))
    {
        let selected = if frames[0].is_lit(com, seg) { a } else { a - 2.0 };
        let expected = u * ((selected * selected + n - 1.0) / n).sqrt();
        assert!(
            (measured.rms(com, seg) - expected).abs() < 1e-3,
            "dot {com},{seg} has {} V, not {expected} V",
            measured.rms(com, seg)
        );
        assert!(
            measured.dc(com, seg).abs() < 1e-3,
            "dot {com},{seg} has {} V of DC",
            measured.dc(com, seg)
        );
    }
}

/// M flips every NW+1 rows across frames, and EOR adds a flip at the start of each frame.
pub async fn n_line_rows(bench: Bench) {
    for nw in 0..32usize {
        let (nl, eor) = (bench.random(0..3), (nw + nw / 2) % 2);
        bench.play(format!("set B/C=1 NW={nw} EOR={eor} NL={nl} D=1")).await;
        let frames = bench.frames((2 * (nw + 1)).div_ceil(8 * (nl + 1)) + 1).await;
        let without_eor = |(number, frame): (usize, &Frame)| {
            frame.rows.iter().map(|row| row.pins.m ^ (number & eor != 0)).collect::<Vec<_>>()
        };
        let polarities: Vec<bool> = frames.iter().enumerate().flat_map(without_eor).collect();
        let runs: Vec<usize> = polarities.chunk_by(|a, b| a == b).map(<[bool]>::len).collect();
        assert!(
            runs.len() >= 3 && runs[1..runs.len() - 1].iter().all(|&run| run == nw + 1),
            "NW={nw} EOR={eor}: runs of {runs:?}"
        );
    }
}

impl Bench {
    /// Whether the glass sees DC with this n-line setting, over a whole period of M.
    pub async fn sees_dc(&self, nl: usize, lines: usize, eor: bool) -> bool {
        self.play(format!("set B/C=1 NW={} EOR={} NL={nl} AMP=1 D=1", lines - 1, u8::from(eor)))
            .await;
        let period = (1..)
            .map(|pairs| 2 * pairs)
            .find(|frames| (frames * 8 * (nl + 1)).is_multiple_of(2 * lines))
            .unwrap_or(2);
        let measured = voltages(self, &self.frames(period).await);
        (0..8 * (nl + 1)).any(|com| measured.dc(com, 0).abs() > 1e-3)
    }
}

/// With v(x) the factors of 2 in x, DC stays if v(duty) > v(n) without EOR, or v(duty) = v(n) with it.
pub async fn n_line_dc(bench: Bench) {
    // NL, n, and whether DC stays without and with EOR.
    for (nl, lines, expected) in [
        (0, 3, [true, false]),
        (0, 8, [false, true]),
        (0, 16, [false, false]),
        (1, 8, [true, false]),
        (2, 24, [false, true]),
    ] {
        assert_eq!(
            [bench.sees_dc(nl, lines, false).await, bench.sees_dc(nl, lines, true).await],
            expected,
            "NL={nl} n={lines}"
        );
    }
}

/// Wherever it was stopped, the scan starts again at once, and with the first row of a frame.
pub async fn scan_start(bench: Bench) {
    for stop in ["D=0", "SLP=1", "D=0"] {
        bench.play("set SLP=0 D=1").await;
        bench.clocks(3).await;
        assert!(bench.sim.pins().outputs.drive.frame, "the scan is not in its first row");
        bench.play(format!("wait 0.{} frames\n set {stop}", bench.random(30..70))).await;
        bench.clocks(3).await;
    }
}
