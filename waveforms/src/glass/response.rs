//! How STN glass follows its voltage: slowly, which is why curtailed frames look gray.

use crate::time::{MS, Time};

/// Two lags of this length in a row come within 5% of a step in 250 ms.
const LAG: Time = 53 * MS;

/// The mean square voltage that each dot has caught up with.
#[derive(Clone, Debug)]
pub(super) struct Response {
    dots: Vec<[f32; 2]>,
    /// The same lags on a constant 1. Dividing by it makes a short run look as if it had settled.
    weight: [f32; 2],
}

impl Response {
    pub fn new(dots: usize) -> Self {
        Response { dots: vec![[0.0; 2]; dots], weight: [0.0; 2] }
    }

    pub fn is_empty(&self) -> bool {
        self.weight[1] == 0.0
    }

    pub fn follow(&mut self, mean_squares: &[f32], time: Time) {
        let share = -(-(time as f32) / LAG as f32).exp_m1();
        let lag = |[first, second]: &mut [f32; 2], target: f32| {
            *first += (target - *first) * share;
            *second += (*first - *second) * share;
        };
        lag(&mut self.weight, 1.0);
        self.dots.iter_mut().zip(mean_squares).for_each(|(dot, &target)| lag(dot, target));
    }

    pub fn mean_squares(&self) -> impl Iterator<Item = f32> {
        self.dots.iter().map(|dot| dot[1] / self.weight[1].max(f32::MIN_POSITIVE))
    }
}
