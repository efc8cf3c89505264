use crate::blocks::SerialBus;
use crate::tests::support::*;

/// Selects the chip anew and sends `bytes`. Gives what it sent back, with a pull-up on SDA.
async fn transfer(dut: &Dut, bytes: &[u128]) -> Vec<u128> {
    apply(dut, &[("selected", 0)]).await;
    dut.set("selected", 1);
    let mut answers = vec![0; bytes.len()];
    for (byte, answer) in bytes.iter().zip(&mut answers) {
        for bit in (0..8).rev() {
            dut.set("sda_earlier", byte >> bit & 1);
            for (earlier, now) in [(1, 0), (0, 0), (0, 1), (1, 1)] {
                dut.set("scl_earlier", earlier);
                dut.set("scl", now);
                dut.cycles(1).await;
            }
            *answer |= (dut.get("sda_out") | (1 - dut.get("sda_oe"))) << bit;
        }
    }
    answers
}

// Tables 31 and 32: the start byte is 01110, ID, RS and R/W.
#[hdl_test(Top::block(SerialBus::new(true)))]
async fn the_bytes_after_a_start_byte_are_written_with_its_rs(dut: Dut) {
    let written = Log::start(&dut, "wrote", ["rs", "value"]);
    transfer(&dut, &[0x72, 0xA1, 0x3C]).await;
    transfer(&dut, &[0x70, 0x01]).await;
    assert_eq!(written.take(), [[1, 0xA1], [1, 0x3C], [0, 0x01]]);
}

#[hdl_test(Top::block(SerialBus::new(true)))]
async fn a_transfer_for_another_chip_is_ignored_to_its_end(dut: Dut) {
    let written = Log::start(&dut, "wrote", ["value"]);
    dut.set("id", 1);
    transfer(&dut, &[0x70, 0x74, 0x11]).await;
    transfer(&dut, &[0xF4, 0x22]).await;
    transfer(&dut, &[0x74, 0x33]).await;
    assert_eq!(written.take(), [[0x33]]);
}

#[hdl_test(Top::block(SerialBus::new(true)))]
async fn a_read_drives_sda_and_reports_only_the_bytes_after_two_dummies(dut: Dut) {
    let read = Log::start(&dut, "read", ["read_index"]);
    dut.set("read_data", 0xC5);
    assert_eq!(transfer(&dut, &[0x73, 0, 0, 0, 0]).await, [0xFF, 0xC5, 0xC5, 0xC5, 0xC5]);
    assert_eq!(read.take(), [[2], [3]]);
    apply(&dut, &[("selected", 0)]).await;
    assert_eq!(get(&dut, ["sda_oe", "past_dummies"]), [0, 0]);
}
