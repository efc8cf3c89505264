mod parallel;
mod serial;

use crate::blocks::HostPort;
use crate::tests::support::*;

/// Takes a pin to `level` and back.
async fn strobe(dut: &Dut, pin: &str, level: u128) {
    apply(dut, &[(pin, level)]).await;
    apply(dut, &[(pin, 1 - level)]).await;
}

// Table 2: IM=010.
#[hdl_test(Top::block(HostPort::new(HD66726)))]
async fn on_the_68_bus_e_writes_an_instruction_or_data_while_cs_is_low(dut: Dut) {
    let instructions = Log::start(&dut, "access_instruction", ["value"]);
    let data = Log::start(&dut, "access_data_write", ["value"]);
    apply(&dut, &[("im_pins", 0b010), ("reset_n_pin", 1)]).await;
    for (cs_n, rs, byte) in [(0, 0, 0x34), (0, 1, 0xA5), (1, 1, 0x77)] {
        apply(&dut, &[("cs_n_pin", cs_n), ("rs_pin", rs), ("db_pins", byte)]).await;
        strobe(&dut, "e_wr_scl_pin", 1).await;
    }
    assert_eq!(instructions.take(), [[0x34]]);
    assert_eq!(data.take(), [[0xA5]]);
}

// Table 2: IM=110.
#[hdl_test(Top::block(HostPort::new(HD66726)))]
async fn on_the_80_bus_rd_drives_the_pins_unless_wr_is_low_too(dut: Dut) {
    apply(&dut, &[("im_pins", 0b110), ("reset_n_pin", 1), ("rs_pin", 1), ("ram_data", 0xC5)]).await;
    for (wr_n, rd_n, driven) in [(1, 1, [0, 0]), (1, 0, [0xFF, 0xC5]), (0, 0, [0, 0])] {
        apply(&dut, &[("e_wr_scl_pin", wr_n), ("rw_rd_sda_pin", rd_n)]).await;
        assert_eq!(get(&dut, ["db_oe", "db_out"]), driven);
    }
}

// HD66704 table 2.
#[hdl_test(Top::block(HostPort::new(HD66704)))]
async fn the_hd66704_takes_its_serial_id_from_db0(dut: Dut) {
    let data = Log::start(&dut, "access_data_write", ["value"]);
    apply(&dut, &[("reset_n_pin", 1), ("db_pins", 1)]).await;
    for transfer in [0x72_11, 0x76_A5] {
        strobe(&dut, "cs_n_pin", 1).await;
        for bit in (0..16).rev() {
            apply(&dut, &[("rw_rd_sda_pin", transfer >> bit & 1)]).await;
            strobe(&dut, "e_wr_scl_pin", 1).await;
        }
    }
    assert_eq!(data.take(), [[0xA5]]);
}
