//! The board: a core, its host pins, the bridge and the way to the glass. The pads stand apart.

use super::Plan;
use super::reset::PowerOnReset;
use crate::gateware::bridge::Bridge;
use crate::gateware::direct::{DirectDrive, SEGMENT_PINS};
use crate::gateware::divider::Divider;
use crate::gateware::panel::PanelPort;
use hd667xx_hdl::Core;
use hd667xx_kit::prelude::*;

/// Everything on the board but its pads, which cannot be stepped. Public for the tests.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
#[allow(missing_docs)]
pub struct BoardLogic<const S: usize, const C: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub button_n: Signal<In, bool>,
    pub usb_rx: Signal<In, bool>,
    pub reset_n: Signal<In, bool>,
    pub im: Signal<In, Bits<3>>,
    pub cs_n: Signal<In, bool>,
    pub rs: Signal<In, bool>,
    pub e_wr_scl: Signal<In, bool>,
    pub rw_rd_sda: Signal<In, bool>,
    pub db_in: Signal<In, Word<8>>,
    pub usb_tx: Signal<Out, bool>,
    pub led: Signal<Out, Word<8>>,
    pub db_out: Signal<Out, Bits<8>>,
    pub db_oe: Signal<Out, Bits<8>>,
    pub sda_out: Signal<Out, bool>,
    pub sda_oe: Signal<Out, bool>,
    pub kst_n: Signal<Out, Bits<4>>,
    pub irq_n: Signal<Out, bool>,
    pub port: Signal<Out, Bits<3>>,
    /// From bit 0: D0–D3, CL2, CL1, FLM, M, DISPOFF*.
    pub panel_pins: Signal<Out, Word<9>>,
    pub common_level: Signal<Out, bool>,
    pub common_enable: Signal<Out, Word<4>>,
    pub segments: Signal<Out, Bits<SEGMENT_PINS>>,
    pub lcd: Core<S, C, A>,
    rs_is_cs: Parameter<bool>,
    id_on_db0: Parameter<bool>,
    is_direct: Parameter<bool>,
    power_on: PowerOnReset,
    oscillator: Divider,
    bridge: Bridge,
    panel: PanelPort<S, C>,
    direct: DirectDrive<S, C>,
}

impl<const S: usize, const C: usize, const A: usize> BoardLogic<S, C, A> {
    pub(crate) fn planned(core: Core<S, C, A>, plan: &Plan) -> Self {
        let chip = Core::<S, C, A>::CHIP;
        Self {
            lcd: core,
            rs_is_cs: chip.spec().rs_is_cs.into(),
            id_on_db0: chip.spec().id_on_db0.into(),
            is_direct: plan.geometry.is_none().into(),
            oscillator: Divider::new(plan.divisor),
            bridge: Bridge::new(chip, &plan.demo),
            panel: plan
                .geometry
                .as_ref()
                .map(|geometry| PanelPort::new(geometry, plan.divisor))
                .unwrap_or_default(),
            direct: DirectDrive::new(chip.spec()),
            ..Default::default()
        }
    }
}

impl<const S: usize, const C: usize, const A: usize> Logic for BoardLogic<S, C, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, power_on, oscillator, bridge, panel, direct);
        self.power_on.button_n.next = self.button_n.val();
        self.bridge.ready.next = self.power_on.ready.val();
        self.bridge.rx.next = self.usb_rx.val();
        self.bridge.sda_in.next = self.lcd.sda_out.val() || !self.lcd.sda_oe.val();
        self.bridge.kst_n.next = self.lcd.kst_n.val().into();
        self.usb_tx.next = self.bridge.tx.val();

        // While the bridge plays a script it is the host, on the serial bus with ID 0.
        self.lcd.clk.next = self.clock.val();
        self.lcd.osc.next = self.oscillator.wave.val();
        if self.bridge.owns_bus.val() {
            self.lcd.reset_n.next = self.power_on.ready.val() && self.bridge.reset_n.val();
            self.lcd.im.next = 0.into();
            self.lcd.cs_n.next = self.bridge.cs_n.val();
            self.lcd.rs.next = false;
            self.lcd.e_wr_scl.next = self.bridge.scl.val();
            self.lcd.rw_rd_sda.next = self.bridge.sda.val();
            if self.id_on_db0.val() {
                self.lcd.db_in.next = 0.into();
            } else {
                self.lcd.db_in.next = (self.db_in.val() & self.bridge.kin.val()).to_bits();
            }
        } else {
            self.lcd.reset_n.next = self.power_on.ready.val() && self.reset_n.val();
            self.lcd.im.next = self.im.val();
            self.lcd.cs_n.next = self.cs_n.val();
            if self.rs_is_cs.val() {
                self.lcd.rs.next = self.cs_n.val();
            } else {
                self.lcd.rs.next = self.rs.val();
            }
            self.lcd.e_wr_scl.next = self.e_wr_scl.val();
            self.lcd.rw_rd_sda.next = self.rw_rd_sda.val();
            self.lcd.db_in.next = self.db_in.val().to_bits();
        }
        self.db_out.next = self.lcd.db_out.val();
        self.db_oe.next = self.lcd.db_oe.val();
        self.sda_out.next = self.lcd.sda_out.val();
        self.sda_oe.next = self.lcd.sda_oe.val() && !self.bridge.owns_bus.val();
        self.kst_n.next = self.lcd.kst_n.val();
        self.irq_n.next = self.lcd.irq_n.val();
        self.port.next = self.lcd.port.val();

        self.panel.tick.next = self.oscillator.tick.val() && !self.is_direct.val();
        self.panel.seg.next = self.lcd.seg.val();
        self.panel.com.next = self.lcd.com.val();
        self.panel.frame.next = self.lcd.frame.val();
        self.panel.drive.next = self.lcd.drive.val() && !self.is_direct.val();
        self.panel_pins.next = self.panel.pins.val();

        self.direct.tick.next = self.oscillator.tick.val();
        self.direct.seg.next = self.lcd.seg.val();
        self.direct.com.next = self.lcd.com.val();
        self.direct.m.next = self.lcd.m.val();
        self.direct.frame.next = self.lcd.frame.val();
        self.direct.drive.next = self.lcd.drive.val();
        self.direct.contrast.next = self.lcd.contrast.val().into();
        self.common_level.next = self.direct.common_level.val();
        self.common_enable.next = self.direct.common_enable.val();
        self.segments.next = self.direct.segments.val();

        self.led.next = 0.into();
        self.led.next = self
            .led
            .val()
            .replace_bit(0, self.power_on.ready.val())
            .replace_bit(1, self.lcd.amp.val())
            .replace_bit(2, self.lcd.drive.val())
            .replace_bit(3, self.panel.pins.val().get_bit(8))
            .replace_bit(4, self.bridge.owns_bus.val())
            .replace_bit(5, self.bridge.refused.val())
            .replace_bit(6, !self.lcd.irq_n.val())
            .replace_bit(7, self.is_direct.val() && self.direct.on.val());
    }
}
