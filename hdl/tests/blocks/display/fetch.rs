use crate::blocks::Fetch;
use crate::tests::support::*;

/// Writes a byte to the one space of 128-byte pages, in which DDRAM is page 6.
async fn write(dut: &Dut, page: u128, column: u128, byte: u128) {
    dut.set("write_address", page * 128 + column);
    dut.set("write_is_ddram", page == 6);
    dut.set("write_data", byte);
    trigger(dut, "write").await;
}

/// Raster row 2 of the fourth cell of the second line, with these inputs.
async fn cell(dut: &Dut, width: usize, inputs: &[(&str, u128)]) -> String {
    apply(dut, &[("enable", 1), ("row_line", 1), ("row_raster", 2), ("cell_index", 3)]).await;
    apply(dut, inputs).await;
    piped(dut, "dot_index", width, 7, "lit_7").await
}

// Tables 5 and 16.
#[hdl_test(Top::block(Fetch::<10>::new(HD66726, &sparse_font())))]
async fn text_is_the_glyph_of_the_code_in_ddram_from_the_chosen_bank(dut: Dut) {
    write(&dut, 6, 0x13, 0x41).await;
    assert_eq!(cell(&dut, 6, &[("text", 1)]).await, "##.#..");
    assert_eq!(cell(&dut, 6, &[("bank", 1)]).await, "..#.##");
}

// Table 8: code 92 is at CGRAM 30C–311.
#[hdl_test(Top::block(Fetch::<10>::new(HD66726, &sparse_font())))]
async fn code_92_is_six_columns_of_cgram_in_bank_1_only(dut: Dut) {
    write(&dut, 6, 0x13, 0x92).await;
    write(&dut, 3, 0x0D, 0b100).await;
    assert_eq!(cell(&dut, 6, &[("text", 1)]).await, "......");
    assert_eq!(cell(&dut, 6, &[("bank", 1)]).await, ".#....");
}

// Table 10.
#[hdl_test(Top::block(Fetch::<10>::new(HD66726, &sparse_font())))]
async fn graphics_are_a_page_for_each_line_and_a_byte_for_each_column(dut: Dut) {
    write(&dut, 1, 18, 0b0000_0100).await;
    write(&dut, 1, 19, 0b1111_1011).await;
    write(&dut, 1, 22, 0b1111_1111).await;
    assert_eq!(cell(&dut, 6, &[("text", 0)]).await, "#...#.");
}

// HD66704 tables 10–12 and 15.
#[hdl_test(Top::block(Fetch::<10>::new(HD66704, &sparse_font())))]
async fn a_custom_character_of_the_hd66704_is_a_byte_for_each_row_and_can_be_mirrored(dut: Dut) {
    write(&dut, 6, 0x23, 0x01).await;
    write(&dut, 0, 0x0A, 0b11010).await;
    assert_eq!(cell(&dut, 5, &[("text", 1)]).await, "##.#.");
    assert_eq!(cell(&dut, 5, &[("mirrored", 1)]).await, ".#.##");
}
