//! `hd667xx-hdl`.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_chips::Chip;
use hd667xx_font::BUILT_IN;
use hd667xx_hdl::{
    Core, ExportError, Exported, Font, Hd66704, Hd66724, Hd66725, Hd66726, Hd66741, export,
    fusesoc_core, verilog,
};
use rust_hdl::prelude::*;
use std::fmt::{Debug, Display};

same!(Font, [u8; 8192]);
same!(Hd66704, Core<80, 18, 10>);
same!(Hd66724, Core<72, 26, 10>);
same!(Hd66725, Core<96, 26, 10>);
same!(Hd66726, Core<96, 42, 10>);
same!(Hd66741, Core<128, 80, 11>);
functions! {
    fusesoc_core: fn(Chip, &str) -> String;
    verilog: fn(Chip, &Font) -> String;
}
fn call_export(design: &impl Block, name: &str) -> Result<Exported, ExportError> {
    export(design, name)
}

fields! { Hd66726 =>
    clk: Signal<In, Clock>, osc: Signal<In, bool>, reset_n: Signal<In, bool>,
    im: Signal<In, Bits<3>>, cs_n: Signal<In, bool>, rs: Signal<In, bool>,
    e_wr_scl: Signal<In, bool>, rw_rd_sda: Signal<In, bool>, db_in: Signal<In, Bits<8>>,
    db_out: Signal<Out, Bits<8>>, db_oe: Signal<Out, Bits<8>>, sda_out: Signal<Out, bool>,
    sda_oe: Signal<Out, bool>, kst_n: Signal<Out, Bits<4>>, irq_n: Signal<Out, bool>,
    port: Signal<Out, Bits<3>>, seg: Signal<Out, Bits<96>>, com: Signal<Out, Bits<42>>,
    m: Signal<Out, bool>, drive: Signal<Out, bool>, amp: Signal<Out, bool>,
    contrast: Signal<Out, Bits<6>>, bias: Signal<Out, Bits<3>>, boost: Signal<Out, Bits<2>>,
    dcc: Signal<Out, bool>, frame: Signal<Out, bool>, idle: Signal<Out, bool>,
}
fn core<const S: usize, const C: usize, const A: usize>() {
    let _: Chip = Core::<S, C, A>::CHIP;
    let _: fn(&Font) -> Core<S, C, A> = Core::with_font;
    let _: fn(&mut Core<S, C, A>) = Core::connect_inputs;
    fn check<T: Block + Logic + Default + Auto>() {}
    check::<Core<S, C, A>>();
}

implements!(ExportError: Clone, Debug, Display, std::error::Error, Auto);

literal! { Exported => verilog: String, registers: Vec<(String, usize)> }
implements!(Exported: Clone, Debug, Auto);

/// An HD66704 on its serial bus, with an oscillator divided from the clock.
#[derive(LogicBlock, Default)]
struct Pager {
    pub clk: Signal<In, Clock>,
    pub reset_n: Signal<In, bool>,
    pub cs_n: Signal<In, bool>,
    pub scl: Signal<In, bool>,
    pub sda: Signal<In, bool>,
    pub seg: Signal<Out, Bits<80>>,
    lcd: Hd66704,
    divider: DFF<Bits<9>>,
}

impl Logic for Pager {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, divider);
        self.divider.d.next = self.divider.q.val() + 1;
        self.lcd.clk.next = self.clk.val();
        self.lcd.osc.next = self.divider.q.val().get_bit(8);
        self.lcd.reset_n.next = self.reset_n.val();
        self.lcd.im.next = 0.into();
        self.lcd.cs_n.next = self.cs_n.val();
        self.lcd.rs.next = self.cs_n.val();
        self.lcd.e_wr_scl.next = self.scl.val();
        self.lcd.rw_rd_sda.next = self.sda.val();
        self.lcd.db_in.next = 0.into();
        self.seg.next = self.lcd.seg.val();
    }
}

#[test]
fn a_design_of_ones_own_is_exported() -> Fallible {
    let Exported { verilog, registers } = export(&Pager::default(), "pager")?;
    assert!(verilog.contains("module pager (") && verilog.contains("output wire [79:0] seg"));
    assert!(registers.iter().any(|(name, width)| name.contains("divider") && *width == 9));
    assert!(export(&Pager::default(), "my pager").is_err());
    Ok(())
}

#[test]
fn a_core_is_simulated_and_exported_by_itself() {
    let mut core = Hd66726::default();
    core.connect_inputs();
    core.connect_all();
    assert!(check_all(&core).is_ok());
    assert!(simulate(&mut core, 100) && !core.drive.val());
    assert!(verilog(Hd66726::CHIP, &BUILT_IN).contains("module hd66726 ("));
    assert!(fusesoc_core(Chip::Hd66741, "lcd.v").contains("name: hd667xx:lcd:hd66741:"));
}
