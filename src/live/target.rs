//! The chip behind `live`: simulated, or on a board.

use crate::commands::board;
use crate::options::{Look, Simulator};
use hd667xx_chips::{Bus, Chip};
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_review::check::Checker;
use hd667xx_review::recorder::{Recorder, Source};
use hd667xx_synth::{Build, Link, Sitting};
use hd667xx_testbench::playback::Options;
use hd667xx_testbench::script::{self, Conditions, Outcome, Overrides, Script, Step};
use hd667xx_testbench::{Design, Host, Sim};
use hd667xx_waveforms::glass::Glass;
use hd667xx_waveforms::pins::Outputs;
use hd667xx_waveforms::time::Time;
use std::cell::RefCell;
use std::rc::Rc;

/// What the command line says.
pub struct Settings {
    pub overrides: Overrides,
    pub conditions: Conditions,
    pub threshold: Option<f32>,
    pub simulator: Simulator,
    pub look: Look,
    /// A board's port, and the seconds that it may stay silent.
    pub port: Option<(String, u64)>,
}

/// What outlasts a restart of the chip.
pub struct Bench {
    pub settings: Settings,
    link: Option<Rc<RefCell<Link>>>,
    design: Option<Design>,
}

impl Bench {
    /// A simulated board is built for `script`.
    pub fn new(settings: Settings, script: &Script) -> Result<Self, Error> {
        let connect = |(port, timeout): &(String, u64)| {
            let mut build = Build::new(script.setup().chip);
            (build.font, build.oscillator_hz) =
                (settings.simulator.font.load()?, script.setup().oscillator_hz);
            board::connect(port, *timeout, &build).map(|link| Rc::new(RefCell::new(link)))
        };
        Ok(Bench { link: settings.port.as_ref().map(connect).transpose()?, settings, design: None })
    }

    /// What a script must be compiled with. A board's chip counts if the script names none.
    pub fn overrides(&self, names_chip: bool) -> Overrides {
        let Some(link) = self.link.as_ref().map(|link| link.borrow()) else {
            return self.settings.overrides;
        };
        let chip = self.settings.overrides.chip.or((!names_chip).then(|| link.chip()));
        Overrides { chip, ..link.overrides() }
    }

    fn design(&mut self, chip: Chip) -> Result<&Design, Error> {
        let design = match self.design.take().filter(|design| design.chip() == chip) {
            Some(design) => design,
            None => self.settings.simulator.design(chip)?,
        };
        Ok(self.design.insert(design))
    }

    /// A chip for `script`, which has played none of it, and the notes on its drawing.
    pub fn start(&mut self, script: &Script) -> Result<(Target, Vec<String>), Error> {
        let (setup, mut options) = (script.setup(), Options::default());
        (options.material.threshold, options.conditions) =
            (self.settings.threshold, script.conditions());
        let notes = self.settings.look.read_into(&mut options, setup.chip)?;
        if let Some(link) = &self.link {
            let font = self.settings.simulator.font.load()?;
            let sitting = Sitting::new(&mut link.borrow_mut(), script, &font, &options)?;
            return Ok((Target::Board(link.clone(), Box::new(sitting)), notes));
        }
        let design = self.design(setup.chip)?;
        let sim = Sim::new(design, setup)?;
        let recorder = sim.watch(Recorder::new(setup, design.font(), &options, Source::default())?);
        Ok((Target::Simulated(Host::new(&sim), recorder), notes))
    }

    /// Where the chip is, in words.
    pub fn place(&self, bus: Bus) -> String {
        match (&self.link, &self.settings.port) {
            (Some(link), _) if link.borrow().simulated_time().is_some() => {
                "simulated logic of a Cu, no board".into()
            }
            (_, Some((port, _))) => format!("on the board at {port}"),
            _ => format!("{bus} bus, simulated"),
        }
    }
}

pub enum Target {
    Simulated(Host, Rc<RefCell<Recorder>>),
    Board(Rc<RefCell<Link>>, Box<Sitting>),
}

/// The chip at one moment.
pub struct View<'a> {
    pub checker: &'a Checker,
    pub now: Time,
    pub glass: &'a Glass,
    pub outputs: Outputs,
}

impl Target {
    pub fn refusal(&self, step: &Step) -> Option<InputError> {
        match self {
            Target::Simulated(..) => None,
            Target::Board(_, sitting) => sitting.refusal(step),
        }
    }

    pub fn play(&mut self, step: &Step) -> Result<Option<Outcome>, Error> {
        match self {
            Target::Simulated(host, recorder) => {
                recorder
                    .borrow_mut()
                    .checker
                    .begin_statement((step.line > 0).then_some(step.line), step.is_text);
                host.sim().run(script::play(host, step))
            }
            Target::Board(link, sitting) => sitting.play(&mut link.borrow_mut(), step),
        }
    }

    /// Lets about `time` pass with the glass in view, and returns how much has passed.
    pub fn watch(&mut self, time: Time) -> Result<Time, Error> {
        match self {
            Target::Simulated(host, _) => host.sim().run(host.sim().wait(time)).map(|()| time),
            Target::Board(link, sitting) => sitting.watch(&mut link.borrow_mut(), time),
        }
    }

    pub fn view<T>(&self, look: impl FnOnce(View) -> T) -> T {
        match self {
            Target::Simulated(host, recorder) => {
                let (now, outputs) = (host.sim().now(), host.sim().pins().outputs);
                let Recorder { checker, glass, .. } = &*recorder.borrow();
                look(View { checker, now, glass, outputs })
            }
            Target::Board(_, sitting) => {
                let (checker, now) = sitting.checker();
                look(View { checker, now, glass: sitting.glass(), outputs: sitting.outputs() })
            }
        }
    }

    pub fn end(&self) -> Result<(), Error> {
        match self {
            Target::Simulated(..) => Ok(()),
            Target::Board(link, sitting) => sitting.end(&mut link.borrow_mut()),
        }
    }
}
