//! The board's top: its pads. The pull-ups are in the constraints.

use super::{BoardLogic, Plan};
use crate::gateware::direct::SEGMENT_PINS;
use hd667xx_hdl::Core;
use hd667xx_kit::prelude::*;

/// A build has either the panel's pins or the commons and segments; the other lists are empty.
#[derive(LogicBlock, Default)]
pub struct Pads<const S: usize, const C: usize, const A: usize> {
    pub clk: Signal<In, Clock>,
    pub button_n: Signal<In, bool>,
    pub usb_rx: Signal<In, bool>,
    pub usb_tx: Signal<Out, bool>,
    pub led: Signal<Out, Word<8>>,
    pub reset_n: Signal<In, bool>,
    pub im: Signal<In, Bits<3>>,
    pub cs_n: Signal<In, bool>,
    pub rs: Signal<In, bool>,
    pub e_wr_scl: Signal<In, bool>,
    pub rw_rd_sda: Signal<InOut, bool>,
    pub db: [Signal<InOut, bool>; 8],
    pub kst_n: [Signal<InOut, bool>; 4],
    pub irq_n: Signal<InOut, bool>,
    pub port: Signal<Out, Bits<3>>,
    pub panel: Vec<Signal<Out, bool>>,
    pub common: Vec<Signal<InOut, bool>>,
    pub segment: Vec<Signal<Out, bool>>,
    board: BoardLogic<S, C, A>,
    sda_pad: TristateBuffer<bool>,
    db_pad: [TristateBuffer<bool>; 8],
    kst_pad: [TristateBuffer<bool>; 4],
    irq_pad: TristateBuffer<bool>,
    common_pad: Vec<TristateBuffer<bool>>,
    db_levels: Signal<Local, Word<8>>,
}

impl<const S: usize, const C: usize, const A: usize> Pads<S, C, A> {
    pub fn new(core: Core<S, C, A>, plan: &Plan) -> Self {
        let (panel, commons, segments) =
            if plan.geometry.is_some() { (9, 0, 0) } else { (0, 4, SEGMENT_PINS) };
        Self {
            clk: rust_hdl_bsp_alchitry_cu::pins::clock(),
            panel: several(panel),
            common: several(commons),
            common_pad: several(commons),
            segment: several(segments),
            board: BoardLogic::planned(core, plan),
            ..Default::default()
        }
    }
}

impl<const S: usize, const C: usize, const A: usize> Logic for Pads<S, C, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, board);
        self.board.button_n.next = self.button_n.val();
        self.board.usb_rx.next = self.usb_rx.val();
        self.board.reset_n.next = self.reset_n.val();
        self.board.im.next = self.im.val();
        self.board.cs_n.next = self.cs_n.val();
        self.board.rs.next = self.rs.val();
        self.board.e_wr_scl.next = self.e_wr_scl.val();
        self.usb_tx.next = self.board.usb_tx.val();
        self.led.next = self.board.led.val();
        self.port.next = self.board.port.val();

        Signal::<InOut, bool>::link(&mut self.rw_rd_sda, &mut self.sda_pad.bus);
        self.sda_pad.write_enable.next = self.board.sda_oe.val();
        self.sda_pad.write_data.next = self.board.sda_out.val();
        self.board.rw_rd_sda.next = self.sda_pad.read_data.val();
        self.db_levels.next = 0.into();
        for i in 0..8 {
            Signal::<InOut, bool>::link(&mut self.db[i], &mut self.db_pad[i].bus);
            self.db_pad[i].write_enable.next = self.board.db_oe.val().get_bit(i);
            self.db_pad[i].write_data.next = self.board.db_out.val().get_bit(i);
            self.db_levels.next =
                self.db_levels.val().replace_bit(i, self.db_pad[i].read_data.val());
        }
        self.board.db_in.next = self.db_levels.val();

        // Open drain, so that two pressed keys cannot short two strobes.
        for i in 0..4 {
            Signal::<InOut, bool>::link(&mut self.kst_n[i], &mut self.kst_pad[i].bus);
            self.kst_pad[i].write_enable.next = !self.board.kst_n.val().get_bit(i);
            self.kst_pad[i].write_data.next = false;
        }
        Signal::<InOut, bool>::link(&mut self.irq_n, &mut self.irq_pad.bus);
        self.irq_pad.write_enable.next = !self.board.irq_n.val();
        self.irq_pad.write_data.next = false;

        for i in 0..self.panel.len() {
            self.panel[i].next = self.board.panel_pins.val().get_bit(i);
        }
        for i in 0..self.common.len() {
            Signal::<InOut, bool>::link(&mut self.common[i], &mut self.common_pad[i].bus);
            self.common_pad[i].write_enable.next = self.board.common_enable.val().get_bit(i);
            self.common_pad[i].write_data.next = self.board.common_level.val();
        }
        for i in 0..self.segment.len() {
            self.segment[i].next = self.board.segments.val().get_bit(i);
        }
    }
}
