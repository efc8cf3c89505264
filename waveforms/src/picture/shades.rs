//! How dark each dot is, and how the glass that has them looks.

use super::{Face, Layout};
use std::sync::Arc;

/// How a glass is drawn.
#[derive(Clone, Debug)]
pub struct Look {
    /// The terminal goes by this, and so do the pictures if there is no face.
    pub layout: Layout,
    /// The module's own drawing.
    pub face: Option<Arc<Face>>,
}

/// How dark each dot looks, from 0 to 1, in pin order.
#[derive(Clone, Debug)]
pub struct Shades {
    width: usize,
    pub(super) dots: Vec<f32>,
    pub(super) look: Look,
}

impl Shades {
    pub(crate) fn new(width: usize, dots: Vec<f32>, look: Look) -> Self {
        Shades { width, dots, look }
    }

    /// With a row for each common, and no gaps.
    pub(super) fn plain(width: usize, height: usize, dots: Vec<f32>) -> Self {
        Shades::new(width, dots, Look { layout: Layout::plain(width, height), face: None })
    }

    /// The dot at these pins.
    pub fn at(&self, com: usize, seg: usize) -> f32 {
        self.dots[com * self.width + seg]
    }

    /// How they are drawn.
    pub fn look(&self) -> &Look {
        &self.look
    }

    /// The same dots, drawn another way. The look must be for the same chip.
    pub fn with_look(&self, look: &Look) -> Shades {
        Shades::new(self.width, self.dots.clone(), look.clone())
    }

    /// The dot at this place of the layout, unless it is a gap.
    pub fn at_place(&self, column: usize, row: usize) -> Option<f32> {
        let (columns, rows) = self.look.layout.size();
        let dot = (column < columns && row < rows).then(|| self.look.layout.dot_at(column, row));
        dot.flatten().map(|(com, seg)| self.at(com, seg))
    }
}
