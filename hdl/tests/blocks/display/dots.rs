use crate::blocks::DotPipeline;
use crate::tests::support::*;

/// Writes code 41 to the second cell of the second line, and selects its raster row that has dots.
async fn write_a_character(dut: &Dut) {
    apply(dut, &[("write_address", 0x311), ("in_ddram", 1), ("write_data", 0x41)]).await;
    trigger(dut, "write").await;
    apply(dut, &[("row_line", 1), ("row_raster", 2), ("scanning", 1)]).await;
}

/// Renders a row with these inputs.
async fn row(dut: &Dut, inputs: &[(&str, u128)]) -> String {
    let dots = Log::start(dut, "stream_valid", ["stream_dot"]);
    apply(dut, inputs).await;
    pulse(dut, "render").await;
    dut.falling("stream_valid").await;
    drawn(dots.take().concat())
}

#[hdl_test(Top::block(DotPipeline::<10>::new(HD66726, &sparse_font())))]
async fn a_row_is_96_dots_from_the_left_and_the_last_says_so(dut: Dut) {
    let ends = Log::start(&dut, "stream_valid", ["stream_finished"]);
    write_a_character(&dut).await;
    assert_eq!(row(&dut, &[]).await, format!("{:.<96}", "......##.#"));
    assert_eq!(runs(&ends.take().concat()), [(0, 95), (1, 1)]);
}

#[hdl_test(Top::block(DotPipeline::<10>::new(HD66726, &sparse_font())))]
async fn rl_picks_the_bank_of_its_own_line(dut: Dut) {
    write_a_character(&dut).await;
    assert_eq!(row(&dut, &[("picture_rl", 0b11101)]).await[6..12], *"##.#..");
    assert_eq!(row(&dut, &[("picture_rl", 0b00010)]).await[6..12], *"..#.##");
}

#[hdl_test(Top::block(DotPipeline::<10>::new(HD66726, &sparse_font())))]
async fn rev_inverts_the_text_and_its_cursor_but_not_the_icons(dut: Dut) {
    write_a_character(&dut).await;
    assert_eq!(row(&dut, &[("picture_rev", 1)]).await[..14], *"######..#.####");
    let block = [("has_cursor", 1), ("style_b", 1), ("phases_blink", 1)];
    assert_eq!(row(&dut, &block).await[..14], *"######......##");
    assert_eq!(row(&dut, &[("kind_head", 1)]).await, ".".repeat(96));
}

// HD66724 table 25.
#[hdl_test(Top::block(DotPipeline::<10>::new(HD66724, &sparse_font())))]
async fn sq_moves_only_the_lines_that_se_names(dut: Dut) {
    write_a_character(&dut).await;
    assert_eq!(row(&dut, &[("picture_sq", 1), ("picture_se", 0b1101)]).await[..10], *"......##.#");
    assert_eq!(row(&dut, &[("picture_se", 0b0010)]).await[..10], *"...##.#...");
}
