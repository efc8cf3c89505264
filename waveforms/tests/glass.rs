//! The glass model against the RMS formulas, and the pictures that are made of it.

use hd667xx_chips::Chip;
use hd667xx_waveforms::glass::{Frame, Glass, Levels, Material, Supply, Voltages};
use hd667xx_waveforms::picture::Animation;
use hd667xx_waveforms::pins::Drive;
use hd667xx_waveforms::time::US;

const ROW: u64 = 320 * US;
/// Triple boost, 1/7 bias and VR = 1.2 R.
const POWERED: Drive = Drive {
    seg: 0,
    com: 0,
    m: false,
    frame: false,
    on: true,
    amp: true,
    contrast: 20,
    bias: 1,
    boost: 2,
};

/// Scans 42 rows a frame. `pins` gives the segments and M of a frame.
fn scan(glass: &mut Glass, frames: u64, pins: impl Fn(u64) -> (u128, bool)) -> Vec<Frame> {
    let drive = |row: u64| Drive {
        seg: pins(row / 42).0,
        com: 1 << (row % 42),
        m: pins(row / 42).1,
        frame: row.is_multiple_of(42),
        ..POWERED
    };
    (0..=42 * frames).filter_map(|row| glass.feed(row * ROW, &drive(row)).cloned()).collect()
}

fn voltages(frames: &[Frame]) -> Voltages {
    let mut voltages = Voltages::new(Chip::Hd66726.spec(), Supply::Boosted(3.0));
    frames.iter().for_each(|frame| voltages.add(frame));
    voltages
}

fn glass() -> Glass {
    Glass::new(Chip::Hd66726, Material::default())
}

#[test]
fn the_levels_are_those_of_the_bias_table() {
    let levels = Levels { u: 1.0, bias: 7.0 };
    let all = |m| {
        [
            levels.common(true, m),
            levels.common(false, m),
            levels.segment(true, m),
            levels.segment(false, m),
        ]
    };
    assert_eq!([all(true), all(false)], [[7.0, 1.0, 0.0, 2.0], [0.0, 6.0, 7.0, 5.0]]);
}

#[test]
fn rms_follows_both_formulas_and_only_a_stuck_m_leaves_dc() {
    let u = 9.0 / 8.2;
    let balanced = voltages(&scan(&mut glass(), 2, |frame| (1, frame % 2 == 0)));
    assert!((balanced.rms(5, 0) - u * ((49.0 + 41.0) / 42.0f64).sqrt()).abs() < 1e-5);
    assert!((balanced.rms(5, 1) - u * ((25.0 + 41.0) / 42.0f64).sqrt()).abs() < 1e-5);
    assert!(balanced.dc(5, 0).abs() < 1e-6);
    let stuck = voltages(&scan(&mut glass(), 2, |_| (1, true)));
    assert!((stuck.dc(5, 0) - u * (7.0 + 41.0) / 42.0).abs() < 1e-5);
}

#[test]
fn curtailed_frames_look_gray_in_the_png() {
    let mut glass = glass();
    scan(&mut glass, 64, |frame| (1 | u128::from(frame % 4 < 2) << 1, frame % 2 == 0));
    let shades = glass.still();
    assert!(
        shades.at(3, 0) > 0.99 && (shades.at(3, 1) - 0.5).abs() < 0.03 && shades.at(3, 2) < 0.01
    );

    let mut file = Vec::new();
    shades.write_png(&mut file).unwrap();
    let mut decoder = png::Decoder::new(std::io::Cursor::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let green = |seg: usize| pixels[3 * (40 * width + 38 + 8 * seg) + 1];
    assert!(
        green(0) < 50 && (80..140).contains(&green(1)) && green(2) > 170,
        "{:?}",
        [0, 1, 2].map(green)
    );
}

#[test]
fn the_gif_plays_in_true_time_and_drops_pictures_that_repeat() {
    let mut glass = glass();
    let mut animation = Animation::new(Vec::new(), &glass.moving()).unwrap();
    scan(&mut glass, 2, |frame| (1, frame % 2 == 0));
    for time in [300_000 * US, 400_000 * US] {
        animation.add(time, &glass.moving()).unwrap();
    }
    let file = animation.finish(500_000 * US, &glass.moving()).unwrap();
    let delays: Vec<u16> = gif::Decoder::new(&file[..])
        .unwrap()
        .into_iter()
        .map(|frame| frame.unwrap().delay)
        .collect();
    assert_eq!(delays, [30, 20 + 150]);
}
