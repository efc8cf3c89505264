//! The 68 and 80 buses (HD66726 figures 66 and 67).

use super::Host;
use crate::HostPins;
use hd667xx_waveforms::time::NS;

impl Host {
    /// Writes `data`, or else reads a byte.
    pub(super) async fn byte(&self, rs: bool, data: Option<u8>) -> u8 {
        if !self.setup.bus.is_four_bit() {
            return self.strobe(rs, data, true).await;
        }
        self.sim.socket.borrow_mut().is_within_byte = true;
        let upper = self.strobe(rs, data, true).await;
        let lower = self.strobe(rs, data.map(|byte| byte << 4), true).await;
        self.sim.socket.borrow_mut().is_within_byte = false;
        upper & 0xF0 | lower >> 4
    }

    /// One bus cycle. Writes `data`, or else reads after the chip's longest delay. A nibble is in
    /// the upper half either way.
    pub(super) async fn strobe(&self, rs: bool, data: Option<u8>, selected: bool) -> u8 {
        let (pace, bus) = (self.pace.get(), self.setup.bus);
        let (timing, reading) = (pace.timing, data.is_none());
        let strobe = if reading { timing.read } else { timing.write };
        let [setup, active, hold] =
            [timing.select_setup, strobe.active, timing.select_hold].map(|time| pace.time(time));
        let idle = pace.time(strobe.idle.max(strobe.cycle - strobe.active));
        let on_wires = |right: bool| {
            let byte = data.map(|data| if right || !pace.tight { data } else { !data })?;
            Some(match (self.setup.chip.spec().data_pins == 4, bus.is_four_bit()) {
                (true, _) => byte >> 4 | 0xF0,
                (false, true) => byte | 0x0F,
                (false, false) => byte,
            })
        };
        let set_strobe = |pins: &mut HostPins, on: bool| match (bus.is_i80(), reading) {
            (false, _) => pins.e_wr_scl = on,
            (true, false) => pins.e_wr_scl = !on,
            (true, true) => pins.rw_rd_sda = Some(!on),
        };

        self.sim.drive(|pins| {
            self.select(pins, !selected, rs);
            pins.rw_rd_sda = Some(bus.is_i80() || reading);
            pins.db = on_wires(false);
        });
        self.sim.wait(setup).await;
        self.sim.drive(|pins| set_strobe(pins, true));
        let lead = match data {
            Some(_) => active.saturating_sub(pace.time(timing.data_setup)),
            None => active.min(u64::from(timing.read_delay) * NS),
        };
        self.sim.wait(lead).await;
        let seen = self.sim.wires().db;
        self.sim.drive(|pins| pins.db = on_wires(true));
        self.sim.wait(active - lead).await;
        self.sim.drive(|pins| set_strobe(pins, false));
        self.sim.wait(hold).await;
        self.sim.drive(|pins| {
            self.select(pins, true, rs ^ pace.tight);
            pins.db = on_wires(false);
        });
        self.sim.wait(idle.saturating_sub(hold + setup)).await;
        seen
    }
}
