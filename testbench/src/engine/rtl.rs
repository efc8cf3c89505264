//! The `rtl` engine: steps the rust-hdl logic itself.

use super::{Engine, Progress};
use crate::Error;
use hd667xx_chips::Chip;
use hd667xx_hdl::{Core, Font, with_core};
use hd667xx_kit::prelude::{Stepped, power_up};
use hd667xx_waveforms::pins::{Drive, Inputs, Outputs};
use rust_hdl::prelude::{Bits, ToBits};

pub fn start(chip: Chip, font: &Font) -> Box<dyn Engine> {
    with_core!(chip, Top => {
        let mut core = Top::with_font(font);
        power_up(&mut core);
        Box::new(Rtl { seg: core.seg.val(), com: core.com.val(), core })
    })
}

struct Rtl<const S: usize, const C: usize, const A: usize> {
    core: Core<S, C, A>,
    /// These are arrays of bools, so they are packed only when they change.
    seg: Bits<S>,
    com: Bits<C>,
}

pub fn drive_inputs<const S: usize, const C: usize, const A: usize>(
    core: &mut Core<S, C, A>,
    inputs: &Inputs,
) {
    core.osc.next = inputs.osc;
    core.im.next = inputs.im.to_bits();
    core.reset_n.next = inputs.wires.reset_n;
    core.cs_n.next = inputs.wires.cs_n;
    core.rs.next = inputs.wires.rs;
    core.e_wr_scl.next = inputs.wires.e_wr_scl;
    core.rw_rd_sda.next = inputs.wires.rw_rd_sda;
    core.db_in.next = inputs.wires.db.to_bits();
}

/// The outputs, with `seg` and `com` as given.
#[inline(always)]
fn narrow_outputs<const S: usize, const C: usize, const A: usize>(
    core: &Core<S, C, A>,
    seg: u128,
    com: u128,
) -> Outputs {
    Outputs {
        drive: Drive {
            seg,
            com,
            m: core.m.val(),
            frame: core.frame.val(),
            on: core.drive.val(),
            amp: core.amp.val(),
            contrast: core.contrast.val().index() as u8,
            bias: core.bias.val().index() as u8,
            boost: core.boost.val().index() as u8,
        },
        db_out: core.db_out.val().index() as u8,
        db_oe: core.db_oe.val().index() as u8,
        sda_out: core.sda_out.val(),
        sda_oe: core.sda_oe.val(),
        kst_n: core.kst_n.val().index() as u8,
        irq_n: core.irq_n.val(),
        port: core.port.val().index() as u8,
        dcc: core.dcc.val(),
    }
}

pub fn read_outputs<const S: usize, const C: usize, const A: usize>(
    core: &Core<S, C, A>,
) -> Outputs {
    narrow_outputs(core, core.seg.val().to_u128(), core.com.val().to_u128())
}

impl<const S: usize, const C: usize, const A: usize> Engine for Rtl<S, C, A> {
    fn run(
        &mut self,
        inputs: &Inputs,
        limit: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error> {
        drive_inputs(&mut self.core, inputs);
        let mut clocks = 0;
        loop {
            self.core.settle();
            self.core.edge();
            clocks += 1;
            let changed = self.core.seg.next != self.seg
                || self.core.com.next != self.com
                || narrow_outputs(&self.core, outputs.drive.seg, outputs.drive.com) != *outputs;
            if changed {
                (self.seg, self.com, *outputs) =
                    (self.core.seg.val(), self.core.com.val(), read_outputs(&self.core));
            }
            let idle = self.core.idle.val();
            if changed || idle || clocks == limit {
                return Ok(Progress { clocks, idle, changed });
            }
        }
    }
}
