//! A design with a core's ports in the kit's `Simulator`. It is slower than the generated Rust of
//! the `rtl` engine, but it takes any design and can read every signal.

use super::inside::{Inside, exported_signals};
use super::ports::{self, with_outputs};
use super::{Engine, Progress};
use crate::Error;
use hd667xx_hdl::{ExportError, InputId, SignalId, Simulator};
use hd667xx_waveforms::dump::Internal;
use hd667xx_waveforms::pins::{Inputs, Outputs};

#[derive(Clone)]
pub struct Netlist {
    simulator: Simulator,
    inputs: Vec<InputId>,
    outputs: Vec<SignalId>,
    idle: SignalId,
    internals: Vec<SignalId>,
    /// The outputs have been read since power-up.
    has_run: bool,
}

pub fn inside(core: Simulator) -> Inside {
    let signals = exported_signals(&core);
    Inside {
        signals,
        start: Box::new(move |wanted| Ok(Box::new(Netlist::new(core.clone(), wanted)?))),
    }
}

impl Netlist {
    /// `internals` are the signals that [`Engine::sample`] is to read.
    pub fn new(simulator: Simulator, internals: &[Internal]) -> Result<Self, Error> {
        macro_rules! names {
            ($($port:ident)*) => { [$(stringify!($port)),*] };
        }
        let find = || -> Result<Self, ExportError> {
            let signal = |path: &str| simulator.signal(path);
            Ok(Netlist {
                inputs: ports::INPUTS
                    .iter()
                    .map(|name| simulator.input(name))
                    .collect::<Result<_, _>>()?,
                outputs: with_outputs!(names).into_iter().map(signal).collect::<Result<_, _>>()?,
                idle: signal("idle")?,
                internals: internals
                    .iter()
                    .map(|one| signal(&one.path))
                    .collect::<Result<_, _>>()?,
                simulator: simulator.clone(),
                has_run: false,
            })
        };
        find().map_err(|error| Error::Failed(error.to_string()))
    }

    fn drive(&mut self, inputs: &Inputs) {
        for (&input, value) in self.inputs.iter().zip(ports::input_values(inputs)) {
            self.simulator.set(input, value);
        }
    }
}

impl Engine for Netlist {
    fn run(
        &mut self,
        inputs: &Inputs,
        limit: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error> {
        self.drive(inputs);
        let mut clocks = 0;
        loop {
            // The simulator stops at a change, and these two need none to end the run.
            let ends_at_once =
                !std::mem::replace(&mut self.has_run, true) || self.simulator.get(self.idle) != 0;
            clocks += self.simulator.run(if ends_at_once { 1 } else { limit - clocks });
            let now =
                ports::outputs(std::array::from_fn(|port| self.simulator.get(self.outputs[port])));
            let (changed, idle) =
                (std::mem::replace(outputs, now) != now, self.simulator.get(self.idle) != 0);
            if changed || idle || clocks >= limit {
                return Ok(Progress { clocks, idle, changed });
            }
        }
    }

    fn sample(&mut self, inputs: &Inputs, words: &mut Vec<u64>) {
        self.drive(inputs);
        self.simulator.read(&self.internals, words);
    }
}
