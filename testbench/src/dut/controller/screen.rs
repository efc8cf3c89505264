//! A display on the ports of the design, as a test sees it.

use super::attached::{Attached, Model};
use super::handle::Controller;
use crate::checks::panics::{OrFail, Place, fail, fail_at};
use crate::circuit::Role;
use crate::dut::names::Bits;
use crate::sim::waits::Awaited;
use hd667xx_io::counted;
use hd667xx_io::output::OutputFile;
use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::time::{MS, Time, duration};
use std::cell::RefCell;
use std::panic::Location;
use std::path::Path;
use std::rc::Rc;

/// No display is left alone for this long, not even a TFT module after its reset.
const PATIENCE: Time = 500 * MS;
/// And it has had a whole picture after this many such waits.
const WAITS: usize = 20;

/// A TFT module or a panel on the design's own ports. A wire that it would misread fails the test.
///
/// Its pictures are those of the chip, read back from the display's pixels.
pub struct Screen {
    lcd: Controller,
    attached: Rc<RefCell<Attached>>,
}

impl Controller {
    /// All ports but the first have one bit.
    #[track_caller]
    fn attach_screen(&self, model: Model, ports: &[&str], first_width: usize) -> Screen {
        let scheduler = &self.0.sim.scheduler;
        if scheduler.now() > 0 {
            fail(format!(
                "{} must see its whole start-up, so attach it before the first `await`",
                model.name()
            ));
        }
        let (signals, mut pins) = (scheduler.kernel.borrow().design.signals.clone(), Vec::new());
        for &name in ports {
            let (bits, width) = (
                Bits::named(&signals, name).or_fail(),
                if pins.is_empty() { first_width } else { 1 },
            );
            if !matches!(signals.all[bits.signal].role, Role::Output | Role::InOut { .. }) {
                fail(format!(
                    "`{name}` is no output of the top, so {} cannot be wired to it",
                    model.name()
                ));
            } else if bits.width != width {
                fail(format!(
                    "`{name}` has {}, and its pin of {} has {width}",
                    counted(bits.width, "bit"),
                    model.name()
                ));
            }
            pins.push((name.into(), bits));
        }
        let attached = Rc::new(RefCell::new(Attached { model, pins, pictures: 0 }));
        scheduler.kernel.borrow_mut().attach(attached.clone());
        Screen { lcd: self.clone(), attached }
    }

    /// Puts a TFT module on the top's ports for SCK, MOSI, CS, DC and RST. It is a common ST7789,
    /// unless [`Top::tft`](crate::prelude::Top::tft) says otherwise.
    #[track_caller]
    pub fn tft(&self, ports: [&str; 5]) -> Screen {
        self.attach_screen(Model::of_tft(self.0.exports.tft), &ports, 1)
    }

    /// Puts a panel on the top's ports for the data, CL2, CL1, FLM, M and DISPOFF*. It has 160 × 80
    /// dots, unless [`Top::panel`](crate::prelude::Top::panel) says otherwise.
    #[track_caller]
    pub fn panel(&self, ports: [&str; 6]) -> Screen {
        let (panel, period) =
            (self.0.exports.panel, self.0.sim.scheduler.kernel.borrow().clock.period());
        if ![1, 4].contains(&panel.data_bits) || panel.width < panel.data_bits || panel.height == 0
        {
            fail("a panel has 1 or 4 data bits, and some dots");
        }
        self.attach_screen(Model::of_panel(panel, period), &ports, panel.data_bits)
    }
}

impl Screen {
    fn name(&self) -> &'static str {
        self.attached.borrow().model.name()
    }

    /// Waits for the next picture that it gets of the chip's next frame.
    async fn next_picture(&self, place: Place) {
        // The port sends only whole frames, and the picture that is under way began too early.
        self.lcd.whole_frames(place, 1).await;
        let (sim, wanted) = (&self.lcd.0.sim, self.attached.borrow().pictures + 2);
        for _ in 0..WAITS {
            let (since, awaited) =
                (sim.now(), Awaited::Pins { what: "a picture on the display", is_stateful: true });
            let shown = sim.look(place, awaited, |_| {
                (self.attached.borrow().pictures >= wanted).then_some(())
            });
            if sim.scheduler.timeout(place, PATIENCE, shown).await.is_some() {
                return;
            } else if self.attached.borrow().model.last_fed_at() <= since {
                fail_at(
                    place,
                    format!(
                        "{} has got nothing for {}; check its wiring",
                        self.name(),
                        duration(PATIENCE)
                    ),
                );
            }
        }
        fail_at(
            place,
            format!("{} is not on, or gets no whole picture; check its wiring", self.name()),
        )
    }

    async fn dots(&self, place: Place) -> Bitmap {
        self.next_picture(place).await;
        let dots = self.attached.borrow().model.dots(self.lcd.any_chip().spec());
        dots.unwrap_or_else(|cause| fail_at(place, format!("{}: {cause}", self.name())))
    }

    /// Saves a TFT module's pixels, once it has got the chip's next frame.
    #[track_caller]
    pub fn save_png(&self, file: impl AsRef<Path>) -> impl Future<Output = ()> {
        let place = Location::caller();
        async move {
            self.next_picture(place).await;
            let Model::Tft { tft, module } = &self.attached.borrow().model else {
                fail_at(place, "only a TFT module has pixels of its own; use `picture`")
            };
            let saved = OutputFile::create(file.as_ref())
                .and_then(|file| file.finish(|out| module.write_png(tft, out)));
            saved.unwrap_or_else(|error| fail_at(place, error.to_string()));
        }
    }

    /// The dots of the next picture that it gets of the chip's next frame, in pin order.
    #[track_caller]
    pub fn picture(&self) -> impl Future<Output = Bitmap> {
        self.dots(Location::caller())
    }

    /// The lines of text in that picture, as [`Controller::text`] reads them.
    #[track_caller]
    pub fn text(&self) -> impl Future<Output = Vec<String>> {
        self.lcd.text_of(self.picture())
    }

    /// Fails the test unless it shows these lines, and no other text.
    #[track_caller]
    pub fn assert_text(&self, lines: &[&str]) -> impl Future<Output = ()> {
        self.lcd.check_text(self.name(), self.picture(), lines)
    }

    /// Fails the test unless it shows this picture, as [`Controller::assert_picture`] does.
    #[track_caller]
    pub fn assert_picture(&self, file: impl AsRef<Path>) -> impl Future<Output = ()> {
        self.lcd.check_picture(self.name(), self.picture(), file.as_ref().into())
    }
}
