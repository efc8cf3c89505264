use crate::blocks::Icons;
use crate::tests::support::*;

// Table 43, in 32nds. Code 8 blinks, and is dark here.
#[hdl_test(Top::block(Icons::new()))]
async fn a_gray_icon_is_lit_in_as_many_phases_as_its_level(dut: Dut) {
    let levels = [0, 32, 11, 12, 13, 14, 15, 16, 0, 17, 18, 19, 20, 21, 22, 23];
    for (code, level) in (0..).zip(levels) {
        apply(&dut, &[("enable", 1), ("stored_6", code)]).await;
        let lit = piped(&dut, "phases_gray", 32, 1, "lit_9").await;
        assert_eq!(lit.matches('#').count(), level, "code {code}");
    }
}

// Tables 42 and 43. Code 2 is a gray, and dark where there is no gray.
#[hdl_test(Top::block(Icons::new()))]
async fn every_third_column_has_gray_and_coms2_shows_the_upper_nibble(dut: Dut) {
    for (coms2, lit) in [(0, "#..#.."), (1, "######")] {
        apply(&dut, &[("enable", 1), ("stored_6", 0x12), ("coms2", coms2)]).await;
        assert_eq!(piped(&dut, "dot_index_6", 6, 3, "lit_9").await, lit);
    }
}

// Table 44, as the 16 codes from 0 on.
#[hdl_test(Top::block(Icons::new()))]
async fn in_the_other_columns_bit_3_blinks_and_bit_0_lights_or_doubles_the_speed(dut: Dut) {
    apply(&dut, &[("enable", 1), ("dot_index_6", 1), ("phases_blink", 1)]).await;
    assert_eq!(piped(&dut, "stored_6", 16, 3, "lit_9").await, ".#.#.#.##.#.#.#.");
    apply(&dut, &[("phases_blink", 0), ("phases_fast_blink", 1)]).await;
    assert_eq!(piped(&dut, "stored_6", 16, 3, "lit_9").await, ".#.#.#.#.#.#.#.#");
}
