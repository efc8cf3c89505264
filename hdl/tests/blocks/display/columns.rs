use crate::blocks::Columns;
use crate::tests::support::*;

/// The cell and the dot of each column of a row.
async fn row(dut: &Dut) -> Vec<[u128; 2]> {
    let columns = Log::start(dut, "valid", ["cell_index", "dot_index"]);
    pulse(dut, "start").await;
    dut.falling("valid").await;
    columns.take()
}

// HD66724 table 25: SQ=3 is nine dots.
#[hdl_test(Top::block(Columns::new(HD66724)))]
async fn a_row_is_72_dots_in_cells_of_six_from_where_the_scroll_says(dut: Dut) {
    let dots: Vec<_> = (0..16).flat_map(|cell| (0..6).map(move |dot| [cell, dot])).collect();
    for (sq, first) in [(0, 0), (3, 9), (6, 18)] {
        dut.set("scroll", sq);
        assert_eq!(row(&dut).await, dots[first..first + 72], "SQ={sq}");
    }
}

// HD66704 table 5.
#[hdl_test(Top::block(Columns::new(HD66704)))]
async fn the_hd66704_has_16_cells_of_five_dots_or_20_of_four_segments(dut: Dut) {
    assert_eq!(row(&dut).await[79..], [[15, 4]]);
    dut.set("segment_row", 1);
    assert_eq!(row(&dut).await[79..], [[19, 3]]);
}
