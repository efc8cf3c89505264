//! A core's ports by name, as the engines that run its netlist know them.

use hd667xx_waveforms::pins::{Drive, Inputs, Outputs};

/// In the order of [`input_values`].
pub const INPUTS: [&str; 8] =
    ["osc", "im", "reset_n", "cs_n", "rs", "e_wr_scl", "rw_rd_sda", "db_in"];

pub fn input_values(inputs: &Inputs) -> [u8; 8] {
    let wires = inputs.wires;
    let [osc, reset_n, cs_n, rs, e_wr_scl, rw_rd_sda] =
        [inputs.osc, wires.reset_n, wires.cs_n, wires.rs, wires.e_wr_scl, wires.rw_rd_sda]
            .map(u8::from);
    [osc, inputs.im, reset_n, cs_n, rs, e_wr_scl, rw_rd_sda, wires.db]
}

/// Hands the outputs' names to the macro `$then`, in the order of [`outputs`].
macro_rules! with_outputs {
    ($then:ident $($subject:ident)?) => {
        $then!(
            $($subject;)?
            seg com m frame drive amp contrast bias boost db_out db_oe sda_out sda_oe kst_n irq_n port dcc
        )
    };
}
pub(crate) use with_outputs;

#[inline]
pub fn outputs(values: [u128; 17]) -> Outputs {
    let [seg, com, narrow @ ..] = values;
    let [
        m,
        frame,
        on,
        amp,
        contrast,
        bias,
        boost,
        db_out,
        db_oe,
        sda_out,
        sda_oe,
        kst_n,
        irq_n,
        port,
        dcc,
    ] = narrow.map(|value| value as u8);
    let [m, frame, on, amp, sda_out, sda_oe, irq_n, dcc] =
        [m, frame, on, amp, sda_out, sda_oe, irq_n, dcc].map(|bit| bit != 0);
    let drive = Drive { seg, com, m, frame, on, amp, contrast, bias, boost };
    Outputs { drive, db_out, db_oe, sda_out, sda_oe, kst_n, irq_n, port, dcc }
}
