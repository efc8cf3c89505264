use crate::blocks::FontRom;
use crate::tests::support::*;

// Table 16: an address of the EPROM is the bank, the code and four bits of raster row.
#[hdl_test(Top::block(FontRom::new(&sparse_font())))]
async fn it_gives_the_row_of_a_bank_and_a_code_a_clock_later(dut: Dut) {
    // In Verilog, the output is X until the first clock.
    dut.cycles(1).await;
    for (bank, code, raster, dots) in
        [(0, 0x41, 2, 0b110100), (0, 0x41, 3, 0), (1, 0x41, 2, 0b001011), (1, 0xC1, 2, 0)]
    {
        dut.set("bank", bank);
        dut.set("code", code);
        dut.set("raster", raster);
        assert_ne!(dut.get("dots"), dots);
        dut.cycles(1).await;
        assert_eq!(dut.get("dots"), dots);
    }
}
