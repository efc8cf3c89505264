//! A simulated board, and models of what hangs on its pins.

use hd667xx_chips::{Bus, Chip};
use hd667xx_hdl::{InputId, SignalId, Simulator};
use hd667xx_synth::{BoardLogic, Build, Glass, Panel};
use hd667xx_testbench::script::{Overrides, Script, play_all};
use hd667xx_testbench::{CLK_PERIOD, Design, Engine, Error, Host, Progress, Setup, Sim};
use hd667xx_waveforms::pins::{Drive, Inputs, Outputs};
use hd667xx_waveforms::time::{MS, Time, US};
use std::sync::{Arc, Mutex};

/// The pins beside the host's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extra {
    /// From bit 0: D0–D3, CL2, CL1, FLM, M, DISPOFF*.
    pub panel: u16,
    pub common_level: bool,
    pub common_enable: u8,
    pub segments: u64,
    pub usb_tx: bool,
    pub led: u8,
}

/// What a test shares with the running board.
#[derive(Default)]
pub struct Shared {
    pub changes: Vec<(Time, Extra)>,
    pub usb_rx_low: bool,
    pub button_pressed: bool,
}

const INPUTS: [&str; 9] =
    ["reset_n", "cs_n", "rs", "e_wr_scl", "rw_rd_sda", "im", "db_in", "usb_rx", "button_n"];
const OUTPUTS: &str = "panel_pins common_level common_enable segments usb_tx led db_out db_oe sda_out \
    sda_oe kst_n irq_n port lcd.seg lcd.com lcd.m lcd.frame lcd.drive lcd.contrast";

struct BoardEngine {
    board: Simulator,
    inputs: [InputId; 9],
    outputs: Vec<SignalId>,
    shared: Arc<Mutex<Shared>>,
    now: Time,
    extra: Extra,
}

impl Engine for BoardEngine {
    fn run(
        &mut self,
        inputs: &Inputs,
        limit: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error> {
        let (wires, mut shared) = (inputs.wires, self.shared.lock().unwrap());
        let flags = [wires.reset_n, wires.cs_n, wires.rs, wires.e_wr_scl, wires.rw_rd_sda];
        let rest =
            [inputs.im, wires.db, (!shared.usb_rx_low).into(), (!shared.button_pressed).into()];
        for (&input, value) in self.inputs.iter().zip(flags.map(u8::from).into_iter().chain(rest)) {
            self.board.set(input, value);
        }
        let clocks = self.board.run(limit);
        self.now += clocks * CLK_PERIOD;
        let mut values = self.outputs.iter().map(|&output| self.board.get(output));
        let mut next = || values.next().unwrap();
        let extra = Extra {
            panel: next() as u16,
            common_level: next() != 0,
            common_enable: next() as u8,
            segments: next() as u64,
            usb_tx: next() != 0,
            led: next() as u8,
        };
        if std::mem::replace(&mut self.extra, extra) != extra {
            shared.changes.push((self.now, extra));
        }
        let now = Outputs {
            db_out: next() as u8,
            db_oe: next() as u8,
            sda_out: next() != 0,
            sda_oe: next() != 0,
            kst_n: next() as u8,
            irq_n: next() != 0,
            port: next() as u8,
            drive: Drive {
                seg: next(),
                com: next(),
                m: next() != 0,
                frame: next() != 0,
                on: next() != 0,
                contrast: next() as u8,
                ..outputs.drive
            },
            dcc: false,
        };
        Ok(Progress { clocks, idle: false, changed: std::mem::replace(outputs, now) != now })
    }
}

fn engine(build: &Build, shared: Arc<Mutex<Shared>>) -> Box<dyn Engine> {
    let paths = Vec::from_iter(OUTPUTS.split(' '));
    let board = hd667xx_hdl::with_core!(build.chip, Top => {
        Simulator::watching(&BoardLogic::new(Top::default(), build).unwrap(), &paths).unwrap()
    });
    let inputs = INPUTS.map(|name| board.input(name).unwrap());
    let outputs = paths.iter().map(|path| board.signal(path).unwrap()).collect();
    Box::new(BoardEngine { board, inputs, outputs, shared, now: 0, extra: Extra::default() })
}

/// A board with a host on its connector.
pub struct Rig {
    pub sim: Sim,
    pub host: Host,
    pub shared: Arc<Mutex<Shared>>,
}

/// An oscillator many times too fast, to keep the tests short.
pub fn quick(chip: Chip) -> Build {
    let mut build = Build::new(chip);
    build.oscillator_hz = 312.5e3;
    build.glass = Glass::Panel(Panel::new(chip.spec().segments, chip.spec().commons));
    build
}

impl Rig {
    /// Powers the board up, and waits until the chip is ready.
    pub fn new(build: &Build, bus: Bus) -> Self {
        let (shared, own) = (Arc::new(Mutex::new(Shared::default())), build.clone());
        let theirs = shared.clone();
        let start = move || Ok(engine(&own, theirs.clone()));
        let design = Design::with_engine(build.chip, &build.font, start);
        let sim = Sim::new(
            &design,
            Setup { oscillator_hz: build.oscillator_hz, ..Setup::new(build.chip, bus) },
        )
        .unwrap();
        sim.drive(|pins| pins.reset_n = true);
        let rig = Rig { host: Host::new(&sim), sim, shared };
        rig.wait(MS + 400 * US + rig.sim.setup().clocks(90));
        rig
    }

    pub fn wait(&self, time: Time) {
        self.sim.run(self.sim.wait(time)).unwrap();
    }

    /// Plays statements on the connector's pins. Each call starts from the registers' reset values.
    pub fn play(&self, text: &str) {
        let Setup { chip, bus, id, oscillator_hz } = self.sim.setup();
        let overrides = Overrides {
            chip: Some(chip),
            bus: Some(bus),
            id: Some(id),
            oscillator_hz: Some(oscillator_hz),
        };
        let script = Script::parse(text, &overrides).unwrap();
        let unmet = self.sim.run(play_all(&self.host, &script.steps()[1..], |_| {}));
        assert_eq!(unmet, Ok(Vec::new()));
    }

    pub fn take_changes(&self) -> Vec<(Time, Extra)> {
        std::mem::take(&mut self.shared.lock().unwrap().changes)
    }
}
