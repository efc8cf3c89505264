use crate::blocks::CommonPin;
use crate::tests::support::*;

// Table 20.
#[hdl_test(Top::block(CommonPin::new(HD66726)))]
async fn the_icons_have_the_outer_pins_and_cms_reverses_all(dut: Dut) {
    trigger(&dut, "start_new_frame").await;
    for (head, tail, pins) in [(1, 0, [0, 41]), (0, 0, [1, 40]), (0, 1, [41, 0])] {
        for (cms, pin) in (0..).zip(pins) {
            apply(&dut, &[("kind_head", head), ("kind_tail", tail), ("placement_cms", cms)]).await;
            assert_eq!(dut.get("pin"), pin);
        }
    }
}

// Table 20.
#[hdl_test(Top::block(CommonPin::new(HD66726)))]
async fn cen_moves_the_rows_eight_pins_down_and_the_last_line_to_the_top(dut: Dut) {
    dut.set("placement_cen", 1);
    trigger(&dut, "start_new_frame").await;
    assert_eq!(dut.get("pin"), 9);
    let pins = after_each(&dut, "start_next_row", 39, "pin").await;
    assert_eq!(pins, (10..=40).chain(1..=8).collect::<Vec<_>>());
}

#[hdl_test(Top::block(CommonPin::new(HD66741)))]
async fn cn_starts_two_lines_down_or_one_up(dut: Dut) {
    for (cn, pin) in [(0, 0), (1, 16), (2, 72), (3, 0)] {
        dut.set("placement_cn", cn);
        trigger(&dut, "start_new_frame").await;
        assert_eq!(dut.get("pin"), pin, "CN={cn}");
    }
}
