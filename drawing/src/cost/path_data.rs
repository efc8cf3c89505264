//! How many segments usvg makes of a shape's attributes.

use resvg::usvg::roxmltree::Node;
use svgtypes::{Length, LengthUnit, PathParser, PathSegment};

#[derive(Clone, Copy, Default)]
pub struct PathData {
    pub segments: f64,
    /// To parse it.
    pub work: f64,
}

/// An arc is divided until it is true to a tenth of a unit.
fn curves_in_circle(radius: f64) -> f64 {
    (12.0 * radius).powf(1.0 / 6.0).max(4.0)
}

/// At least the length that `value` stands for, where no `em` or `%` stands for more than `unit`.
pub fn length(value: &str, unit: f64) -> f64 {
    value.parse().map_or(0.0, |Length { number, unit: written }| match written {
        LengthUnit::None | LengthUnit::Px => number.abs(),
        LengthUnit::Em | LengthUnit::Ex | LengthUnit::Percent => number.abs() * unit,
        _ => number.abs() * 96.0,
    })
}

impl PathData {
    fn new(segments: f64) -> Self {
        PathData { segments, work: 200.0 * segments }
    }

    pub fn of(node: Node, unit: f64) -> Self {
        let text = |name| node.attribute(name).unwrap_or_default();
        let radius = || {
            ["r", "rx", "ry"].map(|name| length(text(name), unit)).into_iter().fold(0.0, f64::max)
        };
        match node.tag_name().name() {
            "path" => Self::parse(text("d")),
            "textPath" => Self::parse(text("path")),
            "polyline" | "polygon" => {
                let points = svgtypes::PointsParser::from(text("points")).count();
                PathData::new(points as f64)
            }
            "line" => PathData::new(2.0),
            "rect" if radius() == 0.0 => PathData::new(5.0),
            "rect" | "circle" | "ellipse" => PathData::new(6.0 + curves_in_circle(radius())),
            _ => PathData::default(),
        }
    }

    fn parse(text: &str) -> Self {
        // No two points are further apart than `reach`.
        let (mut data, mut reach) = (PathData::default(), 0.0);
        for segment in PathParser::from(text).map_while(Result::ok) {
            use PathSegment::*;
            let step = match segment {
                ClosePath { .. } => 0.0,
                HorizontalLineTo { x: step, .. } | VerticalLineTo { y: step, .. } => step.abs(),
                MoveTo { x, y, .. }
                | LineTo { x, y, .. }
                | CurveTo { x, y, .. }
                | SmoothCurveTo { x, y, .. }
                | Quadratic { x, y, .. }
                | SmoothQuadratic { x, y, .. }
                | EllipticalArc { x, y, .. } => x.abs() + y.abs(),
            };
            reach += step;
            let count = match segment {
                // Radii that are too small for the arc grow in proportion.
                EllipticalArc { rx, ry, .. } if rx.abs().min(ry.abs()) > 1e-5 => {
                    let (short, long) = (rx.abs().min(ry.abs()), rx.abs().max(ry.abs()));
                    let span = if segment.is_abs() { reach } else { step };
                    curves_in_circle(long.max(span * long / short))
                }
                _ => 1.0,
            };
            data.segments += count;
            // An arc's curves are taken from the front of a list.
            data.work += count * (200.0 + count);
        }
        data
    }
}
