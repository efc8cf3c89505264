use crate::blocks::Cursor;
use crate::tests::support::*;

/// Puts the cursor on the third cell of the second line, and the row on that line.
async fn place(dut: &Dut) {
    apply(dut, &[("enable", 1), ("shown", 1), ("address", 0x12), ("row_line", 1)]).await;
}

/// A dot from each of the first four cells, with these inputs.
async fn cells(dut: &Dut, inputs: &[(&str, u128)]) -> String {
    apply(dut, inputs).await;
    piped(dut, "cell_index", 4, 9, "lit_9").await
}

#[hdl_test(Top::block(Cursor::new(HD66726)))]
async fn c_underlines_the_eighth_row_of_the_cell_at_the_address(dut: Dut) {
    place(&dut).await;
    assert_eq!(cells(&dut, &[("style_c", 1), ("row_raster", 6)]).await, "....");
    assert_eq!(cells(&dut, &[("row_raster", 7)]).await, "..#.");
    assert_eq!(cells(&dut, &[("row_line", 0)]).await, "....");
    assert_eq!(cells(&dut, &[("row_line", 1), ("shown", 0)]).await, "....");
}

#[hdl_test(Top::block(Cursor::new(HD66726)))]
async fn b_fills_the_cell_and_b_w_inverts_it_for_half_of_the_blink_period(dut: Dut) {
    place(&dut).await;
    assert_eq!(cells(&dut, &[("style_b", 1)]).await, "....");
    assert_eq!(cells(&dut, &[("blink", 1)]).await, "..#.");
    assert_eq!(
        cells(&dut, &[("style_b", 0), ("style_black_white", 1), ("lit_7", 1)]).await,
        "##.#"
    );
    assert_eq!(cells(&dut, &[("blink", 0)]).await, "####");
}

// Figures 55 and 57.
#[hdl_test(Top::block(Cursor::new(HD66726)))]
async fn with_lc_b_w_inverts_the_whole_line_steadily_and_b_blanks_it(dut: Dut) {
    place(&dut).await;
    assert_eq!(cells(&dut, &[("style_lc", 1), ("style_black_white", 1)]).await, "####");
    assert_eq!(
        cells(&dut, &[("style_black_white", 0), ("style_b", 1), ("lit_7", 1)]).await,
        "####"
    );
    assert_eq!(cells(&dut, &[("blink", 1)]).await, "....");
}
