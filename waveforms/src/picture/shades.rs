//! How dark each dot is.

use hd667xx_chips::Spec;

/// How dark each dot looks, from 0 to 1, in pin order.
#[derive(Clone, Debug)]
pub struct Shades {
    pub(super) spec: &'static Spec,
    pub(super) dots: Vec<f32>,
}

impl Shades {
    pub(crate) fn new(spec: &'static Spec, dots: Vec<f32>) -> Self {
        Shades { spec, dots }
    }

    /// The dot at these pins.
    pub fn at(&self, com: usize, seg: usize) -> f32 {
        self.dots[com * self.spec.segments + seg]
    }

    /// The dot's darkness in `steps` steps, from 0.
    pub(super) fn step(&self, com: usize, seg: usize, steps: u8) -> u8 {
        num_traits::cast((self.at(com, seg) * f32::from(steps - 1)).round()).unwrap_or(0)
    }
}
