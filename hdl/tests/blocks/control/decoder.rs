use crate::blocks::Decoder;
use crate::tests::support::*;

const COMMANDS: [&str; 5] = ["clear", "home", "blink_sync", "address_high", "address_low"];

/// Pulses `access`, and names each of `outputs` once for every clock in which it is then high.
async fn pulses(dut: &Dut, access: &str, outputs: &[&str]) -> String {
    pulse(dut, access).await;
    let mut high = Vec::new();
    for _ in 0..4 {
        high.extend(outputs.iter().copied().filter(|name| dut.get(name) == 1));
        dut.cycles(1).await;
    }
    high.join(" ")
}

// Table 30.
#[hdl_test(Top::block(Decoder::new(HD66726)))]
async fn each_instruction_that_writes_no_register_gives_its_own_pulse(dut: Dut) {
    let addresses = [(0x80, "address_high"), (0xBF, "address_high"), (0xC0, "address_low")];
    let others = [(0x00, ""), (0x01, "clear"), (0x02, "home"), (0x03, ""), (0x70, "")];
    for (byte, command) in addresses.into_iter().chain(others) {
        dut.set("value", byte);
        assert_eq!(pulses(&dut, "access_instruction", &COMMANDS).await, command, "{byte:02X}");
    }
}

#[hdl_test(Top::block(Decoder::new(HD66704)))]
async fn on_the_hd66704_70_restarts_the_blink_period(dut: Dut) {
    dut.set("value", 0x70);
    assert_eq!(pulses(&dut, "access_instruction", &COMMANDS).await, "blink_sync");
}

#[hdl_test(Top::block(Decoder::new(HD66726)))]
async fn sleep_standby_and_a_clear_each_let_less_through(dut: Dut) {
    let writes = ["write_in_standby", "write_in_sleep", "write_awake"];
    for (state, passed, store, fetch) in [
        (None, "write_in_standby write_in_sleep write_awake", "store", "fetch"),
        (Some("power_slp"), "write_in_standby write_in_sleep", "", ""),
        (Some("power_stb"), "write_in_standby", "", ""),
        (Some("busy"), "", "", ""),
    ] {
        for name in ["power_slp", "power_stb", "busy"] {
            dut.set(name, state == Some(name));
        }
        assert_eq!(pulses(&dut, "access_instruction", &writes).await, passed);
        assert_eq!(pulses(&dut, "access_data_write", &["store", "fetch"]).await, store);
        assert_eq!(pulses(&dut, "access_data_read", &["store", "fetch"]).await, fetch);
    }
}
