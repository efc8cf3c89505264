//! The serial bus (HD66726 figures 25 and 68).

use super::Host;
use hd667xx_chips::StrobeTiming;
use hd667xx_waveforms::time::NS;

/// CS* stays high for this long between transfers. The datasheets give no figure.
const DESELECT_NS: u32 = 100;

fn bits(byte: u8) -> impl Iterator<Item = bool> {
    (0..8).rev().map(move |bit| byte >> bit & 1 != 0)
}

impl Host {
    /// Lowers CS*, unless a transfer is open.
    pub(crate) async fn open(&self) {
        let pace = self.pace.get();
        if self.sim.pins().host.cs_n {
            self.sim.drive(|pins| pins.e_wr_scl = !pace.scl_rests_low);
            self.sim.wait(pace.time(DESELECT_NS / 2)).await;
            self.sim.drive(|pins| self.select(pins, false, false));
            if !pace.scl_rests_low {
                self.sim.wait(pace.time(pace.timing.select_setup)).await;
            }
        }
    }

    pub(crate) async fn close(&self) {
        let pace = self.pace.get();
        self.sim.drive(|pins| pins.e_wr_scl = !pace.scl_rests_low);
        self.sim
            .wait(pace.time(pace.timing.select_hold.saturating_sub(pace.timing.write.active)))
            .await;
        self.sim.drive(|pins| self.select(pins, true, false));
        self.sim.wait(pace.time(DESELECT_NS / 2)).await;
        self.sim.drive(|pins| pins.rw_rd_sda = None);
    }

    /// One cycle of SCL, from its fall. Writes `bit`, or else reads after the chip's longest delay.
    async fn cycle(&self, bit: Option<bool>, clock: StrobeTiming) -> bool {
        let pace = self.pace.get();
        let (high, low) =
            (pace.time(clock.active), pace.time(clock.idle.max(clock.cycle - clock.active)));
        let level = |right: bool| bit.map(|bit| bit == (right || !pace.tight));
        self.sim.drive(|pins| (pins.e_wr_scl, pins.rw_rd_sda) = (false, level(false)));
        let lead = match bit {
            Some(_) => low.saturating_sub(pace.time(pace.timing.data_setup)),
            None => low.min(u64::from(pace.timing.read_delay) * NS),
        };
        self.sim.wait(lead).await;
        let seen = self.sim.wires().rw_rd_sda;
        self.sim.drive(|pins| pins.rw_rd_sda = level(true));
        self.sim.wait(low - lead).await;
        self.sim.drive(|pins| pins.e_wr_scl = true);
        let hold = high.min(pace.time(pace.timing.data_hold));
        self.sim.wait(hold).await;
        self.sim.drive(|pins| pins.rw_rd_sda = level(false));
        self.sim.wait(high - hold).await;
        seen
    }

    /// Writes a byte within an open transfer.
    pub(crate) async fn shift_out(&self, byte: u8) {
        for bit in bits(byte) {
            self.cycle(Some(bit), self.pace.get().timing.write).await;
        }
    }

    /// Reads a byte within an open transfer.
    pub(crate) async fn shift_in(&self) -> u8 {
        let mut byte = 0;
        for _ in 0..8 {
            byte = byte << 1 | u8::from(self.cycle(None, self.pace.get().timing.read).await);
        }
        byte
    }

    pub(super) async fn send(&self, start: u8, bytes: &[u8]) {
        self.open().await;
        for &byte in [start].iter().chain(bytes) {
            self.shift_out(byte).await;
        }
        self.close().await;
    }

    pub(super) async fn receive(&self, start: u8, count: usize) -> Vec<u8> {
        self.open().await;
        self.shift_out(start).await;
        let mut bytes = Vec::with_capacity(count);
        for _ in 0..count {
            bytes.push(self.shift_in().await);
        }
        self.close().await;
        bytes
    }

    /// A serial transfer of exactly these bits; `None` is a bit that is read. Unless `close` is
    /// set, CS* stays low afterwards.
    pub async fn write_bits(&self, bits: &[Option<bool>], close: bool) {
        self.open().await;
        for &bit in bits {
            let timing = self.pace.get().timing;
            self.cycle(bit, if bit.is_some() { timing.write } else { timing.read }).await;
        }
        if close {
            self.close().await;
        }
    }
}
