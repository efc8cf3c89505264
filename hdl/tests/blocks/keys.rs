use crate::blocks::KeyScan;
use crate::tests::support::*;

// Table 33.
#[hdl_test(Top::block(KeyScan::new(HD66726)))]
async fn the_strobes_go_low_in_turn_for_as_long_as_kf_says(dut: Dut) {
    for (kf, clocks) in [(0, 8), (1, 16), (2, 32), (3, 64)] {
        apply(&dut, &[("serial_mode", 1), ("key_settings_kf", kf)]).await;
        let mut strobes = after_each(&dut, "tick", 4 * clocks, "kst_n").await;
        strobes.rotate_right(1);
        assert_eq!(runs(&strobes), [0b1110, 0b1101, 0b1011, 0b0111].map(|low| (low, clocks)));
    }
}

// Figure 26.
#[hdl_test(Top::block(KeyScan::new(HD66726)))]
async fn a_key_is_a_1_in_the_register_of_its_strobe_and_interrupts_if_enabled(dut: Dut) {
    dut.set("serial_mode", 1);
    for _ in 0..32 {
        dut.set("kin", if dut.get("kst_n") == 0b1011 { 0xDF } else { 0xFF });
        trigger(&dut, "tick").await;
    }
    for (index, keys) in [(0, 0x00), (1, 0x00), (2, 0x20), (3, 0x00)] {
        apply(&dut, &[("index", index)]).await;
        assert_eq!(get(&dut, ["data", "irq_n"]), [keys, 1]);
    }
    apply(&dut, &[("key_settings_ire", 1)]).await;
    assert_eq!(dut.get("irq_n"), 0);
}

#[hdl_test(Top::block(KeyScan::new(HD66726)))]
async fn in_standby_rs_picks_the_strobes_and_a_key_interrupts_with_no_oscillator(dut: Dut) {
    apply(&dut, &[("serial_mode", 1), ("standby", 1), ("key_settings_ire", 1), ("kin", 0xFF)])
        .await;
    assert_eq!(get(&dut, ["kst_n", "irq_n"]), [0b1110, 1]);
    apply(&dut, &[("rs", 1), ("kin", 0x7F)]).await;
    assert_eq!(get(&dut, ["kst_n", "irq_n"]), [0b0000, 0]);
}
