//! A rust-hdl design with a core in it.

use hd667xx_hdl::Hd66704;
use rust_hdl::prelude::*;

/// An HD66704 on its serial bus, with an oscillator divided from the clock.
#[derive(LogicBlock, Default)]
pub struct Pager {
    pub clk: Signal<In, Clock>,
    pub reset_n: Signal<In, bool>,
    pub cs_n: Signal<In, bool>,
    pub scl: Signal<In, bool>,
    pub sda: Signal<In, bool>,
    pub seg: Signal<Out, Bits<80>>,
    pub com: Signal<Out, Bits<18>>,
    pub m: Signal<Out, bool>,
    lcd: Hd66704,
    divider: DFF<Bits<9>>,
}

impl Logic for Pager {
    #[hdl_gen]
    fn update(&mut self) {
        // From 16 MHz this makes 31 kHz.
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
        self.com.next = self.lcd.com.val();
        self.m.next = self.lcd.m.val();
    }
}
