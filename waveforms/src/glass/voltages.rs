//! Integrates the drive pins into the RMS and DC voltage of each dot.

use super::{Frame, Levels, Supply};
use hd667xx_chips::Spec;

/// The voltage on every dot, over the frames added so far.
///
/// Every unselected dot of a column sees the same voltage. So a row costs one sum for each column,
/// and a correction for the dots that it selects.
#[derive(Clone, Debug)]
pub struct Voltages {
    spec: &'static Spec,
    supply: Supply,
    time: f64,
    /// The integrals of the voltage and of its square.
    columns: Vec<[f64; 2]>,
    corrections: Vec<[f64; 2]>,
}

impl Voltages {
    /// No frames yet.
    pub fn new(spec: &'static Spec, supply: Supply) -> Self {
        let (columns, corrections) =
            (vec![[0.0; 2]; spec.segments], vec![[0.0; 2]; spec.segments * spec.commons]);
        Voltages { spec, supply, time: 0.0, columns, corrections }
    }

    /// Adds a frame.
    pub fn add(&mut self, frame: &Frame) {
        for row in &frame.rows {
            let Some(com) = row.pins.selected().filter(|&com| com < self.spec.commons) else {
                continue;
            };
            let (levels, time) =
                (Levels::new(self.spec, self.supply, &row.pins), (row.end - row.start) as f64);
            let [unselected, selected] = [false, true].map(|selected| {
                [false, true].map(|lit| {
                    let volts = f64::from(
                        levels.common(selected, row.pins.m) - levels.segment(lit, row.pins.m),
                    );
                    [volts * time, volts * volts * time]
                })
            });
            let dots = &mut self.corrections[com * self.spec.segments..];
            for (seg, (column, dot)) in self.columns.iter_mut().zip(dots).enumerate() {
                let lit = (row.pins.seg >> seg & 1) as usize;
                for moment in 0..2 {
                    column[moment] += unselected[lit][moment];
                    dot[moment] += selected[lit][moment] - unselected[lit][moment];
                }
            }
            self.time += time;
        }
    }

    fn mean(&self, com: usize, seg: usize, moment: usize) -> f64 {
        (self.columns[seg][moment] + self.corrections[com * self.spec.segments + seg][moment])
            / self.time.max(1.0)
    }

    /// The mean voltage on a dot. More than about 50 mV wears the glass out.
    pub fn dc(&self, com: usize, seg: usize) -> f64 {
        self.mean(com, seg, 0)
    }

    /// The RMS voltage on a dot.
    pub fn rms(&self, com: usize, seg: usize) -> f64 {
        self.mean_square(com, seg).sqrt()
    }

    pub(super) fn mean_square(&self, com: usize, seg: usize) -> f64 {
        self.mean(com, seg, 1).max(0.0)
    }
}
