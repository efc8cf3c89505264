//! What it costs tiny-skia to paint a path's edges and what is inside them.

use super::{Canvas, Part};
use hd667xx_io::input::InputError;
use resvg::tiny_skia::{Path, PathSegment, Point};
use resvg::usvg;
use std::collections::HashMap;

/// In pixels. tiny-skia cuts a longer curve or slanted line so coarsely that it may draw outside
/// the pixmap, and abort.
const LONGEST_EDGE: f32 = 1e7;
/// Fewer edges than this cannot cross often enough to matter.
const FEW_EDGES: usize = 200;

/// A path's lines, and the control points of its curves, on a canvas.
#[derive(Default)]
struct Edges {
    /// The pixels that they go across and down.
    columns: f64,
    rows: f64,
    /// No less than the area inside them.
    area: f64,
    crossings: f64,
    is_too_long: bool,
}

/// Calls `visit` with the start of each segment's contour, and its points. A fill closes each contour.
pub fn for_each_segment(path: &Path, is_filled: bool, mut visit: impl FnMut(Point, &[Point])) {
    let (mut start, mut last) = (Point::zero(), Point::zero());
    for segment in path.segments().chain([PathSegment::MoveTo(Point::zero())]) {
        let mut go = |points: &[Point]| {
            visit(start, points);
            points[points.len() - 1]
        };
        last = match segment {
            PathSegment::LineTo(to) => go(&[last, to]),
            PathSegment::QuadTo(control, to) => go(&[last, control, to]),
            PathSegment::CubicTo(one, other, to) => go(&[last, one, other, to]),
            PathSegment::Close => go(&[last, start]),
            PathSegment::MoveTo(to) => {
                if is_filled && last != start {
                    go(&[last, start]);
                }
                start = to;
                to
            }
        };
    }
}

/// Whether a very long segment is cut at the canvas's edge by other means than a comparison.
fn is_cut(points: &[Point], canvas: &Canvas) -> bool {
    let &[from, to] = points else { return true };
    let [x, y, across, down] = [from.x, from.y, to.x - from.x, to.y - from.y].map(f64::from);
    let length = across.hypot(down);
    let distance = (x * down - y * across).abs() / length;
    across != 0.0 && down != 0.0 && distance < canvas.width + canvas.height + 1e-5 * length
}

impl Edges {
    fn of(path: &Path, is_filled: bool, canvas: &Canvas) -> Self {
        let Some(path) = path.clone().transform(canvas.transform) else { return Edges::default() };
        let (width, height) = (canvas.width as f32, canvas.height as f32);
        let seen =
            |point: Point| Point::from_xy(point.x.clamp(0.0, width), point.y.clamp(0.0, height));
        let (mut edges, mut cells) = (Edges::default(), HashMap::<_, [f64; 2]>::new());
        for_each_segment(&path, is_filled, |start, points| {
            let (start, mut is_seen, mut size) = (seen(start), false, 0.0f32);
            for pair in points.windows(2) {
                let (from, to) = (seen(pair[0]), seen(pair[1]));
                let (across, down) = ((to.x - from.x).abs(), (to.y - from.y).abs());
                edges.columns += f64::from(across);
                edges.rows += f64::from(down);
                edges.area += f64::from((from - start).cross(to - start).abs()) / 2.0;
                is_seen |= from != to;
                size = size.max((pair[1].x - pair[0].x).abs()).max((pair[1].y - pair[0].y).abs());
                // Edges of a size that share a cell of that size cross about as often as random ones.
                if path.len() > FEW_EDGES && from != to {
                    let side = (across.max(down) as u32 * 2).next_power_of_two();
                    let cell = |from: f32, to: f32| ((from + to) / 2.0) as u32 / side;
                    let sums =
                        cells.entry([side, cell(from.x, to.x), cell(from.y, to.y)]).or_default();
                    let [across, down] =
                        [across, down].map(|length| f64::from(length) / f64::from(side));
                    edges.crossings += across * sums[1] + down * sums[0];
                    *sums = [sums[0] + across, sums[1] + down];
                }
            }
            edges.is_too_long |= is_seen && size > LONGEST_EDGE && is_cut(points, canvas);
        });
        edges
    }
}

impl<'a> Canvas<'a> {
    pub(super) fn fill(self, path: &'a usvg::Path) -> Result<(), InputError> {
        let Some(fill) = path.fill() else { return Ok(()) };
        let each = self.paint(fill.paint(), fill.opacity().get())?;
        self.scan(path.data(), each, self.area(), self.part)
    }

    /// A stroke too thin for an outline, which is painted pixel by pixel.
    pub(super) fn hairline(self, line: &Path, each: f64, part: Part) -> Result<(), InputError> {
        let edges = Edges::of(line, false, &self);
        self.budget.spend(part, (edges.columns + edges.rows) * (130.0 + 8.0 * each))
    }

    /// Filling `outline`, which covers at most `area` pixels that take `each` that much work.
    pub(super) fn scan(
        self,
        outline: &Path,
        each: f64,
        area: f64,
        part: Part,
    ) -> Result<(), InputError> {
        // A large canvas is done in tiles, each with the whole path.
        let tiles = (self.width / 8191.0).ceil() * (self.height / 8191.0).ceil();
        let points = outline.points().len() as f64;
        let _edges = self.budget.borrow(part, 100.0 * points)?;
        self.budget.spend(part, tiles * (1000.0 + 200.0 * points))?;
        let (edges, bounds) =
            (Edges::of(outline, true, &self), self.area_of(outline.bounds(), self.transform));
        if bounds == 0.0 {
            return Ok(());
        } else if edges.is_too_long {
            return Err(self
                .budget
                .refuse(part, &format!("{LONGEST_EDGE} pixels for one line or curve")));
        }
        let height =
            outline.bounds().transform(self.transform).map_or(1.0, |rect| f64::from(rect.height()));
        let height = height.clamp(1.0, self.height.max(1.0));
        // Each edge in a row searches the runs of pixels that the others have made.
        let runs = (edges.rows / height).min(bounds / height);
        let scanning = edges.rows * (80.0 + 0.5 * runs) + 12.0 * edges.crossings;
        let soft_pixels = (edges.rows + edges.columns.min(4.0 * edges.rows)).min(bounds);
        let painting = each * edges.area.min(area).min(bounds) + soft_pixels * (60.0 + 6.0 * each);
        self.budget.spend(part, scanning + painting)
    }
}
