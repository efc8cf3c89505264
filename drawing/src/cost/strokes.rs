//! What it costs tiny-skia to cut a stroke into dashes and make its outline.

use super::outlines::for_each_segment;
use super::{Budget, Canvas, Kind, Part};
use crate::named_shapes::MARK;
use hd667xx_io::input::InputError;
use resvg::tiny_skia::{Path, PathStroker, Transform};
use resvg::usvg::{self, Group, ImageKind, Node, Tree};

/// tiny-skia leaves out a stroke with more.
const MOST_DASHES: f64 = 1e6;
/// In pixels from the origin. Beyond this, an `f32` is too coarse for the stroker.
const PRECISE: f64 = 4e6;

/// The segments that the stroker makes of a curve of this `size`, which goes as far as `reach`.
pub fn stroked_curve(size: f64, reach: f64) -> f64 {
    // If it can never be precise enough, it may divide the curve into parts of a pixel.
    4.0 + if reach < PRECISE { size.cbrt() } else { (6.0 * size).min(3e7) }
}

/// The most that a stroked line comes to.
struct Extent {
    length: f64,
    /// That its curves are cut into, to measure them.
    pieces: f64,
    /// Of its outline.
    segments: f64,
}

impl Extent {
    fn of(line: &Path, width: f32, scale: f64) -> Self {
        let mut extent = Extent { length: 0.0, pieces: 0.0, segments: 10.0 * line.len() as f64 };
        for_each_segment(line, false, |_, points| {
            let length = points.windows(2).map(|pair| f64::from(pair[0].distance(pair[1]))).sum();
            extent.length += length;
            if points.len() > 2 {
                let reach = points
                    .iter()
                    .fold(0.0f32, |most, point| most.max(point.x.abs()).max(point.y.abs()));
                let [size, reach] =
                    [length, f64::from(reach)].map(|part: f64| (part + f64::from(width)) * scale);
                extent.pieces += f64::sqrt(length * scale).min(1e6);
                extent.segments += stroked_curve(size, reach);
            }
        });
        extent
    }
}

/// Charges for the bounding boxes of layers and dots, for which usvg outlines each stroke in them.
/// The other estimates ask for those, so this comes first.
pub fn charge_bounding_boxes(tree: &Tree, budget: &Budget) -> Result<(), InputError> {
    bounding_boxes(tree.root(), false, budget)
}

fn bounding_boxes(group: &Group, is_needed: bool, budget: &Budget) -> Result<(), InputError> {
    let is_needed = is_needed || group.should_isolate() || group.id().starts_with(MARK);
    group.children().iter().try_for_each(|node| {
        let part = Part::new(Kind::Shapes, node.id());
        budget.spend(part, 100.0)?;
        match node {
            Node::Group(group) => bounding_boxes(group, is_needed, budget)?,
            Node::Path(path) if is_needed => {
                let extent =
                    path.stroke().map(|stroke| Extent::of(path.data(), stroke.width().get(), 1.0));
                let segments = extent.map_or(0.0, |extent| extent.segments);
                let _outline = budget.borrow(part, 40.0 * segments)?;
                budget.spend(part, 40.0 * segments)?;
            }
            Node::Image(image) => {
                if let ImageKind::SVG(tree) = image.kind() {
                    charge_bounding_boxes(tree, budget)?;
                }
                return Ok(());
            }
            _ => {}
        }
        node.subroots(|root| drop(bounding_boxes(root, true, budget)));
        budget.check()
    })
}

impl<'a> Canvas<'a> {
    pub(super) fn stroke(self, path: &'a usvg::Path) -> Result<(), InputError> {
        let Some(stroke) = path.stroke() else { return Ok(()) };
        let each = self.paint(stroke.paint(), stroke.opacity().get())?;
        let (style, resolution) =
            (stroke.to_tiny_skia(), PathStroker::compute_resolution_scale(&self.transform));
        let (scale, mut part, mut line) = (f64::from(resolution), self.part, path.data());
        let mut extent = Extent::of(line, style.width, scale);
        let dashed;
        if let (Some(lengths), Some(dash)) = (stroke.dasharray(), &style.dash) {
            part = self.part(Kind::Dashes, "");
            let period = f64::from(lengths.iter().sum::<f32>());
            let dashes = (extent.length / period * lengths.len() as f64 / 2.0).min(MOST_DASHES);
            let steps = dashes + extent.pieces + line.len() as f64;
            let _pieces = self.budget.borrow(part, 80.0 * steps)?;
            self.budget.spend(part, 300.0 * steps + 30.0 * lengths.len() as f64)?;
            dashed = line.dash(dash, resolution);
            let Some(dashed) = &dashed else { return Ok(()) };
            (line, extent) = (dashed, Extent::of(dashed, style.width, scale));
        }

        let Transform { sx, ky, kx, sy, .. } = self.transform;
        let rough_length =
            |x: f32, y: f32| style.width * (x.abs().max(y.abs()) + x.abs().min(y.abs()) / 2.0);
        if rough_length(sx, ky).max(rough_length(kx, sy)) <= 1.0
            && path.rendering_mode().use_shape_antialiasing()
        {
            self.budget.spend(part, 1000.0 + 300.0 * line.len() as f64 + 30.0 * extent.pieces)?;
            return self.hairline(line, each, part);
        }
        // The outline is made here too, as nothing else tells how large it is. So its most must fit first.
        let width = f64::from(style.width) * scale;
        let _outline = self.budget.borrow(part, 40.0 * extent.segments)?;
        self.budget.spend(part, 2000.0 + 40.0 * extent.segments)?;
        let Some(outline) = line.stroke(&style, resolution) else { return Ok(()) };
        let area = width * (extent.length * scale + width * line.len() as f64);
        self.scan(&outline, each, area, part)
    }
}
