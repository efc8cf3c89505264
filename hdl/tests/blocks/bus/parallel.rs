use crate::blocks::ParallelBus;
use crate::tests::support::*;

/// One strobe for each value of the data pins.
async fn write(dut: &Dut, values: &[u128]) {
    for &value in values {
        apply(dut, &[("strobe", 1), ("db_earlier", value)]).await;
        apply(dut, &[("strobe", 0)]).await;
    }
}

#[hdl_test(Top::block(ParallelBus::default()))]
async fn a_byte_is_one_strobe_or_on_four_bits_two_with_the_upper_nibble_first(dut: Dut) {
    let written = Log::start(&dut, "wrote", ["rs", "value"]);
    write(&dut, &[0xA1]).await;
    apply(&dut, &[("four_bit", 1), ("rs_earlier", 1)]).await;
    write(&dut, &[0x3F, 0xCF]).await;
    assert_eq!(written.take(), [[0, 0xA1], [1, 0x3C]]);
}

// Figure 33.
#[hdl_test(Top::block(ParallelBus::default()))]
async fn four_nibbles_of_zero_put_the_halves_back_in_step(dut: Dut) {
    let written = Log::start(&dut, "wrote", ["value"]);
    dut.set("four_bit", 1);
    write(&dut, &[0xA0, 0, 0, 0, 0, 0x30, 0x40]).await;
    assert_eq!(written.take(), [[0xA0], [0x00], [0x34]]);
}

#[hdl_test(Top::block(ParallelBus::default()))]
async fn a_read_on_four_bits_drives_only_the_upper_pins_and_only_during_the_strobe(dut: Dut) {
    let read = Log::start(&dut, "read", []);
    apply(&dut, &[("four_bit", 1), ("is_read", 1), ("read_data", 0xC5)]).await;
    for (nibble, bytes) in [(0xC, 0), (0x5, 1)] {
        apply(&dut, &[("strobe", 1)]).await;
        assert_eq!(get(&dut, ["db_oe", "db_out[7:4]"]), [0xF0, nibble]);
        apply(&dut, &[("strobe", 0)]).await;
        assert_eq!((dut.get("db_oe"), read.count()), (0, bytes));
    }
}
