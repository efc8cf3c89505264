use crate::blocks::SourceRow;
use crate::tests::support::*;

/// The line and the raster row of a frame's first `count` rows.
async fn frame(dut: &Dut, count: usize) -> Vec<[u128; 2]> {
    let mut rows = Vec::new();
    for row in 0..count {
        trigger(dut, if row == 0 { "start_new_frame" } else { "start_next_row" }).await;
        rows.push(get(dut, ["row_line", "row_raster"]));
    }
    rows
}

// Table 5.
#[hdl_test(Top::block(SourceRow::new(HD66726)))]
async fn a_frame_starts_at_sn_and_sl_and_the_first_line_follows_the_fifth(dut: Dut) {
    apply(&dut, &[("scroll_sn", 4), ("scroll_sl", 6)]).await;
    assert_eq!(frame(&dut, 4).await, [[4, 6], [4, 7], [0, 0], [0, 1]]);
}

// Table 41.
#[hdl_test(Top::block(SourceRow::new(HD66726)))]
async fn a_line_of_double_height_shows_each_raster_row_twice(dut: Dut) {
    apply(&dut, &[("scroll_dl", 0b010), ("scroll_sl", 7)]).await;
    assert_eq!(frame(&dut, 5).await, [[0, 7], [1, 0], [1, 0], [1, 1], [1, 1]]);
}

#[hdl_test(Top::block(SourceRow::new(HD66741)))]
async fn fixed_lines_come_first_and_the_scroll_wraps_to_the_line_below_them(dut: Dut) {
    apply(&dut, &[("scroll_ps", 1), ("scroll_sn", 9), ("scroll_sl", 7)]).await;
    assert_eq!(frame(&dut, 10).await[6..], [[0, 6], [0, 7], [9, 7], [1, 0]]);
}
