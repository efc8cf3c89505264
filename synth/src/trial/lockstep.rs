//! Holds what a board sent against the reference model.

use super::frames::Frames;
use crate::protocol::Row;
use hd667xx_model::Model;
use hd667xx_waveforms::pins::Outputs;

/// Frames in the longest period of blinking.
pub const BLINK_PERIOD: u64 = 128;

fn wrong_outputs(model: &Model, outputs: &Outputs) -> impl Iterator<Item = String> {
    let (controls, drive) = (model.controls(), outputs.drive);
    let pairs: [(&str, u8, u8); 8] = [
        ("drive", drive.on.into(), controls.drive.into()),
        ("amp", drive.amp.into(), controls.amp.into()),
        ("contrast", drive.contrast, controls.contrast),
        ("bias", drive.bias, controls.bias),
        ("boost", drive.boost, controls.boost),
        ("port", outputs.port, controls.port),
        ("dcc", outputs.dcc.into(), controls.dcc.into()),
        ("irq_n", outputs.irq_n.into(), model.irq_n(false).into()),
    ];
    let wrong = pairs.into_iter().filter(|(_, seen, expected)| seen != expected);
    wrong
        .map(|(pin, seen, expected)| format!("`{pin}` is {seen}, and the model expects {expected}"))
}

/// The frames must be the model's, one after another, from some point in the period of blinking.
fn wrong_dots(model: &Model, frames: &Frames) -> Option<String> {
    let pins = |rows: &[Row]| Vec::from_iter(rows.iter().map(|row| (row.com.into(), row.seg)));
    let seen = Vec::from_iter(frames.whole().map(pins));
    let modelled = |number| model.frame(number).into_iter().map(|row| (row.com, row.seg)).collect();
    let period: Vec<Vec<(usize, u128)>> = (0..BLINK_PERIOD).map(modelled).collect();
    let pairs = |first: usize| seen.iter().zip(period.iter().cycle().skip(first));
    let wrong_rows = |&first: &usize| -> usize {
        pairs(first).map(|(a, b)| a.iter().zip(b).filter(|(a, b)| a != b).count()).sum()
    };
    let nearest = (0..period.len()).min_by_key(wrong_rows)?;
    let (index, (seen, expected)) = pairs(nearest).enumerate().find(|(_, (a, b))| a != b)?;
    let order = |rows: &[(usize, u128)]| Vec::from_iter(rows.iter().map(|row| row.0));
    Some(if order(seen) != order(expected) {
        format!(
            "a frame selects the commons {:?}, and the model's {:?}",
            order(seen),
            order(expected)
        )
    } else {
        let [seen, expected] = [seen, expected].map(|rows| frames.bitmap(rows.iter().copied()));
        format!("frame {} differs from the model's\n{}", index + 1, expected.difference(&seen))
    })
}

fn wrong_row_time(model: &Model, rows: &[Row]) -> Option<String> {
    let expected = model.row_clocks();
    let seen = rows
        .iter()
        .skip(1)
        .map(|row| row.clocks_before)
        .find(|&seen| u32::from(seen) != expected)?;
    Some(format!("a row lasts {seen} oscillator clocks, and the model's {expected}"))
}

/// M flips with each frame, or after every NW + 1 rows and then with each frame too if EOR is 1.
fn wrong_polarity(model: &Model, rows: &[Row]) -> Option<String> {
    let field = |name| model.field(name).unwrap_or(0);
    let by_lines = field("B/C") == 1;
    let by_frames = !by_lines || field("EOR") == 1;
    let flips = rows.windows(2).map(|pair| (pair[0].m != pair[1].m) ^ (by_frames && pair[1].frame));
    let (flips, run) = (Vec::from_iter(flips), usize::from(field("NW")) + 1);
    let fits =
        |phase| (phase..).zip(&flips).all(|(row, &flip)| flip == (by_lines && row % run == 0));
    (!(0..run).any(fits)).then(|| "`m` does not flip when the model's does".into())
}

/// The model has followed the script, and has not been clocked through these frames.
pub fn differences(model: &Model, outputs: &Outputs, frames: &Frames) -> Vec<String> {
    let rows = &frames.rows;
    let scan =
        [wrong_dots(model, frames), wrong_row_time(model, rows), wrong_polarity(model, rows)];
    wrong_outputs(model, outputs).chain(scan.into_iter().flatten()).collect()
}
