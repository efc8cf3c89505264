//! The Verilog wrapper that both Verilog engines use, and the layout of its ports.

use hd667xx_chips::Chip;
use hd667xx_waveforms::pins::{Drive, Inputs, Outputs};

pub fn source(chip: Chip) -> String {
    let (name, spec) = (chip.name(), chip.spec());
    let defines = format!(
        "`define CHIP {name}\n`define SEGMENTS {}\n`define COMMONS {}\n",
        spec.segments, spec.commons
    );
    format!("`timescale 1ns / 1ps\n{defines}{}", include_str!("../../harness/core.v"))
}

pub fn pack(inputs: &Inputs) -> u32 {
    let wires = inputs.wires;
    let flags = [inputs.osc, wires.reset_n, wires.cs_n, wires.rs, wires.e_wr_scl, wires.rw_rd_sda];
    flags.into_iter().fold(u32::from(inputs.im), |pins, flag| pins << 1 | u32::from(flag)) << 8
        | u32::from(wires.db)
}

pub fn unpack(seg: u128, com: u128, others: u64) -> Outputs {
    let bits = |low: u32, width: u32| (others >> low & ((1 << width) - 1)) as u8;
    let flag = |bit| bits(bit, 1) != 0;
    Outputs {
        drive: Drive {
            seg,
            com,
            m: flag(37),
            frame: flag(38),
            on: flag(39),
            amp: flag(40),
            contrast: bits(23, 6),
            bias: bits(29, 3),
            boost: bits(32, 2),
        },
        db_out: bits(0, 8),
        db_oe: bits(8, 8),
        sda_out: flag(34),
        sda_oe: flag(35),
        kst_n: bits(16, 4),
        irq_n: flag(36),
        port: bits(20, 3),
        dcc: flag(41),
    }
}
