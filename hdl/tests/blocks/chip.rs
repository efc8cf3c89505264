use crate::tests::support::*;

// Table 10: a byte of graphics is a column, with bit 0 at the top.
#[hdl_test(Chip::Hd66726, timeout = 200.ms())]
async fn bytes_from_the_bus_come_out_as_rows(dut: Dut) {
    dut.lcd().play("fill segram 00\n fill cgram 00\n at cgram 0\n data 01 03 02").await;
    dut.lcd().play("set GR=1 AMP=1 D=1").await;
    dut.rising("com[1]").await;
    assert_eq!(get(&dut, ["com", "seg"]), [0b010, 0b011]);
    dut.edge("com").await;
    assert_eq!(get(&dut, ["com", "seg"]), [0b100, 0b110]);
}
