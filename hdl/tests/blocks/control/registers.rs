use crate::blocks::Registers;
use crate::tests::support::*;

async fn write(dut: &Dut, when: &str, bytes: &[u8]) {
    for &byte in bytes {
        dut.set("value", byte);
        trigger(dut, when).await;
    }
}

// Table 30.
#[hdl_test(Top::block(Registers::new(HD66726)))]
async fn sw_decides_between_contrast_and_boost_with_bias(dut: Dut) {
    write(&dut, "write_awake", &[0x12, 0x1D, 0x17, 0x1E]).await;
    assert_eq!(get(&dut, ["pins_ct", "pins_bt", "pins_bs"]), [0b10_101, 3, 6]);
}

#[hdl_test(Top::block(Registers::new(HD66726)))]
async fn a_clear_sets_i_d_and_leaves_the_other_fields(dut: Dut) {
    let entry_mode = ["picture_rev", "others_increment", "picture_gr"];
    write(&dut, "write_awake", &[0x25]).await;
    assert_eq!(get(&dut, entry_mode), [1, 0, 1]);
    trigger(&dut, "clear").await;
    assert_eq!(get(&dut, entry_mode), [1, 1, 1]);
    trigger(&dut, "reset").await;
    assert_eq!(get(&dut, entry_mode), [0, 1, 0]);
}

#[hdl_test(Top::block(Registers::new(HD66726)))]
async fn standby_takes_the_ports_and_ire_and_sleep_takes_kf_too(dut: Dut) {
    let fields = ["pins_pt", "key_settings_ire", "key_settings_kf", "power_d"];
    write(&dut, "write_in_standby", &[0x75, 0x6F, 0x34]).await;
    assert_eq!(get(&dut, fields), [5, 1, 0, 0]);
    write(&dut, "write_in_sleep", &[0x6F, 0x34]).await;
    assert_eq!(get(&dut, fields), [5, 1, 3, 0]);
}
