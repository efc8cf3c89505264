//! A simulated board, and models of what hangs on its pins.

use hd667xx_chips::{Bus, Chip};
use hd667xx_hdl::Core;
use hd667xx_kit::prelude::{Stepped, ToBits, Word, power_up};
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

struct BoardEngine<const S: usize, const C: usize, const A: usize> {
    board: Box<BoardLogic<S, C, A>>,
    shared: Arc<Mutex<Shared>>,
    now: Time,
    extra: Extra,
}

impl<const S: usize, const C: usize, const A: usize> Engine for BoardEngine<S, C, A> {
    fn run(
        &mut self,
        inputs: &Inputs,
        limit: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error> {
        let (board, wires, mut shared) =
            (&mut *self.board, inputs.wires, self.shared.lock().unwrap());
        (board.reset_n.next, board.cs_n.next, board.rs.next) =
            (wires.reset_n, wires.cs_n, wires.rs);
        (board.e_wr_scl.next, board.rw_rd_sda.next) = (wires.e_wr_scl, wires.rw_rd_sda);
        (board.im.next, board.db_in.next) = (inputs.im.to_bits(), Word::from(u64::from(wires.db)));
        (board.usb_rx.next, board.button_n.next) = (!shared.usb_rx_low, !shared.button_pressed);
        for clocks in 1..=limit {
            let com = board.lcd.com.val();
            board.settle();
            board.edge();
            self.now += CLK_PERIOD;
            let released = board.common_enable.val().index() as u8;
            let moved = (released, board.common_level.val())
                != (self.extra.common_enable, self.extra.common_level);
            let extra = Extra {
                panel: board.panel_pins.val().index() as u16,
                common_level: board.common_level.val(),
                common_enable: released,
                segments: if moved { board.segments.val().to_u64() } else { self.extra.segments },
                usb_tx: board.usb_tx.val(),
                led: board.led.val().index() as u8,
            };
            if std::mem::replace(&mut self.extra, extra) != extra {
                shared.changes.push((self.now, extra));
            }
            let mut drive = Drive {
                m: board.lcd.m.val(),
                frame: board.lcd.frame.val(),
                on: board.lcd.drive.val(),
                ..outputs.drive
            };
            drive.contrast = board.lcd.contrast.val().index() as u8;
            if com != board.lcd.com.val() {
                (drive.seg, drive.com) =
                    (board.lcd.seg.val().to_u128(), board.lcd.com.val().to_u128());
            }
            let (db_out, db_oe) =
                (board.db_out.val().index() as u8, board.db_oe.val().index() as u8);
            let (sda_out, sda_oe, irq_n) =
                (board.sda_out.val(), board.sda_oe.val(), board.irq_n.val());
            let (kst_n, port) = (board.kst_n.val().index() as u8, board.port.val().index() as u8);
            let now =
                Outputs { drive, db_out, db_oe, sda_out, sda_oe, kst_n, irq_n, port, dcc: false };
            if std::mem::replace(outputs, now) != now {
                return Ok(Progress { clocks, idle: false, changed: true });
            }
        }
        Ok(Progress { clocks: limit, idle: false, changed: false })
    }
}

fn engine<const S: usize, const C: usize, const A: usize>(
    core: Core<S, C, A>,
    build: &Build,
    shared: Arc<Mutex<Shared>>,
) -> Box<dyn Engine> {
    let mut board = Box::new(BoardLogic::new(core, build).unwrap());
    power_up(&mut *board);
    Box::new(BoardEngine { board, shared, now: 0, extra: Extra::default() })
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
        let start = move || {
            Ok(
                hd667xx_hdl::with_core!(own.chip, Top => engine(Top::default(), &own, theirs.clone())),
            )
        };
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
