//! How dark each dot is.

use hd667xx_chips::Spec;

/// How dark each dot looks, from 0 to 1, in pin order.
#[derive(Clone, Debug)]
pub struct Shades {
    pub(super) width: usize,
    pub(super) height: usize,
    /// The first and the last row are icons.
    pub(super) has_icons: bool,
    pub(super) dots: Vec<f32>,
}

impl Shades {
    pub(crate) fn new(spec: &'static Spec, dots: Vec<f32>) -> Self {
        Shades { width: spec.segments, height: spec.commons, has_icons: spec.has_icons(), dots }
    }

    /// The dot at these pins.
    pub fn at(&self, com: usize, seg: usize) -> f32 {
        self.dots[com * self.width + seg]
    }

    /// The dot's darkness in `steps` steps, from 0.
    pub(super) fn step(&self, com: usize, seg: usize, steps: u8) -> u8 {
        num_traits::cast((self.at(com, seg) * f32::from(steps - 1)).round()).unwrap_or(0)
    }
}
