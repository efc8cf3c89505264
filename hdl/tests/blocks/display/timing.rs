use crate::blocks::Timing;
use crate::tests::support::*;

// Table 34.
#[hdl_test(Top::block(Timing::new(HD66726)))]
async fn a_row_lasts_as_many_oscillator_clocks_as_the_duty_says(dut: Dut) {
    dut.clock("osc_pin", 5.mhz());
    dut.set("power_d", 1);
    dut.rising("advance").await;
    for (nl, clocks) in [(0, 340), (1, 68), (2, 38), (3, 26), (4, 20), (5, 16)] {
        let start = dut.now();
        dut.set("nl", nl);
        dut.rising("advance").await;
        assert_eq!(dut.now() - start, clocks * 200.ns(), "NL={nl}");
    }
}

#[hdl_test(Top::block(Timing::new(HD66726)))]
async fn sleep_stops_the_scan_and_standby_stops_the_ticks_too(dut: Dut) {
    let ticks = Log::start(&dut, "tick", []);
    for (d, slp, stb, scanning, ticked) in
        [(0, 0, 0, 0, 1), (1, 0, 0, 1, 1), (1, 1, 0, 0, 1), (1, 0, 1, 0, 0)]
    {
        apply(&dut, &[("power_d", d), ("power_slp", slp), ("power_stb", stb), ("osc_pin", 0)])
            .await;
        apply(&dut, &[("osc_pin", 1)]).await;
        assert_eq!((dut.get("scanning"), ticks.count()), (scanning, ticked));
    }
}
