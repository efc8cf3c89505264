//! Walks usvg's tree as resvg will, through each layer, clip, mask and pattern.

use super::{Budget, Kind, Part};
use crate::named_shapes::MARK;
use hd667xx_io::input::InputError;
use resvg::tiny_skia::{IntSize, Rect, Transform};
use resvg::usvg::{BlendMode, ClipPath, Group, Mask, Node, Paint, Pattern};

/// Work for a pixel that is copied from another pixmap as it is, or blended from its neighbours.
pub(super) const COPIED: f64 = 12.0;
pub(super) const RESAMPLED: f64 = 90.0;

/// A pixmap that resvg will draw on.
#[derive(Clone, Copy)]
pub struct Canvas<'a> {
    pub(super) budget: &'a Budget<'a>,
    pub(super) width: f64,
    pub(super) height: f64,
    /// To its pixels.
    pub(super) transform: Transform,
    /// resvg cuts each layer down to this.
    pub(super) bounds: Option<Rect>,
    /// What plain shapes count as here, and the id of the nearest element that has one.
    pub(super) part: Part<'a>,
}

impl<'a> Canvas<'a> {
    pub fn new(size: IntSize, transform: Transform, budget: &'a Budget) -> Self {
        let (width, height) = (size.width().into(), size.height().into());
        let part = Part::new(Kind::Shapes, "");
        Canvas { budget, width, height, transform, bounds: None, part }.with_own_bounds()
    }

    pub(super) fn with_own_bounds(self) -> Self {
        let (width, height) = (self.width as f32, self.height as f32);
        Canvas {
            bounds: Rect::from_xywh(-2.0 * width, -2.0 * height, 5.0 * width, 5.0 * height),
            ..self
        }
    }

    pub(super) fn area(&self) -> f64 {
        self.width * self.height
    }

    /// The pixels that `rect` covers, once it is moved by `transform`.
    pub(super) fn area_of(&self, rect: Rect, transform: Transform) -> f64 {
        let side = |from: f32, to: f32, most: f64| {
            (f64::from(to).ceil().min(most) - f64::from(from).floor().max(0.0)).max(0.0)
        };
        rect.transform(transform).map_or(0.0, |rect| {
            side(rect.left(), rect.right(), self.width)
                * side(rect.top(), rect.bottom(), self.height)
        })
    }

    /// Something of this `kind`, on the element that is being drawn.
    pub(super) fn part(&self, kind: Kind, id: &'a str) -> Part<'a> {
        Part { kind, id, owner: self.part.owner }
    }

    fn moved(self, transform: Transform) -> Self {
        Canvas { transform: self.transform.pre_concat(transform), ..self }
    }

    fn owned_by(mut self, id: &'a str) -> Self {
        // What is inside a pattern or a picture counts as that.
        if !id.is_empty() && !id.starts_with(MARK) && self.part.kind == Kind::Shapes {
            self.part.owner = id;
        }
        self
    }

    /// Charges for drawing what is in `group`.
    pub fn charge_children(self, group: &'a Group) -> Result<(), InputError> {
        group.children().iter().try_for_each(|node| self.charge_node(node))
    }

    pub fn charge_node(self, node: &'a Node) -> Result<(), InputError> {
        let canvas = self.owned_by(node.id());
        // This also bounds the walk itself.
        self.budget.spend(canvas.part, 300.0)?;
        match node {
            Node::Group(group) => canvas.group(group),
            Node::Text(text) if canvas.part.kind == Kind::Shapes => {
                Canvas { part: canvas.part(Kind::Text, ""), ..canvas }.group(text.flattened())
            }
            Node::Text(text) => canvas.group(text.flattened()),
            Node::Path(path) if path.is_visible() => {
                canvas.fill(path).and_then(|()| canvas.stroke(path))
            }
            Node::Image(image) if image.is_visible() => canvas.picture(image),
            _ => Ok(()),
        }
    }

    fn group(self, group: &'a Group) -> Result<(), InputError> {
        let canvas = self.moved(group.transform());
        if !group.should_isolate() {
            return canvas.charge_children(group);
        }
        // A filter works upright, and its layer is turned afterwards.
        let Transform { sx, ky, kx, sy, .. } = canvas.transform;
        let (across, down) = (sx.hypot(ky), kx.hypot(sy));
        let turn = match group.filters() {
            [] => Transform::identity(),
            _ => Transform::from_row(sx / across, ky / across, kx / down, sy / down, 0.0, 0.0),
        };
        let Some((place, layer)) = canvas.layer(group, turn) else { return Ok(()) };
        let part = match group.filters() {
            [] => self.part(Kind::Layers, ""),
            [filter, ..] => self.part(Kind::Filters, filter.id()),
        };
        let _pixels = self.budget.borrow(part, 4.0 * layer.area())?;
        let blending = if group.blend_mode() == BlendMode::Normal { 0.0 } else { COPIED };
        let each = blending + if turn.is_identity() { COPIED } else { RESAMPLED };
        self.budget.spend(part, 3000.0 + layer.area() + each * self.area_of(place, turn))?;
        layer.charge_children(group)?;
        group.filters().iter().try_for_each(|filter| layer.filter(filter))?;
        group.clip_path().map_or(Ok(()), |clip| layer.clip(clip))?;
        group.mask().map_or(Ok(()), |mask| layer.mask(mask))
    }

    /// The layer that `group` is drawn on, and its place before the `turn`.
    fn layer(self, group: &Group, turn: Transform) -> Option<(Rect, Self)> {
        let upright = turn.invert()?;
        let (transform, bounds) =
            (upright.pre_concat(self.transform), self.bounds?.transform(upright)?);
        let margin = if group.filters().is_empty() { 2.0 } else { 1.0 };
        let place = group.layer_bounding_box()?.transform(transform)?.to_rect();
        let place = place.outset(margin, margin)?.intersect(&bounds)?;
        let transform = transform.post_translate(-place.x(), -place.y());
        let (width, height) = (place.width().ceil().into(), place.height().ceil().into());
        Some((place, Canvas { width, height, transform, bounds: Some(bounds), ..self }))
    }

    fn clip(self, clip: &'a ClipPath) -> Result<(), InputError> {
        let part = self.part(Kind::Layers, clip.id());
        let _pixels = self.budget.borrow(part, 5.0 * self.area())?;
        self.budget.spend(part, 2000.0 + 13.0 * self.area())?;
        self.moved(clip.transform()).clip_shapes(clip.root())?;
        clip.clip_path().map_or(Ok(()), |clip| self.clip(clip))
    }

    fn clip_shapes(self, group: &'a Group) -> Result<(), InputError> {
        let part = self.part(Kind::Layers, "");
        group.children().iter().try_for_each(|node| {
            self.budget.spend(part, 300.0)?;
            match node {
                Node::Path(path) if path.is_visible() => self.fill(path),
                Node::Text(text) => self.clip_shapes(text.flattened()),
                Node::Group(group) => {
                    let canvas = self.moved(group.transform());
                    let Some(clip) = group.clip_path() else { return canvas.clip_shapes(group) };
                    let _pixels = self.budget.borrow(part, 4.0 * self.area())?;
                    self.budget.spend(part, COPIED * self.area())?;
                    canvas.clip_shapes(group).and_then(|()| canvas.clip(clip))
                }
                _ => Ok(()),
            }
        })
    }

    fn mask(self, mask: &'a Mask) -> Result<(), InputError> {
        let part = self.part(Kind::Layers, mask.id());
        let _pixels = self.budget.borrow(part, 5.0 * self.area())?;
        self.budget.spend(part, 3000.0 + 24.0 * self.area())?;
        self.charge_children(mask.root())?;
        mask.mask().map_or(Ok(()), |mask| self.mask(mask))
    }

    /// Charges for making `paint` ready, and says what work a pixel of it takes.
    pub(super) fn paint(self, paint: &'a Paint, opacity: f32) -> Result<f64, InputError> {
        let stops = match paint {
            Paint::Color(_) => return Ok(if opacity == 1.0 { 0.3 } else { 5.0 }),
            Paint::Pattern(pattern) => return self.tile(pattern),
            Paint::LinearGradient(gradient) => gradient.stops().len() as f64,
            Paint::RadialGradient(gradient) => gradient.stops().len() as f64,
        };
        self.budget.spend(self.part, 100.0 * stops)?;
        Ok(16.0 + 0.6 * stops)
    }

    /// resvg draws the whole tile anew for each shape, however little of it shows.
    fn tile(self, pattern: &'a Pattern) -> Result<f64, InputError> {
        let placed = self.transform.pre_concat(pattern.transform());
        let ((across, down), rect) = (placed.get_scale(), pattern.rect());
        let (width, height) = ((rect.width() * across).round(), (rect.height() * down).round());
        if !(width >= 1.0 && height >= 1.0) {
            return Ok(0.0);
        }
        let transform = Transform::from_scale(width / rect.width(), height / rect.height());
        let part = self.part(Kind::Patterns, pattern.id());
        let tile = Canvas { width: width.into(), height: height.into(), transform, part, ..self };
        let _pixels = self.budget.borrow(part, 4.0 * tile.area())?;
        self.budget.spend(part, 1000.0 + tile.area())?;
        tile.charge_children(pattern.root())?;
        let is_copied = !placed.has_skew()
            && placed.sx * (1.0 / transform.sx) == 1.0
            && placed.sy * (1.0 / transform.sy) == 1.0;
        Ok(if is_copied { COPIED + 4.0 } else { RESAMPLED })
    }
}
