//! The blocks that come from `hd667xx-kit`.

use crate::tests::support::{Dut, Top, apply, get, hdl_test, trigger};
use hd667xx_kit::prelude::*;

#[hdl_test(Top::block(Synchronizer::<Word<8>>::default()))]
async fn a_pin_is_now_after_two_clocks_and_earlier_after_three(dut: Dut) {
    dut.set("pin", 0xA5);
    for expected in [[0, 0, 0], [0xA5, 0, 0], [0xA5, 0xA5, 1]] {
        dut.cycles(1).await;
        assert_eq!(get(&dut, ["now", "earlier", "steady"]), expected);
    }
}

/// A [`BlockRam`] with both of its ports on one clock.
#[derive(LogicBlock, Default)]
struct OneClockRam {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, bool>,
    pub write_address: Signal<In, Bits<4>>,
    pub write_data: Signal<In, Word<8>>,
    pub read_address: Signal<In, Bits<4>>,
    pub read_data: Signal<Out, Word<8>>,
    ram: BlockRam<Word<8>, 4>,
}

impl Logic for OneClockRam {
    #[hdl_gen]
    fn update(&mut self) {
        self.ram.write_clock.next = self.clock.val();
        self.ram.write_enable.next = self.write.val();
        self.ram.write_address.next = self.write_address.val();
        self.ram.write_data.next = self.write_data.val();
        self.ram.read_clock.next = self.clock.val();
        self.ram.read_address.next = self.read_address.val();
        self.read_data.next = self.ram.read_data.val();
    }
}

#[hdl_test(Top::block(OneClockRam { ram: BlockRam::zeroed(), ..Default::default() }))]
async fn a_block_ram_gives_what_was_written_or_zero_a_clock_later(dut: Dut) {
    apply(&dut, &[("write_address", 9), ("write_data", 0xA5)]).await;
    trigger(&dut, "write").await;
    apply(&dut, &[("write_address", 15)]).await;
    for (address, before, after) in [(9, 0, 0xA5), (15, 0xA5, 0)] {
        dut.set("read_address", address);
        assert_eq!(dut.get("read_data"), before);
        dut.cycles(1).await;
        assert_eq!(dut.get("read_data"), after);
    }
}
