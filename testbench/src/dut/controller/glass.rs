//! What a core's glass shows.

use super::handle::Controller;
use crate::checks::expected::{expected_picture, is_a_picture_name};
use crate::checks::panics::{Place, fail, fail_at};
use crate::dut::environment::is_switched_on;
use crate::dut::frames::Frames;
use crate::dut::text::{Reader, beside};
use hd667xx_chips::AnyChip;
use hd667xx_io::counted;
use hd667xx_io::input::InputError;
use hd667xx_review::Pictures;
use hd667xx_review::lockstep::ROW_LATENCY_CLOCKS;
use hd667xx_waveforms::picture::Bitmap;
use std::panic::Location;
use std::path::{Path, PathBuf};

impl Controller {
    pub(super) async fn whole_frames(&self, place: Place, count: usize) -> Frames {
        let (setup, sim) = (self.known_setup(place).await, &self.0.sim);
        let frames =
            self.0.tap.frames(place, sim.now() + setup.clocks(ROW_LATENCY_CLOCKS), count).await;
        if frames.len() < count {
            let cause =
                if sim.pins().outputs.drive.on { "" } else { ": the display is off, or asleep" };
            fail_at(
                place,
                format!("the glass got {} of {}{cause}", frames.len(), counted(count, "frame")),
            );
        }
        Frames { spec: setup.chip.spec(), frames }
    }

    /// The next `count` whole frames on its pins. The test fails if they do not come.
    #[track_caller]
    pub fn frames(&self, count: usize) -> impl Future<Output = Frames> {
        self.whole_frames(Location::caller(), count)
    }

    async fn glass(&self, place: Place) -> Bitmap {
        let (frames, spec) = (self.whole_frames(place, 1).await, self.any_chip().spec());
        if !self.0.sim.pins().outputs.drive.amp {
            fail_at(place, "the glass is blank, since AMP=0 leaves it without a supply");
        }
        Bitmap::from_fn(spec.segments, spec.commons, |com| frames[0].seg(com))
    }

    /// The dots of the next whole frame, in pin order. The test fails if the glass is not powered.
    #[track_caller]
    pub fn picture(&self) -> impl Future<Output = Bitmap> {
        self.glass(Location::caller())
    }

    #[track_caller]
    fn reader(&self) -> Reader<'_> {
        if !self.any_chip().spec().has_text() {
            fail(format!("the {} has no text; compare its picture", self.any_chip()));
        }
        Reader { spec: self.any_chip().spec(), font: &self.0.font }
    }

    /// The lines of text in that picture, without blanks at the end. A cell that is no character of
    /// the font is `▯`.
    #[track_caller]
    pub fn text(&self) -> impl Future<Output = Vec<String>> {
        self.text_of(self.picture())
    }

    #[track_caller]
    pub(super) fn text_of(
        &self,
        picture: impl Future<Output = Bitmap>,
    ) -> impl Future<Output = Vec<String>> {
        let reader = self.reader();
        async move { reader.lines(&picture.await) }
    }

    /// Fails the test unless the glass shows these lines, and no other text.
    #[track_caller]
    pub fn assert_text(&self, lines: &[&str]) -> impl Future<Output = ()> {
        self.check_text("the glass", self.picture(), lines)
    }

    #[track_caller]
    pub(super) fn check_text(
        &self,
        display: &str,
        picture: impl Future<Output = Bitmap>,
        lines: &[&str],
    ) -> impl Future<Output = ()> {
        let (place, reader) = (Location::caller(), self.reader());
        self.to_its_end(async move {
            let picture = picture.await;
            let (expected, actual) = (reader.as_read(lines), reader.lines(&picture));
            if expected != actual {
                self.0.pictures.replace(Some(Pictures {
                    expected: reader.drawn(lines, &picture),
                    actual: picture,
                }));
                let line =
                    |lines: &[String], line: usize| lines.get(line).cloned().unwrap_or_default();
                let is_same = |number| line(&expected, number) == line(&actual, number);
                fail_at(
                    place,
                    format!("the text on {display} differs\n{}", beside(lines, &actual, is_same)),
                );
            }
        })
    }

    /// Fails the test unless the glass shows the picture in this `.txt` or `.pbm` file. If
    /// `HD667XX_UPDATE` is 1, the file is written instead, unless the test fails.
    #[track_caller]
    pub fn assert_picture(&self, file: impl AsRef<Path>) -> impl Future<Output = ()> {
        self.check_picture("the glass", self.picture(), file.as_ref().into())
    }

    #[track_caller]
    pub(super) fn check_picture(
        &self,
        display: &str,
        picture: impl Future<Output = Bitmap>,
        file: PathBuf,
    ) -> impl Future<Output = ()> {
        let place = Location::caller();
        self.to_its_end(async move {
            let actual = picture.await;
            match stored(&file, self.any_chip()) {
                Ok(expected) if expected == actual => {}
                _ if is_switched_on("HD667XX_UPDATE") && is_a_picture_name(&file) => {
                    self.0.updates.borrow_mut().push((file, actual));
                }
                Ok(expected) => {
                    let difference = expected.difference(&actual);
                    self.0.pictures.replace(Some(Pictures { expected, actual }));
                    fail_at(
                        place,
                        format!("{display} differs from {}\n{difference}", file.display()),
                    );
                }
                Err(error) => fail_at(place, error),
            }
        })
    }
}

fn stored(file: &Path, chip: AnyChip) -> Result<Bitmap, InputError> {
    let mistake = |message: &str| InputError::new(message).in_file(file);
    if !is_a_picture_name(file) {
        Err(mistake("a stored picture is a .txt or a .pbm"))
    } else if !file.exists() {
        Err(mistake("there is no such picture; run the test with HD667XX_UPDATE=1 to write it"))
    } else {
        expected_picture(file, chip)?.ok_or_else(|| mistake("it is no picture of `#` and `.`"))
    }
}
