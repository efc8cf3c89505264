use crate::blocks::Settling;
use hd667xx_testbench::prelude::*;

#[hdl_test(Top::block(Settling::default()))]
async fn it_settles_16_clocks_after_the_last_event(dut: Dut) {
    dut.rising("settled").await;
    dut.set("stirred", 1);
    dut.falling("settled").await;
    dut.set("stirred", 0);
    let calm_since = dut.now();
    dut.rising("settled").await;
    assert_eq!(dut.now() - calm_since, 16 * 10.ns());
}
