//! One of our cores inside the design under test, with its glass, its host and its judges.

use super::environment::is_switched_on;
use super::frames::Frames;
use super::judges::Judges;
use super::text::{Reader, beside};
use super::wiring::Wiring;
use crate::checks::expected::{expected_picture, is_a, write_picture};
use crate::checks::panics::{OrFail, Place, fail, fail_at};
use crate::checks::tap::Tap;
use crate::script::{Action, play_statements};
use crate::sim::scheduler::Scheduler;
use crate::sim::socket::Site;
use crate::sim::waits::Awaited;
use crate::{CLK_PERIOD, Code, Finding, Host, HostPins, Pace, Setup, Sim};
use hd667xx_chips::{Bus, Chip};
use hd667xx_font::Font;
use hd667xx_io::input::InputError;
use hd667xx_script::Compiler;
use hd667xx_waveforms::picture::Bitmap;
use std::cell::{Cell, OnceCell, RefCell};
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A row that begins this many oscillator clocks after an instruction shows it, with any `clk`.
const PICTURE_LATENCY: u32 = 13;

pub(super) struct Parts {
    pub sim: Sim,
    pub judges: Rc<RefCell<Judges>>,
    /// The findings that do not fail the test.
    pub allowed: RefCell<Vec<Code>>,
    /// The expected picture and the actual one, if a comparison has failed.
    pub pictures: RefCell<Option<[Bitmap; 2]>>,
    path: String,
    font: Box<Font>,
    tap: Tap,
    wiring: RefCell<Option<Wiring>>,
    host: OnceCell<(Rc<Host>, RefCell<Compiler>)>,
    keys: Cell<[u8; 4]>,
}

/// One of our cores in the design, as [`Dut::lcd`](super::Dut::lcd) finds it. Clones are handles to
/// the same one.
///
/// The checker and the reference model have watched its pins since the test began.
#[derive(Clone)]
pub struct Controller(pub(super) Rc<Parts>);

impl Controller {
    pub(super) fn attach(
        scheduler: &Rc<Scheduler>,
        site: Site,
        font: &Font,
        judges: Judges,
    ) -> Self {
        let (path, setup) =
            (site.prefix.trim_end_matches('.').into(), Setup::new(site.chip, Bus::Serial));
        let sim = Sim::around(scheduler, site, setup);
        let (judges, tap) = (sim.watch(judges), Tap::new(&sim));
        let (allowed, pictures, wiring, host, keys) = Default::default();
        Controller(Rc::new(Parts {
            sim,
            judges,
            allowed,
            pictures,
            path,
            font: Box::new(*font),
            tap,
            wiring,
            host,
            keys,
        }))
    }

    /// Wires a core that is the whole design.
    pub(super) fn wire_alone(&self, setup: Setup) {
        self.0.sim.socket.borrow_mut().setup = setup;
        self.0.sim.wire_alone();
        self.0.wiring.replace(Some(Wiring::new(setup.bus).id(setup.id)));
    }

    /// Resets such a core, as a script's run does.
    pub(super) async fn reset_alone(&self) {
        Host::new(&self.0.sim).reset().await;
    }

    /// Whether its host or its keys drive this port.
    pub(super) fn drives(&self, port: usize) -> bool {
        self.0
            .sim
            .socket
            .borrow()
            .connector
            .as_ref()
            .is_some_and(|connector| connector.driven.contains(&Some(port)))
    }

    /// The path of its instance, which is empty if it is the whole design.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Which chip it is.
    pub fn chip(&self) -> Chip {
        self.0.sim.setup().chip
    }

    /// Its pins as a whole, for monitors and for driving the host's pins by hand.
    pub fn sim(&self) -> &Sim {
        &self.0.sim
    }

    /// Lets the test pass with this finding.
    pub fn allow(&self, code: Code) {
        self.0.allowed.borrow_mut().push(code);
    }

    /// Its bus, its ID and its oscillator, as its pins show them. That takes 64 oscillator clocks
    /// from the test's start, and the end of the first reset.
    #[track_caller]
    pub fn setup(&self) -> impl Future<Output = Setup> {
        self.known_setup(Location::caller())
    }

    async fn known_setup(&self, place: Place) -> Setup {
        let what = "the core's `osc` to run, with its `reset_n` high";
        let known = |_: &_| self.0.judges.borrow().setup();
        let setup = self.0.sim.look(place, Awaited::Pins { what, is_stateful: true }, known).await;
        let id = self.0.wiring.borrow().as_ref().and_then(|wiring| wiring.id).unwrap_or(setup.id);
        self.0.sim.socket.borrow_mut().setup = Setup { id, ..setup };
        setup
    }

    /// The findings, if the test were to end now.
    #[track_caller]
    pub fn findings(&self) -> impl Future<Output = Vec<Finding>> {
        let known = self.setup();
        async {
            known.await;
            self.0.judges.borrow().findings(self.0.sim.now()).unwrap_or_default()
        }
    }

    #[track_caller]
    fn wire(&self, wiring: &Wiring, keys_only: bool) {
        let (sim, chip) = (&self.0.sim, self.chip());
        let setup = Setup { id: wiring.id.unwrap_or(false), ..Setup::new(chip, wiring.bus) }
            .validate()
            .or_fail();
        if sim.socket.borrow().connector.is_some() {
            fail("this core is connected already");
        }
        let signals = sim.scheduler.kernel.borrow().design.signals.clone();
        let connector = wiring.connector(&signals, &sim.socket.borrow().site, keys_only).or_fail();
        if let Some(im) = wiring.port(&signals, "im").or_fail().filter(|_| !keys_only) {
            let mask = !u64::MAX.unbounded_shl(signals.all[im].info.width as u32);
            sim.scheduler.kernel.borrow_mut().design.drive(
                im,
                0,
                u64::from(setup.bus.mode_pins(setup.id)) & mask,
            );
        }
        {
            let mut socket = sim.socket.borrow_mut();
            (socket.connector, socket.pins.host) = (Some(connector), HostPins::at_rest(&setup));
            sim.scheduler.kernel.borrow_mut().design.wants_other_signals = true;
        }
        sim.scheduler.settle();
        sim.scheduler.stir();
    }

    /// Wires our host to the design's ports, with the bus at rest and RESET* high. On the serial bus
    /// the keys come with it.
    #[track_caller]
    pub fn connect(&self, wiring: impl Into<Wiring>) {
        let wiring = wiring.into();
        self.wire(&wiring, false);
        self.0.wiring.replace(Some(wiring));
    }

    /// Wires only a key matrix, between the design's ports for KST3–0 and for KIN7–0.
    #[track_caller]
    pub fn connect_keys(&self, strobes: &str, inputs: &str) {
        self.wire(&Wiring::new(Bus::Serial).pin("kst_n", strobes).pin("db_in", inputs), true);
    }

    #[track_caller]
    fn set_keys(&self, keys: [u8; 4]) {
        let is_wired = self
            .0
            .sim
            .socket
            .borrow()
            .connector
            .as_ref()
            .is_some_and(|wires| wires.has_keys && wires.driven[5].is_some());
        if !self.chip().spec().has_keys() {
            fail(format!("the {} has no key scan", self.chip()));
        } else if !is_wired {
            fail("no keys are wired to the design; call `connect_keys` first");
        }
        self.0.keys.set(keys);
        self.0.sim.press(keys);
    }

    /// Presses the key between KST`strobe` and KIN`input`.
    #[track_caller]
    pub fn press(&self, strobe: usize, input: usize) {
        if strobe > 3 || input > 7 {
            fail(format!(
                "there is no key ({strobe}, {input}); the strobes are 0 to 3, and the inputs 0 to 7"
            ));
        }
        let mut keys = self.0.keys.get();
        keys[strobe] |= 1 << input;
        self.set_keys(keys);
    }

    /// Releases every key.
    #[track_caller]
    pub fn release(&self) {
        self.set_keys([0; 4]);
    }

    async fn connected_host(&self, place: Place) -> &(Rc<Host>, RefCell<Compiler>) {
        let Some(bus) = self.0.wiring.borrow().as_ref().map(|wiring| wiring.bus) else {
            fail_at(place, "our host is not wired to the design; call `connect` first")
        };
        let selected = self.known_setup(place).await.bus;
        if selected != bus {
            fail_at(
                place,
                format!(
                    "our host is wired for the {bus} bus, and the core's `im` selects {selected}"
                ),
            );
        }
        self.0.host.get_or_init(|| {
            let (sim, period) = (&self.0.sim, self.0.sim.scheduler.kernel.borrow().clock.period());
            let (host, mut pace) = (Host::new(sim), Pace::fastest(&sim.setup()));
            // A core meets the datasheet's timing at 100 MHz. With a slower clock it needs longer.
            pace.stretch = (period as f64 / CLK_PERIOD as f64).max(1.0);
            pace.timing.read_delay = (f64::from(pace.timing.read_delay) * pace.stretch) as u32;
            host.set_pace(pace);
            (Rc::new(host), RefCell::new(Compiler::new(sim.setup())))
        })
    }

    /// Our host, for single transfers. It is as fast as the datasheet and the design's clock allow.
    #[track_caller]
    pub fn host(&self) -> impl Future<Output = Rc<Host>> {
        let place = Location::caller();
        async move { self.connected_host(place).await.0.clone() }
    }

    /// Has our host play statements of the script language. Their expectations must be met.
    #[track_caller]
    pub fn play(&self, statements: impl AsRef<str>) -> impl Future<Output = ()> {
        let place = Location::caller();
        async move {
            let (host, compiler) = self.connected_host(place).await;
            let steps = compiler
                .borrow_mut()
                .more(statements.as_ref())
                .unwrap_or_else(|error| fail_at(place, error));
            let needs = |pin: usize, is_one: fn(&Action) -> bool| {
                let is_wired = self
                    .0
                    .sim
                    .socket
                    .borrow()
                    .connector
                    .as_ref()
                    .is_some_and(|wires| wires.driven[pin].is_some());
                !is_wired && steps.iter().any(|step| is_one(&step.action))
            };
            if needs(0, |action| matches!(action, Action::Reset(_))) {
                fail_at(place, "`reset` needs a port for the pin `reset_n`, and none is wired");
            } else if needs(5, |action| matches!(action, Action::Press(_))) {
                fail_at(place, "`press` needs a port for the pin `db_in`, and none is wired");
            }
            play_statements(host, statements.as_ref(), &steps)
                .await
                .unwrap_or_else(|unmet| fail_at(place, unmet));
        }
    }

    async fn whole_frames(&self, place: Place, count: usize) -> Frames {
        let (setup, sim) = (self.known_setup(place).await, &self.0.sim);
        let frames =
            self.0.tap.frames(place, sim.now() + setup.clocks(PICTURE_LATENCY), count).await;
        if frames.len() < count {
            let cause =
                if sim.pins().outputs.drive.on { "" } else { ": the display is off, or asleep" };
            fail_at(place, format!("the glass got {} of {count} frame(s){cause}", frames.len()));
        }
        Frames { spec: setup.chip.spec(), frames }
    }

    /// The next `count` whole frames on its pins. The test fails if they do not come.
    #[track_caller]
    pub fn frames(&self, count: usize) -> impl Future<Output = Frames> {
        self.whole_frames(Location::caller(), count)
    }

    async fn glass(&self, place: Place) -> Bitmap {
        let (frames, spec) = (self.whole_frames(place, 1).await, self.chip().spec());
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
        if !self.chip().spec().has_text() {
            fail(format!("the {} has no text; compare its picture", self.chip()));
        }
        Reader { spec: self.chip().spec(), font: &self.0.font }
    }

    /// The lines of text in that picture, without blanks at the end. A cell that is no character of
    /// the font is `▯`.
    #[track_caller]
    pub fn text(&self) -> impl Future<Output = Vec<String>> {
        let (reader, picture) = (self.reader(), self.picture());
        async move { reader.lines(&picture.await) }
    }

    /// Fails the test unless the glass shows these lines, and no other text.
    #[track_caller]
    pub fn assert_text(&self, lines: &[&str]) -> impl Future<Output = ()> {
        let (place, reader, picture) = (Location::caller(), self.reader(), self.picture());
        async move {
            let picture = picture.await;
            let (expected, actual) = (reader.as_read(lines), reader.lines(&picture));
            if expected != actual {
                self.0.pictures.replace(Some([reader.drawn(lines, &picture), picture]));
                let line =
                    |lines: &[String], line: usize| lines.get(line).cloned().unwrap_or_default();
                let is_same = |number| line(&expected, number) == line(&actual, number);
                fail_at(
                    place,
                    format!("the text on the glass differs\n{}", beside(lines, &actual, is_same)),
                );
            }
        }
    }

    /// Fails the test unless the glass shows the picture in this `.txt` or `.pbm` file. If
    /// `HD667XX_UPDATE` is 1, it writes the file instead.
    #[track_caller]
    pub fn assert_picture(&self, file: impl AsRef<Path>) -> impl Future<Output = ()> {
        let (place, file, picture) =
            (Location::caller(), PathBuf::from(file.as_ref()), self.picture());
        async move {
            let actual = picture.await;
            let expected =
                stored(&file, self.chip(), &actual).unwrap_or_else(|error| fail_at(place, error));
            if expected != actual {
                let difference = expected.difference(&actual);
                self.0.pictures.replace(Some([expected, actual]));
                fail_at(place, format!("the glass differs from {}\n{difference}", file.display()));
            }
        }
    }
}

/// The picture in `file`, which becomes `actual` first if the user has asked for that.
fn stored(file: &Path, chip: Chip, actual: &Bitmap) -> Result<Bitmap, InputError> {
    let mistake = |message: &str| InputError::new(message).in_file(file);
    let read = || match file.exists() {
        true => {
            expected_picture(file, chip)?.ok_or_else(|| mistake("it is no picture of `#` and `.`"))
        }
        false => {
            Err(mistake("there is no such picture; run the test with HD667XX_UPDATE=1 to write it"))
        }
    };
    if !is_a(file, "txt") && !is_a(file, "pbm") {
        return Err(mistake("a stored picture is a .txt or a .pbm"));
    } else if is_switched_on("HD667XX_UPDATE") && read().ok().as_ref() != Some(actual) {
        write_picture(file, actual)?;
        eprintln!("wrote {}", file.display());
    }
    read()
}
