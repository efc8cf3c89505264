use crate::blocks::Rows;
use crate::tests::support::*;

/// Scans `count` rows, and draws each of `flags` as it stands when the row is rendered.
async fn scan<const N: usize>(
    dut: &Dut,
    nl: u128,
    count: usize,
    flags: [&'static str; N],
) -> [String; N] {
    let rendered = Log::start(dut, "render", flags);
    apply(dut, &[("nl", nl), ("scanning", 1)]).await;
    for _ in 0..count {
        trigger(dut, "advance").await;
    }
    let rows = rendered.take();
    std::array::from_fn(|flag| drawn(rows.iter().map(|row| row[flag])))
}

// Table 21: NL=1 is a duty of 1/10.
#[hdl_test(Top::block(Rows::new(HD66726)))]
async fn a_frame_of_one_line_is_a_head_eight_rows_and_a_tail(dut: Dut) {
    let starts = Log::start(&dut, "start_new_row", ["start_new_frame", "start_next_row"]);
    let [head, tail] = scan(&dut, 1, 12, ["kind_head", "kind_tail"]).await;
    assert_eq!(head, "#.........#.");
    assert_eq!(tail, ".........#..");
    assert_eq!(starts.take()[..3], [[1, 0], [0, 0], [0, 1]]);
}

// HD66704 table 4: NL=4 is a duty of 1/11.
#[hdl_test(Top::block(Rows::new(HD66704)))]
async fn the_hd66704_shows_the_ddram_lines_after_its_text_as_segment_rows(dut: Dut) {
    let lines = Log::start(&dut, "render", ["kind_tail_line"]);
    let [first, tail] = scan(&dut, 4, 12, ["first", "kind_tail"]).await;
    assert_eq!(first, "#..........#");
    assert_eq!(tail, "........###.");
    assert_eq!(lines.take()[8..11], [[1], [2], [3]]);
}
