//! Estimates what a drawing costs, before each step that could cost much.
//!
//! The renderer cannot be stopped once it runs, so these modules follow what roxmltree, usvg, resvg
//! and tiny-skia will do, and charge it to one [`Budget`]. Look at them again when resvg is updated.
//!
//! Work is in nanoseconds of a release build on a slow processor. A figure is higher where the dev
//! profile is far slower. No clock is read, so a drawing passes in both builds or in neither.

mod budget;
mod elements;
mod filters;
mod layers;
mod markup;
mod outlines;
mod path_data;
mod pictures;
mod strokes;
mod styles;
mod text;

pub use budget::{Budget, Kind, Part};
pub use elements::charge_elements;
pub use layers::Canvas;
pub use markup::charge_markup;
pub use strokes::charge_bounding_boxes;
