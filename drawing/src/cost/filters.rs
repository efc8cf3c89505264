//! What a filter costs. Each primitive works on the whole region, and its result is kept to the end.

use super::layers::RESAMPLED;
use super::{Canvas, Kind};
use hd667xx_io::input::InputError;
use resvg::tiny_skia::{Rect, Transform};
use resvg::usvg::filter::{self, Filter};

/// Work for a pixel of an input, which is copied and brought to the right colour space.
const INPUT: f64 = 25.0;

impl<'a> Canvas<'a> {
    pub(super) fn filter(self, filter: &'a Filter) -> Result<(), InputError> {
        let part = self.part(Kind::Filters, filter.id());
        let area = self.area_of(filter.rect().to_rect(), self.transform);
        let steps = filter.primitives().len() as f64;
        // Beside the results there are the source, two inputs and a blur's buffer.
        let _results = self.budget.borrow(part, area * (4.0 * steps + 20.0))?;
        self.budget.spend(part, 2.0 * self.area() + 30.0 * area)?;
        for primitive in filter.primitives() {
            let (kind, (across, down)) = (primitive.kind(), self.transform.get_scale());
            let inputs =
                if let filter::Kind::Merge(merge) = kind { merge.inputs().len() } else { 2 };
            // Inputs are searched for by name, and turbulence first fills its tables.
            let setup = if let filter::Kind::Turbulence(_) = kind { 100_000.0 } else { 1000.0 };
            let setup = setup + inputs as f64 * (1000.0 + 5.0 * steps);
            self.budget.spend(part, setup + area * self.work_for_pixel(kind))?;
            if let filter::Kind::Image(image) = kind
                && let Some(place) = primitive.rect().transform(self.transform)
            {
                let transform = Transform::from_row(across, 0.0, 0.0, down, place.x(), place.y());
                let bounds = Rect::from_xywh(0.0, 0.0, self.width as f32, self.height as f32);
                Canvas { transform, bounds, part, ..self }.charge_children(image.root())?;
            }
        }
        Ok(())
    }

    fn work_for_pixel(&self, kind: &filter::Kind) -> f64 {
        use filter::Kind::*;
        let (across, down) = self.transform.get_scale();
        let blur = |x: f32, y: f32| {
            // A narrow blur has another method. Both go down columns, which is slow outside the cache.
            let each = if (x * across).max(y * down) < 2.0 { 320.0 } else { 150.0 };
            if x + y == 0.0 { 0.0 } else { each * (1.0 + (self.area() / 4e6).min(1.0)) }
        };
        let window = |radius: f32, side: f64| (2.0 * f64::from(radius).round() + 1.0).min(side);
        match kind {
            Flood(_) | Image(_) => 8.0,
            Offset(_) => 18.0,
            Tile(_) => RESAMPLED / 3.0,
            Merge(merge) => 8.0 + (INPUT + 12.0) * merge.inputs().len() as f64,
            Blend(_) | Composite(_) | DisplacementMap(_) => 2.0 * INPUT + 35.0,
            ColorMatrix(_) => INPUT + 30.0,
            ComponentTransfer(_) => INPUT + 90.0,
            DiffuseLighting(_) | SpecularLighting(_) => 160.0,
            GaussianBlur(it) => INPUT + blur(it.std_dev_x().get(), it.std_dev_y().get()),
            DropShadow(it) => INPUT + 50.0 + blur(it.std_dev_x().get(), it.std_dev_y().get()),
            Turbulence(it) => 110.0 + 130.0 * f64::from(it.num_octaves()),
            Morphology(it) => {
                let columns = window(it.radius_x().get() * across, self.width);
                INPUT + 30.0 + 8.0 * columns * window(it.radius_y().get() * down, self.height)
            }
            ConvolveMatrix(it) => {
                let (columns, rows) =
                    (f64::from(it.matrix().columns()), f64::from(it.matrix().rows()));
                // A cell that wraps round the edge does so one width at a time.
                let wraps = columns / self.width + rows / self.height;
                INPUT + 30.0 + columns * rows * (16.0 + wraps)
            }
        }
    }
}
