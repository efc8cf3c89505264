//! A user's own rust-hdl design with a core in it, in the kit's `Simulator`.

use super::workload::{REPEATS, best_of};
use crate::Error;
use hd667xx_chips::Chip;
use hd667xx_hdl::{ExportError, Hd66726, Simulator};
use rust_hdl::prelude::*;
use std::time::{Duration, Instant};

const FRAMES: u64 = 50;
/// From 100 MHz to 50 kHz.
const DIVISOR: u64 = 2000;

/// An HD66726 on the 80 bus. Its oscillator is divided from the clock, so it is never idle.
#[derive(LogicBlock, Default)]
struct Pager {
    pub clk: Signal<In, Clock>,
    pub reset_n: Signal<In, bool>,
    pub rs: Signal<In, bool>,
    pub wr_n: Signal<In, bool>,
    pub db: Signal<In, Bits<8>>,
    pub seg: Signal<Out, Bits<96>>,
    pub com: Signal<Out, Bits<42>>,
    pub frame: Signal<Out, bool>,
    lcd: Hd66726,
    divider: DFF<Bits<11>>,
}

impl Logic for Pager {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, divider);
        self.divider.d.next = self.divider.q.val() + 1;
        if self.divider.q.val() == 1999 {
            self.divider.d.next = 0.into();
        }
        self.lcd.clk.next = self.clk.val();
        self.lcd.osc.next = self.divider.q.val() < 1000;
        self.lcd.reset_n.next = self.reset_n.val();
        self.lcd.im.next = 0b110.into();
        self.lcd.cs_n.next = false;
        self.lcd.rs.next = self.rs.val();
        self.lcd.e_wr_scl.next = self.wr_n.val();
        self.lcd.rw_rd_sda.next = true;
        self.lcd.db_in.next = self.db.val();
        self.seg.next = self.lcd.seg.val();
        self.com.next = self.lcd.com.val();
        self.frame.next = self.lcd.frame.val();
    }
}

/// Runs for `clocks`, and returns the frames that began with something lit in them.
fn wait(pager: &mut Simulator, mut clocks: u64) -> Result<u64, ExportError> {
    let (frame, seg) = (pager.signal("frame")?, pager.signal("seg")?);
    let (mut frames, mut in_first_row) = (0, pager.get(frame) != 0);
    while clocks > 0 {
        clocks -= pager.run(clocks);
        let before = std::mem::replace(&mut in_first_row, pager.get(frame) != 0);
        frames += u64::from(in_first_row && !before && pager.get(seg) != 0);
    }
    Ok(frames)
}

/// The pager as it shows the workload.
fn started(writes: &[(bool, u8)]) -> Result<Simulator, ExportError> {
    let mut pager = Simulator::new(&Pager::default())?;
    let [reset_n, rs, wr_n, db] = ["reset_n", "rs", "wr_n", "db"].map(|name| pager.input(name));
    let (rs, wr_n, db) = (rs?, wr_n?, db?);
    pager.set(wr_n, true);
    wait(&mut pager, 10)?;
    pager.set(reset_n?, true);
    for &(is_data, byte) in writes {
        // As long as a clear takes.
        wait(&mut pager, 100 * DIVISOR)?;
        pager.set(rs, is_data);
        pager.set(db, byte);
        for level in [false, true] {
            pager.set(wr_n, level);
            wait(&mut pager, 20)?;
        }
    }
    wait(&mut pager, 100 * DIVISOR)?;
    Ok(pager)
}

/// Frames a second of a rust-hdl design that holds a core and divides its oscillator from 100 MHz.
pub fn own_design() -> Result<f64, Error> {
    let script = super::workload::script()?;
    let writes = script.steps().iter().flat_map(|step| match &step.action {
        crate::script::Action::Write { rs, bytes } => {
            Vec::from_iter(bytes.iter().map(|&byte| (*rs, byte)))
        }
        _ => Vec::new(),
    });
    let failed = |error: ExportError| Error::Failed(error.to_string());
    let mut pager = started(&Vec::from_iter(writes)).map_err(failed)?;
    let clocks = FRAMES * DIVISOR * u64::from(Chip::Hd66726.spec().duty(5).frame_clocks());
    let best: Duration = best_of(REPEATS, || {
        let started = Instant::now();
        match wait(&mut pager, clocks).map_err(failed)? {
            FRAMES => Ok(started.elapsed()),
            seen => Err(Error::Failed(format!("the design showed {seen} of {FRAMES} frames"))),
        }
    })?;
    Ok(FRAMES as f64 / best.as_secs_f64())
}
